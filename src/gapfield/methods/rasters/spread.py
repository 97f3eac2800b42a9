"""How large a fill's error is likely to be at each gap, learnt from errors at hidden cells.

    log E|error| = b . (1, log of the field's doubt, log of the roughness round about, ...)

The errors divided by that size give the quantiles, so no shape of distribution is assumed.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import ndimage
from scipy.optimize import minimize
from scipy.special import ndtri

from gapfield.core.arrays import Bools, Floats
from gapfield.core.compiling import compiled
from gapfield.methods.contract import Grid
from gapfield.methods.rasters.field.pyramid import depths, enlarge, rough_fill
from gapfield.methods.rasters.gmrf import Field

# What is believed before any error is seen: a Gaussian's, a little wider where the image is rough.
PRIOR = np.array([-0.5, 0.5, 0.1, 0.2])
PRIOR_ERRORS = ndtri(np.linspace(0.5, 1, 22)[1:-1]) * np.sqrt(np.pi / 2)
PRIOR_WEIGHT = 0.03  # beside all the errors, which are far from independent
LADDER = np.expm1(np.arange(160) / 16)  # distances and waits at which the doubt is tabulated


@dataclass(frozen=True)
class Spread:
    coefficients: Floats
    ratios: Floats  # of absolute errors to their expected size

    @classmethod
    def fit(cls, clues: Floats, errors: Floats) -> Self:
        """By the Laplace likelihood; errors are in the field's unit."""
        sizes = np.abs(errors) + 1e-9
        stiffness = PRIOR_WEIGHT * len(sizes) * np.array([0, 1, 1, 1]) + 3

        def loss(b: Floats) -> tuple[float, Floats]:
            logs, pull = clues @ b, stiffness * (b - PRIOR)
            ratios = sizes * np.exp(-logs)
            value = (logs + ratios).sum() + pull @ (b - PRIOR) / 2
            return value, (1 - ratios) @ clues + pull

        bounds = [(-20, 5), (0, 1), (0, 1), (0, 1)]
        best = minimize(loss, PRIOR, jac=True, bounds=bounds).x
        ratios = np.append(sizes * np.exp(-clues @ best), PRIOR_ERRORS)
        return cls(best, np.quantile(ratios, np.linspace(0, 1, 2001)))

    def size(self, clues: Floats) -> Floats:
        return np.exp(clues @ self.coefficients.astype(clues.dtype))

    def multiple(self, level: float) -> float:
        """That quantile of the error, in expected sizes; errors are taken to be symmetric."""
        return float(np.sign(level - 0.5) * np.quantile(self.ratios, abs(2 * level - 1)))


def clues_at(data: Grid, cells: Bools, field: Field, usual: float | None = None) -> Floats:
    """(cell, clue) for those gaps. `usual` is the record's `mean_step`, if `data` is a part."""
    depth = depths(~data.observed)[cells]
    doubts = field.covariance.unexplained(*[np.append(LADDER, np.inf)] * 2)
    doubt = doubts[_rung(depth), _rung(waits(data)[cells] / field.step)]
    rough = np.log(roughness(data, field.unit or 1, usual)[cells] + 0.01)
    clues = [np.ones_like(depth), np.log(doubt + 1e-12), rough, rough / (1 + depth / 8)]
    return np.stack(clues, axis=1, dtype=np.float32)


def waits(data: Grid) -> Floats:
    """Hours to the nearest date on which each pixel was observed."""
    wait = np.where(data.observed, np.float32(0), np.float32(np.inf))
    steps = np.abs(np.diff(data.hours))
    for sweep, lengths in ((wait, steps), (wait[::-1], steps[::-1])):
        for date, length in enumerate(lengths):
            np.minimum(sweep[date + 1], sweep[date] + length, out=sweep[date + 1])
    return wait


def mean_step(data: Grid, unit: float) -> float:
    """The mean squared step between observed neighbours."""
    sums, counts = _squared_steps(data, unit)
    return float(sums.sum() / max(counts.sum(), 1))


def roughness(data: Grid, unit: float, usual: float | None = None) -> Floats:
    """The local mean squared step between observed neighbours, over the usual one."""
    sums, counts = _squared_steps(data, unit)
    usual = usual or float(sums.sum() / max(counts.sum(), 1))
    if not usual:
        return np.ones(data.values.shape, np.float32)
    sums, counts = (ndimage.gaussian_filter(a, 0.7, axes=(1, 2)) for a in (sums, counts))
    local = sums / usual / np.where(counts > 0.5, counts, np.nan)
    return enlarge(np.maximum(rough_fill(local - 1) + 1, 0), 3, data.values.shape)


def _squared_steps(data: Grid, unit: float) -> tuple[Floats, Floats]:
    """Their sum and count in blocks of 3 x 3."""
    dates, rows, columns = data.values.shape
    sums, counts = np.zeros((2, dates, -(-rows // 3), -(-columns // 3)), np.float32)
    _add_steps(np.ascontiguousarray(data.values), float(unit), sums, counts)
    return sums, counts


@compiled
def _add_steps(values: Floats, unit: float, sums: Floats, counts: Floats) -> None:
    dates, rows, columns = values.shape
    for date in range(dates):
        for y in range(rows):
            for x in range(columns):
                down = values[date, y + 1, x] - values[date, y, x] if y + 1 < rows else np.nan
                across = values[date, y, x + 1] - values[date, y, x] if x + 1 < columns else np.nan
                for step in (down, across):
                    if np.isfinite(step):
                        sums[date, y // 3, x // 3] += (step / unit) ** 2
                        counts[date, y // 3, x // 3] += 1


def _rung(amount: Floats) -> Floats:
    return np.minimum(16 * np.log1p(amount) + 0.5, len(LADDER)).astype(np.uint8)
