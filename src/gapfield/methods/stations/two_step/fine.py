"""The fine step: a cell is a weighted sum over the series that correlate best with its own.

    FS = sum_i w_i C[t, i]   over stations i, with statistics along the window
    FT = sum_j w_j C[j, s]   over the window's other rows j, with statistics across stations

The weights are P-BSHADE's (see `weights`). A neighbour must have a value at the place wanted and
share at least half of the target's values. With no window, the whole record serves.
"""

from typing import NamedTuple

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.compiling import compiled
from gapfield.core.errors import InputError
from gapfield.core.progress import track
from gapfield.methods.stations.two_step.shortlist import SHORTLIST, shortlist
from gapfield.methods.stations.two_step.weights import pair_statistics, unbiased_weights
from gapfield.methods.stations.two_step.windows import Window

RIDGE = 1e-3
_CELLS_AT_ONCE = 50_000


class Fine(NamedTuple):
    """Shaped like the record; NaN except at the cells asked for."""

    value: Floats
    correlation: Floats  # the mean over the neighbours used


def spatial(
    values: Floats,
    cells: Bools,
    window: Window | None,
    neighbours: int = 10,
    ridge: float = RIDGE,
    equal_means: bool = False,
) -> Fine:
    """With `equal_means` the weights sum to one: ordinary kriging with sample covariances."""
    candidates = shortlist(values.T, np.flatnonzero(cells.any(axis=0)))
    across = _estimate(values.T, cells.T, candidates, window, neighbours, ridge, equal_means)
    return Fine(across.value.T, across.correlation.T)


def temporal(
    values: Floats, cells: Bools, window: Window | None, neighbours: int = 10, ridge: float = RIDGE
) -> Fine:
    if window is None:
        candidates = shortlist(values, np.flatnonzero(cells.any(axis=1)))
    else:
        rows = window.start[:, None] + np.arange(np.max(window.stop - window.start))
        candidates = np.where(rows < window.stop[:, None], rows, -1)
    return _estimate(values, cells, candidates, None, neighbours, ridge)


def caps(series: int) -> dict[str, int]:
    """For `Estimate.chosen`: among so many series, neighbours come from a shortlist."""
    return {"shortlist": SHORTLIST} if series > SHORTLIST else {}


def _estimate(
    series: Floats,
    cells: Bools,
    candidates: Ints,
    span: Window | None,
    count: int,
    ridge: float,
    equal_means: bool = False,
) -> Fine:
    """Both directions at once: each row is a series, and `span` bounds each place's statistics."""
    if count < 1 or not ridge > 0:
        raise InputError("the number of neighbours must be at least 1, and ridge must be above 0")
    length = series.shape[1]
    start, stop = span or (np.zeros(length, int), np.full(length, length))
    series, wanted = np.array(series, float, order="C"), np.argwhere(cells)
    found = np.full((2, *series.shape), np.nan)
    for first in track(range(0, len(wanted), _CELLS_AT_ONCE), "Weighing neighbours"):
        part = np.ascontiguousarray(wanted[first : first + _CELLS_AT_ONCE])
        _weigh(series, part, candidates, start, stop, count, float(ridge), equal_means, found)
    return Fine(*found)


@compiled
def _weigh(
    series: Floats,
    cells: Ints,
    candidates: Ints,
    start: Ints,
    stop: Ints,
    count: int,
    ridge: float,
    equal_means: bool,
    found: Floats,
) -> None:
    """Successive cells share their ranking, covariances and weights for as long as they can."""
    ranked_for = (-1, 0, 0)
    chosen, k = np.zeros(count + 1, np.int64), 0
    for cell in range(len(cells)):
        row, place = cells[cell, 0], cells[cell, 1]
        a, z = start[place], stop[place]
        changed = ranked_for != (row, a, z)
        if changed:
            ranked_for = (row, a, z)
            rows, r, ratio = _rank(series, row, candidates[row], a, z)
            if equal_means:
                ratio[:] = 1
            known = np.full((len(rows), len(rows)), np.nan)
        last, k = k, 0
        for i in range(len(rows) - 1):
            if k < count and not np.isnan(series[rows[i], place]):
                changed |= chosen[k] != i
                chosen[k], k = i, k + 1
        if k == 0:
            continue
        if changed or k != last:
            chosen[k] = len(rows) - 1
            joint = _covariances(series, rows, chosen[: k + 1], a, z, known)
            w = unbiased_weights(joint, ratio[chosen[:k]], ridge)
        value = correlation = 0.0
        for i in range(k):
            value += w[i] * series[rows[chosen[i]], place]
            correlation += r[chosen[i]] / k
        found[0, row, place], found[1, row, place] = value, correlation


@compiled
def _rank(series: Floats, row: int, others: Ints, a: int, z: int) -> tuple[Ints, Floats, Floats]:
    """The usable rows from the best correlated, then `row`; their correlations and mean ratios."""
    target = series[row, a:z]
    own = pair_statistics(target, target)[0]
    rows, r, ratios = (
        np.empty(len(others) + 1, np.int64),
        np.empty(len(others)),
        np.empty(len(others)),
    )
    used = 0
    for other in others:
        if other < 0 or other == row:
            continue
        shared, _, correlation, ratio = pair_statistics(target, series[other, a:z])
        if 2 * shared < own or np.isnan(correlation + ratio):
            continue
        i, used = used, used + 1
        while i > 0 and r[i - 1] < correlation - 1e-12:  # ties keep their order despite rounding
            rows[i], r[i], ratios[i] = rows[i - 1], r[i - 1], ratios[i - 1]
            i -= 1
        rows[i], r[i], ratios[i] = other, correlation, ratio
    rows[used] = row
    return rows[: used + 1], r, ratios


@compiled
def _covariances(series: Floats, rows: Ints, chosen: Ints, a: int, z: int, known: Floats) -> Floats:
    """The lower triangle for `rows[chosen]`; `known` remembers each pair."""
    joint = np.empty((len(chosen), len(chosen)))
    for i in range(len(chosen)):
        for j in range(i + 1):
            p, q = chosen[i], chosen[j]
            if np.isnan(known[p, q]):
                known[p, q] = pair_statistics(series[rows[p], a:z], series[rows[q], a:z])[1]
            joint[i, j] = known[p, q]
    return joint
