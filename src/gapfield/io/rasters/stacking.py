"""The rasters of several files as one stack, if they agree, in the order of their times."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from gapfield.core.axes import axis_kind
from gapfield.core.calendars import are_dates, calendar_of
from gapfield.core.errors import InputError
from gapfield.io.netcdf.header import Header, common
from gapfield.io.netcdf.joining import check_calendars
from gapfield.io.projections import crs_name, same_crs, stated_crs
from gapfield.io.rasters.windows import Cells
from gapfield.io.report import Report
from gapfield.io.sources import describe
from gapfield.io.stamps import stated_time, times_in
from gapfield.io.units import check_units

CLOSE = 0.01  # of a cell: coordinates differ in their last digits from one file to another
_DAY = np.timedelta64(1, "D")
_BATCH = np.timedelta64(10, "m")  # files made in one batch are nearer in time than this


def check_alike(
    array: xr.DataArray, file: Path, first: xr.DataArray, origin: Path, report: Report
) -> None:
    for each, path in ((first, origin), (array, file)):
        if each.ndim == 3 and axis_kind(each.dims[0], {}) == "band":
            how = "--variable" if "layers" in each.encoding else f"--where {each.dims[0]}="
            raise InputError(f"{path} has several bands; choose one to stack with {how}")
    check_units(array.attrs.get("units"), file, first.attrs.get("units"), origin, report)
    stated = [bool(stated_crs(each)) for each in (array, first)]
    if all(stated) and not same_crs(array, first):
        raise InputError(
            f"{file} is in {crs_name(array)}, but {origin} in {crs_name(first)}; "
            "reproject it, or read it apart"
        )
    fixed = _fixed(first)
    if (
        (array.dims[-2:], array.shape[-2:]) != (first.dims[-2:], first.shape[-2:])
        or (array.ndim == first.ndim and array.dims != first.dims)
        or any(not _same(c, array.coords.variables.get(n)) for n, c in fixed.items() if c.ndim)
    ):
        raise InputError(f"{file} is not on the grid of {origin}; regrid it, or read it apart")
    if any(stated) and not all(stated):
        report.warn(f"{origin if stated[0] else file} states no CRS; it is taken to be the others'")
    levels = [each.encoding.get("tags", {}).get("GRIB_SHORT_NAME") for each in (array, first)]
    if all(levels) and levels[0] != levels[1]:
        raise InputError(f"{file} is at {levels[0]}, but {origin} at {levels[1]}; give --variable")
    for name, level in fixed.items():
        other = array.coords.variables.get(name, level)
        if not level.ndim and axis_kind(name, level.attrs) == "level" and not _same(level, other):
            raise InputError(
                f"{file} is at {name} {other.values}, but {origin} at {level.values}; "
                "read one level at a time"
            )


def _fixed(array: xr.DataArray) -> dict[Any, xr.Variable]:
    """The coordinates that are not about its layers, nor its mask."""
    coords = array.coords.variables.items()
    image = set(array.dims[-2:])
    return {n: c for n, c in coords if set(c.dims) <= image and n not in ("time", "mask")}


def _same(ours: xr.Variable, theirs: xr.Variable | None) -> bool:
    if theirs is None or ours.shape != theirs.shape:
        return False
    one, other = ours.values, theirs.values
    if np.array_equal(one, other):
        return True
    if one.dtype.kind not in "fiu" or other.dtype.kind not in "fiu":
        return False
    steps = [
        np.nanmedian(np.abs(np.diff(one, axis=n))) for n in range(one.ndim) if one.shape[n] > 1
    ]
    return np.allclose(one, other, 2e-7, CLOSE * max(steps, default=0), equal_nan=True)


def stack(arrays: list[xr.DataArray], files: list[Path], report: Report) -> xr.DataArray:
    first = arrays[0]
    if len(arrays) == 1:
        return first
    axis = next((str(array.dims[0]) for array in arrays if array.ndim == 3), "time")
    times = _times(arrays, axis, files, report)
    order = np.argsort(times, kind="stable")
    if (twice := pd.Index(times).duplicated()).any():
        owners = np.repeat(np.arange(len(files)), [_count(array) for array in arrays])
        both = [files[n] for n in owners[times == times[twice][0]][:2]]
        raise InputError(
            f"{both[0]} and {both[1]}: two layers have the same time, "
            f"{pd.Index(times)[twice][0]}; leave one out"
        )
    coords: dict[Any, Any] = {axis: times[order]}
    for name, coord in _fixed(first).items():
        if coord.ndim or all(_same(coord, each.coords.variables.get(name)) for each in arrays):
            coords[name] = coord
    if "mask" in first.coords:
        coords["mask"] = first.coords.variables["mask"]
    attrs = common([array.attrs for array in arrays])
    for name in ("units", "crs_wkt"):  # which agree, though they may be spelt otherwise
        attrs |= next(({name: a.attrs[name]} for a in arrays if name in a.attrs), {})
    cells = Cells.stacked([a.encoding["cells"] for a in arrays], order) if first.chunks else None
    if cells:
        values = cells.lazily()
    else:
        layers = [layer for a in arrays for layer in a.values.reshape(-1, *first.shape[-2:])]
        values = np.stack([layers[n] for n in order])
    data = xr.DataArray(values, coords, (axis, *first.dims[-2:]), first.name, attrs)
    data.encoding |= {"cells": cells} if cells else {}
    if len(bands := [b for array in arrays for b in array.encoding.get("layers", [])]) == len(
        order
    ):
        data.encoding["layers"] = [bands[n] for n in order]
    if all("header" in array.encoding for array in arrays):
        data.encoding["header"] = Header.shared([array.encoding["header"] for array in arrays])
    return data


def _count(array: xr.DataArray) -> int:
    return len(array) if array.ndim == 3 else 1


def _times(
    arrays: list[xr.DataArray], axis: str, files: list[Path], report: Report
) -> NDArray[Any]:
    """Each layer's time: by its file's own axis, else attributes or name; else its number."""
    own = [np.ravel(a.coords.variables[axis].values) for a in arrays if axis in a.coords]
    single = all(_count(array) == 1 for array in arrays)
    if len(own) == len(arrays):
        calendars = [calendar_of(t) or ("standard" if are_dates(t) else None) for t in own]
        units = [_time_units(array, axis) for array in arrays]
        for calendar, unit, file in zip(calendars, units, files):
            check_calendars(calendar, file, calendars[0], files[0])
            if calendar is None and unit != units[0] and not single:
                raise InputError(
                    f"{file} counts time in {unit!r}, but {files[0]} in {units[0]!r}; "
                    "give both the units of a calendar, as 'days since 2000-01-01'"
                )
        times = np.concatenate(own)
        if calendars[0] or not single or (pd.Index(times).is_unique and len(set(units)) == 1):
            return times
    elif own and not single:
        bare = next(file for array, file in zip(arrays, files) if axis not in array.coords)
        raise InputError(f"{bare} has no times, though other files do; read it apart")
    labels = _labels(arrays, files, report)
    if single and labels:
        return np.array(labels)
    if not _distinct(labels):
        report.warn(f"{describe(files)} have no dates in their names, and are stacked in order")
    ranks = np.repeat(labels if _distinct(labels) else range(len(files)), list(map(_count, arrays)))
    return np.argsort(np.argsort(ranks, kind="stable"))


def _labels(arrays: list[xr.DataArray], files: list[Path], report: Report) -> list[Any]:
    """A time for each file, from its attributes or its name; or none."""
    named, stated = _named_times(files), [_stated(array, False) for array in arrays]
    if _distinct(stated):
        # A day's data often begin on the evening before, and then the name is the better label.
        near = _distinct(named) and np.abs(np.array(named) - np.array(stated)).max() <= _DAY
        report.note("times", f"from the files' {'names' if near else 'attributes'}")
        return named if near else stated
    if named:
        report.note("times", "from the files' names")
        if (own := times_in([files[0].stem])) and abs(own[0] - named[0]) > _DAY:
            report.warn(f"{files[0]} has several dates in its name; {str(named[0])[:10]} is used")
        return named
    stated = [_stated(array, True) for array in arrays]
    if _distinct(stated) and np.diff(np.sort(np.array(stated))).min() >= _BATCH:
        report.warn(f"{describe(files)} are dated by a tag that may only say when each was made")
        return stated
    return []


def _named_times(files: list[Path]) -> list[np.datetime64]:
    """By the files' names; failing that, with their folders', as in 2020/01/13/sst.tif."""
    named = times_in([file.stem for file in files])
    if not _distinct(named) and len({file.parent for file in files}) > 1:
        by_folder = times_in(["-".join(file.absolute().parts[-4:]) for file in files])
        return by_folder if _distinct(by_folder) else named
    return named


def _distinct(times: list[Any]) -> bool:
    return bool(times) and all(t is not None for t in times) and len(set(times)) == len(times)


def _time_units(array: xr.DataArray, axis: str) -> str | None:
    about = array.encoding.get("header", Header()).about.get("time", array[axis].attrs)
    return about.get("units")


def _stated(array: xr.DataArray, vaguely: bool) -> np.datetime64 | None:
    time = array.coords.variables.get("time")
    if time is not None and time.dtype.kind == "M":
        return time.values.ravel()[0]
    return stated_time(array.encoding.get("tags", {}), vaguely)
