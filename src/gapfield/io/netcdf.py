"""One variable of a NetCDF file: a raster, a stack, or station series."""

import os
import re
import warnings
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from gapfield.core.errors import InputError
from gapfield.io import limits, provenance
from gapfield.io.options import ReadOptions
from gapfield.io.rasters.masks import ever_observed, from_classes, with_mask
from gapfield.io.rasters.packing import Packing
from gapfield.io.report import Report, SeveralVariablesError, listed, reason
from gapfield.io.vocabulary import COORDINATES, STATION_ROLES, key, pick, role

_MASK = re.compile(
    r"((land|sea|ocean|water|ls|basin) ?){0,2}(binary )?mask( rho)?|lsm|land ?sea|land|sftlf"
)
_DESCRIPTIVE = ("units", "long_name", "standard_name")
_AS_IS = ReadOptions(missing=("none",))


def read_netcdf(
    path: Path, variable: str | None, options: ReadOptions, report: Report
) -> xr.DataArray:
    report.note("format", "NetCDF")
    try:
        with xr.open_dataset(
            path.resolve(),
            engine="netcdf4",
            mask_and_scale=False,
            decode_times=False,
            decode_timedelta=False,
            create_default_indexes=False,
        ) as file:
            return _read(file, path, variable, options, report)
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(
            f"cannot read {path} ({reason(error)}); fetch or export it again"
        ) from error


def _read(
    file: xr.Dataset, path: Path, variable: str | None, options: ReadOptions, report: Report
) -> xr.DataArray:
    own = provenance.checked(dict(file.attrs), path).get("layout") == "stations"
    if own and variable and variable not in file:
        pick(variable, [file.attrs.get("variable", "value")], path, "--variable")
        variable = None
    name = _choose(file, path, variable, report)
    time = next((d for d in file[name].dims if _time_variable(file, d) is not None), None)
    time = time or next((d for d in file[name].dims if key(str(d)) in ("time", "t")), None)
    selection = _levels(file[name], time, path, options)
    raw = file[name].isel(selection)
    raw = raw.transpose(time, ...) if time else raw
    limits.check_size(raw.size, limits.RASTER_CELLS, f"{path}: {name} has {{}} cells", "crop it")
    if not raw.size:
        raise InputError(f"{path}: {name} holds no values; export it again")
    options = replace(options, missing=options.missing or ("none",)) if own else options
    values, packing = packing_of(raw).unpack(raw.values, path, options, report)
    report.note("dimensions", " x ".join(f"{dim} {size:,}" for dim, size in raw.sizes.items()))
    attrs = {word: str(raw.attrs[word]) for word in _DESCRIPTIVE if word in raw.attrs}
    coords = {
        dim: file[dim].values for dim in raw.dims if dim in file.variables and file[dim].ndim == 1
    }
    if time and (clock := _time_variable(file, time)) is not None:
        coords[time] = _decoded(clock, path, report)
    if time and raw.ndim < 3:
        name = file.attrs.get("variable", name) if own and name == "value" else name
        times = coords.get(time, np.arange(len(values), dtype=float))
        return _stations(file, raw, values, times, path).rename(name).assign_attrs(attrs)
    if raw.ndim < 2:
        raise InputError(
            f"{path}: {name} has neither times nor two axes; choose another --variable"
        )
    data = xr.DataArray(values, coords, raw.dims, name, attrs)
    for dim in data.coords.keys() & set(raw.dims[-2:]):
        data[dim].attrs = {
            word: str(text) for word, text in file[dim].attrs.items() if word in _DESCRIPTIVE
        }
    data = _with_own_mask(data, file, path, options, report)
    data = data.rename({time: "time"}) if time and time != "time" else data
    data.encoding["stored"] = {
        "path": path,
        "name": name,
        "dims": raw.dims,
        "selection": selection,
        "packing": packing,
    }
    return data


def _is_mask(array: xr.DataArray) -> bool:
    names = (array.name, array.attrs.get("standard_name", ""))
    return any(_MASK.fullmatch(key(str(name))) for name in names)


