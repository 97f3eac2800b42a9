"""One variable of a NetCDF file or a Zarr store: a raster, a stack, or station series."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from gapfield.core.arrays import Floats
from gapfield.core.errors import InputError
from gapfield.io import limits, provenance
from gapfield.io.netcdf.choosing import RAGGED, Field, choose, field_of, is_mask, offered
from gapfield.io.netcdf.clocks import Clock, is_time, read_clock
from gapfield.io.netcdf.flags import screen, with_own_mask
from gapfield.io.netcdf.header import Header, descriptive
from gapfield.io.netcdf.packing import packing_of
from gapfield.io.netcdf.stations import Series, as_series
from gapfield.io.netcdf.variables import File, Variable, opened
from gapfield.io.options import ReadOptions
from gapfield.io.projections import MARKS
from gapfield.io.rasters.packing import Packing
from gapfield.io.rasters.windows import Box, Cells, spots
from gapfield.io.report import Report
from gapfield.io.vocabulary import pick


def netcdf_variables(path: Path) -> list[str]:
    with opened(path) as file:
        return [name] if (name := _own_name(file)) else offered(file)


def _own_name(file: File) -> str | None:
    """What `value` stands for, if the file is our output for stations."""
    alone = _is_own(file) and "gapfield_variables" not in file.attrs
    return str(file.attrs.get("variable", "value")) if alone else None


def _is_own(file: File) -> bool:
    return provenance.checked(file.attrs, file.path).get("layout") == "stations"


def netcdf_cells(path: Path, variable: str | None, options: ReadOptions) -> int:
    with opened(path) as file:
        field = field_of(file, choose(file, variable, Report()), options)
        return 0 if field.is_series else field.target.size


def read_netcdf(
    path: Path, variable: str | None, options: ReadOptions, report: Report, sample: int = 0
) -> xr.DataArray | Series:
    """With a `sample`, only so many cells of a raster are read now, and the result is lazy."""
    report.note("format", "Zarr" if path.is_dir() else "NetCDF")
    with opened(path) as file:
        if _is_own(file):
            options = replace(options, missing=options.missing or ("none",))
        own = _own_name(file)
        if own and variable and variable not in [v.path for v in file.variables]:
            pick(variable, [own], path, "--variable")
            variable = None
        field = field_of(file, choose(file, variable, report), options)
        target = field.target
        lazy = bool(sample) and not field.is_series
        _check_shape(file, field, lazy)
        sizes = (f"{dim} {target.sizes[dim]:,}" for dim in field.dims)
        report.note("dimensions", " x ".join(sizes))
        if lazy:
            windowed, packing = _surveyed(file, field, sample, options, report)
            shape, grain = tuple(target.sizes[d] for d in field.dims), target.grain(field.dims)
            cells = partial(Cells.of, shape=shape, dtype=packing.unpacked_type, grain=grain)
            values = cells(partial(_window, file, field, windowed, options)).lazily()
        else:
            raw = _raw(field, {})
            values, packing = packing_of(raw, target.attrs, path, report).unpack(
                raw, path, options, report
            )
            screen(values, file, field, {}, options, report)
        clock = read_clock(field.clock, path, report) if field.clock else None
        if field.is_series:
            name = own if own and target.name == "value" else target.name
            return as_series(file, field, values, clock, name)
        data = with_own_mask(_raster(file, field, values, clock), path, field, options, report)
        data.encoding = {
            "header": replace(Header.of(file, field, clock), bounds=_bounds(field, data)),
            "tags": file.attrs,
        }
        if lazy:  # so far it has read from the open file
            later = partial(_window_later, path.resolve(), target.path, windowed, options)
            data.encoding["cells"] = cells(later)
            data.data = data.encoding["cells"].lazily()
        if not path.is_dir():
            data.encoding["stored"] = {
                "path": path,
                "name": target.path,
                "dims": field.dims,
                "selection": target.selection,
                "packing": packing,
            }
        return data


def _raw(field: Field, window: Mapping[str, slice]) -> NDArray[Any]:
    target = field.target.within(window)
    return target.spread(target.raw(), field.dims)


def _surveyed(
    file: File, field: Field, sample: int, options: ReadOptions, report: Report
) -> tuple[Packing, Packing]:
    """Make on a sample every choice that depends on the values."""
    target, path, own = field.target, file.path, Report()
    shape, grain = (1, *(target.sizes[dim] for dim in field.dims)), (1, *target.grain(field.dims))
    windows = [_named(field, box) for box in spots(shape[-3:], grain[-3:], sample)]
    raws = [_raw(field, window) for window in windows]
    raw = np.concatenate(raws, axis=None)
    whole = raw.size == target.size
    packing = packing_of(raw, target.attrs, path, own)
    windowed, found = packing.for_windows(raw, whole, path, options, own)
    for window, cells in zip(windows, raws):
        screen(
            windowed.unpack(cells, path, options, Report())[0], file, field, window, options, own
        )
    report.include_sample(own, whole)
    return windowed, found


def _named(field: Field, box: Box) -> dict[str, slice]:
    return dict(zip(field.dims[::-1], box[::-1]))


def _window(file: File, field: Field, packing: Packing, options: ReadOptions, box: Box) -> Floats:
    window = _named(field, box)
    values, _ = packing.unpack(_raw(field, window), file.path, options, Report())
    screen(values, file, field, window, options, Report())
    return values.reshape(-1, *values.shape[-2:])


def _window_later(
    path: Path, name: str, packing: Packing, options: ReadOptions, box: Box
) -> Floats:
    with opened(path) as file:
        field = field_of(file, choose(file, name, Report()), options)
        return _window(file, field, packing, options, box)


def _check_shape(file: File, field: Field, lazy: bool) -> None:
    """From the header alone, before any memory is taken."""
    path, target = file.path, field.target
    ragged = any(variable.attrs.keys() & set(RAGGED) for variable in field.beside)
    if ragged and (feature := str(file.attrs.get("featureType"))).lower().endswith("profile"):
        raise InputError(
            f"{path} holds ragged {feature} data, not series at stations; "
            "export one level as (time, station) or as CSV"
        )
    limit = limits.STATION_CELLS if field.is_series else limits.RASTER_CELLS
    remedy = "cut it into periods" if field.is_series else limits.IN_PIECES
    if not lazy:
        limits.check_size(target.size, limit, f"{path}: {target.name} has {{}} cells", remedy)
    if not target.size:
        raise InputError(f"{path}: {target.name} holds no values; export it again")
    if not field.is_series and (len(field.dims) < 2 or "station" in field.dims):
        raise InputError(
            f"{path}: {target.name} is neither series in time nor a raster; "
            "choose another --variable"
        )


def _raster(file: File, field: Field, values: Floats, clock: Clock | None) -> xr.DataArray:
    dims = ["time" if dim == field.time else dim for dim in field.dims]
    attrs, coords = descriptive(field.target), dict[str, Any]()
    if clock and not pd.isna(clock.times).any():
        coords["time"] = (dims[:1] if field.time else (), clock.dates)
    elif clock and field.time:
        raise InputError(f"{file.path}: some of its times are missing; drop those layers")
    for variable in _coordinates(field):
        name = "time" if variable.name == field.time else variable.name
        if name not in coords and (name not in dims or variable.dims == (variable.name,)):
            on = [dims[field.dims.index(dim)] for dim in variable.dims]
            coords[name] = (on, variable.values(), descriptive(variable))
    if mapping := field.grid_mapping:
        if "gapfield_part" in mapping.attrs:  # as it was in the image that it came from
            attrs["crs_wkt"] = mapping.attrs["crs_wkt"]
        else:
            coords[mapping.name] = ((), np.int32(0), descriptive(mapping))
    return xr.DataArray(values, coords, dims, field.target.name, attrs)


def _coordinates(field: Field) -> list[Variable]:
    """Its axes, the levels chosen, those that it links, and any longitudes and latitudes."""
    target, image = field.target, set(field.dims[-2:])
    named = dict.fromkeys([*field.dims, *target.selection, *target.links("coordinates")])
    usable = [
        v
        for v in field.around
        if not (is_time(v) or is_mask(v) or v.attrs.keys() & set(MARKS))
        and v.stored is not getattr(field.clock, "stored", None)
    ]
    found = [v for name in named for v in usable if v.name == name]
    for kind in sorted({"lon", "lat"} - {v.kind for v in found}):
        found += [v for v in usable if v.kind == kind and image & set(v.dims)][:1]
    # Some models repeat their grid at every time.
    still = dict.fromkeys(field.dims[:-2], 0)
    return [v.at(still) if v.kind in ("lon", "lat") and len(v.dims) == 3 else v for v in found]


def _bounds(field: Field, data: xr.DataArray) -> dict[str, xr.Variable]:
    """Of the coordinates that do not change with time. Those of 2-D ones are large, and left."""
    beside = {variable.name: variable for variable in field.beside}
    found = {}
    for name in map(str, data.coords.keys() & beside.keys() - {"time"}):
        for ends in filter(None, map(beside.get, beside[name].links("bounds"))):
            if ends.dims[:-1] == data[name].dims and len(ends.dims) < 3 and ends.is_numeric:
                found[name] = xr.Variable(ends.dims, ends.values())
    return found
