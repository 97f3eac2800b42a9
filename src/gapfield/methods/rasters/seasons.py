"""An annual cycle that each pixel follows in its own way.

    x(t, s) = b(t)' c(s) + rest,    c(s) ~ N(m, S)

b holds the year's harmonics, so dates may be spaced anyhow. The prior (m, S) is learnt from many
pixels by expectation-maximisation, and lends a pixel the usual shapes where it has few values.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from gapfield.core.arrays import Bools, Floats
from gapfield.methods.contract import Grid
from gapfield.methods.rasters.field.pyramid import block_means, enlarge

YEAR = 365.2425 * 24  # hours
SHORTEST, FEWEST_DATES = 0.8 * YEAR, 12  # of a record in which a cycle is looked for
HARMONICS = 5
PIXELS, ROUNDS = 500, 30  # from which the prior is learnt
WEATHER = 5  # cells: the side of blocks whose departures on one date are not put down to the cycle
BATCH = 8192  # pixels


def spans_a_year(data: Grid) -> bool:
    hours = data.hours[data.observed.any(axis=(1, 2))]
    return len(hours) >= FEWEST_DATES and bool(np.ptp(hours) >= SHORTEST)


@dataclass(frozen=True)
class Cycle:
    """The prior, for values less `level` over `unit`."""

    level: float
    unit: float
    mean: Floats
    covariance: Floats
    noise: float  # the variance of the rest

    @classmethod
    def fit(cls, samples: Sequence[Grid], rng: np.random.Generator) -> Self:
        seen = np.concatenate([data.values[data.observed] for data in samples])
        level, unit = float(seen.mean(dtype=float)), float(seen.std(dtype=float)) or 1.0
        orders = (np.arange(2 * HARMONICS + 1) + 1) // 2
        cycle = cls(level, unit, np.zeros(len(orders)), np.diag((1.0 + orders) ** -2), 0.1)
        parts = [cycle._sums(data, rng, PIXELS // len(samples) + 1) for data in samples]
        normals, sums, squares = map(np.concatenate, zip(*parts))
        for _ in range(ROUNDS):
            doubts = cycle._doubts(normals)
            shapes = cycle._shapes(doubts, sums)
            moments = doubts + shapes[:, :, None] * shapes[:, None]
            misfit = squares.sum() - 2 * np.vdot(shapes, sums) + np.vdot(normals, moments)
            covariance = np.cov(shapes.T, bias=True) + doubts.mean(axis=0)
            noise = max(misfit / normals[:, 0, 0].sum(), 1e-6)
            cycle = cls(level, unit, shapes.mean(axis=0), covariance, noise)
        return cycle

    def pattern(self, data: Grid, rounds: int = 3) -> Floats:
        """Each pixel's cycle on each date. Later rounds first take out each date's weather."""
        values = (np.where(data.observed, data.values, np.nan) - self.level) / self.unit
        basis, pattern = harmonics(data.hours), np.empty(values.shape, np.float32)
        # In strips, since a pixel's matrix can be larger than its record.
        height = WEATHER * max(BATCH // (WEATHER * values.shape[2]), 4)
        for top in range(0, values.shape[1], height):
            start = max(top - 2 * WEATHER, 0)
            strip = self._strip(values[:, start : top + height + 2 * WEATHER], basis, rounds)
            pattern[:, top : top + height] = strip[:, top - start :][:, :height]
        return self.level + self.unit * pattern.astype(data.values.dtype)

    def _sums(self, data: Grid, rng: np.random.Generator, count: int) -> tuple[Floats, ...]:
        """All that the fit needs of some pixels: b b', b x and x x, summed over their dates."""
        values = np.where(data.observed, data.values, np.nan)
        calm = values - _weather(values - self.pattern(data, rounds=1))
        pixels = rng.permutation(np.flatnonzero(data.observed.any(axis=0)))[:count]
        table = (calm.reshape(len(calm), -1)[:, pixels].astype(float) - self.level) / self.unit
        basis, known = harmonics(data.hours), np.nan_to_num(table)
        return _normals(basis, np.isfinite(table)), known.T @ basis, np.square(known).sum(axis=0)

    def _strip(self, values: Floats, basis: Floats, rounds: int) -> Floats:
        seen = np.isfinite(values).reshape(len(values), -1)
        doubts, calm = self._doubts(_normals(basis, seen)), values
        for left in reversed(range(rounds)):
            shapes = self._shapes(doubts, np.where(seen, calm.reshape(seen.shape), 0).T @ basis)
            pattern = (basis @ shapes.T).reshape(values.shape)
            calm = values - _weather(values - pattern) if left else calm
        return pattern

    def _doubts(self, normals: Floats) -> Floats:
        """Each pixel's posterior covariance."""
        return np.linalg.inv(normals / self.noise + np.linalg.inv(self.covariance))

    def _shapes(self, doubts: Floats, sums: Floats) -> Floats:
        """Each pixel's posterior mean."""
        pull = sums / self.noise + np.linalg.solve(self.covariance, self.mean)
        return np.vecdot(doubts, pull[:, None])


def harmonics(hours: Floats) -> Floats:
    """(date, term): one, then the cosine and sine of each harmonic."""
    angles = np.outer(2 * np.pi * hours / YEAR, np.arange(1, HARMONICS + 1))
    waves = np.stack([np.cos(angles), np.sin(angles)], axis=2).reshape(len(hours), -1)
    return np.column_stack([np.ones(len(hours)), waves])


def _normals(basis: Floats, seen: Bools) -> Floats:
    products = (basis[:, :, None] * basis[:, None]).reshape(len(basis), -1)
    return (seen.T.astype(float) @ products).reshape(-1, basis.shape[1], basis.shape[1])


def _weather(residuals: Floats) -> Floats:
    means, counts = block_means(residuals, WEATHER)
    sums, counts = (
        enlarge(a, WEATHER, residuals.shape) for a in (np.nan_to_num(means) * counts, counts)
    )
    return sums / (counts + 1e-6)
