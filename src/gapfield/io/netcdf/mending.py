"""A copy of a provider's file, with the small departures from CF put right that can be."""

import shutil
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np

from gapfield.core.arrays import Floats
from gapfield.io.netcdf.compliance import CF_TYPES, CONVENTIONS, lacking, needs_unlimited_time
from gapfield.io.netcdf.packing import numbers_in
from gapfield.io.rasters.packing import Packing
from gapfield.io.units import cf_spelling


def copy(source: Path, draft: Path, name: str) -> None:
    """Byte for byte, unless it is a classic file that the library would not change as it is.

    One with a fill value of another type is written anew, and so is one that CF would have with
    an unlimited time.
    """
    with netCDF4.Dataset(source.resolve()) as file:
        classic = file.data_model.startswith("NETCDF3")
        time = _time_to_unlimit(file, file[name]) if classic else None
        if time or (classic and any(map(_has_odd_fill_value, file.variables.values()))):
            _rewrite(file, draft, time)
        else:
            shutil.copyfile(source, draft)


def _has_odd_fill_value(variable: Any) -> bool:
    given = np.asarray(variable.__dict__.get("_FillValue", variable.dtype.type()))
    return variable.dtype.kind in "iuf" and given.dtype.name != variable.dtype.name


def _time_to_unlimit(file: Any, target: Any) -> str | None:
    time = target.dimensions[0]
    axes = {dim: getattr(file.variables.get(dim), "__dict__", {}) for dim in target.dimensions}
    possible = not any(dim.isunlimited() for dim in file.dimensions.values()) and not any(
        time in variable.dimensions[1:] for variable in file.variables.values()
    )
    claimed = "CF" in str(getattr(file, "Conventions", ""))
    return time if claimed and possible and needs_unlimited_time(axes) else None


def _rewrite(file: Any, draft: Path, unlimited: str | None) -> None:
    with netCDF4.Dataset(draft, "w", format=file.data_model) as out:
        out.set_fill_off()
        out.setncatts(file.__dict__)
        for name, dim in file.dimensions.items():
            out.createDimension(name, None if name == unlimited or dim.isunlimited() else len(dim))
        for name, variable in file.variables.items():
            attrs = variable.__dict__
            code = attrs.pop("_FillValue", None)
            if _has_odd_fill_value(variable):
                with np.errstate(all="ignore"):
                    held = np.array((*numbers_in(code), np.nan)[0], float)
                    code = held.astype(variable.dtype.name)
                code = code if variable.dtype.kind == "f" or code == held else None
            made = out.createVariable(
                name, variable.dtype.str[1:], variable.dimensions, fill_value=code
            )
            made.setncatts(attrs)
        for each in (file, out):
            each.set_auto_maskandscale(False)
            each.set_auto_chartostring(False)
        for name, variable in file.variables.items():
            for part in range(len(variable)) if variable.ndim > 2 else [...]:
                out[name][part] = variable[part]


def complete(file: Any, target: Any) -> None:
    """Add what CF misses, if the file claims to follow it or is plain enough to be made to."""
    variables = file.variables
    plain = variables.keys() <= {target.name, *target.dimensions} and not file.groups
    for variable in variables.values() if plain else ():
        units = str(getattr(variable, "units", "1"))
        plain &= np.dtype(variable.dtype).str[1:] in CF_TYPES and cf_spelling(units) == units
    if plain:
        file.Conventions = getattr(file, "Conventions", CONVENTIONS)
    if "CF" not in str(getattr(file, "Conventions", "")):
        return
    links = ("bounds", "climatology", "grid_mapping")
    servants = {str(getattr(v, link, "")) for v in variables.values() for link in links}
    for name in variables.keys() - servants:
        variable, is_axis = variables[name], variables[name].dimensions == (name,)
        variable.setncatts(lacking(name, variable.__dict__, is_axis))
        if is_axis and str(getattr(variable, "_FillValue", "")) == "nan":  # as xarray writes it
            variable.delncattr("_FillValue")


def mend_ranges(target: Any, packing: Packing, fills: Floats) -> None:
    """The valid range as it was understood, in the stored type; the actual one with the fills."""
    attrs = target.__dict__
    if target.dtype.kind in "iu":
        span: Any = np.iinfo(packing.dtype)
        ends = np.clip(packing.valid, span.min, span.max)
        for name, end in (("valid_range", ends), ("valid_min", ends[:1]), ("valid_max", ends[1:])):
            if np.asarray(attrs.get(name, 0)).dtype.kind == "f":
                target.setncattr(name, end.astype(packing.dtype).view(target.dtype.name))
    old = np.asarray(attrs.get("actual_range", ""))
    if old.shape == (2,) and old.dtype.kind in "fiu" and fills.size:
        new = packing.pack(fills) * packing.scale + packing.offset
        if old.dtype.kind == "f" or (packing.scale, packing.offset) == (1, 0):
            target.actual_range = np.array(
                [min(old[0], new.min()), max(old[1], new.max())], old.dtype
            )
