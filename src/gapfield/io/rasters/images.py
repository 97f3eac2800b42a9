"""GeoTIFF, PNG and GRIB, through GDAL."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import rasterio
import xarray as xr
from numpy.typing import NDArray
from rasterio.enums import ColorInterp, MaskFlags
from rasterio.errors import NotGeoreferencedWarning, RasterioError

from gapfield.core.arrays import Bools
from gapfield.core.errors import InputError
from gapfield.io import limits
from gapfield.io.options import ReadOptions
from gapfield.io.rasters.packing import Packing
from gapfield.io.report import Report, SeveralVariablesError, listed, reason
from gapfield.io.sources import format_of
from gapfield.io.vocabulary import pick


@contextmanager
def gdal(**settings: Any) -> Iterator[None]:
    with warnings.catch_warnings(), rasterio.Env(GRIB_NORMALIZE_UNITS="NO", **settings):
        warnings.simplefilter("ignore", NotGeoreferencedWarning)
        yield


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    """Opened with the one driver that its first bytes call for."""
    try:
        with gdal(), rasterio.open(path.resolve(), driver=format_of(path)) as image:
            size = image.count * image.height * image.width
            what = f"{path} has {{}} cells"
            limits.check_size(size, limits.RASTER_CELLS, what, "crop it, or cut it into tiles")
            yield image
    except RasterioError as error:
        cause = reason(error.__cause__ or error)
        raise InputError(f"cannot read {path} ({cause}); export it again") from error


def stored(image: Any) -> tuple[NDArray[Any], NDArray[Any] | None]:
    """The (band, y, x) raw values, and any alpha band. A PNG's palette is applied."""
    raw = image.read()
    if image.driver == "PNG" and image.colorinterp[0] == ColorInterp.palette:
        palette = np.zeros((256, 4), np.uint8)
        for index, colour in image.colormap(1).items():
            palette[index] = colour
        raw = np.moveaxis(palette[raw[0]], -1, 0)
        return raw[:3], raw[3]
    if image.count > 1 and image.colorinterp[-1] == ColorInterp.alpha:
        return raw[:-1], raw[-1]
    return raw, None


def has_mask_band(image: Any) -> bool:
    return image.mask_flag_enums[0] == [MaskFlags.per_dataset]


def _hidden(image: Any, alpha: NDArray[Any] | None) -> Bools | None:
    """Pixels that are gaps in every band: transparent, masked, or of a PNG's transparent colour."""
    if alpha is not None:
        return alpha == 0
    if has_mask_band(image) or (image.driver == "PNG" and image.count > 1):
        return image.dataset_mask() == 0
    return None


def read_image(
    path: Path, variable: str | None, options: ReadOptions, report: Report
) -> xr.DataArray:
    with opened(path) as image:
        if image.dtypes[0].startswith("complex"):
            raise InputError(f"{path} holds complex numbers; export their size or one part")
        raw, alpha = stored(image)
        bands, name, times = _bands(image, len(raw), path, variable, report)
        coloured = image.driver == "PNG" and len(raw) > 1
        kinds = [
            (
                () if coloured or image.nodata is None else (image.nodata,),
                image.scales[b],
                image.offsets[b],
            )
            for b in (min(band, image.count - 1) for band in bands)
        ]
        parts = [bands] if len(set(kinds)) == 1 else [[band] for band in bands]
        unpacked = [
            Packing(raw.dtype, *kind).unpack(
                raw if len(part) == len(raw) else raw[part], path, options, report
            )
            for part, kind in zip(parts, kinds)
        ]
        values = unpacked[0][0] if len(parts) == 1 else np.concatenate([v for v, _ in unpacked])
        if (hidden := _hidden(image, alpha)) is not None:
            values[:, hidden] = np.nan
            report.note("transparent or masked pixels", f"{hidden.sum():,}")
        if image.driver == "GTiff" and image.colorinterp[0] == ColorInterp.palette:
            report.warn(f"{path} has a palette; its classes are read as if they were quantities")
        coords, attrs = _axes(image), _attrs(image, bands[0])
        report.note("format", "GeoTIFF" if image.driver == "GTiff" else image.driver)
        report.note("type", str(raw.dtype))
        if image.crs:
            report.note("CRS", image.crs.to_string()[:60])
    layers = {"band": np.array(bands) + 1} if times is None else {"time": times}
    data = xr.DataArray(values, layers | coords, [*layers, *coords], name, attrs)
    data = data.squeeze("band", drop=True) if times is None and len(bands) == 1 else data
    packings = [packing for (_, packing), part in zip(unpacked, parts) for _ in part]
    data.encoding["layers"] = [(path, band, packing) for band, packing in zip(bands, packings)]
    return data


def _bands(
    image: Any, count: int, path: Path, variable: str | None, report: Report
) -> tuple[list[int], str, NDArray[Any] | None]:
    """The bands to read, from 0; their variable; and their times, if they have any."""
    if image.driver == "GRIB":
        tags = [image.tags(band + 1) for band in range(count)]
        names = [f"{tag['GRIB_ELEMENT']} {tag['GRIB_SHORT_NAME']}" for tag in tags]
        offer = list(dict.fromkeys(names))
        report.note("variables", listed(offer, 60))
        if variable is None and len(offer) > 1:
            raise SeveralVariablesError(path, offer)
        name = pick(variable or offer[0], offer, path, "--variable")
        bands = [band for band in range(count) if names[band] == name]
        seconds = [int(tags[band]["GRIB_VALID_TIME"].split()[0]) for band in bands]
        return bands, name.split()[0], np.array(seconds, "M8[s]").astype("M8[us]")
    labels = [*image.descriptions, None, None][:count]
    names = [label or f"band {band + 1}" for band, label in enumerate(labels)]
    times = pd.to_datetime(pd.Series(names), format="ISO8601", errors="coerce", utc=True)
    if variable is not None and count > 1:
        band = names.index(pick(variable, names, path, "--variable"))
        return [band], names[band], None
    if count > 1 and times.notna().all():
        return list(range(count)), "value", times.dt.tz_localize(None).to_numpy("M8[us]")
    if count > 1:
        report.note("bands", listed(names))
    return list(range(count)), (count == 1 and labels[0]) or "value", None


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
