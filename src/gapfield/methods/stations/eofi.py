"""EOF interpolation (Zhou et al. 2020; the paper was retracted in January 2024).

X holds the target's N neighbours by hours, neither centred nor scaled, and W their IDW weights:

    X X^T F = F diag(lambda),   A = F^T X,   f = W^T F,   estimate_k = f[:k] A[:k]

Since F F^T = I, all N modes give plain IDW.
"""

from itertools import islice
from typing import NamedTuple

import numpy as np

from gapfield.core.arrays import Floats, Ints
from gapfield.core.decompositions import descending_eigh
from gapfield.core.distances import haversine_km
from gapfield.core.errors import InputError
from gapfield.methods.contract import Estimate, Stations
from gapfield.methods.stations import idw
from gapfield.methods.stations.linear import interpolate


class Modes(NamedTuple):
    loadings: Floats  # f
    coefficients: Floats  # A, as (time, mode)
    cumulative_share: Floats  # G(k), in per cent

    @property
    def estimates(self) -> Floats:
        """(time, k): the estimate with 1, 2, ..., N modes."""
        return np.cumsum(self.coefficients * self.loadings, axis=1)


def prefill(neighbours: Floats, hours: Floats) -> Floats:
    """Gaps take that hour's mean; hours with no station are interpolated in time."""
    count = np.isfinite(neighbours).sum(axis=1, keepdims=True)
    mean = np.nansum(neighbours, axis=1, keepdims=True) / np.where(count, count, np.nan)
    return interpolate(np.where(np.isnan(neighbours), mean, neighbours), hours)


def decompose(complete: Floats, weights: Floats) -> Modes:
    """The modes of the (time, neighbour) matrix, and the target's loading on each."""
    variances, patterns = descending_eigh(complete.T @ complete)
    share = 100 * np.cumsum(variances) / (variances.sum() or 1)
    return Modes(weights @ patterns, complete @ patterns, share)


def best_column(estimates: Floats, target: Floats) -> int:
    """The estimate nearest to the target's observations; with none, the last."""
    known = np.isfinite(target)
    if not known.any():
        return estimates.shape[1] - 1
    return int(np.square(estimates[known] - target[known, None]).sum(axis=0).argmin())


def nearest(record: Stations, target: int, count: int) -> tuple[Ints, Floats]:
    """The closest other stations that have values, and their distances in km."""
    if count < 1:
        raise InputError(f"neighbours must be 1 or more, not {count}")
    km = haversine_km(record.lon[target], record.lat[target], record.lon, record.lat)
    km[target] = np.nan
    ranked = np.argsort(km, kind="stable")[: np.isfinite(km).sum()]
    alive = (j for j in ranked if np.isfinite(record.values[:, j]).any())
    chosen = np.fromiter(islice(alive, count), int)
    return chosen, km[chosen]


def fill(record: Stations, *, neighbours: int = 5, power: float = 1.0) -> Estimate:
    """Each station keeps the number of modes that best fits its own observed values."""
    value = record.values.copy()
    for target in np.flatnonzero(record.wanted.any(axis=0)).tolist():
        near, km = nearest(record, target, neighbours)
        if near.size:
            complete = prefill(record.values[:, near], record.hours)
            estimates = decompose(complete, idw.weights(km, power)).estimates
            value[:, target] = estimates[:, best_column(estimates, record.values[:, target])]
    return Estimate(value)