def _choose(file: xr.Dataset, path: Path, variable: str | None, report: Report) -> str:
    """The variable asked for, or the only one that is not about another."""
    numeric = {str(n): v for n, v in file.data_vars.items() if v.dtype.kind in "iufb" and v.ndim}
    links = ("bounds", "ancillary_variables", "climatology")
    servants = " ".join(
        str(v.attrs.get(link, "")) for v in file.variables.values() for link in links
    )
    main = [
        name
        for name, array in numeric.items()
        if name not in servants.split()
        and not re.search("_(bnds|bounds)$", name)
        and not (_is_mask(array) or "flag_meanings" in array.attrs or _is_time(array))
        and (
            role(name) not in ("lon", "lat")
            and (array.ndim > 1 or role(name) is None or role(name) == "value")
        )
    ]
    main = [name for name in main if numeric[name].ndim > 1] or main or list(numeric)
    if not main:
        raise InputError(f"{path} has no numeric variable outside groups; export one by itself")
    report.note("variables", listed(main, 60))
    if variable is None and len(main) > 1:
        raise SeveralVariablesError(path, main)
    return variable if variable in numeric else pick(variable or main[0], main, path, "--variable")


def _is_time(array: xr.DataArray) -> bool:
    return " since " in str(array.attrs.get("units", ""))


def _time_variable(file: xr.Dataset, dim: Any) -> xr.DataArray | None:
    along = [file[name] for name, v in file.variables.items() if v.dims == (dim,)]
    named = [
        v
        for v in along
        if _is_time(v) and (v.name == dim or key(str(v.name)) in ("time", "valid time"))
    ]
    return min(named, key=lambda array: array.name != dim, default=None)


def _levels(array: xr.DataArray, time: Any, path: Path, options: ReadOptions) -> dict[str, int]:
    """One position along each axis that `--where` names, and along spare axes of length one."""
    selection = {}
    for name, value in options.conditions:
        dim = pick(name, [str(dim) for dim in array.dims], path, "--where")
        labels = [
            f"{label:g}" if isinstance(label, float) else str(label)
            for label in array[dim].values.tolist()
        ]
        if value not in labels:
            raise InputError(f"{path}: no {dim} is {value}; give --where one of {listed(labels)}")
        selection[dim] = labels.index(value)
    others = [str(dim) for dim in array.dims if dim != time and dim not in selection]
    spare = sorted(others, key=lambda dim: (array.sizes[dim] > 1, role(dim) in ("lon", "lat")))
    for dim in spare[: max(len(others) - 2, 0)]:
        if array.sizes[dim] == 1:
            selection[dim] = 0
        elif time or sum(d not in selection for d in others) > 3:
            first = array[dim].values[0]
            raise InputError(
                f"{path}: {array.name} has several levels; choose one, as in --where {dim}={first:g}"
                if isinstance(first, np.number)
                else f"{path}: {array.name} has several levels; choose one with --where {dim}=VALUE"
            )
    return selection


def packing_of(array: xr.DataArray) -> Packing:
    attrs, dtype = array.attrs, array.dtype.newbyteorder("=")
    unsigned = str(attrs.get("_Unsigned", "")).lower() == "true" and dtype.kind == "i"

    def numbers(*names: str) -> list[float]:
        given = [value for name in names for value in np.atleast_1d(attrs.get(name, []))]
        # float32(0.01) is meant as 0.01; a code must stay just as it is stored.
        found = [
            pd.to_numeric(
                str(v) if "_" in names[0] and len(names) == 1 and names[0][0] in "sa" else v,
                errors="coerce",
            )
            for v in given
        ]
        return [
            float(v) % 256**dtype.itemsize
            if unsigned and isinstance(v, np.signedinteger)
            else float(v)
            for v in found
        ]

    scale, offset = (*numbers("scale_factor"), 1.0)[0], (*numbers("add_offset"), 0.0)[0]
    low = (*numbers("valid_min"), *numbers("valid_range")[:1], -np.inf)[0]
    high = (*numbers("valid_max"), *numbers("valid_range")[1:], np.inf)[0]
    limits_given = [
        attrs[name] for name in ("valid_min", "valid_max", "valid_range") if name in attrs
    ]
    if dtype.kind in "iu" and any(np.asarray(limit).dtype.kind == "f" for limit in limits_given):
        low, high = sorted(((low - offset) / scale, (high - offset) / scale))  # given unpacked
        low, high = np.ceil(low - 1e-3), np.floor(high + 1e-3)
    dtype = np.dtype(f"u{dtype.itemsize}") if unsigned or dtype.kind == "b" else dtype
    return Packing(dtype, tuple(numbers("_FillValue", "missing_value")), scale, offset, (low, high))


