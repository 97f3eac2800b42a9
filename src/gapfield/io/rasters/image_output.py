"""Fills go into a copy of the raw GeoTIFF or PNG, so observed cells keep their very bits."""

import math
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import xarray as xr
from numpy.typing import NDArray
from rasterio.enums import ColorInterp

from gapfield.core.calendars import are_dates
from gapfield.core.progress import track
from gapfield.io.provenance import FLAG_ATTRS, FLAGS
from gapfield.io.rasters import images
from gapfield.io.rasters.windows import WINDOW, Box, loaded, windows

_LOSSY = ("jpeg", "webp", "jxl", "lerc", "lerc_deflate", "lerc_zstd")


def write_image(
    result: xr.Dataset, drafts: dict[str, Path], like: xr.DataArray, tags: dict[str, str]
) -> None:
    """`drafts` has a path for each of value, lower, upper and flag."""
    dated = like.ndim == 3 and are_dates(like[like.dims[0]].values)
    dates = like["time"].dt.strftime("%Y-%m-%dT%H:%M:%S").values if dated else None
    meanings = {"flag_values": "0 1 2", "flag_meanings": str(FLAG_ATTRS["flag_meanings"])}
    layers = like.encoding["layers"]
    result = result if like.ndim == 3 else result.expand_dims("layer")
    with (
        images.opened(layers[0][0]) as image,
        images.gdal(GDAL_PAM_ENABLED="NO", GDAL_TIFF_INTERNAL_MASK="YES"),
    ):
        source = _Source(image, layers)
        for part, path in drafts.items():
            # A PNG has no floats, so a bound is the picture too, with that bound for its fills.
            if part == "value" or (image.driver == "PNG" and part != "flag"):
                with _copy(path, source, dates, tags) as out:
                    together = source.has_alpha or source.has_mask
                    for box in _windows(out, source.count, together):
                        _patch(out, source, result[part], result["flag"], box)
                continue
            dtype, nodata = (np.dtype("u1"), None) if part == "flag" else (like.dtype, np.nan)
            about = tags | meanings if part == "flag" else tags
            with _plain(path, source, dtype, nodata, dates, about) as out:
                for box in _windows(out, out.count, False):
                    cells = loaded(result[part][box]).astype(dtype, copy=False)
                    out.write(cells, out.indexes[box[0]], images.window_of(box))


def _windows(out: Any, count: int, together: bool) -> Iterable[Box]:
    shape = (count, *out.shape)
    bands, *block = shape if out.driver == "PNG" else images.grain_of(out)
    return track(windows(shape, (count if together else bands, *block)), "Windows")


class _Source:
    """The bands that the output copies: those of one image, or one from each of several."""

    def __init__(self, image: Any, layers: list[Any]) -> None:
        self.image, self.layers = image, layers
        self.stacked = len({file for file, _, _ in layers}) > 1
        own = 3 if images.has_palette(image) else image.count - images.has_alpha(image)
        self.count = len(layers) if self.stacked else own
        self.rows = list(range(len(layers))) if self.stacked else [b for _, b, _ in layers]
        keyed = image.driver == "PNG" and own > 1 and not image.dataset_mask().all()
        self.has_alpha = not self.stacked and (images.has_alpha(image) or keyed)
        self.has_mask = images.has_mask_band(image)

    def raw(self, box: Box) -> NDArray[Any]:
        window = images.window_of(box)
        if not self.stacked:
            return images.stored(self.image, list(range(self.count)[box[0]]), window)
        bands = []
        for file, band, _ in self.layers[box[0]]:
            with images.opened(file) as image:
                bands.append(images.stored(image, [band], window))
        return np.concatenate(bands)

    def alpha(self, box: Box) -> NDArray[Any]:
        window, dtype = images.window_of(box), np.dtype(self.image.dtypes[0])
        if images.has_alpha(self.image):
            return images.stored(self.image, [-1], window)[0]
        return (self.image.dataset_mask(window=window) > 0).astype(dtype) * np.iinfo(dtype).max


