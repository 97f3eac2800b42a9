"""The report's photograph with its own 20 holes, beside the author's repair."""

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.methods.rasters import pca_patch
from gapfield.methods.rasters.pca_order import across_picture
from gapfield.studies.pca_raster.holes import Holes, by_hole, hole_rmse, method_rows
from gapfield.studies.pca_raster.scoring import AUTHOR, FILLERS, excess, filler

SAME = 1e-9  # grey levels


def report_holes(campus_photo: xr.Dataset) -> dict[str, pd.DataFrame]:
    """`author` is his published repair, which the twin lacks; `author_rerun` is our copy of it."""
    holes = Holes.found(campus_photo["truth"].values, campus_photo["observed"].values)
    published = campus_photo.get("author", campus_photo["truth"] * np.nan).values
    rerun = filler(pca_patch.fill, order="picture_corners", **AUTHOR)
    errors = holes.errors({"author": lambda _: published, "author_rerun": rerun} | FILLERS)
    each = pd.DataFrame(holes.corners, columns=["row", "column"]).assign(
        texture=holes.textures()["texture"],
        share_from_one_corner=_share_from_one_corner(holes),
        pixels_reproduced=(abs(errors["author"] - errors["author_rerun"]) < SAME).sum(axis=(1, 2)),
        **{f"rmse_{name}": hole_rmse(cells) for name, cells in errors.items()},
    )
    each.insert(0, "hole", each.index + 1)
    methods = [
        row | excess(cells, errors["author_rerun"], by_hole(cells), "rerun")
        for row, cells in zip(method_rows(errors), errors.values())
    ]
    return {"photo_holes": each, "photo_methods": pd.DataFrame(methods)}


def _share_from_one_corner(holes: Holes) -> list[float]:
    """The share of each hole that the author's order fills from its commonest direction."""
    pixels, frames = across_picture(np.isnan(holes.observed), 4)
    heading = np.zeros((*holes.truth.shape, 2))
    heading[tuple(pixels.T)] = frames.sum(axis=1)
    headings = holes.cut(heading).reshape(len(holes.corners), -1, 2)
    return [np.unique(h, axis=0, return_counts=True)[1].max() / len(h) for h in headings]
