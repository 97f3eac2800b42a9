"""Patterns of gaps in (time, station) records: measuring them, and hiding cells to score on."""

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints


def steps_since_observed(missing: Bools) -> Ints:
    """Each cell's place in its run of gaps along axis 0, from 1; 0 where observed."""
    steps = np.arange(1, len(missing) + 1).reshape(-1, *[1] * (missing.ndim - 1))
    return steps - np.maximum.accumulate(np.where(missing, 0, steps), axis=0)


def run_lengths(missing: Bools) -> Ints:
    """The length of the run of gaps along axis 0 that each cell lies in; 0 where observed.

    >>> run_lengths(np.array([True, False, True, True])).tolist()
    [1, 0, 2, 2]
    """
    before, after = steps_since_observed(missing), steps_since_observed(missing[::-1])[::-1]
    return np.where(missing, before + after - 1, 0)


def along_runs(values: Floats, cells: Bools) -> list[Floats]:
    """The values along each run of those cells, station by station.

    >>> along_runs(np.arange(4.0)[:, None], np.array([[True], [True], [False], [True]]))
    [array([0., 1.]), array([3.])]
    """
    starts = np.flatnonzero(steps_since_observed(cells).T[cells.T] == 1)
    return np.split(values.T[cells.T], starts)[1:]


def hide(values: Floats, hidden: Bools) -> Floats:
    """A copy with the hidden cells turned into gaps."""
    return np.where(hidden, np.nan, values)


def failing_with(hidden: Bools, gaps: Bools, absent: Bools, rng: np.random.Generator) -> Bools:
    """Where other variables would be lost too, if the hidden cells were gaps like the real ones.

    `absent` is (time, station, variable). Each hidden run copies a real gap of about its length.
    """
    lost = np.zeros(absent.shape, bool)
    if not absent[gaps].any():
        return lost
    patterns = absent.swapaxes(0, 1)[gaps.T]
    starts = np.flatnonzero(steps_since_observed(gaps).T[gaps.T] == 1)
    lengths = np.diff(starts, append=len(patterns))
    order = np.lexsort((rng.random(lengths.size), lengths))
    place, length = (f(hidden).T[hidden.T] for f in (steps_since_observed, run_lengths))
    own = length[place == 1]
    least = np.searchsorted(lengths[order], own / 1.5).clip(max=lengths.size - 1)
    most = np.maximum(np.searchsorted(lengths[order], own * 1.5, "right"), least + 1)
    copied = np.repeat(order[rng.integers(least, most)], own)
    lost.swapaxes(0, 1)[hidden.T] = patterns[
        starts[copied] + (place - 1) * lengths[copied] // length
    ]
    return lost


def scattered_cells(observed: Bools, share: float, rng: np.random.Generator) -> Bools:
    """That share of the observed cells, drawn one by one."""
    cells = np.flatnonzero(observed)
    hidden = np.zeros(observed.shape, bool)
    hidden.flat[rng.choice(cells, round(share * cells.size), replace=False)] = True
    return hidden


def block_cells(observed: Bools, share: float, length: int, rng: np.random.Generator) -> Bools:
    """About that share of the observed cells, in runs of `length` steps that never touch."""
    steps, stations = observed.shape
    slot = length + 1
    shifted = np.arange(steps)[:, None] + rng.integers(slot, size=stations)
    chosen = rng.random((steps // slot + 2, stations)) < share * slot / length
    return observed & chosen[shifted // slot, np.arange(stations)] & (shifted % slot < length)


def shifted_cells(observed: Bools, rng: np.random.Generator) -> Bools:
    """The observed cells under the record's own gaps, once these are moved along in time.

    One shift serves all stations, so run lengths and network-wide outages keep their shapes.
    """
    steps = len(observed)
    shift = rng.integers(max(1, steps // 10), max(2, steps - steps // 10))
    return observed & np.roll(~observed, shift, axis=0)
