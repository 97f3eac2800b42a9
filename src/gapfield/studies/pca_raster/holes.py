"""Square holes in a picture whose truth is known, and the texture that each lies in."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy import ndimage

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.texture import coherence, direction, structure_tensor
from gapfield.studies.pca_raster.scoring import (
    Filler,
    Row,
    bias,
    excess,
    interval,
    resampled,
    root_mean_square,
    scores,
    within,
)

SIDE, MARGIN = 11, 7  # the report's holes, and the known pixels that it keeps round each
SPACING, JITTER = 29, 5  # of new holes: no patch of up to 11 pixels reaches a second hole
RINGS = 1 + np.minimum.outer(*[np.minimum(np.arange(SIDE), np.arange(SIDE)[::-1])] * 2)
EDGE, CENTRE = RINGS == 1, RINGS >= 4  # a hole's outermost ring, and its middle 5 x 5
BLACK, WHITE = 0, 255

UNIFORM_SPREAD = 5  # grey levels, 2% of their range
ORIENTED = 0.5  # coherence: three times as much change across the texture as along it
NEAR_AXIS = 10  # degrees, a drift of two pixels across a hole
TEXTURES = ("uniform", "aligned", "slanting", "irregular")


@dataclass(frozen=True)
class Holes:
    truth: Floats
    corners: Ints  # (hole, 2): the top row and left column

    @classmethod
    def found(cls, truth: Floats, observed: Floats) -> Self:
        """The holes that a picture already has, from the top."""
        boxes = ndimage.find_objects(ndimage.label(np.isnan(observed))[0])
        return cls(truth, np.array([[y.start, x.start] for y, x in boxes]))

    @classmethod
    def punched(cls, truth: Floats, count: int, rng: np.random.Generator) -> Self:
        """That many at random, or as many as there is room for."""
        y, x = (np.arange(SIDE, n - 2 * SIDE - JITTER, SPACING) for n in truth.shape)
        places = rng.permutation(np.stack(np.meshgrid(y, x), axis=-1).reshape(-1, 2))[:count]
        return cls(truth, places + rng.integers(JITTER + 1, size=places.shape))

    @property
    def observed(self) -> Floats:
        picture = self.truth.copy()
        for y, x in self.corners:
            picture[y : y + SIDE, x : x + SIDE] = np.nan
        return picture

    def cut(self, picture: Floats, margin: int = 0) -> Floats:
        """(hole, y, x): the picture in each hole and that margin."""
        end = SIDE + margin
        return np.array(
            [picture[y - margin : y + end, x - margin : x + end] for y, x in self.corners]
        )

    def errors(self, fillers: Mapping[str, Filler]) -> dict[str, Floats]:
        """(hole, y, x) for each filler, and for `flat`: the mean of the hole's margin."""
        truth, observed = self.cut(self.truth), self.observed
        flat = np.nanmean(self.cut(observed, MARGIN), axis=(1, 2), keepdims=True)
        errors = {name: self.cut(fill(observed)) - truth for name, fill in fillers.items()}
        return errors | {"flat": flat - truth}

    def clip(self, errors: Mapping[str, Floats]) -> dict[str, Floats]:
        """The errors once finished estimates are clipped to grey levels, as the author plots them.

        Unclipped, a few nearly singular fits would decide a comparison.
        """
        truth = self.cut(self.truth)
        return {name: cells.clip(BLACK - truth, WHITE - truth) for name, cells in errors.items()}

    def textures(self) -> pd.DataFrame:
        """Each hole's class, computed from the true picture in the hole and its margin."""
        windows = self.cut(self.truth, MARGIN)
        tensor = np.array([structure_tensor(window).sum(axis=(1, 2)) for window in windows]).T
        spread, degrees = windows.std(axis=(1, 2)), np.degrees(direction(tensor))
        oriented = coherence(tensor) > ORIENTED
        tests = [spread < UNIFORM_SPREAD, oriented & near_axis(degrees), oriented]
        texture = np.select(tests, TEXTURES[:3], TEXTURES[3])
        return pd.DataFrame({"texture": texture, "spread": spread, "direction_degrees": degrees})


def near_axis(degrees: Floats) -> Bools:
    return np.abs((degrees + 45) % 90 - 45) <= NEAR_AXIS


def by_hole(errors: Floats) -> Ints:
    """The bootstrap's blocks: a hole's errors stand or fall together."""
    return np.indices(errors.shape)[0]


def hole_rmse(errors: Floats) -> Floats:
    return root_mean_square(errors, (-2, -1))


def error_left(errors: Floats, flat: Floats, blocks: Ints) -> Floats:
    """The squared error as a share of a flat fill's, `resampled`. It takes out the contrast."""
    return resampled(errors, blocks) / resampled(flat, blocks)


def method_rows(errors: Mapping[str, Floats], blocks: Ints | None = None) -> list[Row]:
    flat = errors["flat"]
    blocks = by_hole(flat) if blocks is None else blocks
    return [
        {"method": name, **scores(cells, blocks)}
        | interval("error_left", error_left(cells, flat, blocks))
        for name, cells in errors.items()
    ]


def texture_rows(
    errors: Mapping[str, Floats], texture: np.ndarray, kinds: Sequence[str], blocks: Ints
) -> list[Row]:
    """Each method in each of those kinds of texture, against other methods and other textures."""

    def left(chosen: Bools) -> dict[str, Floats]:
        part = within(errors, chosen[:, None, None])
        return {name: error_left(cells, part["flat"], blocks) for name, cells in part.items()}

    rows, slanting = [], left(texture == "slanting")
    for kind in kinds:
        chosen = (texture == kind) | (kind == "all")
        part, own, rest = within(errors, chosen[:, None, None]), left(chosen), left(~chosen)
        rows += [
            {"texture": kind, "holes": chosen.sum(), **row, **bias(cells, blocks)}
            | excess(cells, part["pca_patch"], blocks, "pca_patch")
            | excess(cells, part["idw"], blocks, "idw")
            | interval("left_over_slanting", own[name] - slanting[name])
            | interval("left_over_rest", own[name] - rest[name])
            for row, (name, cells) in zip(method_rows(part, blocks), part.items())
        ]
    return rows


def towards_centre(errors: Floats) -> Row:
    """The RMSE at the holes' edges, and how much higher it is in their middles."""
    edge, centre = (
        np.sqrt(resampled(np.where(part, errors, np.nan), by_hole(errors)))
        for part in (EDGE, CENTRE)
    )
    return {"rmse_edge": edge[0]} | interval("centre_over_edge", centre - edge)


def clipping(raw: Floats, clipped: Floats) -> Row:
    """How many estimates were clipped, beyond rounding error, and the RMSE had they not been."""
    return {"clipped": (abs(raw - clipped) > 1e-6).sum(), "rmse_unclipped": root_mean_square(raw)}
