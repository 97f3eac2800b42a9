"""NetCDF output: fills put into a copy of the input, or a new file or Zarr store."""

import re
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from gapfield.core.progress import track
from gapfield.io.netcdf import mending
from gapfield.io.netcdf.compliance import account, lacking, respelt, save
from gapfield.io.netcdf.header import Header
from gapfield.io.netcdf.variables import Attrs, Variable
from gapfield.io.provenance import FLAG_ATTRS, FLAGS, Record, as_tags
from gapfield.io.rasters.windows import chunk_within, loaded, windows

_BOUNDS = ("lower", "upper")
_TAKEN = ("time", "station", "draw", "lon", "lat", "height", "crs", "steps")
_NO_FLAG = np.int8(-127)  # at the levels that were not filled


def _about_part(part: str, like: xr.DataArray, made: Record) -> Attrs:
    name = like.name or "value"
    if part == "flag":
        return FLAG_ATTRS | {"long_name": f"whether {name} is observed or filled"}
    share = f"{made['coverage']:.0%} " if "coverage" in made else ""
    units = {"units": like.attrs["units"]} if "units" in like.attrs else {}
    if part == "draws":
        return {"long_name": f"complete and plausible records of {name}", **units}
    return {"long_name": f"{part} end of the {share}interval of {name}", **units}


def _account(attrs: Attrs, like: xr.DataArray, made: Record) -> Attrs:
    name = like.name or "value"
    line = f"gapfield {made.get('gapfield_version')}: filled {name} by {made.get('method')}"
    return account(attrs, f"{name}, with gaps filled", line)


def patch_netcdf(result: xr.Dataset, draft: Path, like: xr.DataArray, made: Record) -> None:
    """Of the input's values only the filled and the rejected ones change."""
    stored = like.encoding["stored"]
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # netCDF4's own
        mending.copy(stored["path"], draft, stored["name"])
        _patch(result, draft, like, made)


def _patch(result: xr.Dataset, draft: Path, like: xr.DataArray, made: Record) -> None:
    stored = like.encoding["stored"]
    with netCDF4.Dataset(draft, "r+") as file:
        file.set_auto_maskandscale(False)
        target = file[stored["name"]]
        mending.complete(file, target)
        dims, packing = stored["dims"], stored["packing"]
        boxes = windows(like.shape, Variable.of(target, "", {}).grain(dims))
        # Each window is then written to whole chunks.
        first = dict(zip(dims, boxes[0]))
        sizes = [first[dim].stop if dim in first else 1 for dim in target.dimensions]
        chunks = chunk_within(sizes) if len(boxes) > 1 else None
        beside = {
            part: _companion(target, part, like, _about_part(part, like, made), chunks)
            for part in (*_BOUNDS, "flag")
        }
        order, ends = [dims.index(dim) for dim in target.dimensions if dim in dims], []
        for box in track(boxes, "Windows"):
            region = tuple(
                (stored["selection"] | dict(zip(dims, box)))[d] for d in target.dimensions
            )
            arrays = {n: loaded(result[n][box]).transpose(order) for n in ("value", *beside)}
            raw = np.array(target[region], target.dtype.newbyteorder("="))
            filled = arrays["flag"] == FLAGS.index("filled")
            packing.put(raw, arrays["value"], filled)
            target[region] = raw
            for part, variable in beside.items():
                variable[region] = arrays[part]
            fills = arrays["value"][filled]
            ends += [fills.min(), fills.max()] if fills.size else []
        mending.mend_ranges(target, packing, np.array(ends))
        linked = str(getattr(target, "ancillary_variables", "")).split()
        linked += [variable.name for variable in beside.values()]
        target.ancillary_variables = " ".join(dict.fromkeys(linked))
        file.setncatts(_account(file.__dict__, like, made) | as_tags(made))


def _companion(
    target: Any, part: str, like: xr.DataArray, about: Attrs, chunks: tuple[int, ...] | None
) -> Any:
    """The variable for a bound or the flag, made unless an earlier fill has made it."""
    group, name = target.group(), f"{target.name}_{part}"
    while name in group.variables and "gapfield_part" not in group[name].ncattrs():
        name += "_gapfield"  # the provider has a variable of that name
    if name not in group.variables:
        # Programs turn a flag with a fill value into floats, so it has one only if it needs it.
        no_flag = _NO_FLAG if like.size < target.size else None
        kind, blank = ("i1", no_flag) if part == "flag" else (like.dtype, np.nan)
        group.createVariable(
            name, kind, target.dimensions, zlib=True, fill_value=blank, chunksizes=chunks
        )
    placing = {a: v for a, v in target.__dict__.items() if a in ("grid_mapping", "coordinates")}
    group[name].setncatts(respelt(about) | placing | {"gapfield_part": part})
    return group[name]


