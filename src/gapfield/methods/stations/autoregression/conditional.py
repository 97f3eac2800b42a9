"""The exact mean of the gaps, given the observed cells, under a Gaussian autoregression.

The model says that G'(z[t-p], ..., z[t]) - c[t] is white noise of unit variance, and that the first
p steps have mean zero and a given precision. The gaps' mean minimises the sum of squares. Taken in
time order the gaps have a banded precision matrix, so one elimination finds them all, in time
proportional to the length of the record.
"""

from typing import NamedTuple

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.compiling import compiled
from gapfield.methods.stations.autoregression import envelope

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
        pull = -gradient(filled, law)[missing]
        envelope.solve(*_precision_rows(missing, law), pull)
        filled[missing] = pull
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


def _precision_rows(missing: Bools, law: Law) -> tuple[Floats, Ints]:
    """Row u holds the precision between gap u and gaps u, u + 1, ..., as `envelope` stores it."""
    steps, count = missing.shape
    span = len(law.whitener)
    order = span // count - 1
    cells = np.flatnonzero(missing)
    step, station = np.divmod(cells, count)
    starts = envelope.row_starts(np.searchsorted(cells, step * count + span))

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
    store = np.empty(starts[-1])
    _copy_rows(precision.ravel(), origin, cells, step * count, span, starts, store)
    return store, starts


@compiled
def _copy_rows(
    table: Floats, origin: Ints, cells: Ints, first: Ints, span: int, starts: Ints, store: Floats
) -> None:
    """`first` is the first cell of each gap's step; `span` cells on, the table holds zero."""
    for u in range(cells.size):
        row, later, source, zero = store[starts[u] : starts[u + 1]], cells[u:], origin[u], first[u]
        for k in range(row.size):
            row[k] = table[np.uint64(source + min(later[k] - zero, span))]
