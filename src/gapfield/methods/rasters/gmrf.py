"""A Gaussian random field in space and time, for gaps of any size.

    x = plane + f,    f ~ N(0, C),    estimate = E[x at the gaps | observed cells]

C is a sum over scales (`field.covariance`), fitted to the observed cells (`field.fitting`). The
mean is found from the precision C^-1 (`field.solver`), in tiles if need be (`field.tiling`).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from gapfield.core.arrays import Floats
from gapfield.core.errors import InputError
from gapfield.core.workers import Each, in_turn, workers
from gapfield.methods.contract import Estimate, Grid
from gapfield.methods.rasters.field.covariance import Covariance
from gapfield.methods.rasters.field.fitting import GROUPS, REACH, fit_covariance
from gapfield.methods.rasters.field.planning import planned_mean
from gapfield.methods.rasters.field.tiling import OVERLAP, TILE


def fill(data: Grid, *, tile: int = TILE, seed: int = 0) -> Estimate:
    """An image of more than `tile` x `tile` cells is solved in tiles of that side."""
    if tile < 3 * OVERLAP:
        raise InputError(f"a tile of {tile} cells is too small; use at least {3 * OVERLAP}")
    if not data.observed.any() or not data.wanted.any():
        return Estimate(data.values.copy())
    with workers() as each:
        field = Field.fit(data, np.random.default_rng(seed))
        return Estimate(field.mean(data, tile, each), chosen=field.summary())


@dataclass(frozen=True)
class Field:
    """A fitted field, which can fill the stack it was fitted to or any part of it."""

    covariance: Covariance
    unit: float  # of the values
    step: float  # the usual hours between images

    @classmethod
    def fit(cls, data: Grid, rng: np.random.Generator) -> Self:
        return cls.pooled([data], rng)

    @classmethod
    def pooled(
        cls, samples: Sequence[Grid], rng: np.random.Generator, groups: int = GROUPS
    ) -> Self:
        """One field for several boxes of a record, from at most that many groups of cells."""
        steps = np.abs(np.concatenate([np.diff(data.hours) for data in samples]))
        step = float(np.median(steps[steps > 0])) if steps.any() else 1.0
        rests = [_departures(data, fit_plane(data)) for data in samples]
        rest, hours = rests[0], samples[0].hours
        if len(samples) > 1:  # end to end, with enough empty dates between to part them
            shape = np.max([part.shape for part in rests], axis=0) + np.array([REACH, 0, 0])
            room = [[(0, n) for n in shape - part.shape] for part in rests]
            rest = np.concatenate(
                [np.pad(a, n, constant_values=np.nan) for a, n in zip(rests, room)]
            )
            hours = np.concatenate([np.pad(d.hours, n[0], "edge") for d, n in zip(samples, room)])
        unit = float(rest[np.isfinite(rest)].std())
        rest /= unit or 1
        return cls(fit_covariance(rest, hours / step, rng, groups), unit, step)

    def mean(self, data: Grid, tile: int = TILE, each: Each = in_turn) -> Floats:
        """The stack with its wanted gaps filled."""
        filled, plane = data.values.copy(), fit_plane(data)
        used = np.asarray((data.observed | data.wanted).any(axis=0))
        rows, columns = (np.flatnonzero(used.any(axis=axis)) for axis in (1, 0))
        box = np.s_[..., rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        rest = (_departures(data, plane)[box] / (self.unit or 1)).astype(np.float32)
        rest = planned_mean(
            rest, data.wanted[box], data.hours / self.step, self.covariance, tile, each
        )
        estimate = plane[box] + self.unit * rest.astype(filled.dtype)
        np.copyto(filled[box], estimate, where=data.wanted[box])
        return filled

    def summary(self) -> dict[str, Any]:
        """The standard deviation at each scale: noise, lengths in cells, and whole images."""
        names = ["noise", *(f"{length:g}" for length in self.covariance.lengths[1:-1]), "image"]
        sizes = self.unit * np.sqrt(self.covariance.variances)
        return {"sd_by_scale": {name: float(f"{sd:.2g}") for name, sd in zip(names, sizes)}}


def fit_plane(data: Grid) -> Floats:
    """One least-squares plane for all dates, level beyond the rows and columns observed."""
    cells = np.flatnonzero(data.observed)
    date, y, x = np.unravel_index(cells[:: 1 + len(cells) // 200_000], data.values.shape)
    table = np.column_stack([y, x, data.values[date, y, x]]).astype(float)
    centre = table.mean(axis=0)
    # Slopes come from within each image, or a warm day seen only in the east would tilt them.
    counts = np.bincount(date)[date]
    within = np.column_stack([c - np.bincount(date, c)[date] / counts for c in table.T])
    slopes = np.linalg.lstsq(within[:, :2], within[:, 2], rcond=1e-6)[0]
    down, across = (
        slope * (np.clip(np.arange(size), seen.min(), seen.max()) - seen.mean())
        for slope, size, seen in zip(slopes, data.values.shape[1:], (y, x))
    )
    return np.add.outer(centre[2] + down, across, dtype=data.values.dtype)


def _departures(data: Grid, plane: Floats) -> Floats:
    rest = data.values - plane
    rest[np.isinf(rest)] = np.nan
    return rest
