"""GeoTIFF, PNG, GRIB and ESRI's ASCII grids, through GDAL."""

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import rasterio
import xarray as xr
from numpy.typing import NDArray
from rasterio.enums import ColorInterp, Interleaving, MaskFlags
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.windows import Window

from gapfield.core.arrays import Bools, Floats
from gapfield.core.errors import InputError
from gapfield.io import limits
from gapfield.io.netcdf.clocks import decoded
from gapfield.io.options import ReadOptions
from gapfield.io.projections import crs_of, to_degrees
from gapfield.io.rasters.packing import UNBOUNDED, Packing
from gapfield.io.rasters.windows import Box, Cells, spots
from gapfield.io.report import Report, SeveralVariablesError, listed, reason
from gapfield.io.sources import format_of
from gapfield.io.stamps import stated_time, times_in
from gapfield.io.vocabulary import pick

_FORMATS = {"GTiff": "GeoTIFF", "AAIGrid": "ESRI ASCII grid"}
_SETTINGS: dict[str, Any] = {
    "GRIB_NORMALIZE_UNITS": "NO",
    "AAIGRID_DATATYPE": "Float64",
}  # values as written
_SETTINGS |= {"GDAL_CACHEMAX": 64_000_000}  # bytes; by default a twentieth of all memory


@contextmanager
def gdal(**settings: Any) -> Iterator[None]:
    with warnings.catch_warnings(), rasterio.Env(**_SETTINGS, **settings):
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        yield


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    """Opened with the one driver that its first bytes call for."""
    try:
        with gdal(), rasterio.open(path.resolve(), driver=format_of(path)) as image:
            yield image
    except RasterioError as error:
        cause = reason(error.__cause__ or error)
        raise InputError(f"cannot read {path} ({cause}); export it again") from error


def window_of(box: Box) -> Window:
    return Window.from_slices(*box[-2:])


def has_palette(image: Any) -> bool:
    """Whether it is a PNG whose one band stands for three colours and an alpha."""
    return bool(image.driver == "PNG" and image.colorinterp[0] == ColorInterp.palette)


def has_alpha(image: Any) -> bool:
    several = image.driver != "GRIB" and image.count > 1
    return has_palette(image) or (several and image.colorinterp[-1] == ColorInterp.alpha)


def stored(image: Any, bands: list[int], window: Window | None = None) -> NDArray[Any]:
    """The (band, y, x) raw values of bands counted from 0. An alpha band is -1."""
    if has_palette(image):
        palette = np.zeros((4, 256), np.uint8)
        for index, colour in image.colormap(1).items():
            palette[:, index] = colour
        return palette[bands][:, image.read(1, window=window)]
    return image.read([band % image.count + 1 for band in bands], window=window)


def has_mask_band(image: Any) -> bool:
    return _mask_flags(image) == {MaskFlags.per_dataset}


def _mask_flags(image: Any) -> set[MaskFlags]:
    """GRIB has none but nodata, and it is slow to ask each of its many bands."""
    return set() if image.driver == "GRIB" else set(image.mask_flag_enums[0])


def _hidden(image: Any, window: Window | None) -> Bools | None:
    """Pixels that are gaps in every band: transparent, masked, or of a PNG's transparent colour."""
    hidden = stored(image, [-1], window)[0] == 0 if has_alpha(image) else None
    if has_mask_band(image) or _has_colour_key(image):
        masked = image.read_masks(1, window=window) == 0
        return masked if hidden is None else hidden | masked
    return hidden


def _has_colour_key(image: Any) -> bool:
    """Whether a pixel is a gap only if all of its bands hold their nodata."""
    return {MaskFlags.per_dataset, MaskFlags.nodata} <= _mask_flags(image)


def _packings(image: Any, bands: list[int]) -> list[Packing]:
    dtype = np.dtype(image.dtypes[0])
    if has_palette(image):
        return [Packing(dtype)] * len(bands)
    bits = dtype.kind == "u" and image.tags(1, "IMAGE_STRUCTURE").get("NBITS")
    valid = (0, 2 ** int(bits) - 1) if bits else UNBOUNDED
    codes = [None] * image.count if _has_colour_key(image) else image.nodatavals
    every = [
        Packing(dtype, () if code is None else (code,), scale, offset, valid, loose=True)
        for code, scale, offset in zip(codes, image.scales, image.offsets)
    ]
    return [every[band] for band in bands]


def image_variables(path: Path) -> list[str]:
    """None for bands that are dates."""
    with opened(path) as image:
        names = _names(image)
        return (
            []
            if image.driver != "GRIB" and _times(image, names) is not None
            else list(dict.fromkeys(names))
        )


