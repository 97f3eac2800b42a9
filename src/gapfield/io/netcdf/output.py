"""NetCDF output: fills put into a copy of the input, or a new file."""

import shutil
import warnings
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from gapfield.io.provenance import FLAG_ATTRS, FLAGS, Record, as_tags

_UNITS = {"lon": "degrees_east", "lat": "degrees_north", "height": "m"}


def patch_netcdf(result: xr.Dataset, draft: Path, like: xr.DataArray, made: Record) -> None:
    """Only the filled cells change, so all else in the file is just as it was."""
    stored = like.encoding["stored"]
    shutil.copyfile(stored["path"], draft)
    with netCDF4.Dataset(draft, "r+") as file, warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)  # of netCDF4's use of numpy
        file.set_auto_maskandscale(False)
        target = file[stored["name"]]
        region = tuple(stored["selection"].get(dim, slice(None)) for dim in target.dimensions)
        order = [stored["dims"].index(dim) for dim in target.dimensions if dim in stored["dims"]]
        arrays = {
            str(name): array.values.transpose(order) for name, array in result.data_vars.items()
        }
        filled = arrays["flag"] == FLAGS.index("filled")
        raw = np.array(target[region], target.dtype.newbyteorder("="))
        raw[filled] = stored["packing"].pack(arrays["value"][filled]).view(raw.dtype)
        target[region] = raw
        units = {"units": like.attrs["units"]} if "units" in like.attrs else {}
        linked = getattr(target, "ancillary_variables", "").split()
        for part in ("lower", "upper", "flag"):
            name = f"{stored['name']}_{part}"
            while name in file.variables and "gapfield_part" not in file[name].ncattrs():
                name += "_gapfield"  # the provider has a variable of that name
            if name not in file.variables:
                kind, blank = ("i1", None) if part == "flag" else (like.dtype, np.nan)
                file.createVariable(name, kind, target.dimensions, zlib=True, fill_value=blank)
            placing = {
                a: target.getncattr(a)
                for a in ("grid_mapping", "coordinates")
                if a in target.ncattrs()
            }
            file[name].setncatts(
                {**(FLAG_ATTRS if part == "flag" else units), **placing, "gapfield_part": part}
            )
            file[name][region] = arrays[part]
            linked.append(name)
        target.ancillary_variables = " ".join(dict.fromkeys(linked))
        file.setncatts(as_tags(made))


def new_netcdf(result: xr.Dataset, draft: Path, like: xr.DataArray, made: Record) -> None:
    """value, lower, upper and flag, with the coordinates of `like`."""
    about = {
        name: text for name, text in like.attrs.items() if name not in ("irregular", "crs_wkt")
    }
    variables: dict[str, Any] = {}
    if "crs_wkt" in like.attrs:
        variables["crs"] = (
            (),
            np.int8(0),
            dict.fromkeys(("crs_wkt", "spatial_ref"), like.attrs["crs_wkt"]),
        )
    placing = {"grid_mapping": "crs"} if variables else {}
    for part in ("value", "lower", "upper"):
        variables[part] = (like.dims, result[part].values, about | placing)
    variables["flag"] = (like.dims, result["flag"].values, FLAG_ATTRS | placing)
    coords = {name: (c.dims, c.values, dict(c.attrs)) for name, c in like.coords.items()}
    file = xr.Dataset(variables, coords)
    file["value"].attrs["ancillary_variables"] = "lower upper flag"
    for name in _UNITS.keys() & file.coords.keys():
        file[name].attrs.setdefault("units", _UNITS[name])
    file.attrs = {"Conventions": "CF-1.8", **result.attrs, **as_tags(made)}
    if "station" in like.dims:
        file["station"].attrs["cf_role"] = "timeseries_id"
        file.attrs |= {
            "featureType": "timeSeries",
            "layout": "stations",
            "variable": str(like.name or "value"),
        }
    packed = {"zlib": True, "complevel": 1}
    file.to_netcdf(draft, engine="netcdf4", encoding=dict.fromkeys(result.data_vars, packed))
