"""Linear interpolation in time; before the first value and after the last, that value."""

import numpy as np

from gapfield.core.arrays import Floats
from gapfield.methods.contract import Estimate, Stations


def interpolate(values: Floats, hours: Floats) -> Floats:
    """Fill each column of a (time, series) array; an empty column stays empty.

    >>> interpolate(np.array([[1.0], [np.nan], [4.0]]), np.array([0, 1, 3])).ravel().tolist()
    [1.0, 2.0, 4.0]
    """
    filled = np.array(values, float)
    for series in filled.T:
        known = np.isfinite(series)
        if known.any():
            series[~known] = np.interp(hours[~known], hours[known], series[known])
    return filled


def fill(record: Stations) -> Estimate:
    return Estimate(interpolate(record.values, record.hours))
