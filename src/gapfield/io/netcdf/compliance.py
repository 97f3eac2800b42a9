"""A Dataset as a file that follows CF-1.8: its types, its names, and what it must say."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from gapfield.core.axes import axis_kind
from gapfield.core.calendars import Elapsed, are_dates, calendar_of, fits_numpy, since_1970
from gapfield.io.netcdf import stores
from gapfield.io.netcdf.header import Header
from gapfield.io.netcdf.variables import Attrs
from gapfield.io.projections import as_grid_mapping, mapping_name
from gapfield.io.units import cf_spelling

CONVENTIONS = "CF-1.8"
CF_TYPES = ("i1", "i2", "i4", "f4", "f8")
_AXES = {
    "lon": {"standard_name": "longitude", "units": "degrees_east"},
    "lat": {"standard_name": "latitude", "units": "degrees_north"},
}
_PLANE = {"projection_x_coordinate": "X", "projection_y_coordinate": "Y"}
_PLANE |= {"grid_longitude": "X", "grid_latitude": "Y"}
_UNITS = {"days": "D", "hours": "h", "minutes": "m", "seconds": "s"}
_CHUNK = 400_000  # cells
_FLAGS = ("flag_values", "flag_masks", "flag_meanings")
_STALE = ("external_variables", "coordinates", "featureType", "layout", "variable")


def lacking(name: str, attrs: Mapping[Any, Any], is_coordinate: bool) -> Attrs:
    """The attributes that CF wants of a variable, and that it does not have."""
    wanted: Attrs = {}
    if is_coordinate and _is_time(attrs) and "time" in name.lower():
        wanted = {"standard_name": "time"}
    elif is_coordinate:
        wanted = _AXES.get(str(axis_kind(name, attrs)), {})
        if axis := _PLANE.get(str(attrs.get("standard_name"))):
            wanted = {"axis": axis}
    if not {"long_name", "standard_name"} & {*attrs, *wanted}:
        wanted = {"long_name": name}
    return {word: value for word, value in wanted.items() if word not in attrs}


def _image_axes(dims: Sequence[Any]) -> str:
    """Rows are Y, unless their name says otherwise."""
    return "XY" if dims and re.match("x|r?lon|east", str(dims[0]).lower()) else "YX"


def account(attrs: Mapping[str, Any], title: str, line: str) -> Attrs:
    """A title, and the history with one more line."""
    history = f"{attrs['history']}\n{line}" if attrs.get("history") else line
    return {"title": attrs.get("title") or title, "history": history}


def save(file: xr.Dataset, draft: Path, header: Header, wkt: str | None) -> None:
    """`header` adds what the input said, and `wkt` is the CRS of an image."""
    ready, file = file.encoding.get("arrays"), file.copy().drop_encoding()
    fields = [str(name) for name in file.data_vars]
    inherited = {n: v for n, v in header.attrs.items() if not n.startswith(("_", "gapfield_"))}
    inherited = {name: value for name, value in inherited.items() if name not in _STALE}
    others = re.sub(r"\bCF\W?[\d.]+", "", str(inherited.get("Conventions", ""))).strip(", ")
    inherited.pop("Conventions", None)
    # CF has no words for times without dates, nor for some projections.
    expressible = "time" not in file.dims or are_dates(file["time"].values)
    if wkt:
        file = _with_crs(file, fields, wkt)
    if mapping := mapping_name(file[fields[0]]):
        file = file.reset_coords(mapping)
        _complete_mapping(file, mapping, fields)
        expressible &= "grid_mapping_name" in file[mapping].attrs
    for name, coord in list(file.coords.variables.items()):
        coord.attrs = header.about.get(str(name), {}) | coord.attrs
        if are_dates(coord.values):
            file = _with_counted_times(file, str(name), header)
    for name, ends in header.bounds.items():
        if name in file.coords:
            file[f"{name}_bounds"], file[name].attrs["bounds"] = ends, f"{name}_bounds"
    encoding = {}
    for name, variable in list(file.variables.items()):
        variable.attrs = _described(str(name), variable, file)
        encoding[str(name)] = _encoding(variable, name in fields)
    file.attrs = _legal(inherited | file.attrs)
    if expressible:
        file.attrs["Conventions"] = f"{CONVENTIONS}, {others}" if others else CONVENTIONS
    if draft.suffix.lower() == ".zarr":
        stores.write(file, draft, fields, encoding, ready)
    else:
        _write_netcdf(file, draft, fields, encoding)


def _write_netcdf(file: xr.Dataset, draft: Path, fields: list[str], encoding: Attrs) -> None:
    first = file[fields[0]]
    timed = needs_unlimited_time({dim: file[dim].attrs for dim in first.dims})
    for name in fields:
        if first.chunks:
            encoding[name]["chunksizes"] = first.data.chunksize
        elif timed:
            rows = np.clip(_CHUNK // np.prod(first.shape[1:]), 1, len(first))
            sizes = (rows, *(min(n, _CHUNK // 200) for n in first.shape[1:]))
            encoding[name]["chunksizes"] = (1,) * (file[name].ndim - first.ndim) + sizes
    unlimited = first.dims[:1] if timed else ()
    file.to_netcdf(draft, engine="netcdf4", encoding=encoding, unlimited_dims=unlimited)


def needs_unlimited_time(axes: Mapping[Any, Mapping[Any, Any]]) -> bool:
    """Given each axis's attributes: CF puts a time of fixed length last but for Z, Y and X."""
    first, *others = axes
    known = (
        axis_kind(dim, axes[dim]) in ("lon", "lat", "level") or "axis" in axes[dim]
        for dim in others
    )
    return _is_time(axes[first]) and not all(known)


