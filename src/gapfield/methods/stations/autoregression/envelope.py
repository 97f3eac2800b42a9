"""Solve a positive definite system whose rows reach only a short, varying way from the diagonal.

A banded solver would pay everywhere for the longest reach, which one outage of a network sets.
Here row u is stored from its diagonal up to its own end, and rows are eliminated in groups, whose
effect on all later rows is one matrix product.
"""

import numpy as np

from gapfield.core.arrays import Floats, Ints
from gapfield.core.compiling import compiled

GROUP = 16


def row_starts(ends: Ints) -> Ints:
    """Where each row begins in the flat store, given the columns at which they end, ascending.

    The rows of a group all run to the last one's end.

    >>> row_starts(np.array([2, 2, 3])).tolist()
    [0, 3, 5, 6]
    """
    rows = np.arange(ends.size)
    last = np.minimum(rows // GROUP * GROUP + GROUP, ends.size) - 1
    return np.r_[0, np.cumsum(ends[last] - rows)]


@compiled(fastmath={"contract", "reassoc"}, error_model="numpy")
def solve(store: Floats, starts: Ints, x: Floats) -> None:
    """Turn the right-hand side `x` into the solution, by elimination in `store`."""
    for first in range(0, x.size, GROUP):
        stop = min(first + GROUP, x.size)
        reach = starts[stop] - starts[stop - 1] - 1
        tails = np.empty((stop - first, reach))
        for u in range(first, stop):
            at, size = starts[u], starts[u + 1] - starts[u]
            inverse = 1 / store[at]
            for v in range(1, stop - u):
                _subtract(store, starts[u + v], store, at + v, size - v, store[at + v] * inverse)
            _subtract(x, u + 1, store, at + 1, size - 1, x[u] * inverse)
            root = np.sqrt(inverse)
            for k in range(reach):
                tails[u - first, k] = root * store[np.uint64(at + stop - u + k)]
        effect = np.dot(tails.T, tails).reshape(-1)
        for v in range(reach):
            _subtract(store, starts[stop + v], effect, v * reach + v, reach - v, 1.0)
    for u in range(x.size - 1, -1, -1):
        total = x[u]
        for k in range(1, starts[u + 1] - starts[u]):
            total -= store[np.uint64(starts[u] + k)] * x[np.uint64(u + k)]
        x[u] = total / store[starts[u]]


@compiled(fastmath={"contract"})
def _subtract(target: Floats, to: int, source: Floats, at: int, size: int, factor: float) -> None:
    """Unsigned indices spare the test for negative ones, which would stop vectorisation."""
    for k in range(size):
        target[np.uint64(to + k)] -= factor * source[np.uint64(at + k)]