def _patch(out: Any, source: _Source, values: xr.DataArray, flags: xr.DataArray, box: Box) -> None:
    window, bands, raw = images.window_of(box), range(source.count)[box[0]], source.raw(box)
    own = [n for n, row in enumerate(source.rows) if row in bands]
    gained, lacking = np.zeros((2, *raw.shape[1:]), bool)
    step = max(1, WINDOW // math.prod(raw.shape[1:]))  # one tile may hold hundreds of bands
    for some in (own[start : start + step] for start in range(0, len(own), step)):
        for n, value, flag in zip(some, *(loaded(a[some, *box[1:]]) for a in (values, flags))):
            filled = flag == FLAGS.index("filled")
            known = filled & np.isfinite(value)
            raw[source.rows[n] - bands.start][known] = source.layers[n][2].pack(value[known])
            gained |= filled
            lacking |= flag == FLAGS.index("unfilled")
    # A pixel shows again only once every band of it has a value.
    whole = ~lacking & (gained | source.stacked) & (len(source.rows) == source.count)
    if source.has_alpha:
        alpha = source.alpha(box)
        opaque = np.iinfo(alpha.dtype).max if alpha.dtype.kind in "iu" else 255
        alpha = np.where(whole & (alpha == 0), opaque, alpha).astype(raw.dtype)
        raw = np.concatenate([raw, alpha[None]])
    out.write(raw, [bands.start + n + 1 for n in range(len(raw))], window)
    if source.has_mask:
        mask = 0 if source.stacked else source.image.dataset_mask(window=window)
        out.write_mask(np.where(whole, 255, mask).astype(np.uint8), window)


def _profile(image: Any, count: int, dtype: np.dtype) -> dict[str, Any]:
    shape = {"count": count, "height": image.height, "width": image.width}
    plain = {"driver": image.driver, "dtype": dtype, **shape}
    if image.driver == "PNG":
        return plain | {"write_metadata_as_text": "YES"}
    profile = {**image.profile, **plain, "bigtiff": "if_safer"}
    profile.pop("photometric", None)
    if profile.get("compress") in _LOSSY:
        profile["compress"] = "deflate"
    if image.gcps[0]:
        profile |= {"gcps": image.gcps[0], "crs": image.gcps[1], "transform": None}
    return profile | {"rpcs": image.rpcs}


def _plain(
    path: Path,
    source: _Source,
    dtype: np.dtype,
    nodata: float | None,
    dates: NDArray[Any] | None,
    tags: dict[str, str],
) -> Any:
    image = source.image
    profile = _profile(image, len(source.layers), dtype)
    if image.driver != "PNG":
        profile |= {"nodata": nodata, "compress": "deflate", "photometric": "minisblack"}
        profile["interleave"] = "band"  # so that they can be written a few at a time
    out = rasterio.open(path, "w", **profile)
    out.update_tags(AREA_OR_POINT=image.tags().get("AREA_OR_POINT", "Area"), **tags)
    if dates is not None:
        out.descriptions = list(dates)
    return out


def _copy(path: Path, source: _Source, dates: NDArray[Any] | None, tags: dict[str, str]) -> Any:
    image, layers, count = source.image, source.layers, source.count + source.has_alpha
    profile = _profile(image, count, np.dtype(image.dtypes[0]))
    if image.driver == "PNG" and count == 1:
        profile["nodata"] = image.nodata
    structure = image.tags(1, "IMAGE_STRUCTURE") | image.tags(ns="IMAGE_STRUCTURE")
    if "NBITS" in structure and {p.valid for _, _, p in layers} == {
        (0, 2 ** int(structure["NBITS"]) - 1)
    }:
        profile["nbits"] = structure["NBITS"]
    if "PREDICTOR" in structure and image.driver == "GTiff":
        profile["predictor"] = structure["PREDICTOR"]
    out = rasterio.open(path, "w", **profile)
    out.update_tags(**{**image.tags(), **tags})
    if source.stacked:
        out.colorinterp = [ColorInterp.gray] + [ColorInterp.undefined] * (count - 1)
        out.scales = [packing.scale for _, _, packing in layers]
        out.offsets = [packing.offset for _, _, packing in layers]
        out.units = image.units[:1] * count
        out.descriptions = [file.stem for file, _, _ in layers] if dates is None else list(dates)
    elif image.driver != "PNG":
        _copy_bands(image, out)
    return out


def _copy_bands(image: Any, out: Any) -> None:
    if image.colorinterp[0] == ColorInterp.palette:
        out.write_colormap(1, image.colormap(1))
    out.colorinterp, out.descriptions = image.colorinterp, image.descriptions
    out.scales, out.offsets, out.units = image.scales, image.offsets, image.units
    for band in image.indexes:
        kept = {k: v for k, v in image.tags(band).items() if not k.startswith("STATISTICS_")}
        out.update_tags(band, **kept)
