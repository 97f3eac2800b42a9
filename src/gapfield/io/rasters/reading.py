"""Files of rasters, or NetCDF files of stations, one by one; and a mask from a file."""

import os
from pathlib import Path

import xarray as xr

from gapfield.core.errors import InputError
from gapfield.core.progress import track
from gapfield.io import limits
from gapfield.io.netcdf.reading import netcdf_variables, read_netcdf
from gapfield.io.netcdf.stations import Series
from gapfield.io.options import ReadOptions
from gapfield.io.rasters.images import image_variables, read_image
from gapfield.io.rasters.masks import aligned, with_mask
from gapfield.io.rasters.matrices import read_matrix
from gapfield.io.rasters.stacking import check_alike
from gapfield.io.report import NoSuchVariableError, Report, SeveralVariablesError, listed
from gapfield.io.sources import IMAGES, describe, format_of

Part = xr.DataArray | Series


def variables_of(path: Path) -> list[str]:
    form = format_of(path)
    if form == "NetCDF":
        return netcdf_variables(path)
    return image_variables(path) if form in IMAGES else []


def _read(path: Path, variable: str | None, options: ReadOptions, report: Report) -> Part:
    form = format_of(path)
    if form == "NetCDF":
        return read_netcdf(path, variable, options, report)
    if form in IMAGES:
        return read_image(path, variable, options, report)
    return read_matrix(path, options, report)


def read_array(
    path: Path, variable: str | None, options: ReadOptions, report: Report
) -> xr.DataArray:
    """One file's raster or stack."""
    if isinstance(part := _read(path, variable, options, report), Series):
        raise InputError(f"{path} holds series at stations; give a raster")
    return part


def read_parts(
    files: list[Path], variable: str | None, options: ReadOptions, report: Report
) -> dict[Path, Part]:
    """What each file holds of the variable. Each is compared with the first as it is read."""
    parts: dict[Path, Part] = {}
    absences, cells = {}, 0
    for file in track(files, "Reading") if len(files) > 1 else files:
        try:
            part = _read(file, variable, options, report)
        except NoSuchVariableError as error:
            absences[file] = error
            continue
        origin, first = next(iter(parts.items()), (file, part))
        limit = limits.STATION_CELLS if isinstance(part, Series) else limits.RASTER_CELLS
        cells += part.size
        size = cells if parts else cells * (len(files) - len(absences))  # to refuse early
        limits.check_size(size, limit, f"{describe(files)} make {{}} cells", "read fewer at once")
        if type(part) is not type(first):
            raise InputError(f"{file} and {origin} are not both rasters; read them apart")
        if part.name != first.name and format_of(file) in ("NetCDF", "GRIB"):
            names = (name for each in files for name in variables_of(each))
            raise SeveralVariablesError(describe(files), list(dict.fromkeys(names)))
        if isinstance(part, xr.DataArray) and isinstance(first, xr.DataArray) and parts:
            check_alike(part, file, first, origin, report)
            sheets = [n for n, c in part.coords.variables.items() if c.ndim > 1 and n != "mask"]
            part = part.drop_vars(sheets) if sheets else part
        parts[file] = part
    if not parts:
        raise next(iter(absences.values()))
    if absences:
        report.warn(f"{listed(absences, 3)}: left out, for want of {variable!r}")
    return parts


def masked(data: xr.DataArray, options: ReadOptions, report: Report) -> xr.DataArray:
    """With the mask that `--mask` names, if that is a file."""
    named_within = "header" in data.encoding and not os.path.isfile(str(options.mask))
    if options.mask in (None, "none") or named_within:
        return data
    path = Path(str(options.mask))
    mask = read_array(path, None, ReadOptions(missing=("none",)), Report())
    if "mask" in mask.coords and mask.name != "mask":  # the file holds data too, beside its mask
        mask = mask["mask"]
    return with_mask(data, aligned(mask, data, str(path)), str(path), report)
