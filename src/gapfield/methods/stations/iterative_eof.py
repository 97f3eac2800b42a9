"""Iterative EOF repair within each calendar day (Shen, Li, Qin and Zhang 2021).

A holds a day's hours as rows, and as columns the sound stations and the target p; it is neither
centred nor scaled. With V the eigenvectors of A A' and Z = V'A, the gap at hour x becomes

    A[x, p] <- sum_{j <= k} V[x, j] Z[j, p],

again and again until it settles, for k = 1, 2, ..., K in turn. The paper repairs one value at a
time; here a station's several gaps in one day are iterated together.
"""

from typing import Literal, NamedTuple

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.errors import InputError
from gapfield.core.gaps import run_lengths
from gapfield.core.progress import track
from gapfield.methods.contract import Estimate, Stations
from gapfield.methods.stations.eof_iteration import MAX_ITERATIONS, TOLERANCE, iterate
from gapfield.methods.stations.linear import interpolate

MODES = 7
DAY = 24


def fill(
    record: Stations,
    *,
    modes: int = MODES,
    start: Literal["linear", "zero"] = "linear",
    tolerance: float | None = None,
) -> Estimate:
    """No estimate where a station lacks a whole day, or a time lacks every station.

    The paper starts from zero, which is far from most variables. The tolerance is its 0.01, or a
    hundredth of the data's standard deviation if that is less. Long or many gaps get fewer modes.
    """
    if modes < 1 or modes != int(modes):
        raise InputError(f"modes is {modes}; give a whole number from 1")
    if start not in ("linear", "zero"):
        raise InputError(f"start is {start!r}; choose linear or zero")
    observed, estimate = record.observed, record.values.copy()
    if tolerance is None:
        tolerance = min(TOLERANCE, record.values[observed].std() / 100 if observed.any() else 0)
    bridged = interpolate(record.values, record.hours)
    initial = bridged if start == "linear" else np.where(observed, record.values, 0)
    stages = np.arange(1, min(int(modes), DAY) + 1)
    fewer_modes = unsettled = 0
    for window in track(windows(record.hours), "EOF repair"):
        rows = window[observed[window].any(axis=1)]
        present = observed[rows].sum(axis=0)
        sound = present == rows.size
        if sound.sum() < rows.size:  # too few to show the day's shapes: admit bridged stations
            sound = 2 * present >= rows.size
        others = sound.sum() - sound
        targets = np.flatnonzero((present > 0) & (present < rows.size) & (others > 0))
        if targets.size:
            cells = np.ix_(rows, targets)
            gaps = ~observed[cells].T
            grams = grams_without(np.where(sound, bridged[rows], np.nan), targets)
            own = np.arange(targets.size)
            repair = iterate(grams, own, initial[cells].T, gaps, stages, tolerance)
            last = np.clip(_supported_modes(gaps), 1, stages.size) - 1
            column, row = np.nonzero(gaps)
            estimate[rows[row], targets[column]] = repair.values[np.arange(row.size), last[column]]
            fewer_modes += int((last < stages.size - 1).sum())
            unsettled += int((repair.iterations[own, last] == MAX_ITERATIONS).sum())
    chosen = {
        "modes": stages.size,
        "tolerance": float(tolerance),
        "station_days_with_fewer_modes": fewer_modes,
        "station_days_at_iteration_cap": unsettled,
    }
    return Estimate(estimate, chosen=chosen)


def _supported_modes(gaps: Bools) -> Ints:
    """One mode for two known values, and none that swings fast enough to hide in a gap."""
    longest = run_lengths(gaps.T).max(axis=0)
    return np.minimum((~gaps).sum(axis=1) // 2, 1 + gaps.shape[1] // (2 * longest))


def windows(hours: Floats) -> list[Ints]:
    """The rows of each calendar day; at steps far from an hour, runs of about 24 rows instead.

    >>> [len(rows) for rows in windows(np.arange(6, 48))], len(windows(np.arange(48) * 24))
    ([18, 24], 2)
    """
    rows = np.arange(len(hours))
    days = np.split(rows, np.flatnonzero(np.diff(hours // DAY)) + 1)
    if DAY / 3 <= max(map(len, days)) <= 2 * DAY:
        return days
    return np.array_split(rows, max(1, round(rows.size / DAY)))


def grams_without(day: Floats, targets: Ints, neighbours: Ints | None = None) -> Floats:
    """For each target, A A' over the day's other complete stations, or only its neighbours."""
    columns = np.where(np.isfinite(day).all(axis=0), day, 0).T
    if neighbours is not None:
        local = columns[neighbours[targets]]
        return local.mT @ local
    return columns.T @ columns - columns[targets, :, None] * columns[targets, None, :]


class Withheld(NamedTuple):
    estimates: Floats  # (time, station, modes kept - 1)
    iterations: Ints  # likewise


def leave_out(
    record: Stations,
    *,
    modes: int = MODES,
    sound: Floats | None = None,
    runs: Ints | None = None,
    start: Floats | float = 0.0,
    neighbours: Ints | None = None,
) -> Withheld:
    """Withhold each observed value in turn and repair it, with all other stations in place.

    `sound` holds the values that stations lend to the others, if not the record's own; one with a
    gap there lends nothing that day, and without a lender there is no estimate. Rows that share a
    label in `runs` are withheld together. `start` may differ by cell. `neighbours`, (station, k),
    narrows the region.
    """
    shape, observed = record.values.shape, record.observed
    sound = record.values if sound is None else sound
    runs = np.arange(shape[0]) if runs is None else runs
    start, stages = np.broadcast_to(start, shape), np.arange(1, modes + 1)
    result = Withheld(np.full((*shape, modes), np.nan), np.zeros((*shape, modes), np.int16))
    for rows in track(windows(record.hours), "Leave-one-out"):
        known, lends = observed[rows].T, np.isfinite(sound[rows]).all(axis=0)
        if not lends.any():
            continue
        labels, first = np.unique(runs[rows], return_index=True)
        withheld = runs[rows] == labels[:, None]
        helped = (lends.sum() > lends)[:, None]
        station, run = np.nonzero(helped & (known @ withheld.T) & (known @ ~withheld.T))
        gaps, scored = withheld[run] | ~known[station], withheld[run] & known[station]
        initial = start[rows[first[run]], station, None]
        columns = np.where(gaps, initial, record.values[rows].T[station])
        targets, gram_of = np.unique(station, return_inverse=True)
        grams = grams_without(sound[rows], targets, neighbours)
        repair = iterate(grams, gram_of, columns, gaps, stages)
        column, row = np.nonzero(scored)
        result.estimates[rows[row], station[column]] = repair.values[scored[gaps]]
        result.iterations[rows[row], station[column]] = repair.iterations[column]
    return result
