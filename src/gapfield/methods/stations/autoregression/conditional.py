"""The exact mean of the gaps, given the observed cells, under a Gaussian autoregression.

The model says that G'(z[t-p], ..., z[t]) - c[t] is white noise of unit variance, and that the first
p steps have mean zero and a given precision. The gaps' mean minimises the sum of squares. Taken in
time order the gaps have a banded precision matrix, so one Cholesky solve finds them all, in time
proportional to the length of the record.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import solveh_banded

from gapfield.core.arrays import Bools, Floats

CHUNK = 1024  # rows of the band built at once: they stay in the processor's cache
ANCHOR = 1e-6  # a pull towards zero, relative to the precision, for gaps that nothing else fixes


class Law(NamedTuple):
    whitener: Floats  # G
    offset: Floats  # c
    opening: Floats  # without it, a gap at the start would run the decay backwards, and explode


def windows(z: Floats, order: int) -> Floats:
    """Row t is z[t], ..., z[t + order], side by side."""
    return np.hstack([z[lag : len(z) - order + lag] for lag in range(order + 1)])


def conditional_mean(z: Floats, missing: Bools, law: Law) -> Floats:
    """`z` with its missing cells replaced."""
    filled = np.where(missing, 0, z)
    if missing.any():
        band = _precision_band(missing, law)
        pull = -gradient(filled, law)[missing]
        filled[missing] = solveh_banded(
            band.T, pull, overwrite_ab=True, lower=True, check_finite=False
        )
    return filled


def gradient(z: Floats, law: Law) -> Floats:
    """The derivative of half the sum of squares with respect to each cell."""
    order = len(z) - len(law.offset)
    shares = (windows(z, order) @ law.whitener - law.offset) @ law.whitener.T
    total = np.zeros_like(z)
    total[:order] = (law.opening @ z[:order].ravel()).reshape(order, -1)
    for lag, share in enumerate(np.hsplit(shares, order + 1)):
        total[lag : lag + len(share)] += share
    return total


def _precision_band(missing: Bools, law: Law) -> Floats:
    """Row u holds the precision between gap u and gaps u, u + 1, ..."""
    steps, count = missing.shape
    span = len(law.whitener)
    order = span // count - 1
    cells = np.flatnonzero(missing)
    step, station = np.divmod(cells, count)
    width = (np.searchsorted(cells, step * count + span) - np.arange(cells.size)).max()

    # All steps share one block row of the precision, but for the few at either end.
    short = min(steps, 2 * order + 1)
    kind = np.where(step < order, step, np.maximum(order, step - steps + short))
    precision = np.zeros((short * count, short * count + span))
    precision[: order * count, : order * count] = law.opening
    block = law.whitener @ law.whitener.T
    for first in range(0, (short - order) * count, count):
        precision[first : first + span, first : first + span] += block
    precision[np.diag_indices(len(precision))] += ANCHOR * np.minimum(block.diagonal().max(), 1e3)

    origin = (kind * count + station) * precision.shape[1] + kind * count
    later = sliding_window_view(np.pad(cells, (0, width - 1), constant_values=2**62), width)
    band = np.empty((cells.size, width))
    for first in range(0, cells.size, CHUNK):
        rows = slice(first, first + CHUNK)
        ahead = np.minimum(later[rows] - step[rows, None] * count, span)
        precision.take(ahead + origin[rows, None], out=band[rows], mode="clip")
    return band
