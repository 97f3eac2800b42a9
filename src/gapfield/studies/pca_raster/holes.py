"""Square holes in a picture whose truth is known, and the texture that each lies in."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy import ndimage

from gapfield.core.arrays import Floats, Ints
from gapfield.core.texture import coherence, direction, structure_tensor
from gapfield.studies.pca_raster.scoring import Filler, Row, root_mean_square, scores

SIDE, MARGIN = 11, 7  # the report's holes, and the known pixels that it keeps round each
SPACING, JITTER = 29, 5  # of new holes: no patch of up to 11 pixels reaches a second hole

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

    def textures(self) -> pd.DataFrame:
        """Each hole's class, computed from the true picture in the hole and its margin."""
        windows = self.cut(self.truth, MARGIN)
        tensor = np.array([structure_tensor(window).sum(axis=(1, 2)) for window in windows]).T
        spread, degrees = windows.std(axis=(1, 2)), np.degrees(direction(tensor))
        oriented = coherence(tensor) > ORIENTED
        aligned = np.abs((degrees + 45) % 90 - 45) <= NEAR_AXIS
        tests = [spread < UNIFORM_SPREAD, oriented & aligned, oriented]
        texture = np.select(tests, TEXTURES[:3], TEXTURES[3])
        return pd.DataFrame({"texture": texture, "spread": spread, "direction_degrees": degrees})


def by_hole(errors: Floats) -> Ints:
    """The bootstrap's blocks: a hole's errors stand or fall together."""
    return np.indices(errors.shape)[0]


def hole_rmse(errors: Floats) -> Floats:
    return root_mean_square(errors, (-2, -1))


def method_rows(errors: Mapping[str, Floats]) -> list[Row]:
    """`error_left` is a method's squared error as a share of the flat fill's."""
    rows = [{"method": name, **scores(cells, by_hole(cells))} for name, cells in errors.items()]
    flat = rows[list(errors).index("flat")]["rmse"]
    return [row | {"error_left": (row["rmse"] / flat) ** 2} for row in rows]
