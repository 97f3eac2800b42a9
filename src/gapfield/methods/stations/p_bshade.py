"""P-BSHADE (Xu et al. 2013): unbiased weights on the best-correlated stations.

    estimate = sum_i w_i v[t, i],   with sum_i w_i mean(y_i) / mean(y_0) = 1

and the least variance of error. It is the spatial half of ST-2SMR's fine step.
"""

import numpy as np

from gapfield.methods.contract import Estimate, Stations
from gapfield.methods.stations.two_step import fine, windows


def fill(
    record: Stations, *, neighbours: int = 10, window: bool = False, ridge: float = fine.RIDGE
) -> Estimate:
    """With `window`, the statistics come from ST-2SMR's dynamic window, not the whole record."""
    span = windows.dynamic(record.values) if window else None
    estimate = fine.spatial(record.values, record.wanted, span, neighbours, ridge).value
    value = np.where(record.observed, record.values, estimate)
    return Estimate(value, chosen=fine.caps(len(record.lon)))