def _is_time(attrs: Mapping[Any, Any]) -> bool:
    return " since " in str(attrs.get("units")) or attrs.get("standard_name") == "time"


def _with_crs(file: xr.Dataset, fields: list[str], wkt: str) -> xr.Dataset:
    if all(file[dim].dtype.kind == "f" for dim in file[fields[0]].dims[-2:]):
        return file.assign_coords(
            crs=((), np.int8(0), {"crs_wkt": wkt, "gapfield_part": "crs_wkt"})
        )
    for name in fields:  # rows and columns are no axes of the CRS
        file[name].attrs["crs_wkt"] = wkt
    return file


def _complete_mapping(file: xr.Dataset, mapping: str, fields: list[str]) -> None:
    """A WKT is put in CF's words too, and gives the axes any names and units that they lack."""
    attrs = file[mapping].attrs
    for name in fields:
        file[name].attrs["grid_mapping"] = mapping
    if wkt := attrs.get("crs_wkt") or attrs.get("spatial_ref"):
        words, axes = as_grid_mapping(str(wkt))
        named = attrs.get("grid_mapping_name", words.get("grid_mapping_name"))
        if named == words.get("grid_mapping_name"):
            attrs |= words | attrs
        dims = [dim for dim in file[fields[0]].dims[-2:] if dim in file.coords]
        dims = [] if "station" in dims else dims
        for dim, axis in zip(dims, _image_axes(dims)):
            if not axis_kind(dim, file[dim].attrs) or "gapfield_part" in attrs:
                file[dim].attrs = axes.get(axis, {}) | file[dim].attrs


def _with_counted_times(file: xr.Dataset, name: str, header: Header) -> xr.Dataset:
    """Counted from the first day, in the longest unit that gives whole numbers."""
    coord = file[name].variable
    times = since_1970(coord.values).astype("m8[us]")
    said = str(coord.attrs.get("calendar", "")).lower()
    usual = "standard" if fits_numpy(times, "standard") else "proleptic_gregorian"
    calendar = calendar_of(coord.values) or (said if "proleptic" in said else usual)
    first = np.ravel(coord.values)[times.argmin()]
    day = str(first.astype("M8[D]")) if coord.dtype.kind == "M" else str(first).partition(" ")[0]
    origin = times.min().astype("m8[D]")
    whole = (u for u, code in _UNITS.items() if (times == times.astype(f"m8[{code}]")).all())
    unit = next(whole, "seconds")

    def counted(elapsed: Elapsed) -> NDArray[Any]:
        return (elapsed - origin) / np.array(1, f"m8[{_UNITS[unit]}]")

    attrs = coord.attrs | {"units": f"{unit} since {day} 00:00:00", "calendar": calendar}
    attrs.pop("time_origin", None)
    if name == "time" and header.spans is not None:
        spans = header.spans[~header.spans.index.duplicated()].reindex(times.ravel())
        if spans.notna().all(axis=None):
            ends = counted(spans.to_numpy()).reshape(*coord.shape, 2)
            file["time_bounds"], attrs["bounds"] = ((*coord.dims, "bounds"), ends), "time_bounds"
    return file.assign_coords({name: (coord.dims, counted(times), attrs)})


def _described(name: str, variable: xr.Variable, file: xr.Dataset) -> Attrs:
    """What has to be respelt or left out is kept under `gapfield_`, and restored on reading."""
    attrs = respelt(variable.attrs)
    if name.endswith("_bounds") and name.removesuffix("_bounds") in file.coords:
        return attrs
    if not re.fullmatch(r"[a-z]\w*( \w+)?", str(attrs.get("standard_name", "a"))):
        attrs["gapfield_standard_name"] = attrs.pop("standard_name")
    axes = re.findall(r"(\w+):", re.sub(r"\(.*?\)", "", str(attrs.get("cell_methods", ""))))
    if not set(axes) <= {"area", *file.dims, *file.coords}:
        attrs["gapfield_cell_methods"] = attrs.pop("cell_methods")
    if variable.dtype.kind == "f":  # once it is unpacked and filled, it is no flag
        attrs |= {f"gapfield_{word}": attrs.pop(word) for word in _FLAGS if word in attrs}
    return _legal(attrs | lacking(name, attrs, name in file.coords))


def respelt(attrs: Mapping[Any, Any]) -> Attrs:
    attrs = dict(attrs)
    if "units" in attrs and (spelt := cf_spelling(str(attrs["units"]))) != attrs["units"]:
        attrs["gapfield_units"] = attrs.pop("units")
        attrs |= {"units": spelt} if spelt else {}
    return attrs


def _legal(attrs: Mapping[Any, Any]) -> Attrs:
    return {re.sub(r"\W", "_", str(name)): value for name, value in attrs.items()}


def _encoding(variable: xr.Variable, is_field: bool) -> Attrs:
    """CF-1.8 has no unsigned or 64-bit integers, and no gaps in a coordinate."""
    kind, values = variable.dtype.kind, variable.data
    if kind in "OUST":
        return {"dtype": "S1"}
    encoding: Attrs = {"zlib": True, "complevel": 1} if is_field else {}
    if kind in "iu" and variable.dtype.str[1:] not in CF_TYPES:
        small = not values.size or np.abs(values).max() < 2**31
        return encoding | ({"dtype": "i4"} if small else {"dtype": "f8", "_FillValue": None})
    if kind == "f" and not is_field and not pd.isna(values).any():
        encoding["_FillValue"] = None
    return encoding
