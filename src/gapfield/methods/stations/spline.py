"""A natural cubic spline in time; before the first value and after the last, that value.

Across a long gap a spline can swing far outside the range of the data.
"""

import numpy as np
from scipy.interpolate import CubicSpline

from gapfield.methods.contract import Estimate, Stations
from gapfield.methods.stations.linear import interpolate


def fill(record: Stations) -> Estimate:
    filled = interpolate(record.values, record.hours)
    for series, known in zip(filled.T, record.observed.T):
        if known.all():
            continue
        knots, first = np.unique(record.hours[known], return_index=True)
        if knots.size > 2:
            inside = ~known & (record.hours > knots[0]) & (record.hours < knots[-1])
            curve = CubicSpline(knots, series[known][first], bc_type="natural")
            series[inside] = curve(record.hours[inside])
    return Estimate(filled)