def image_cells(path: Path, variable: str | None) -> int:
    with opened(path) as image:
        return len(_bands(image, path, variable, Report())[0]) * math.prod(image.shape)


def read_image(
    path: Path, variable: str | None, options: ReadOptions, report: Report, sample: int = 0
) -> xr.DataArray:
    """With a `sample`, only so many cells are read now, and the result is lazy."""
    with opened(path) as image:
        if image.dtypes[0].startswith("complex"):
            raise InputError(f"{path} holds complex numbers; export their size or one part")
        bands, name, times = _bands(image, path, variable, report)
        single = times is None and len(bands) == 1
        shape = image.shape if single else (len(bands), *image.shape)
        kinds, cells = _packings(image, bands), None
        if sample:
            kinds, packings = _surveyed(image, path, bands, kinds, sample, options, report)
            reader = partial(_window, path.resolve(), bands, kinds, options)
            dtype = np.result_type(*{kind.unpacked_type for kind in kinds})
            cells = Cells.of(reader, shape, dtype, grain_of(image))
            values = cells.lazily()
        else:
            what = f"{path} has {{}} cells"
            limits.check_size(math.prod(shape), limits.RASTER_CELLS, what, limits.IN_PIECES)
            values, packings = _unpacked(image, path, bands, kinds, None, options, report)
        if image.driver == "GTiff" and image.colorinterp[0] == ColorInterp.palette:
            report.warn(f"{path} has a palette; its classes are read as if they were quantities")
        coords, attrs = _axes(image), _attrs(image, bands[0])
        report.note("format", _FORMATS.get(image.driver, image.driver))
        report.note("type", image.dtypes[0])
        if image.crs:
            report.note("CRS", image.crs.to_string()[:60])
        places, tags = (
            _turned_places(image),
            image.tags() | image.tags(min(bands[0] + 1, image.count)),
        )
    layers = {"band": np.array(bands) + 1} if times is None else {"time": times}
    layers = {} if single else layers
    dims = [*layers, *coords]
    data = xr.DataArray(values.reshape(shape), layers | coords | places, dims, name, attrs)
    data.encoding |= {"cells": cells} if cells else {}
    data.encoding["layers"] = [(path, band, packing) for band, packing in zip(bands, packings)]
    data.encoding["tags"] = tags
    return data


def grain_of(image: Any) -> tuple[int, ...]:
    """The (band, y, x) sizes of the blocks in which it is stored."""
    together = image.interleaving == Interleaving.pixel
    return (image.count if together else 1, *image.block_shapes[0])


def _alike(kinds: list[Packing]) -> list[slice]:
    """Bands that are packed alike are searched for codes together."""
    if len({(str(k.nodata), k.scale, k.offset, k.known) for k in kinds}) == 1:
        return [slice(0, len(kinds))]
    return [slice(n, n + 1) for n in range(len(kinds))]


def _unpacked(
    image: Any,
    path: Path,
    bands: list[int],
    kinds: list[Packing],
    window: Window | None,
    options: ReadOptions,
    report: Report,
) -> tuple[Floats, list[Packing]]:
    raw, parts, packings = stored(image, bands, window), [], []
    for run in _alike(kinds):
        values, packing = kinds[run.start].unpack(raw[run], path, options, report)
        parts.append(values)
        packings += [packing] * len(values)
    values = parts[0] if len(parts) == 1 else np.concatenate(parts)
    if (hidden := _hidden(image, window)) is not None:
        values[:, hidden] = np.nan
        report.note("transparent or masked pixels", f"{hidden.sum():,}")
    return values, packings


