"""The report's photograph with its own 20 holes, beside the author's repair."""

from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.arrays import Floats
from gapfield.methods.rasters import pca_patch, pca_rotated
from gapfield.studies.pca_raster.holes import (
    Holes,
    by_hole,
    clipping,
    hole_rmse,
    method_rows,
    towards_centre,
)
from gapfield.studies.pca_raster.scoring import (
    AUTHOR,
    FILLERS,
    Filler,
    excess,
    filler,
    one_corner,
    root_mean_square,
)
from gapfield.studies.pca_raster.script import CLOCKWISE, SIDES, Script

SAME = 1e-9  # grey levels

# Model-labelled: a model matched the numbered circles of the report's Figure 2c to the holes.
HOLE_OF_CIRCLE = {1: 18, 2: 1, 3: 20, 4: 13, 5: 14, 6: 6, 7: 7, 8: 8, 9: 9, 10: 3, 11: 5}
JUDGED = {"easy": [1, 2, 3], "good": [4, 5, 6, 7], "bad": [8, 9], "failed": [11]}  # section 3.2

VERSIONS: dict[str, Filler] = {
    "as_run": Script().as_run,
    "no_two_mode_minimum": Script(fewest_modes=1).as_run,
    "anticlockwise": Script(clockwise=False).as_run,
    "column_mean_if_constant": Script(patch_mean=False).as_run,
    "pca_patch_picture_corners": filler(pca_patch.fill, order="picture_corners", **AUTHOR),
}


def report_holes(campus_photo: xr.Dataset) -> dict[str, pd.DataFrame]:
    """`author` is his published repair, which the twin lacks; `author_rerun` is our copy of it."""
    holes = Holes.found(campus_photo["truth"].values, campus_photo["observed"].values)
    published = campus_photo.get("author", campus_photo["truth"] * np.nan).values
    raw = holes.errors(
        {"author": lambda _: published, "author_rerun": Script().as_run}
        | FILLERS
        | {"author_by_hole": Script().by_hole}
        | {"pca_rotated_author": filler(pca_rotated.fill, **AUTHOR)}
    )
    errors, shares = holes.clip(raw), _shares_by_side(holes)
    each = pd.DataFrame(holes.corners, columns=["row", "column"]).assign(
        texture=holes.textures()["texture"],
        share_from_one_corner=shares.max(axis=1),
        pixels_reproduced=(abs(raw["author"] - raw["author_rerun"]) < SAME).sum(axis=(1, 2)),
        **{f"rmse_{name}": hole_rmse(cells) for name, cells in errors.items()},
    )
    methods = [
        row
        | excess(cells, errors["author_rerun"], by_hole(cells), "rerun")
        | towards_centre(cells)
        | clipping(raw[name], cells)
        for row, (name, cells) in zip(method_rows(errors), errors.items())
    ]
    return {
        "photo_reproduction": _reproduction(holes, raw["author"]),
        "photo_holes": _labels(holes).join(each),
        "photo_methods": pd.DataFrame(methods),
        "photo_sides": _sides(holes, shares),
    }


def _labels(holes: Holes) -> pd.DataFrame:
    hole = pd.Series(range(1, len(holes.corners) + 1))
    circle = hole.map({hole: circle for circle, hole in HOLE_OF_CIRCLE.items()}).astype("Int64")
    judgement = circle.map({c: words for words, circles in JUDGED.items() for c in circles})
    return pd.DataFrame({"hole": hole, "circle": circle, "judgement": judgement})


def _reproduction(holes: Holes, published: Floats) -> pd.DataFrame:
    """His script, then the same with one detail changed at a time."""
    errors = holes.errors(VERSIONS)
    return pd.DataFrame(
        {
            "version": version,
            "pixels_reproduced": (abs(errors[version] - published) < SAME).sum(),
            "from_author": abs(errors[version] - published).max(),
            "rmse_unclipped": root_mean_square(errors[version]),
        }
        for version in VERSIONS
    )


def _sides(holes: Holes, shares: Floats) -> pd.DataFrame:
    """Each hole filled from each side alone, by his script and by the method as described."""
    labels, parts = _labels(holes)[["hole", "circle"]], []
    for turns, side in enumerate(SIDES):
        fillers = {"author_rerun": partial(Script().from_side, side=side)}
        errors = holes.clip(holes.errors({**fillers, "pca_patch": one_corner(turns)}))
        rmse = {f"rmse_{name}": hole_rmse(cells) for name, cells in errors.items()}
        parts.append(labels.assign(side=side, share_as_run=shares[:, turns], **rmse))
    return pd.concat(parts).sort_values("hole", kind="stable")


def _shares_by_side(holes: Holes) -> Floats:
    """(hole, side): the share of each hole that the author's order fills from each side."""
    pixels, frames = Script().visits(np.isnan(holes.observed))
    from_side = np.zeros((*holes.truth.shape, len(SIDES)))
    from_side[tuple(pixels.T)] = (frames[:, None] == CLOCKWISE).all(axis=(2, 3))
    return holes.cut(from_side).mean(axis=(1, 2))
