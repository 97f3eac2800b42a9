"""Files of rasters, or NetCDF files of stations, one by one; and a mask from a file."""

import os
from contextlib import suppress
from pathlib import Path

import xarray as xr

from gapfield.core.errors import InputError
from gapfield.core.progress import track
from gapfield.io import limits
from gapfield.io.netcdf.reading import netcdf_cells, netcdf_variables, read_netcdf
from gapfield.io.netcdf.stations import Series
from gapfield.io.options import ReadOptions
from gapfield.io.rasters.images import image_cells, image_variables, read_image
from gapfield.io.rasters.masks import aligned, with_mask
from gapfield.io.rasters.matrices import read_matrix
from gapfield.io.rasters.stacking import check_alike
from gapfield.io.rasters.windows import SAMPLE, SAMPLES
from gapfield.io.report import NoSuchVariableError, Report, SeveralVariablesError, listed
from gapfield.io.sources import DATASETS, IMAGES, describe, format_of

Part = xr.DataArray | Series


def variables_of(path: Path) -> list[str]:
    form = format_of(path)
    if form in DATASETS:
        return netcdf_variables(path)
    return image_variables(path) if form in IMAGES else []


def raster_cells(path: Path, variable: str | None, options: ReadOptions) -> int:
    """By the header alone; 0 for what cannot be read lazily, or at all."""
    with suppress(InputError):
        if (form := format_of(path)) in DATASETS:
            return netcdf_cells(path, variable, options)
        return image_cells(path, variable) if form in IMAGES else 0
    return 0


def _read(
    path: Path, variable: str | None, options: ReadOptions, report: Report, sample: int = 0
) -> Part:
    form = format_of(path)
    if form in DATASETS:
        return read_netcdf(path, variable, options, report, sample)
    if form in IMAGES:
        return read_image(path, variable, options, report, sample)
    return read_matrix(path, options, report)


def read_array(
    path: Path, variable: str | None, options: ReadOptions, report: Report
) -> xr.DataArray:
    """One file's raster or stack."""
    if isinstance(part := _read(path, variable, options, report), Series):
        raise InputError(f"{path} holds series at stations; give a raster")
    return part


def read_parts(
    files: list[Path], variable: str | None, options: ReadOptions, report: Report, lazy: bool
) -> dict[Path, Part]:
    """What each file holds of the variable. Each is compared with the first as it is read."""
    parts: dict[Path, Part] = {}
    absences, cells = {}, 0
    sample = max(min(SAMPLE, SAMPLES // len(files)), 10_000) if lazy else 0
    for file in track(files, "Reading") if len(files) > 1 else files:
        try:
            part = _read(file, variable, options, report, sample)
        except NoSuchVariableError as error:
            absences[file] = error
            continue
        origin, first = next(iter(parts.items()), (file, part))
        limit = limits.STATION_CELLS if isinstance(part, Series) else limits.RASTER_CELLS
        cells += part.size if isinstance(part, Series) or not part.chunks else 0
        size = cells if parts else cells * (len(files) - len(absences))  # to refuse early
        limits.check_size(size, limit, f"{describe(files)} make {{}} cells", "read fewer at once")
        if type(part) is not type(first):
            raise InputError(f"{file} and {origin} are not both rasters; read them apart")
        if part.name != first.name and format_of(file) in (*DATASETS, "GRIB"):
            names = (name for each in files for name in variables_of(each))
            raise SeveralVariablesError(describe(files), list(dict.fromkeys(names)))
        if isinstance(part, xr.DataArray) and isinstance(first, xr.DataArray) and parts:
            check_alike(part, file, first, origin, report)
            if "mask" in part.coords:
                parts[origin] = _with_both_masks(first, part)
            sheets = [name for name, coord in part.coords.variables.items() if coord.ndim > 1]
            part = part.drop_vars(sheets) if sheets else part
        parts[file] = part
    if not parts:
        raise next(iter(absences.values()))
    if absences:
        report.warn(f"{listed(absences, 3)}: left out, for want of {variable!r}")
    return parts


def _with_both_masks(first: xr.DataArray, other: xr.DataArray) -> xr.DataArray:
    """One file's clouds may hide a whole lake, so a cell is outside only if every mask says so."""
    inside = other["mask"].values | (first["mask"].values if "mask" in first.coords else False)
    return first.assign_coords(mask=(first.dims[-2:], inside))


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