def new_netcdf(result: xr.Dataset, draft: Path, like: xr.DataArray, made: Record) -> None:
    """value, lower, upper, flag and any draws, with the coordinates and attributes of `like`."""
    header = like.encoding.get("header", Header())
    file = _fields(result, like, made, {part: part for part in map(str, result)})
    file.attrs = _account(header.attrs, like, made) | result.attrs | as_tags(made)
    if "station" in like.dims:
        file = as_time_series(file, header)
        file.attrs |= {"layout": "stations", "variable": str(like.name or "value")}
    file.encoding = result.encoding
    save(file, draft, header, like.attrs.get("crs_wkt"))


def several_netcdf(
    results: Mapping[str, xr.Dataset], draft: Path, like: xr.Dataset, made: Record
) -> None:
    """Station records under their own names, each with NAME_lower, NAME_upper and NAME_flag."""
    header, files, records = like[next(iter(results))].encoding.get("header", Header()), [], {}
    for (name, result), legal in zip(results.items(), legal_names(results)):
        names = {part: f"{legal}_{part}" for part in map(str, result)} | {"value": legal}
        records[legal] = made["variables"][name]
        files.append(_fields(result, like[name], records[legal], names))
    file = as_time_series(xr.merge(files, compat="override", join="exact"), header)
    named = xr.DataArray(name=", ".join(results))
    file.attrs = _account(header.attrs, named, made) | as_tags(made | {"variables": records})
    save(file.assign_attrs(featureType="timeSeries", layout="stations"), draft, header, None)


def legal_names(names: Iterable[str]) -> list[str]:
    """
    >>> legal_names(["wind speed (m/s)", "PM2.5", "PM2_5", "10u", "time"])
    ['wind_speed', 'PM2_5', 'PM2_5_', 'v10u', 'time_']
    """
    found: list[str] = []
    for name in names:
        legal = re.sub(r"\W+", "_", re.sub(r"(?<=.) *[(\[].*[)\]]$", "", name)).strip("_")
        legal = re.sub(r"^(?=\d|$)", "v", legal)
        while legal in (*found, *_TAKEN) or re.search("_(lower|upper|flag|draws)$", legal):
            legal += "_"
        found.append(legal)
    return found


def _fields(
    result: xr.Dataset, like: xr.DataArray, made: Record, names: dict[str, str]
) -> xr.Dataset:
    about = {name: v for name, v in like.attrs.items() if name not in ("irregular", "crs_wkt")}
    about |= lacking(str(like.name or "value"), about, False)
    parts = {part: _about_part(part, like, made) for part in names if part != "value"}
    parts = {
        "value": about | {"ancillary_variables": " ".join(map(names.__getitem__, parts))}
    } | parts
    coords = {name: (c.dims, c.values, dict(c.attrs)) for name, c in like.coords.items()}
    return xr.Dataset(
        {names[part]: (result[part].dims, result[part].data, a) for part, a in parts.items()},
        coords,
    )


def as_time_series(file: xr.Dataset, header: Header) -> xr.Dataset:
    facts = header.stations.reindex(file["station"].values)
    for name, column in facts.items():
        texts = column.dtype.kind not in "fiu"
        file.coords[name] = ("station", column.fillna("").to_numpy(str) if texts else column.values)
    if "crs" in header.about:
        file.coords["crs"] = ((), np.int8(0), header.about["crs"])
    file["station"].attrs["cf_role"] = "timeseries_id"
    if "height" in file.coords and not header.about.get("height"):
        file["height"].attrs = {"standard_name": "surface_altitude", "units": "m"}
    return file.assign_attrs(featureType="timeSeries")


def write_field(field: xr.DataArray, draft: Path, method: str, version: str) -> None:
    """A rebuilt field, as `value`."""
    stacked = [dim for dim in field.dims if field.get_index(dim).nlevels > 1]
    about = {n: field.attrs[n] for n in ("units", "long_name", "standard_name") if n in field.attrs}
    file = field.reset_index(stacked).drop_attrs(deep=False).to_dataset(name="value")
    file["value"].attrs = about
    file.attrs = account(
        {}, f"{field.name or 'value'}, rebuilt from sensors", f"gapfield {version}: by {method}"
    )
    file.attrs |= {"method": method, "gapfield_version": version}
    if "station" in file.dims:
        file = as_time_series(file, Header())
    save(file, draft, Header(), field.attrs.get("crs_wkt"))
