"""Fills go into a copy of the raw GeoTIFF or PNG, so observed cells keep their very bits."""

from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import xarray as xr
from numpy.typing import NDArray
from rasterio.enums import ColorInterp

from gapfield.core.arrays import Bools
from gapfield.core.calendars import are_dates
from gapfield.io.provenance import FLAG_ATTRS, FLAGS
from gapfield.io.rasters.images import gdal, has_mask_band, opened, stored

_LOSSY = ("jpeg", "webp", "jxl", "lerc", "lerc_deflate", "lerc_zstd")


def write_image(
    result: xr.Dataset, drafts: dict[str, Path], like: xr.DataArray, tags: dict[str, str]
) -> None:
    """`drafts` has a path for each of value, lower, upper and flag."""
    layers = like.encoding["layers"]
    stack = {name: result[name].values.reshape(-1, *like.shape[-2:]) for name in drafts}
    filled = stack["flag"] == FLAGS.index("filled")
    files = list(dict.fromkeys(path for path, _, _ in layers))
    with opened(files[0]) as image:
        raw, alpha = stored(image)
        rows = [band for _, band, _ in layers]
        mask = image.dataset_mask() if has_mask_band(image) else None
        if (
            image.driver == "PNG"
            and alpha is None
            and len(raw) > 1
            and not image.dataset_mask().all()
        ):
            alpha = (image.dataset_mask() > 0).astype(raw.dtype) * np.iinfo(raw.dtype).max
        if len(files) > 1:
            raw, rows, alpha = _raw_stack(files), list(range(len(layers))), None
            mask = None if mask is None else np.zeros_like(mask)
        for row, (_, _, packing), values, cells in zip(rows, layers, stack["value"], filled):
            raw[row][cells] = packing.pack(values[cells])
        # A pixel shows again only once every band of it has a value.
        whole = np.isfinite(stack["value"]).all(axis=0) & (len(rows) == len(raw))
        whole &= filled.any(axis=0) | (len(files) > 1)
        dated = like.ndim == 3 and are_dates(like[like.dims[0]].values)
        dates = like["time"].dt.strftime("%Y-%m-%dT%H:%M:%S").values if dated else None
        _write_values(drafts["value"], image, raw, alpha, mask, whole, dates, layers, tags)
        for name in ("lower", "upper"):
            if image.driver == "PNG":  # it has no floats: the picture, with bounds for fills
                bound = raw.copy()
                for row, (_, _, packing), values, cells in zip(rows, layers, stack[name], filled):
                    known = cells & np.isfinite(values)
                    bound[row][known] = packing.pack(values[known])
                _write_values(drafts[name], image, bound, alpha, mask, whole, None, layers, tags)
            else:
                bounds = stack[name].astype(like.dtype)
                _write_plain(drafts[name], image, bounds, np.nan, dates, tags)
        meanings = {"flag_values": "0 1 2", "flag_meanings": str(FLAG_ATTRS["flag_meanings"])}
        flags = stack["flag"].astype(np.uint8)
        _write_plain(drafts["flag"], image, flags, None, dates, tags | meanings)


def _raw_stack(files: list[Path]) -> NDArray[Any]:
    bands = []
    for file in files:
        with opened(file) as image:
            bands.append(stored(image)[0])
    return np.concatenate(bands)


def _profile(image: Any, bands: NDArray[Any]) -> dict[str, Any]:
    shape = dict(zip(("count", "height", "width"), bands.shape))
    plain = {"driver": image.driver, "dtype": bands.dtype, **shape}
    if image.driver == "PNG":
        return plain | {"write_metadata_as_text": "YES"}
    profile = {**image.profile, **plain, "bigtiff": "if_safer"}
    profile.pop("photometric", None)
    if profile.get("compress") in _LOSSY:
        profile["compress"] = "deflate"
    if image.gcps[0]:
        profile |= {"gcps": image.gcps[0], "crs": image.gcps[1], "transform": None}
    return profile | {"rpcs": image.rpcs}


def _write_plain(
    path: Path,
    image: Any,
    bands: NDArray[Any],
    nodata: float | None,
    dates: NDArray[Any] | None,
    tags: dict[str, str],
) -> None:
    profile = _profile(image, bands)
    if image.driver != "PNG":
        profile |= {"nodata": nodata, "compress": "deflate", "photometric": "minisblack"}
    with gdal(GDAL_PAM_ENABLED="NO"), rasterio.open(path, "w", **profile) as out:
        out.update_tags(AREA_OR_POINT=image.tags().get("AREA_OR_POINT", "Area"), **tags)
        if dates is not None:
            out.descriptions = list(dates)
        out.write(bands)


def _write_values(
    path: Path,
    image: Any,
    raw: NDArray[Any],
    alpha: NDArray[Any] | None,
    mask: NDArray[Any] | None,
    whole: Bools,
    dates: NDArray[Any] | None,
    layers: list[Any],
    tags: dict[str, str],
) -> None:
    if alpha is not None:
        opaque = np.iinfo(alpha.dtype).max if alpha.dtype.kind in "iu" else 255
        raw = np.concatenate(
            [raw, np.where(whole & (alpha == 0), opaque, alpha)[None].astype(raw.dtype)]
        )
    profile = _profile(image, raw)
    if image.driver == "PNG" and len(raw) == 1:
        profile["nodata"] = image.nodata
    structure = image.tags(1, "IMAGE_STRUCTURE") | image.tags(ns="IMAGE_STRUCTURE")
    if "NBITS" in structure and {p.valid for _, _, p in layers} == {
        (0, 2 ** int(structure["NBITS"]) - 1)
    }:
        profile["nbits"] = structure["NBITS"]
    if "PREDICTOR" in structure and image.driver == "GTiff":
        profile["predictor"] = structure["PREDICTOR"]
    stacked = len({file for file, _, _ in layers}) > 1
    with (
        gdal(GDAL_PAM_ENABLED="NO", GDAL_TIFF_INTERNAL_MASK="YES"),
        rasterio.open(path, "w", **profile) as out,
    ):
        out.update_tags(**{**image.tags(), **tags})
        if stacked:
            out.colorinterp = [ColorInterp.gray] + [ColorInterp.undefined] * (len(raw) - 1)
            out.scales = [packing.scale for _, _, packing in layers]
            out.offsets = [packing.offset for _, _, packing in layers]
            out.units = image.units[:1] * len(raw)
            out.descriptions = (
                [file.stem for file, _, _ in layers] if dates is None else list(dates)
            )
        elif image.driver != "PNG":
            _copy_bands(image, out)
        out.write(raw)
        if mask is not None:
            out.write_mask(np.where(whole, 255, mask).astype(np.uint8))


def _copy_bands(image: Any, out: Any) -> None:
    if image.colorinterp[0] == ColorInterp.palette:
        out.write_colormap(1, image.colormap(1))
    out.colorinterp, out.descriptions = image.colorinterp, image.descriptions
    out.scales, out.offsets, out.units = image.scales, image.offsets, image.units
    for band in image.indexes:
        kept = {k: v for k, v in image.tags(band).items() if not k.startswith("STATISTICS_")}
        out.update_tags(band, **kept)
