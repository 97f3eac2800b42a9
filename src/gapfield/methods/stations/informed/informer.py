"""Correct the autoregression's guesses by covariates, and by the time of year.

If y = b x + u, the error in filling y is b times the error that the same fill would make in x,
plus the error in u. And x's is known. So every covariate is hidden where the record is, filled as
the record is, and its error is a clue. Another is the response to all of them together, with its
own residuals filled. The rehearsals show what each clue is worth. Covariates that tell nothing
there are dropped, and the result is then exactly that without them.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.optimize import nnls

from gapfield.core.arrays import Floats, Ints
from gapfield.core.workers import Each
from gapfield.methods.stations.autoregression import model
from gapfield.methods.stations.autoregression.conditional import conditional_mean
from gapfield.methods.stations.autoregression.scene import steps_either_way
from gapfield.methods.stations.autoregression.tasks import Solved
from gapfield.methods.stations.informed import learners
from gapfield.methods.stations.informed.drivers import Drivers, completed, remembered
from gapfield.methods.stations.informed.learners import FOLDS, Predict
from gapfield.methods.stations.informed.response import Response, has_seasons

SURE, LIKELY = 4.0, 2.5  # t statistics: if any covariate is sure to help, the likely ones stay too
LEAST_GAIN = 0.005
SCREENING_CELLS, FEWEST_CELLS, MOST_CELLS = 60_000, 5_000, 80_000  # the last two for trees
REACHES = (6, 48, 336)  # steps either side of a gap, over which the response's bias is taken
RESIDUAL_SHRINKAGE = 4.0


class Clues(NamedTuple):
    """A row for each cell. The first of `shifts` is the whole way to the response's own fill."""

    shifts: Floats
    context: Floats


