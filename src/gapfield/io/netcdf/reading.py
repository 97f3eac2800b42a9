"""One variable of a NetCDF file: a raster, a stack, or station series."""

import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from gapfield.core.errors import InputError
from gapfield.io import limits, provenance
from gapfield.io.netcdf.conventions import (
    decoded_times,
    is_mask,
    is_time,
    packing_of,
    time_variable,
    unpacked,
)
from gapfield.io.netcdf.stations import as_station_series
from gapfield.io.options import ReadOptions
from gapfield.io.rasters.masks import ever_observed, from_classes, with_mask
from gapfield.io.report import Report, SeveralVariablesError, listed, reason
from gapfield.io.vocabulary import pick, role

_DESCRIPTIVE = ("units", "long_name", "standard_name")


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
            _check_length(file, path)
            return _read(file, path, variable, options, report)
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(
            f"cannot read {path} ({reason(error)}); fetch or export it again"
        ) from error


def _check_length(file: xr.Dataset, path: Path) -> None:
    """The library reads the lost end of a classic file as zeros."""
    with path.open("rb") as stream:
        classic = stream.read(3) == b"CDF"
    needed = sum(array.nbytes for array in file.variables.values() if array.dtype.kind in "iuf")
    if classic and path.stat().st_size < needed:
        raise InputError(f"{path} is cut short; fetch it again")


def _read(
    file: xr.Dataset, path: Path, variable: str | None, options: ReadOptions, report: Report
) -> xr.DataArray:
    own = provenance.checked(dict(file.attrs), path).get("layout") == "stations"
    if own and variable and variable not in file:
        pick(variable, [file.attrs.get("variable", "value")], path, "--variable")
        variable = None
    name = _choose(file, path, variable, report)
    time = next((d for d in file[name].dims if time_variable(file, d) is not None), None)
    time = time or next((d for d in file[name].dims if role(str(d)) == "time"), None)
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
    if time and (clock := time_variable(file, time)) is not None:
        coords[time] = decoded_times(clock, path, report)
    if time and raw.ndim < 3:
        name = file.attrs.get("variable", name) if own and name == "value" else name
        times = coords.get(time, np.arange(len(values), dtype=float))
        return as_station_series(file, raw, values, times, path).rename(name).assign_attrs(attrs)
    if raw.ndim < 2 or "station" in raw.dims:
        raise InputError(
            f"{path}: {name} is neither series in time nor a raster; choose another --variable"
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
        and not (is_mask(array) or "flag_meanings" in array.attrs or is_time(array))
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


def _levels(array: xr.DataArray, time: Any, path: Path, options: ReadOptions) -> dict[str, int]:
    """One position along each axis that `--where` names, and along spare axes of length one."""

    def labels(dim: str) -> list[str]:
        return [f"{n:g}" if isinstance(n, float) else str(n) for n in array[dim].values.tolist()]

    selection = {}
    for name, value in options.conditions:
        dim = pick(name, [str(dim) for dim in array.dims], path, "--where")
        if value not in labels(dim):
            raise InputError(
                f"{path}: no {dim} is {value}; give --where one of {listed(labels(dim))}"
            )
        selection[dim] = labels(dim).index(value)
    others = [str(dim) for dim in array.dims if dim != time and dim not in selection]
    spare = sorted(others, key=lambda dim: (array.sizes[dim] > 1, role(dim) in ("lon", "lat")))
    for dim in spare[: max(len(others) - 2, 0)]:
        if array.sizes[dim] == 1:
            selection[dim] = 0
        elif time or sum(d not in selection for d in others) > 3:
            example = f"--where {dim}={labels(dim)[0]}"
            raise InputError(
                f"{path}: {array.name} has several levels; choose one, as in {example}"
            )
    return selection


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
            f"--mask {options.mask!r} is no file, nor a variable on the grid of {path}; check it"
        )
    for name in [options.mask] if options.mask else [n for n in fitting if is_mask(file[n])]:
        layer = file[name].isel({dim: 0 for dim in file[name].dims if dim not in axes})
        classes = unpacked(layer.transpose(*axes))
        inside = from_classes(classes, ever_observed(data))
        if inside is None and options.mask:
            inside = np.nan_to_num(classes) != 0
        if inside is not None:
            return with_mask(data, inside, f"the variable {name}", report)
        if len(np.unique(classes)) > 1:
            report.warn(
                f"{path}: values lie on both sides of {name}, so it is not used; "
                f"--mask {name} fills only where it is non-zero"
            )
    return data
