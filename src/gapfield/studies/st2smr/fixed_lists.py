"""The paper's ST-kriging and P-BSHADE without a window, as its Table 3 implies they were computed.

    estimate[t, s] = sum_i w_i X[t, i],   over station s's one list of best-correlated others

Eq. 16 gives the weights once for each station, with b = 1 for ST-kriging and the ratios of means
for P-BSHADE. A neighbour that is missing at hour t counts as zero, and the rest are not rescaled.

This reading is forensic: it was picked because it gives the printed errors. The zeros are a fault,
so it serves only to compare with the paper. The methods that users call have no such fault.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from gapfield.core.arrays import Floats, Ints


class Listed(NamedTuple):
    stations: Ints  # the best correlated first
    weights: Floats


def lists(values: Floats, equal_means: bool, count: int = 10) -> list[Listed]:
    """Each station's neighbours, from the hours that each pair shares in the whole record."""
    table = pd.DataFrame(values)
    correlation, covariance = np.array(table.corr()), np.nan_to_num(table.cov())
    means = np.ones(len(covariance)) if equal_means else table.mean().to_numpy()
    np.fill_diagonal(correlation, np.nan)
    found = []
    for station, r in enumerate(correlation):
        best = np.argsort(-r, kind="stable")[: min(count, np.isfinite(r).sum())]
        b = means[best, None] / means[station]
        system = np.block([[covariance[np.ix_(best, best)], b], [b.T, np.zeros((1, 1))]])
        # Least squares is the exact solution where one exists, and survives twin stations.
        weights = np.linalg.lstsq(system, np.append(covariance[best, station], 1), rcond=None)[0]
        found.append(Listed(best, weights[:-1]))
    return found


def estimate(values: Floats, equal_means: bool, count: int = 10) -> Floats:
    """Every cell's estimate; NaN where all of its neighbours are missing."""
    result = np.full(values.shape, np.nan)
    for station, (others, weights) in enumerate(lists(values, equal_means, count)):
        reached = np.isfinite(values[:, others]).any(axis=1)
        result[reached, station] = np.nan_to_num(values[np.ix_(reached, others)]) @ weights
    return result
