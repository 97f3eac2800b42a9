"""The inner loop of iterative EOF repair, exact but with no decomposition inside it.

Only the target's column a changes, so A A' = G + a a', where G comes from the other stations and
is decomposed once: G = V diag(l) V'. With y = V' a, the eigenvalues m_j of A A' are the roots of
the secular equation (Golub 1973), one between each pair of the l,

    1 + sum_i y_i^2 / (l_i - m_j) = 0,

and mode j's part of the column is V w / (w'w), where w_i = y_i / (m_j - l_i). An iteration with k
modes of r rows then costs about k r divisions, whatever the number of stations.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.decompositions import descending_eigh

TOLERANCE = 0.01
MAX_ITERATIONS = 100  # for each number of modes

_compiled = njit(cache=True, error_model="numpy", fastmath={"reassoc", "contract"})


class Repair(NamedTuple):
    values: Floats  # (gap, stage): the gaps in reading order, as each stage left them
    iterations: Ints  # (column, stage)


def iterate(
    grams: Floats,
    gram_of: Ints,
    columns: Floats,
    gaps: Bools,
    stages: Ints,
    tolerance: float = TOLERANCE,
    max_iterations: int = MAX_ITERATIONS,
) -> Repair:
    """Repair each of the (column, row) `columns` on its own, from the values now in its `gaps`.

    Column c stands beside stations whose (row, row) product is `grams[gram_of[c]]`. Each stage
    keeps that number of modes, and runs until no gap moves by more than the tolerance.
    """
    poles, vectors = descending_eigh(grams)
    rows = poles.shape[1]
    # Few stations leave equal eigenvalues, which the secular equation cannot tell apart.
    poles = poles + 1e-14 * np.maximum(poles[:, :1], 1e-30) * np.arange(rows, 0, -1)
    column, row = np.nonzero(gaps)
    repair = Repair(np.empty((row.size, len(stages))), np.zeros((len(gaps), len(stages)), int))
    arrays = (
        poles,
        vectors,
        gram_of.astype(int),
        np.array(columns, float),
        row,
        np.searchsorted(column, np.arange(len(gaps) + 1)),
        np.minimum(stages, rows).astype(int),
    )
    contiguous = (np.ascontiguousarray(array) for array in arrays)  # so that it compiles once
    _iterate(*contiguous, float(tolerance), int(max_iterations), *repair)  # type: ignore[call-arg]
    return repair


@_compiled
def _iterate(
    poles: Floats,
    vectors: Floats,
    gram_of: Ints,
    columns: Floats,
    gap_rows: Ints,
    first_gap: Ints,
    stages: Ints,
    tolerance: float,
    max_iterations: int,
    values: Floats,
    iterations: Ints,
) -> None:
    rows = columns.shape[1]
    y, kept, shifts = np.empty(rows), np.empty(rows), np.empty(rows)
    for c in range(len(columns)):
        column, basis = columns[c], vectors[gram_of[c]]
        for i in range(rows):
            y[i], shifts[i] = _dot(basis[:, i], column), 0.0
        for stage in range(len(stages)):
            change = np.inf
            while change > tolerance and iterations[c, stage] < max_iterations:
                _leading_part(poles[gram_of[c]], y, stages[stage], shifts, kept)
                change = 0.0
                for gap in range(first_gap[c], first_gap[c + 1]):
                    row = gap_rows[gap]
                    step = _dot(basis[row], kept) - column[row]
                    column[row] += step
                    for i in range(rows):
                        y[i] += step * basis[row, i]
                    values[gap, stage] = column[row]
                    change = max(change, abs(step))
                iterations[c, stage] += 1


@_compiled
def _leading_part(poles: Floats, y: Floats, modes: int, shifts: Floats, kept: Floats) -> None:
    """Into `kept`, y's part in the leading modes of diag(poles) + y y'. Updates the roots."""
    for i in range(len(y)):
        kept[i] = 0.0
        if abs(y[i]) < 1e-60:  # or a root would sit on its pole
            y[i] = 1e-60
    for j in range(modes):
        shifts[j], norm = _root(poles, y, j, shifts[j])
        for i in range(len(y)):
            kept[i] += y[i] / ((shifts[j] - (poles[i] - poles[j])) * norm)


@_compiled
def _root(poles: Floats, y: Floats, j: int, guess: float) -> tuple[float, float]:
    """d = m_j - l_j, and w'w there: Newton's method on d f(d), which has no pole at zero."""
    own = y[j] ** 2
    low, high = 0.0, poles[j - 1] - poles[j] if j else 2 * _dot(y, y)
    d = guess if low < guess < high else min(own, high / 2)
    for attempt in range(100):
        rest, slope = 1.0, 0.0
        for i in range(len(y)):
            w = y[i] / (poles[i] - poles[j] - d) if i != j else 0.0
            rest += w * y[i]
            slope += w * w
        excess = d * rest - own
        low, high = (d, high) if excess < 0 else (low, d)
        newton = (own + d * d * slope) / (rest + d * slope)
        if abs(newton - d) <= 1e-10 * d or high - low <= 1e-14 * high or attempt == 99:
            break
        d = newton if low < newton < high else (low + high) / 2
    return d, slope + own / d / d


@_compiled
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total
