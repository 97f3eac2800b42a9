"""Fill each gap from the nearest stations observed at that time, by weights set by position."""

from collections.abc import Callable

import numpy as np

from gapfield.core.arrays import Floats
from gapfield.core.distances import planar_km
from gapfield.core.progress import track
from gapfield.methods.contract import Estimate, Stations
from gapfield.methods.stations.eofi import nearest

CANDIDATES_PER_NEIGHBOUR = 3


def offsets_km(record: Stations, target: int, near: Floats) -> Floats:
    """(n, 2): where the stations `near` lie, seen from the target."""
    places = planar_km(record.lon[np.r_[target, near]], record.lat[np.r_[target, near]])
    return places[1:] - places[0]


def separations(offsets: Floats) -> Floats:
    """(..., n, n) distances between the points of each set."""
    return np.linalg.norm(offsets[..., None, :] - offsets[..., None, :, :], axis=-1)


def solve_symmetric(matrix: Floats, right: Floats) -> Floats:
    """By pseudo-inverse, so that stations at one place share their weight."""
    return (np.linalg.pinv(matrix, rtol=1e-12, hermitian=True) @ right[..., None])[..., 0]


def fill_locally(
    record: Stations, weights: Callable[[Floats], Floats], neighbours: int, fewest: int
) -> Estimate:
    """`weights` takes sets of (..., n, 2) offsets; it is asked once for each set that occurs."""
    value = record.values.copy()
    for target in track(np.flatnonzero(record.wanted.any(axis=0)).tolist(), "Stations"):
        near, _ = nearest(record, target, CANDIDATES_PER_NEIGHBOUR * neighbours)
        if near.size < fewest:
            continue
        offsets = offsets_km(record, target, near)
        gaps = np.flatnonzero(np.isnan(record.values[:, target]))
        readings = record.values[np.ix_(gaps, near)]
        used = np.isfinite(readings) & (np.isfinite(readings).cumsum(axis=1) <= neighbours)
        sets, which = np.unique(used, axis=0, return_inverse=True)
        table = np.full(sets.shape, np.nan)
        sizes = sets.sum(axis=1)
        for size in np.unique(sizes[sizes >= fewest]):
            rows = np.flatnonzero(sizes == size)
            members = np.nonzero(sets[rows])[1].reshape(-1, size)
            table[rows] = 0
            table[rows[:, None], members] = weights(offsets[members])
        value[gaps, target] = (table[which.ravel()] * np.nan_to_num(readings)).sum(axis=1)
    return Estimate(value)
