"""How the record responds to its covariates and the calendar, learnt fold by fold.

Each station has a linear fit. Boosted trees and a small network, shared by all, learn the rest.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.workers import Each
from gapfield.methods.stations.autoregression.frame import Frame
from gapfield.methods.stations.informed import learners
from gapfield.methods.stations.informed.drivers import Drivers, completed, remembered
from gapfield.methods.stations.informed.learners import FOLDS, Predict

YEAR = 365.2422 * 24  # hours
FEWEST_YEARS = 1.9  # for an annual cycle
MEMORIES = (2, 10, 50, 250)  # steps
FEWEST_EXAMPLES, MOST_EXAMPLES = 1_000, 30_000  # for the trees and the network


def has_seasons(frame: Frame) -> bool:
    span = frame.hours[-1] - frame.hours[0]
    return bool(span >= FEWEST_YEARS * YEAR and np.median(np.diff(frame.hours)) < YEAR / 3.5)


@dataclass(frozen=True)
class Response:
    drivers: Drivers
    folds: Ints
    calendar: Floats
    lines: list[list[Predict]]  # for each station and fold
    bends: list[list[Predict]]  # for each fold

    @classmethod
    def of(cls, drivers: Drivers, folds: Ints, bending: bool, seed: int, each: Each) -> Self:
        frame, values = drivers.frame, completed(drivers.values)
        known = np.isfinite(frame.z) & frame.teaching[:, None]
        self = cls(drivers, folds, _calendar(frame), [], [[] for _ in range(FOLDS)])
        for station, seen in enumerate(known.T):
            inputs, z = self._straight(values[:, station]), frame.z[:, station]
            # A station with hardly a value outside a fold learns from that fold too.
            rows = (seen & (folds != fold) for fold in range(FOLDS))
            rows = (r if r.sum() > seen.sum() / 3 else seen for r in rows)
            self.lines.append([learners.linear(inputs[r], z[r]) for r in rows])
        if bending and drivers.numbers.size and known.sum() >= FEWEST_EXAMPLES:
            known &= np.random.default_rng(seed).random(known.shape) < MOST_EXAMPLES / known.sum()
            stations, steps = np.nonzero(known.T)
            everywhere = list(enumerate(known.T))
            inputs = np.vstack([self._described(values[:, s], s)[seen] for s, seen in everywhere])

            def bend(fold: int) -> list[Predict]:
                line = [self.lines[s][fold](self._straight(values[:, s])[r]) for s, r in everywhere]
                rows = (folds[steps] != fold) | (np.mean(folds[steps] != fold) < 1 / 3)
                rest = (frame.z[steps, stations] - np.concatenate(line))[rows]
                ways = learners.trees, learners.network
                return [learn(inputs[rows], rest, seed + fold) for learn in ways]

            self.bends[:] = each(bend, range(FOLDS), "Learning from the covariates")
        return self

    def at(self, values: Floats, stations: Ints, cells: Bools) -> Floats:
        """Those cells of (step, column), column by column, where `stations` names the columns.

        A value is foreseen by the fit that never saw its fold, and a gap by all the fits.
        """
        columns, steps = np.nonzero(cells.T)
        asked = [(values[:, c], stations[c], cells[:, c]) for c in np.unique(columns)]
        straight = [(self.lines[s], self._straight(v)[own]) for v, s, own in asked]
        found = np.hstack([[line(inputs) for line in lines] for lines, inputs in straight])
        gaps = np.isnan(self.drivers.frame.z[steps, stations[columns]])
        if self.bends[0]:  # in one call for all columns, since each call of the trees is slow
            described = np.vstack([self._described(v, s)[own] for v, s, own in asked])
            for fold, bends in enumerate(self.bends):
                rows = gaps | (self.folds[steps] == fold)
                found[fold, rows] += np.mean([bend(described[rows]) for bend in bends], axis=0)
        return np.where(gaps, found.mean(axis=0), found[self.folds[steps], np.arange(steps.size)])

    def _straight(self, values: Floats) -> Floats:
        return np.hstack([self.calendar, values - values.mean(axis=0)])

    def _described(self, values: Floats, station: int) -> Floats:
        frame = self.drivers.frame
        amounts = np.sign(values) * np.abs(values) ** (1 / self.drivers.powers)
        pasts = [remembered(amounts, steps) for steps in MEMORIES]
        changes = np.diff(np.pad(values, ((1, 1), (0, 0)), "edge"), axis=0)
        own = np.nanmean(frame.z[:, station]), np.nanstd(frame.z[:, station]), station
        phases = 2 * np.pi * frame.hours[:, None] / [YEAR, YEAR, 24] + [0, 0.8, 0]
        columns = [values, *pasts, amounts - pasts[1], changes[1:], changes[:-1]]
        columns += [np.sin(phases), np.cos(phases), np.tile(np.array(own), (len(values), 1))]
        return np.hstack(columns).round(6).astype(np.float32)


def _calendar(frame: Frame) -> Floats:
    """A level, and harmonics of the day and the year, where the record shows them; and products."""
    step = np.median(np.diff(frame.hours))

    def harmonics(period: float, most: int) -> Floats:
        angles = 2 * np.pi / period * frame.hours[:, None] * np.arange(1, most + 1)
        angles = angles[:, : int(period / step / 2.1)]
        return np.column_stack([np.ones(len(angles)), np.sin(angles), np.cos(angles)])

    day, year = harmonics(24, 2), harmonics(YEAR, 3 if has_seasons(frame) else 0)
    return (day[:, :, None] * year[:, None]).reshape(len(day), -1)
