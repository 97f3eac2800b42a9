"""Inverse distance weighting (IDW) of the stations observed at each time.

estimate = sum_j w_j z_j,   w_j = d_j^-P / sum_i d_i^-P
"""

import numpy as np

from gapfield.core.arrays import Floats
from gapfield.core.distances import pairwise_km
from gapfield.core.errors import InputError
from gapfield.methods.contract import Estimate, Stations

SAME_PLACE_KM = 1e-6


def weights(distances: Floats, power: float) -> Floats:
    """w_j along the last axis. A station at the very place takes nearly all the weight.

    >>> weights(np.array([1.0, 3.0]), power=1).tolist()
    [0.75, 0.25]
    """
    closeness = _closeness(distances, power)
    return closeness / closeness.sum(axis=-1, keepdims=True)


def fill(record: Stations, *, power: float = 2.0) -> Estimate:
    """Every cell's estimate from the other stations, whether or not it was observed."""
    closeness = np.nan_to_num(_closeness(pairwise_km(record.lon, record.lat), power))
    np.fill_diagonal(closeness, 0)
    total = record.observed @ closeness
    weighted = np.nan_to_num(record.values) @ closeness
    return Estimate(weighted / np.where(total > 0, total, np.nan))


def _closeness(distances: Floats, power: float) -> Floats:
    if not 0 <= power <= 20:
        raise InputError(f"power must lie between 0 and 20, not {power}")
    return np.maximum(distances, SAME_PLACE_KM) ** -float(power)