@dataclass
class Informer:
    covariates: Floats | None
    bending: bool  # whether it may use trees and networks
    seed: int
    chosen: dict[str, Any] = field(default_factory=dict)

    def __call__(
        self, trials: list[Solved], each: Each
    ) -> tuple[list[Solved], Callable[[Solved], Solved]]:
        frame = trials[0].task.frame
        drivers = self._screened(Drivers.of(frame, self.covariates), trials, each)
        if not drivers.numbers.size and not has_seasons(frame):
            return trials, lambda solved: solved
        folds = learners.folds_of(frame.wanted)
        response = Response.of(drivers, folds, self.bending, self.seed, each)
        values, steps = completed(drivers.values), len(frame.z)

        def foresee(stations: Ints) -> Floats:
            every = np.ones((steps, stations.size), bool)
            return response.at(values[:, stations], stations, every).reshape(-1, steps).T

        count = min(frame.stations.size, 1 + frame.z.size // SCREENING_CELLS)
        foreseen = each(
            foresee, np.array_split(np.arange(frame.stations.size), count), "Foreseeing"
        )
        describe = partial(self._clues, response, np.hstack(foreseen))
        clues = Clues(*map(np.concatenate, zip(*each(describe, trials, "Gathering clues"))))
        errors = np.concatenate([trial.task.truth - trial.guess.centre for trial in trials])
        cell_folds = np.concatenate([folds[trial.task.steps] for trial in trials])
        bending = self.bending and drivers.numbers.size > 0
        shift, rehearsed = _learnt(clues, errors, cell_folds, bending, self.seed, each)
        if np.abs(errors - rehearsed).sum() >= (1 - LEAST_GAIN) * np.abs(errors).sum():
            return trials, lambda solved: solved
        self.chosen |= {"annual_cycle": True} if has_seasons(frame) else {}
        self.chosen |= {"covariates_used": drivers.numbers.size} if drivers.numbers.size else {}
        parts = np.split(rehearsed, np.cumsum([trial.task.steps.size for trial in trials])[:-1])
        return list(map(_shifted, trials, parts)), lambda s: _shifted(s, shift(describe(s)))

    def _screened(self, drivers: Drivers, trials: list[Solved], each: Each) -> Drivers:
        if self.covariates is not None:
            self.chosen["covariates_used"] = 0
        if not drivers.numbers.size:
            return drivers
        sizes = np.cumsum([trial.task.steps.size for trial in trials])
        trials = trials[: 1 + np.searchsorted(sizes, SCREENING_CELLS)]

        def clues(trial: Solved) -> Floats:
            """Of each covariate, its past, and its square, for a tie that is not a line."""
            seen = drivers.seen_by(trial.task, self.seed)
            values = completed(seen)
            forms = values, remembered(values, 3), np.square(values - values.mean(axis=0))
            present = trial.task.pick(np.isfinite(seen))
            return np.hstack([trial.task.pick(_misses(trial, form)) * present for form in forms])

        errors = np.concatenate([trial.task.truth - trial.guess.centre for trial in trials])
        steps = np.concatenate([trial.task.steps for trial in trials])
        ties = learners.strength(np.vstack(each(clues, trials, "Screening")), errors, steps)
        ties = ties.reshape(3, -1).max(axis=0)
        return drivers.keeping((ties > LIKELY) & (ties.max() > SURE))

    def _clues(self, response: Response, foreseen: Floats, solved: Solved) -> Clues:
        task, fit, pick = solved.task, solved.fit, solved.task.pick
        frame, t, i = task.frame, task.steps, task.columns
        seen = response.drivers.seen_by(task, self.seed)
        values, foreseen = completed(seen), foreseen[:, task.stations]
        lost = np.isnan(seen) & np.isfinite(response.drivers.values[:, task.stations])
        stale = np.zeros(lost.shape[:2], bool)
        stale[t, i] = np.isin(i, np.nonzero(lost)[1])
        if stale.any():
            foreseen.T[stale.T] = response.at(values, task.stations, stale)
        rest = np.where(fit.seen, fit.filled - foreseen, np.nan)
        anchored = (
            foreseen + model.fit(rest, frame.hours, RESIDUAL_SHRINKAGE, frame.teaching).filled
        )
        present = np.isfinite(seen)
        misses = _misses(solved, values) * present
        since, until = steps_either_way(~fit.seen)
        shifts = np.column_stack(
            [
                *(pick(other - fit.filled) for other in (anchored, foreseen)),
                *_biases(np.nan_to_num(rest), foreseen, solved, pick(since), pick(until)),
                pick(_misses(solved, foreseen[..., None])),
                pick(misses),
                pick(_misses(solved, remembered(values, 3)) * present),
            ]
        )
        depth = pick(np.minimum(since, until))[:, None]
        shares = [np.ones(depth.shape), depth**-0.5]
        shares += [pick(~present).mean(axis=1, keepdims=True)] if present.size else []
        beside = [misses[(t + lag).clip(0, len(misses) - 1), i] for lag in (-1, 1)]
        common = values.mean(axis=1, keepdims=True)
        fields = [uniform_filter1d(misses, 7, axis=0), values, values - common, present, foreseen]
        fields += [fit.filled, fit.filled - fit.filled.mean(axis=1, keepdims=True), since, until]
        context = [shifts, *beside, common[t, 0], *map(pick, fields), solved.guess.above]
        context += [model.cycle(frame.hours)[t], task.cells[1]]
        return Clues(
            np.hstack([shifts * share for share in shares], dtype=np.float32),
            np.column_stack(context).astype(np.float32),
        )


def _misses(solved: Solved, fields: Floats) -> Floats:
    """The errors of the record's own fill, were it to fill these (step, station, variable)."""
    law, gaps = solved.fit.law, ~solved.fit.seen
    law = law._replace(offset=np.zeros_like(law.offset))
    cycle = np.column_stack([np.ones(len(gaps)), model.cycle(solved.task.frame.hours)])
    flat = fields.reshape(len(fields), -1)
    misses = (flat - cycle @ (np.linalg.pinv(cycle) @ flat)).reshape(fields.shape)
    for anomalies in np.moveaxis(misses, -1, 0):
        anomalies -= conditional_mean(anomalies, gaps, law)
    return misses


def _biases(rest: Floats, foreseen: Floats, solved: Solved, since: Ints, until: Ints) -> Floats:
    """What the response missed round each gap, as an offset and in proportion to itself."""
    t, i = solved.task.steps, solved.task.columns
    height = foreseen - np.quantile(foreseen, 0.1, axis=0)
    terms = np.stack([rest, np.ones(rest.shape), rest * height, height**2]) * solved.fit.seen
    sums = np.cumsum(np.pad(terms, ((0, 0), (1, 0), (0, 0))), axis=1)
    found = []
    for reach in REACHES:
        ends = (e.clip(0, len(rest)) for e in (t + until + reach, t - since - reach + 1))
        offset, count, product, square = sums[:, next(ends), i] - sums[:, next(ends), i]
        found += [offset / (count + 2)]
        found += [height[t, i] * product / (square + 3 * np.mean(height**2) + 1e-12)]
    return np.array(found)


def _learnt(
    clues: Clues, errors: Floats, folds: Ints, bending: bool, seed: int, each: Each
) -> tuple[Callable[[Clues], Floats], Floats]:
    """The shift of a guess; and that of each rehearsed one, by fits that never saw its fold.

    It is a blend of three offers: the response's fill, a line through the clues, and trees on top.
    """
    taught = np.random.default_rng(seed).random(errors.size) < MOST_CELLS / errors.size

    def offers(fold: int) -> Callable[[Clues], Floats]:
        rows = taught & (folds != fold)
        rows = rows if rows.any() else taught
        line = learners.linear(clues.shifts[rows].astype(float), errors[rows], robust=True)
        bend: Predict | None = None
        if bending and rows.sum() >= FEWEST_CELLS:
            straight = line(clues.shifts[rows])
            limit = np.quantile(np.abs(errors[rows] - straight), 0.97)
            rest = (errors[rows] - straight).clip(-limit, limit)
            inputs = np.column_stack([clues.context[rows], straight])
            bend = learners.trees(inputs, rest, seed + fold, min_samples_leaf=100)

        def offer(new: Clues) -> Floats:
            straight = line(new.shifts)
            bent = bend(np.column_stack([new.context, straight])) if bend else 0
            return np.column_stack([new.shifts[:, 0], straight, straight + bent])

        return offer

    members, rehearsed = (
        each(offers, range(FOLDS), "Weighing the clues"),
        np.zeros((errors.size, 3)),
    )
    for fold, member in enumerate(members):
        rehearsed[folds == fold] = member(Clues(*(part[folds == fold] for part in clues)))
    blend = nnls(rehearsed, errors)[0]
    blend /= max(blend.sum(), 1)
    return (
        lambda new: np.mean([member(new) for member in members], axis=0) @ blend,
        rehearsed @ blend,
    )


def _shifted(solved: Solved, shift: Floats) -> Solved:
    centre, filled = solved.guess.centre + shift, solved.fit.filled.copy()
    filled[solved.task.steps, solved.task.columns] = centre
    fit, guess = solved.fit._replace(filled=filled), solved.guess._replace(centre=centre)
    return replace(solved, fit=fit, guess=guess)
