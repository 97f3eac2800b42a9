"""Candidate sites, and how far a sensor at each would lower the weighted posterior variance.

With P the posterior covariance and w the weights, a sensor at j lowers sum_i w_i P_ii by

    gain_j = sum_i w_i P_ij^2 / (P_jj + noise_j).

Adding or removing a sensor changes P by a matrix of rank one, so the sums are updated, not redone.
"""

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.linalg.blas import dger

from gapfield.core.arrays import Floats, Ints
from gapfield.methods.placement.gaussian.field import Field


class Pool:
    """Methods take and give places in `sites`, not the sites' own numbers."""

    def __init__(
        self, field: Field, given: Ints, sites: Ints, others: Ints, weights: Floats
    ) -> None:
        """Sensors stand at `given` already. `weights` are those of `sites`, then of `others`."""
        self.sites, self.weights = sites, weights
        self.chosen: list[int] = []
        self._noise, self._least = field.noise_variance(sites), field.nugget
        targets = np.concatenate([sites, others])
        self._prior = field.shared(sites, targets)
        self._prior[np.diag_indices(len(sites))] += field.own(sites)
        if len(given):
            factor = cholesky(field.among(given), lower=True)
            known = solve_triangular(factor, field.shared(targets, given).T, lower=True)
            self._prior -= known[:, : len(sites)].T @ known
        self._posterior = self._prior.copy()
        self._sums = np.square(self._prior) @ weights

    def gains(self) -> Floats:
        return self._sums / self._variances()

    def add(self, place: int) -> None:
        self._update(self._posterior[place] / np.sqrt(self._variances()[place]), -1)
        self.chosen.append(place)

    def remove(self, place: int) -> None:
        self._update(self._contribution(place), +1)
        self.chosen.remove(place)

    def gains_without(self, place: int) -> Floats:
        """The gains as they would be if that sensor were removed."""
        change = self._contribution(place)
        variances = self._variances() + np.square(change[: len(self.sites)])
        return self._sums_after(change, +1) / variances

    def _variances(self) -> Floats:
        # Only a site that has a sensor falls below the nugget; its own gain is then of no use.
        return np.maximum(self._posterior.diagonal() + self._noise, 1e-6 * self._least)

    def _contribution(self, place: int) -> Floats:
        """The vector whose outer product is what that sensor, added last, takes from P."""
        rows = self._prior[self.chosen]
        this = np.equal(self.chosen, place)
        column = np.linalg.solve(rows[:, self.chosen] + np.diag(self._noise[self.chosen]), this)
        return column @ rows / np.sqrt(column[this])

    def _sums_after(self, change: Floats, sign: int) -> Floats:
        here, weighted = change[: len(self.sites)], self.weights * change
        overlap = self._posterior @ weighted
        return self._sums + here * (2 * sign * overlap + here * (change @ weighted))

    def _update(self, change: Floats, sign: int) -> None:
        self._sums = self._sums_after(change, sign)
        dger(sign, change, change[: len(self.sites)], a=self._posterior.T, overwrite_a=True)
