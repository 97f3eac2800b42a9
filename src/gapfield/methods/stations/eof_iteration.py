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

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.compiling import compiled
from gapfield.core.decompositions import descending_eigh

TOLERANCE = 0.01
MAX_ITERATIONS = 100  # for each number of modes
LANES = 32  # sums are padded with zeros to a multiple of this, so that they vectorise in full

_vectorised = compiled(error_model="numpy", fastmath={"reassoc", "contract"}, forceinline=True)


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
    contiguous = [np.ascontiguousarray(a) for a in arrays]  # so that it compiles once
    _iterate(*repair, float(tolerance), int(max_iterations), *contiguous)
    return repair


@_vectorised
def _iterate(
    values: Floats,
    iterations: Ints,
    tolerance: float,
    max_iterations: int,
    poles: Floats,
    vectors: Floats,
    gram_of: Ints,
    columns: Floats,
    gap_rows: Ints,
    first_gap: Ints,
    stages: Ints,
) -> None:
    rows = columns.shape[1]
    padded = (rows + LANES - 1) // LANES * LANES
    y, kept, shifts = np.zeros(padded), np.zeros(padded), np.zeros(rows)
    basis, offsets = np.zeros((rows, padded)), np.full((rows, padded), -1e30)
    for c in range(len(columns)):
        g = gram_of[c]
        if c == 0 or g != gram_of[c - 1]:
            for j in range(rows):
                for i in range(rows):  # roots are measured from l_j, or a tiny shift would be lost
                    basis[j, i], offsets[j, i] = vectors[g, j, i], poles[g, i] - poles[g, j]
        y[:], shifts[:] = 0.0, 0.0
        for row in range(rows):
            _add_row(y, columns[c, row], basis, row)
        for stage in range(len(stages)):
            change = np.inf
            while change > tolerance and iterations[c, stage] < max_iterations:
                _leading_part(offsets, y, stages[stage], shifts, kept)
                change = 0.0
                for gap in range(first_gap[c], first_gap[c + 1]):
                    row, value = gap_rows[gap], 0.0
                    for i in range(padded):
                        value += basis[row, i] * kept[i]
                    _add_row(y, value - columns[c, row], basis, row)
                    change = max(change, abs(value - columns[c, row]))
                    columns[c, row] = values[gap, stage] = value
                iterations[c, stage] += 1


@_vectorised
def _add_row(y: Floats, weight: float, basis: Floats, row: int) -> None:
    for i in range(len(y)):
        y[i] += weight * basis[row, i]


@_vectorised
def _leading_part(offsets: Floats, y: Floats, modes: int, shifts: Floats, kept: Floats) -> None:
    """Into `kept`, y's part in the leading modes of diag(l) + y y'. Updates the roots."""
    total = 0.0
    for i in range(len(y)):
        kept[i] = 0.0
        y[i] = y[i] if abs(y[i]) > 1e-60 else 1e-60  # or a root would sit on its pole
        total += y[i] * y[i]
    for j in range(modes):
        d = shifts[j] = _root(offsets, y, j, offsets[j, j - 1] if j else 2 * total, shifts[j])
        norm = 0.0
        for i in range(len(y)):
            norm += (y[i] / (d - offsets[j, i])) ** 2
        for i in range(len(y)):
            kept[i] += y[i] / ((d - offsets[j, i]) * norm)


@_vectorised
def _root(offsets: Floats, y: Floats, j: int, room: float, guess: float) -> float:
    """d = m_j - l_j in (0, room), by Newton's method on d f(d), which has no pole at zero."""
    own, low, high = y[j] ** 2, 0.0, room
    d = guess if low < guess < high else min(own, high / 2)
    for _ in range(100):
        rest, slope = 1.0, 0.0
        for i in range(len(y)):
            w = y[i] / (offsets[j, i] - d) * (i != j)
            rest += w * y[i]
            slope += w * w
        low, high = (d, high) if d * rest < own else (low, d)
        newton = (own + d * d * slope) / (rest + d * slope)
        if abs(newton - d) <= 1e-5 * min(d, room - d):  # so the error left is near 1e-10
            return newton
        if high - low <= 1e-14 * high:
            break
        d = newton if low < newton < high else (low + high) / 2
    return d
