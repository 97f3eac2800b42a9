"""The persistence check: a value that one station repeats for too long, or several at once.

Gaps are skipped, so a run is a stretch of equal values among those observed. Its length is judged
against q, the chance that a new value is repeated, so neither unit nor time step matters.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.special import betainc

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.methods.quality.conventional import is_intermittent

STUCK_HOURS = 6
STUCK_VALUES = 6
RARE = 1e-5  # the chance of a run that is suspect alone
RARE_TOGETHER = 1e-9  # of runs at several stations; stricter, as they share their weather
SLACK = 0.5  # in slack weather, q may rise to this power of itself
LONGEST_CALM = 48  # values or hours, whichever is longer
ALIKE = 30  # runs from which q is taken, near in level or in time
CHUNK = 4096  # spells weighed at once


@dataclass(frozen=True)
class Runs:
    """One station's runs of equal values, in time order."""

    rows: Ints  # of its observed values
    first: Ints  # positions in `rows`
    length: Ints
    level: Floats
    hold: int  # rows that one reading fills: 12 if hourly values are logged every five minutes
    repeat: Floats  # q
    bound: Bools  # at a level where the quantity often comes to rest
    natural: Bools  # at a bound, or at what may be one

    @classmethod
    def of(cls, column: Floats, hours: Floats, calm: Bools) -> Self:
        """`calm` marks the rows at which several stations read zero."""
        rows = np.flatnonzero(np.isfinite(column))
        series = column[rows]
        first = np.flatnonzero(np.diff(series, prepend=np.nan) != 0)
        length, level = np.diff(first, append=series.size), series[first]
        hold = int(np.quantile(length, 0.25, method="lower")) if first.size >= 10 else 1
        repeat = _repeat_chance(length > 1.5 * hold, level)
        lasts = hours[rows[first + length - 1]] - hours[rows[first]]
        brief = np.minimum(length, lasts) <= LONGEST_CALM
        shared = (level == 0) & (level.min() == 0) & np.logical_or.reduceat(calm[rows], first)
        bound = _at_bound(series, level)
        resting = brief & (shared | _near_bound(series, level))
        natural = bound | resting | _is_total(level, length)
        return cls(rows, first, length, level, hold, repeat, bound, natural)


def persistent(values: Floats, hours: Floats, duration: float | None = None) -> Bools:
    """The (time, station) cells in runs that last `duration` hours, or that chance cannot give."""
    alive = np.flatnonzero(np.isfinite(values).any(axis=0))
    calm = (values == 0).sum(axis=1) >= 2
    network = [Runs.of(values[:, station], hours, calm) for station in alive]
    suspect = [_stuck(runs, hours, duration) for runs in network]
    if duration is None and len(network) > 1:
        slack = _repeats_elsewhere(network, suspect, len(values))
        suspect = [
            _stuck(runs, hours, None, elsewhere) | frozen
            for runs, elsewhere, frozen in zip(network, slack, _frozen(network))
        ]
    flagged = np.zeros(values.shape, bool)
    for station, runs, found in zip(alive, network, suspect):
        flagged[runs.rows, station] = np.repeat(found & ~runs.bound, runs.length)
    return flagged


def _repeat_chance(repeated: Bools, level: Floats) -> Floats:
    """The station's share of runs that go on, or that of like runs where it is clearly higher.

    Repeats are commoner near a detection limit, in slack weather and in years of coarser rounding.
    """
    overall = (repeated.sum() + 0.5) / (repeated.size + 5)
    chance = np.full(repeated.size, overall)
    if repeated.size > ALIKE:
        doubt = 2 * np.sqrt(overall * (1 - overall) / ALIKE)
        for order in (np.arange(level.size), np.argsort(level, kind="stable")):
            own = repeated[order].astype(float)
            others = uniform_filter1d(own, ALIKE + 1) - own / (ALIKE + 1)
            chance[order] = np.maximum(chance[order], others - doubt)
    return chance


def _at_bound(series: Floats, level: Floats) -> Bools:
    """A dry spell, saturation at 100, or an extreme to which the series keeps coming back."""
    bounds = [0] * is_intermittent(series) + [100] * bool(level.max() == 100)
    often = max(4, level.size / 200)
    bounds += [end for end in (level.min(), level.max()) if np.sum(level == end) >= often]
    return np.isin(level, bounds)


def _is_total(level: Floats, length: Ints) -> bool:
    """Does it rise, but for resets, and often pause, like accumulated rain?"""
    return bool(level.size > 5 and np.mean(np.diff(level) > 0) >= 0.9 and np.sum(length > 1) >= 4)


def _near_bound(series: Floats, level: Floats) -> Bools:
    """A trace of rain; or the least value, or near saturation, if an ordinary step led there."""
    steps = np.abs(np.diff(level))
    if steps.size < 10:
        return np.zeros(level.size, bool)
    ordinary = np.r_[steps[0], steps] <= 2 * np.quantile(steps, 0.9)
    saturated = (level >= 95) & (level.min() < 85) & (level.max() <= 105)
    trace = is_intermittent(series) & (level <= 2 * level[level > 0].min(initial=np.inf))
    return trace | (ordinary & ((level == level.min()) | saturated))


