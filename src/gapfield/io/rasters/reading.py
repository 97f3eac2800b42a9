"""Rasters, in one file or one for each time, with their mask."""

import os
from pathlib import Path

import numpy as np
import xarray as xr

from gapfield.core.errors import InputError
from gapfield.core.progress import track
from gapfield.io import limits
from gapfield.io.netcdf.reading import read_netcdf
from gapfield.io.options import ReadOptions
from gapfield.io.rasters.images import read_image
from gapfield.io.rasters.masks import aligned, with_mask
from gapfield.io.rasters.matrices import read_matrix
from gapfield.io.report import Report
from gapfield.io.sources import IMAGES, describe, format_of, stamp_in_name


def read_array(
    path: Path, variable: str | None, options: ReadOptions, report: Report
) -> xr.DataArray:
    """One file's raster or stack; or, from NetCDF, its (time, station) array."""
    form = format_of(path)
    if form == "NetCDF":
        return read_netcdf(path, variable, options, report)
    if form in IMAGES:
        return read_image(path, variable, options, report)
    return read_matrix(path, options, report)


def read_arrays(
    files: list[Path], variable: str | None, options: ReadOptions, report: Report
) -> list[xr.DataArray]:
    first = read_array(files[0], variable, options, report)
    what = f"{describe(files)} make {{}} cells"
    limits.check_size(first.size * len(files), limits.RASTER_CELLS, what, "read fewer at once")
    rest = track(files[1:], "Reading") if len(files) > 1 else []
    return [first, *(read_array(file, variable, options, report) for file in rest)]


def stack(arrays: list[xr.DataArray], files: list[Path], report: Report) -> xr.DataArray:
    """The files in order of their own times, or of the dates in their names."""
    if len(arrays) == 1:
        return arrays[0]
    first, stamps = arrays[0], [stamp_in_name(file) for file in files]
    if not all(stamps) and first.ndim == 2:
        report.warn(f"{describe(files)} have no dates in their names, and are stacked in order")
    layers = []
    for number, (array, file) in enumerate(zip(arrays, files)):
        if array.ndim == 3 and array.dims[0] == "band":
            raise InputError(f"{file} has several bands; choose one to stack with --variable")
        same = array.dims == first.dims and array.shape[-2:] == first.shape[-2:]
        if not same or not all(
            np.allclose(array[d], first[d], 1e-7, 1e-6) for d in first.dims[-2:]
        ):
            raise InputError(
                f"{file} is not on the grid of {files[0]}; regrid it, or read it apart"
            )
        if array.name != first.name and format_of(file) == "NetCDF":
            raise InputError(f"{file} holds {array.name}, not {first.name}; read it apart")
        if array.ndim == 2:
            day, _, clock = (stamps[number] or "").partition(" ")
            time = _moment(day, clock, file) if all(stamps) else number
            array = array.expand_dims(time=[time])
        layers.append(array)
    order = sorted(range(len(layers)), key=lambda n: layers[n][layers[n].dims[0]].values[0])
    axis = layers[0].dims[0]
    data = xr.concat(
        [layers[n] for n in order], axis, coords="minimal", compat="override", join="override"
    )
    if not data.indexes[axis].is_unique:
        raise InputError(f"{describe(files)}: two layers have the same time; leave one out")
    data.encoding = {
        "layers": [layer for n in order for layer in arrays[n].encoding.get("layers", [])]
    }
    return data


def _moment(day: str, clock: str, file: Path) -> np.datetime64:
    hours, minutes = map(int, clock.split(":"))
    try:
        return np.datetime64(day, "us") + np.timedelta64(60 * hours + minutes, "m")
    except ValueError:
        raise InputError(f"{file}: {day} is not a date; rename the file") from None


def masked(data: xr.DataArray, options: ReadOptions, report: Report) -> xr.DataArray:
    """With the mask that `--mask` names, if that is a file."""
    if options.mask in (None, "none") or (
        "mask" in data.coords and not os.path.isfile(options.mask)
    ):
        return data
    path = Path(str(options.mask))
    mask = read_array(path, None, ReadOptions(missing=("none",)), Report())
    if "mask" in mask.coords and mask.name != "mask":  # the file holds data too, beside its mask
        mask = mask["mask"]
    return with_mask(data, aligned(mask, data, str(path)), str(path), report)
