"""One pass of Cressman's (1959) weighted mean, over the other stations at the same time.

    estimate = sum_i w_i T_i / sum_i w_i,    w_i = max(0, (R^2 - D_i^2) / (R^2 + D_i^2))

The distance D and the radius R are in degrees of longitude and latitude, taken as a plane. There
is no background field and no correction for height.
"""

import numpy as np
from scipy.sparse import csr_array

from gapfield.core.arrays import Floats
from gapfield.core.errors import InputError
from gapfield.methods.contract import Estimate, Stations

RADIUS = 0.75
CHUNK = 256  # stations whose weights are held at once


def fill(record: Stations, *, radius: float = RADIUS) -> Estimate:
    return Estimate(from_neighbours(record, record.values, radius), chosen={"radius": radius})


def from_neighbours(record: Stations, field: Floats, radius: float = RADIUS) -> Floats:
    """Every cell of a (row, station) field from the other stations; NaN if none is in reach."""
    if not 0 < radius < np.inf:
        raise InputError(f"radius is {radius}; give a positive number of degrees")
    known = np.isfinite(field)
    terms = np.ascontiguousarray(np.vstack([np.where(known, field, 0), known]).T)
    estimate = np.full(field.shape, np.nan)
    for first in range(0, field.shape[1], CHUNK):
        targets = slice(first, first + CHUNK)
        total, weight = np.split((_weights(record, targets, radius) @ terms).T, 2)
        np.divide(total, weight, out=estimate[:, targets], where=weight > 0)
    return estimate


def _weights(record: Stations, targets: slice, radius: float) -> csr_array:
    """(target, station) weights; none for the target itself, or where a position is unknown."""
    east = np.abs(record.lon[targets, None] - record.lon)
    east = np.minimum(east, np.abs(360 - east))
    squared = east**2 + (record.lat[targets, None] - record.lat) ** 2
    np.fill_diagonal(squared[:, targets], np.nan)
    return csr_array(np.fmax((radius**2 - squared) / (radius**2 + squared), 0))
