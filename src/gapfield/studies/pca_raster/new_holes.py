"""Hundreds of new holes, in the report's photograph and in CC0 ones: twenty settle little."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import skimage.data
import xarray as xr
from skimage.color import rgb2gray

from gapfield.core.arrays import Floats
from gapfield.methods.rasters import pca_patch, pca_rotated
from gapfield.studies.pca_raster.holes import (
    RINGS,
    TEXTURES,
    Holes,
    by_hole,
    clipping,
    hole_rmse,
    texture_rows,
    towards_centre,
)
from gapfield.studies.pca_raster.scoring import (
    AUTHOR,
    FILLERS,
    Filler,
    Row,
    excess,
    filler,
    one_corner,
    readings,
    scores,
)
from gapfield.studies.pca_raster.script import SIDES, Script

OPEN_PICTURES = ("coffee", "camera", "chelsea", "brick", "grass")  # CC0, bundled with scikit-image
OPEN_SOURCE = "CC0 photographs in scikit-image"
SETTINGS: dict[str, Row] = {"pca_patch": {}, "pca_patch_author": AUTHOR}


def textures(
    campus_photo: xr.Dataset, seed: int, campus_holes: int, open_holes: int
) -> dict[str, pd.DataFrame]:
    rng = np.random.default_rng(seed)
    sources = {
        "campus_photo": [_campus(campus_photo, campus_holes, seed)],
        OPEN_SOURCE: [Holes.punched(_grey(name), open_holes, rng) for name in OPEN_PICTURES],
    }
    fillers = FILLERS | {"author_rerun": Script().as_run}
    classes, rings = [], []
    for source, pictures in sources.items():
        label = {"pictures": "campus" if source == "campus_photo" else "open", "data": source}
        each = [holes.clip(holes.errors(fillers)) for holes in pictures]
        errors = {name: np.concatenate([one[name] for one in each]) for name in each[0]}
        texture = np.concatenate([holes.textures()["texture"] for holes in pictures])
        rows = texture_rows(errors, texture, ("all", *TEXTURES), by_hole(errors["flat"]))
        classes += [label | row for row in rows]
        rings += [label | {"method": m} | row for m in errors for row in _by_ring(errors[m])]
    return {"photo_textures": _data_last(classes), "photo_distance": _data_last(rings)}


def orders(campus_photo: xr.Dataset, seed: int, campus_holes: int) -> dict[str, pd.DataFrame]:
    """Each hole's four corners against one, pooled over the four, and against the picture's."""
    holes = _campus(campus_photo, campus_holes, seed)
    textured = (holes.textures()["texture"] != "uniform").to_numpy()
    tried: dict[str, dict[str, list[Filler]]] = {
        method: {
            "four_corners": [FILLERS[method]],
            "one_corner": [one_corner(turns, **settings) for turns in range(4)],
        }
        for method, settings in SETTINGS.items()
    }
    his = Script()
    tried["author_rerun"] = {
        "four_corners": [his.by_hole],
        "one_corner": [partial(his.from_side, side=side) for side in SIDES],
        "picture_corners": [his.as_run],
    }

    def errors(fills: list[Filler]) -> tuple[Floats, Floats]:
        """(hole, fill, y, x), raw and clipped."""
        raw = holes.errors({str(k): fill for k, fill in enumerate(fills)})
        del raw["flat"]
        return np.stack([*raw.values()], axis=1), np.stack([*holes.clip(raw).values()], axis=1)

    rows, rings = [], []
    for method, ways in tried.items():
        made = {order: errors(fills) for order, fills in ways.items()}
        for order, (raw, cells) in made.items():
            four = np.broadcast_to(made["four_corners"][1], cells.shape)
            sides, label = hole_rmse(cells)[textured], {"method": method, "order": order}
            ratio = np.median(sides.max(axis=1) / sides.min(axis=1))
            rows.append(
                {**label, **scores(cells, by_hole(cells))}
                | excess(cells, four, by_hole(cells), "four_corners")
                | {"worst_side_over_best": ratio if order == "one_corner" else None}
                | towards_centre(cells)
                | clipping(raw, cells)
            )
            rings += [label | row for row in _by_ring(cells)]
    return {"photo_order": pd.DataFrame(rows), "photo_order_distance": pd.DataFrame(rings)}


def choices(
    campus_photo: xr.Dataset,
    seed: int,
    sweep_holes: int,
    thresholds: Sequence[float],
    patch_sizes: Sequence[int],
) -> dict[str, pd.DataFrame]:
    """Each reading of the report, and each patch size, against the defaults."""
    holes = _campus(campus_photo, sweep_holes, seed)
    default = holes.clip(holes.errors({"default": FILLERS["pca_patch"]}))["default"]

    def scored(module: Any, settings: Row) -> Row:
        raw = holes.errors({"tried": filler(module.fill, **settings)})
        cells, blocks = holes.clip(raw)["tried"], by_hole(default)
        row = settings | scores(cells, blocks) | excess(cells, default, blocks, "default")
        return row | clipping(raw["tried"], cells)

    tried = [reading | {"centred": False} for reading in readings(thresholds)]
    tried += [reading | {"centred": True} for reading in tried[: len(thresholds)]]
    sizes = [
        {"method": name} | scored(module, {"size": size})
        for name, module in (("pca_patch", pca_patch), ("pca_rotated", pca_rotated))
        for size in patch_sizes
    ]
    return {
        "photo_readings": pd.DataFrame([scored(pca_patch, reading) for reading in tried]),
        "photo_sizes": pd.DataFrame(sizes),
    }


def example(seed: int) -> dict[str, xr.Dataset]:
    """Figure 2's stand-in for the report's photograph, with 20 holes and their repairs."""
    holes = Holes.punched(_grey("coffee"), 20, np.random.default_rng(seed))
    pictures = {"truth": holes.truth, "observed": holes.observed}
    pictures |= {name: fill(holes.observed) for name, fill in FILLERS.items()}
    arrays = xr.Dataset({name: (("y", "x"), p.astype(np.float32)) for name, p in pictures.items()})
    return {"example": arrays.assign(colour=(("y", "x", "band"), skimage.data.coffee()))}


def _campus(campus_photo: xr.Dataset, count: int, seed: int) -> Holes:
    return Holes.punched(campus_photo["truth"].values, count, np.random.default_rng(seed))


def _grey(name: str) -> Floats:
    picture = getattr(skimage.data, name)()
    return (255 * rgb2gray(picture)).round() if picture.ndim == 3 else picture.astype(float)


def _by_ring(errors: Floats) -> list[Row]:
    rings = {ring: errors[..., ring == RINGS] for ring in np.unique(RINGS)}
    return [{"pixels_from_edge": r, **scores(cells, by_hole(cells))} for r, cells in rings.items()]


def _data_last(rows: list[Row]) -> pd.DataFrame:
    table = pd.DataFrame(rows)
    return table.assign(data=table.pop("data"))