def _plain(array: xr.DataArray) -> NDArray[Any]:
    return packing_of(array).unpack(np.atleast_1d(array.values), "", _AS_IS, Report())[0]


def _decoded(clock: xr.DataArray, path: Path, report: Report) -> NDArray[Any]:
    """Dates, if the calendar has real ones; otherwise the numbers as they stand."""
    attrs = {name: clock.attrs[name] for name in ("units", "calendar") if name in clock.attrs}
    numbers = clock.values if clock.dtype.kind in "iu" else clock.values.astype(float)
    with suppress(ValueError, OverflowError, TypeError), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        dates = xr.decode_cf(xr.Dataset({"t": ("n", numbers, attrs)}))["t"].values
        if dates.dtype.kind != "M":
            dates = np.array([date.isoformat() for date in dates], "M8[us]")
        rounding = "s" if clock.dtype.kind == "f" else "us"
        return pd.DatetimeIndex(dates).round(rounding).to_numpy("M8[us]")
    report.warn(f"{path}: times in {attrs['units']!r} are not calendar dates, and stay as numbers")
    return numbers.astype(float)


def _stations(
    file: xr.Dataset, raw: xr.DataArray, values: NDArray[Any], times: NDArray[Any], path: Path
) -> xr.DataArray:
    if any(
        {"sample_dimension", "instance_dimension"} & set(v.attrs) for v in file.variables.values()
    ):
        raise InputError(f"{path} holds ragged series; export them as (time, station) or as CSV")
    values = values.reshape(len(values), -1).astype(float)
    beside = [file[name] for name, v in file.variables.items() if v.dims == raw.dims[1:]]

    def rank(array: xr.DataArray) -> int:
        marks = [array.attrs.get("cf_role") == "timeseries_id", array.name in raw.dims]
        return [*marks, *(role(str(array.name)) == found for found in STATION_ROLES), True].index(
            True
        )

    named = sorted((array for array in beside if rank(array) < 5), key=rank)
    labels = np.atleast_1d(named[0].values).tolist() if named else range(1, values.shape[1] + 1)
    ids = [n.decode(errors="replace").strip() if isinstance(n, bytes) else str(n) for n in labels]
    if len(set(ids)) < len(ids):
        raise InputError(f"{path}: two stations have one name in {named[0].name}; rename one")
    coords: dict[str, Any] = {
        "time": times if times.dtype.kind == "M" else times.astype(float),
        "station": ids,
    }
    for array in beside:
        found = role(str(array.attrs.get("standard_name", ""))), role(str(array.name))
        for name in set(found) & set(COORDINATES) if array.dtype.kind in "iuf" else ():
            coords.setdefault(name, ("station", _plain(array).astype(float)))
    return xr.DataArray(values, coords, ("time", "station"))


def _with_own_mask(
    data: xr.DataArray, file: xr.Dataset, path: Path, options: ReadOptions, report: Report
) -> xr.DataArray:
    if options.mask == "none" or (options.mask and os.path.isfile(options.mask)):
        return data
    axes = data.dims[-2:]
    fitting = [
        str(n) for n, v in file.variables.items() if set(axes) <= set(v.dims) and n != data.name
    ]
    if options.mask and options.mask not in fitting:
        raise InputError(
            f"--mask {options.mask!r} is neither a file nor a variable on the grid of {path}; check it"
        )
    for name in [options.mask] if options.mask else [n for n in fitting if _is_mask(file[n])]:
        layer = file[name].isel({dim: 0 for dim in file[name].dims if dim not in axes})
        classes = _plain(layer.transpose(*axes))
        inside = from_classes(classes, ever_observed(data))
        if inside is None and options.mask:
            inside = np.nan_to_num(classes) != 0
        if inside is not None:
            return with_mask(data, inside, f"the variable {name}", report)
        if len(np.unique(classes)) > 1:
            report.warn(
                f"{path}: values lie on both sides of {name}, so it is not used; --mask {name} fills only where it is non-zero"
            )
    return data