def _repeats_elsewhere(network: list[Runs], suspect: list[Bools], rows: int) -> list[Floats]:
    """During each run, the share of the other stations' unsuspected values that are repeats."""
    counts = np.zeros((2, rows))
    for runs, stuck in zip(network, suspect):
        counts[:, runs.rows[np.repeat(~stuck, runs.length)]] += 1
        counts[0, runs.rows[runs.first[~stuck]]] -= 1
    totals, shares = counts.cumsum(axis=1), []
    for runs, stuck in zip(network, suspect):
        start, end = runs.rows[runs.first], runs.rows[runs.first + runs.length - 1]
        repeated, observed = totals[:, end] - totals[:, start] - (runs.length - 1) * ~stuck
        shares.append(repeated / (observed + 10))  # a few values say little
    return shares


def _stuck(
    runs: Runs, hours: Floats, duration: float | None, elsewhere: Floats | float = 0
) -> Bools:
    """By default: rare by q, and lasting six hours or four times the rare length."""
    step = np.median(np.diff(hours[runs.rows])) if runs.rows.size > 1 else 0.0
    lasts = runs.length * step * (1 + 1e-6)  # times in hours carry rounding error
    if duration is not None:
        return (runs.length > 1) & (lasts >= duration)
    slack = np.where(elsewhere < 0.5, elsewhere, 0)  # any more is not the weather's doing
    repeat = np.maximum(runs.repeat, slack)
    rare = runs.hold * np.maximum(STUCK_VALUES, np.log(RARE) / np.log(repeat))
    rare[_within_rounding(runs)] *= 3
    long = (runs.length >= rare) & ((lasts >= STUCK_HOURS) | (runs.length >= 4 * rare))
    return long & ~runs.natural


def _within_rounding(runs: Runs) -> Bools:
    """Runs of a coarse series that it enters and leaves by its finest step: a slow drift."""
    steps = np.abs(np.diff(runs.level))
    finest = steps < 1.5 * steps.min(initial=np.inf)
    coarse = finest.sum() > finest.size / 3
    return np.r_[True, finest] & np.r_[finest, True] & coarse


def _frozen(network: list[Runs]) -> list[Bools]:
    """Each station's runs that belong to a frozen feed: a spell in which too many stand still."""
    found = [np.zeros(runs.first.size, bool) for runs in network]
    spells = _candidate_spells(network)
    for start in range(0, len(spells), CHUNK):
        weighed = [_stillness(runs, spells[start : start + CHUNK]) for runs in network]
        chance, evidence, level, run = (np.column_stack(part) for part in zip(*weighed))
        # The smaller the frozen share, the likelier that a still station is a bystander.
        bar = 0.5 * _frozen_share(evidence, level) ** 2
        for station, members in enumerate(bar > chance.T):
            found[station][run[members, station]] = True
    return found


def _candidate_spells(network: list[Runs]) -> Ints:
    """(n, 2) first and last rows of the runs that are unusual, or the same at two stations."""
    spells, unusual = [], []
    for runs in network:
        repeats = runs.length / runs.hold - 1
        kept = (repeats > 0.5) & ~runs.natural
        ends = runs.first[kept], (runs.first + runs.length - 1)[kept]
        spells.append(runs.rows[ends[0]].astype(np.int64) << 32 | runs.rows[ends[1]])
        unusual.append((runs.repeat**repeats)[kept] < 1e-3)
    packed = np.concatenate(spells)
    distinct, count = np.unique(packed, return_counts=True)
    chosen = np.union1d(distinct[count > 1], packed[np.concatenate(unusual)])
    return np.column_stack(np.divmod(chosen, 1 << 32))


def _stillness(runs: Runs, spells: Ints) -> tuple[Floats, Floats, Floats, Ints]:
    """For each spell: the chance of standing so still, that as evidence, the level and the run.

    The chance is 1 if the station moves, and NaN if it is silent; a natural rest is no evidence.
    For n repeats it is q^n, with q raised to allow for slack weather. But whatever q is, the chance
    that a run starts and ends with the spell, (1 - q)^2 q^n, is at most that at q = n / (n + 2).
    """
    start = np.searchsorted(runs.rows, spells[:, 0])
    count = np.searchsorted(runs.rows, spells[:, 1], "right") - start
    run = np.searchsorted(runs.first, start, "right") - 1
    n = np.maximum(count / runs.hold - 1, 0)
    beyond = np.maximum(runs.length[run] - count, 0) / runs.hold
    aligned = (beyond + 1) * (beyond + 2) / 2 * (2 / (n + 2)) ** 2 * (n / (n + 2)) ** n
    chance = np.minimum(runs.repeat[run] ** (n * SLACK), aligned)
    chance[start + count > (runs.first + runs.length)[run]] = 1
    chance[count < 2] = np.nan
    evidence = np.where(runs.natural[run] & (chance < 1), np.nan, chance)
    return chance, evidence, runs.level[run], run


def _frozen_share(chance: Floats, level: Floats) -> Floats:
    """For each spell (row), the most stations whose stillness has too small a binomial tail."""
    order = np.lexsort((chance, level))
    ranked, levels = (np.take_along_axis(table, order, 1) for table in (chance, level))
    # Stations still at one level count once: they may be copies, or share a natural plateau.
    ranked[:, 1:][(np.diff(levels) == 0) & (ranked[:, 1:] < 1)] = np.nan
    ranked.sort(axis=1)
    reporting = np.isfinite(ranked).sum(axis=1)
    spell, rank = np.nonzero(ranked < 0.5)
    tail = betainc(rank + 1, reporting[spell] - rank, ranked[spell, rank])
    rare = (rank > 0) & (tail < RARE_TOGETHER)
    frozen = np.zeros(len(chance))
    np.maximum.at(frozen, spell[rare], rank[rare] + 1)
    return frozen / np.maximum(reporting, 1)
