"""The paper's three scores of each held-out snapshot, without rebuilding it.

A true snapshot is t = Phi a + r, with r orthogonal to the modes. The error of its estimate is

    d = Phi (b - a) - r,    put right at the sensors.

Every score follows from sum d^2, sum d and sum d (t - mean t), and with orthonormal modes those
need only vectors of K or P numbers.
"""

from typing import NamedTuple

import numpy as np

from gapfield.core.arrays import Floats, Ints
from gapfield.studies.placement.readings import solve


class Scores(NamedTuple):
    epsilon: Floats
    r2: Floats
    rmse: Floats
    rmse_unobserved: Floats  # over the cells with no sensor


class HeldOut:
    def __init__(self, modes: Floats, truth: Floats) -> None:
        self.modes, self.truth = modes, np.asarray(truth, float)
        self.means = self.truth.mean(axis=1, keepdims=True)
        self.energy = _dot(self.truth, self.truth)
        self.spread = self.truth.var(axis=1) * len(modes)
        self.weights, self.mode_sums = self.truth @ modes, modes.sum(axis=0)
        self.centred_weights = self.weights - self.means * self.mode_sums
        self.beyond_modes = self._sums(self.weights @ modes.T - self.truth, self.truth)

    def score(
        self,
        sensors: Ints,
        count: int,
        ridge: float = 0.0,
        noise: Floats | None = None,
        solver: str = "basic",
    ) -> Scores:
        """Of the fit of the first `count` modes; `noise` (time, site) is added to the readings."""
        theta, truth = self.modes[sensors, :count], self.truth[:, sensors]
        misread = np.zeros_like(truth) if noise is None else noise[:, sensors]
        fitted = solve(theta, truth + misread, ridge, solver)
        miss = -self.weights
        miss[:, :count] += fitted
        within = [_dot(miss, miss), miss @ self.mode_sums, _dot(miss, self.centred_weights)]
        unobserved = self.beyond_modes + within - self._sums(fitted @ theta.T - truth, truth)
        unobserved[0] = np.maximum(unobserved[0], 0)
        return self._scores(unobserved + self._sums(misread, truth), unobserved[0], len(sensors))

    def rebuild(self, sensors: Ints, count: int) -> Floats:
        """The estimates themselves, for the maps."""
        readings = self.truth[:, sensors]
        estimates = solve(self.modes[sensors, :count], readings) @ self.modes[:, :count].T
        estimates[:, sensors] = readings
        return estimates

    def score_field(self, estimate: Floats) -> Scores:
        """Of an estimate that uses no sensor."""
        sums = self._sums(estimate - self.truth, self.truth)
        return self._scores(sums, sums[0], 0)

    def _sums(self, errors: Floats, truth: Floats) -> Floats:
        return np.array(
            [_dot(errors, errors), errors.sum(axis=1), _dot(errors, truth - self.means)]
        )

    def _scores(self, sums: Floats, unobserved: Floats, sensors: int) -> Scores:
        (squares, total, cross), sites = sums, len(self.modes)
        estimates_spread = self.spread + 2 * cross + squares - total**2 / sites
        return Scores(
            np.sqrt(squares / self.energy),
            (self.spread + cross) ** 2 / (self.spread * estimates_spread),
            np.sqrt(squares / sites),
            np.sqrt(unobserved / max(sites - sensors, 1)),
        )


def _dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("ij,ij->i", a, b)
