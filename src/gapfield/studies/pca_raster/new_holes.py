"""Hundreds of new holes, in the report's photograph and in CC0 ones: twenty settle little."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import skimage.data
import xarray as xr
from skimage.color import rgb2gray

from gapfield.core.arrays import Floats
from gapfield.methods.rasters import pca_patch, pca_rotated
from gapfield.studies.pca_raster.holes import SIDE, TEXTURES, Holes, by_hole, hole_rmse, method_rows
from gapfield.studies.pca_raster.scoring import (
    AUTHOR,
    FILLERS,
    Filler,
    Row,
    bias,
    excess,
    filler,
    readings,
    scores,
    within,
)

OPEN_PICTURES = ("coffee", "camera", "chelsea", "brick", "grass")  # CC0, bundled with scikit-image
OPEN_SOURCE = "CC0 photographs in scikit-image"
SETTINGS: dict[str, Row] = {"pca_patch": {}, "pca_patch_author": AUTHOR}
RINGS = 1 + np.minimum.outer(*[np.minimum(np.arange(SIDE), np.arange(SIDE)[::-1])] * 2)


def textures(
    campus_photo: xr.Dataset, seed: int, campus_holes: int, open_holes: int
) -> dict[str, pd.DataFrame]:
    rng = np.random.default_rng(seed)
    sources = {
        "campus_photo": [_campus(campus_photo, campus_holes, seed)],
        OPEN_SOURCE: [Holes.punched(_grey(name), open_holes, rng) for name in OPEN_PICTURES],
    }
    classes, rings = [], []
    for source, pictures in sources.items():
        label = {"pictures": "campus" if source == "campus_photo" else "open", "data": source}
        each = [holes.errors(FILLERS) for holes in pictures]
        errors = {name: np.concatenate([one[name] for one in each]) for name in each[0]}
        texture = np.concatenate([holes.textures()["texture"] for holes in pictures])
        for kind in ("all", *TEXTURES):
            chosen = (texture == kind) | (kind == "all")
            part, blocks = within(errors, chosen[:, None, None]), by_hole(errors["flat"])
            classes += [
                {**label, "texture": kind, "holes": chosen.sum(), **row, **bias(cells, blocks)}
                | excess(cells, part["pca_patch"], blocks, "pca_patch")
                | excess(cells, part["idw"], blocks, "idw")
                for row, cells in zip(method_rows(part), part.values())
            ]
        rings += [label | {"method": m} | row for m in FILLERS for row in _by_ring(errors[m])]
    return {"photo_textures": _data_last(classes), "photo_distance": _data_last(rings)}


def orders(campus_photo: xr.Dataset, seed: int, campus_holes: int) -> dict[str, pd.DataFrame]:
    """Four corners against one. The one-corner scores pool the four sides it could start from."""
    holes = _campus(campus_photo, campus_holes, seed)
    textured = (holes.textures()["texture"] != "uniform").to_numpy()
    rows, rings = [], []
    for method, settings in SETTINGS.items():
        errors = holes.errors({str(turn): _one_corner(turn, settings) for turn in range(4)})
        one = np.stack([errors[str(turn)] for turn in range(4)], axis=1)
        four = np.broadcast_to(holes.errors({method: FILLERS[method]})[method][:, None], one.shape)
        sides = hole_rmse(one)[textured]
        worst_over_best = {"one_corner": np.median(sides.max(axis=1) / sides.min(axis=1))}
        for order, cells in (("four_corners", four), ("one_corner", one)):
            label = {"method": method, "order": order}
            rows.append(
                {**label, **scores(cells, by_hole(cells))}
                | excess(cells, four, by_hole(cells), "four_corners")
                | {"worst_side_over_best": worst_over_best.get(order)}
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
    default = holes.errors({"default": FILLERS["pca_patch"]})["default"]

    def scored(module: Any, settings: Row) -> Row:
        cells = holes.errors({"tried": filler(module.fill, **settings)})["tried"]
        blocks = by_hole(cells)
        return settings | scores(cells, blocks) | excess(cells, default, blocks, "default")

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


def _one_corner(turn: int, settings: Row) -> Filler:
    fill = filler(pca_patch.fill, order="one_corner", **settings)
    return lambda picture: np.rot90(fill(np.rot90(picture, turn)), -turn)


def _by_ring(errors: Floats) -> list[Row]:
    rings = {ring: errors[..., ring == RINGS] for ring in np.unique(RINGS)}
    return [{"pixels_from_edge": r, **scores(cells, by_hole(cells))} for r, cells in rings.items()]


def _data_last(rows: list[Row]) -> pd.DataFrame:
    table = pd.DataFrame(rows)
    return table.assign(data=table.pop("data"))