def _surveyed(
    image: Any,
    path: Path,
    bands: list[int],
    kinds: list[Packing],
    sample: int,
    options: ReadOptions,
    report: Report,
) -> tuple[list[Packing], list[Packing]]:
    """Each band's packing, as a sample shows it: to read windows by, and to store fills by."""
    windowed, found = [], []
    for run in _alike(kinds):
        shape, own = (len(bands[run]), *image.shape), Report()
        boxes = spots(shape, grain_of(image), max(sample * shape[0] // len(bands), 10_000))
        raws = [stored(image, bands[run][box[0]], window_of(box)) for box in boxes]
        raw = np.concatenate(raws, axis=None)
        whole = raw.size == math.prod(shape)
        reading, storing = kinds[run.start].for_windows(raw, whole, path, options, own)
        windowed += [reading] * shape[0]
        found += [storing] * shape[0]
        report.include_sample(own, whole)
    return windowed, found


def _window(
    path: Path, bands: list[int], kinds: list[Packing], options: ReadOptions, box: Box
) -> Floats:
    with opened(path) as image:
        run = box[0]
        return _unpacked(image, path, bands[run], kinds[run], window_of(box), options, Report())[0]


def _names(image: Any) -> list[str]:
    """Of the bands but an alpha."""
    if image.driver == "GRIB":
        tags = map(image.tags, image.indexes)
        return [f"{tag['GRIB_ELEMENT']} {tag['GRIB_SHORT_NAME']}" for tag in tags]
    if has_palette(image):
        return ["band 1", "band 2", "band 3"]
    count = image.count - has_alpha(image)
    return [label or f"band {n}" for n, label in enumerate(image.descriptions[:count], 1)]


def _times(image: Any, names: list[str]) -> NDArray[Any] | None:
    """The bands' times, if all have one of their own: in their names, or in their tags."""
    if len(names) < 2 or len(names) > image.count:
        return None
    tags, whole = [image.tags(band + 1) for band in range(len(names))], image.tags()
    readings: list[Any] = [times_in(names), [stated_time(tag, vaguely=True) for tag in tags]]
    if all(re.match(r"\d{4}-\d\d-\d\d", name) for name in names):
        readings.insert(0, (clock := decoded(np.array(names), {})) and clock.dates)
    for axis in (name.removeprefix("NETCDF_DIM_") for name in tags[0] if "NETCDF_DIM_" in name):
        about = {word: whole.get(f"{axis}#{word}", "") for word in ("units", "calendar")}
        numbers = pd.to_numeric([tag.get(f"NETCDF_DIM_{axis}") for tag in tags], "coerce")
        readings.append((clock := decoded(numbers, about)) and clock.dates)
    for times in readings:
        if times is not None and len(set(times) - {None}) == len(names):
            return np.array(times)
    return None


def _bands(
    image: Any, path: Path, variable: str | None, report: Report
) -> tuple[list[int], str, NDArray[Any] | None]:
    """The bands to read, from 0; their variable; and their times, if they have any."""
    names = _names(image)
    every = list(range(len(names)))
    if image.driver == "GRIB":
        offer = list(dict.fromkeys(names))
        report.note("variables", listed(offer, 60))
        if variable is None and len(offer) > 1:
            raise SeveralVariablesError(path, offer)
        name = pick(variable or offer[0], offer, path, "--variable")
        bands = [band for band in every if names[band] == name]
        seconds = [int(image.tags(band + 1)["GRIB_VALID_TIME"].split()[0]) for band in bands]
        return bands, name.split()[0], np.array(seconds, "M8[s]").astype("M8[us]")
    if len(names) == 1:
        return every, image.descriptions[0] or "value", None
    if variable is not None:
        band = names.index(pick(variable, names, path, "--variable"))
        return [band], names[band], None
    if (times := _times(image, names)) is None:
        report.note("bands", listed(names))
    return every, "value", times


def _turned_places(image: Any) -> dict[str, Any]:
    """The longitude and latitude of each cell of a rotated grid, which no axes can give."""
    at = image.transform
    if not (image.crs and (at.b or at.d)):
        return {}
    rows, columns = np.indices(image.shape).reshape(2, -1) + 0.5
    x, y = at.c + at.a * columns + at.b * rows, at.f + at.d * columns + at.e * rows
    crs = crs_of(xr.DataArray(attrs={"crs_wkt": image.crs.to_wkt()}))
    degrees = crs and to_degrees(crs, np.column_stack([x, y]), "")
    if degrees is None:
        return {}
    return {
        n: (("y", "x"), each.reshape(image.shape)) for n, each in zip(("lon", "lat"), degrees.T)
    }


def _axes(image: Any) -> dict[str, NDArray[Any]]:
    """The centres of rows and columns; their numbers, if the grid is rotated or not placed."""
    rows, columns, at = np.arange(image.height), np.arange(image.width), image.transform
    if at.is_identity or at.b or at.d:
        return {"y": rows, "x": columns}
    names = ("lat", "lon") if image.crs and image.crs.is_geographic else ("y", "x")
    return dict(zip(names, (at.f + at.e * (rows + 0.5), at.c + at.a * (columns + 0.5))))


def _attrs(image: Any, band: int) -> dict[str, str]:
    tags = image.tags(min(band + 1, image.count))
    units = (
        image.units[min(band, image.count - 1)] or tags.get("units") or tags.get("GRIB_UNIT", "")
    )
    attrs = {"units": units.strip("[]"), "crs_wkt": image.crs.to_wkt() if image.crs else ""}
    return {name: text for name, text in attrs.items() if text}
