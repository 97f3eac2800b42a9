"""The steps that `var` and `auto` share: rehearse, settle the first stage, fill and calibrate."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.workers import Each, workers
from gapfield.methods.contract import Estimate, Stations
from gapfield.methods.stations.autoregression.calibration import Guess, conformal_quantile, pools
from gapfield.methods.stations.autoregression.frame import Frame
from gapfield.methods.stations.autoregression.tasks import (
    Budget,
    Solved,
    Task,
    real_tasks,
    rehearsals,
)
from gapfield.methods.stations.autoregression.unobserved import with_unobserved
from gapfield.methods.stations.linear import interpolate

FEWEST_STEPS = 6
SHRINKAGES = (1.0, 0.02, 4.0, 20.0)
TUNING_CELLS, TUNING_TRIALS = 10_000, 12
ENOUGH_RUNS = 100_000

# Improves the first stage's guesses in the trials, and gives the means to do so in the real gaps.
Inform = Callable[[list[Solved], Each], tuple[list[Solved], Callable[[Solved], Solved]]]


class Choice(NamedTuple):
    """A way to fill, and how it did on the rehearsed cells."""

    name: str
    guess: Callable[[Solved], Guess]
    rehearsed: Guess
    fair: Bools  # the rehearsed cells that it did not learn from


@dataclass(frozen=True)
class Rehearsed:
    trials: list[Solved]
    rng: np.random.Generator
    each: Each

    def choice(self, name: str, guess: Callable[[Solved], Guess]) -> Choice:
        rehearsed = Guess.joined([guess(trial) for trial in self.trials])
        return Choice(name, guess, rehearsed, np.ones(rehearsed.centre.size, bool))

    def first_stage(self) -> Choice:
        return self.choice("var", lambda solved: solved.guess)

    def losses(self, choice: Choice) -> Floats:
        ends = np.cumsum([trial.task.steps.size for trial in self.trials])
        parts = zip(self.trials, np.split(choice.rehearsed.centre, ends[:-1]))
        return np.concatenate([trial.task.losses(centre) for trial, centre in parts])


def fill_by(
    record: Stations,
    choose: Callable[[Rehearsed], Choice],
    budget: Budget,
    teaching: Bools,
    seed: int,
    inform: Inform | None = None,
) -> Estimate:
    """Fill in the way that `choose` picks, learning only from the `teaching` rows."""
    record = record.hiding(record.wanted)  # infinities are gaps too
    estimate, modelled = _interpolated(record), _varying(record)
    if len(record.values) >= FEWEST_STEPS and record.wanted[:, modelled].any():
        frame, rng = Frame.of(record, modelled, teaching), np.random.default_rng(seed)
        real = real_tasks(frame)
        if tasks := rehearsals(real, budget, rng):
            with workers() as each:
                shrinkage = _best_shrinkage(tasks, each)
                solve = partial(Solved.of, shrinkage=shrinkage)
                trials = each(solve, tasks, "Rehearsing")
                trials, informed = inform(trials, each) if inform else (trials, lambda same: same)
                choice = choose(Rehearsed(trials, rng, each))
                guesses = each(lambda task: choice.guess(informed(solve(task))), real, "Filling")
            chosen: dict[str, Any] = {
                "method": choice.name,
                "transform": "none" if frame.scale.power == 1 else "sqrt",
                "shrinkage": shrinkage,
                "neighbourhoods": len(real),
            }
            guess, scores = Guess.joined(guesses), _scores(tasks, choice)
            estimate = _calibrated(estimate.value, real, guess, scores)
            estimate = replace(estimate, chosen=chosen, runs=_runs(trials))
    return _bounded(with_unobserved(record, estimate), record)


def _varying(record: Stations) -> Bools:
    """The stations to model. One that shows the same value three times or more is a constant."""
    counts = record.observed.sum(axis=0)
    changes = np.fmax.reduce(record.values) > np.fmin.reduce(record.values)
    return changes | (changes.any() & (counts > 0) & (counts < 3))


def _interpolated(record: Stations) -> Estimate:
    """With nothing to rehearse on, the errors are taken to be as large as the record's changes."""
    value = interpolate(record.values, record.hours)
    changes = np.concatenate([np.diff(v[np.isfinite(v)]) for v in record.values.T[:1000]])
    errors = np.sort(np.r_[0, changes, -changes])

    def quantile(level: float) -> Floats:
        return value + conformal_quantile(errors, level) * record.wanted

    return Estimate(value, quantile, {"method": "linear"})


def _best_shrinkage(tasks: list[Task], each: Each) -> float:
    enough = 1 + int(np.searchsorted(np.cumsum([t.steps.size for t in tasks]), TUNING_CELLS))

    def loss(shrinkage: float) -> float:
        few = tasks[: min(enough, TUNING_TRIALS)]
        return sum(task.losses(Solved.of(task, shrinkage).guess.centre).sum() for task in few)

    return SHRINKAGES[np.argmin(each(loss, SHRINKAGES, "Tuning"))]


def _scores(tasks: list[Task], choice: Choice) -> list[Floats]:
    scores = choice.rehearsed.scores(np.concatenate([task.truth for task in tasks]))
    classes = np.concatenate([task.classes for task in tasks])
    return pools(scores[choice.fair], classes[choice.fair])


def _runs(trials: list[Solved]) -> list[Floats]:
    """The first stage's scores along each rehearsed run of gaps at one station."""
    runs: list[Floats] = []
    for trial in trials:
        if len(runs) >= ENOUGH_RUNS:
            break
        task = trial.task
        cuts = np.flatnonzero((np.diff(task.steps) != 1) | (np.diff(task.columns) != 0)) + 1
        scores = trial.guess.scores(task.truth)
        runs += [scores[start:stop] for start, stop in pairwise([0, *cuts.tolist(), scores.size])]
    return runs


def _calibrated(base: Floats, real: list[Task], guess: Guess, scores: list[Floats]) -> Estimate:
    frame, classes = real[0].frame, np.concatenate([task.classes for task in real])
    steps, stations = map(np.concatenate, zip(*(task.cells for task in real)))
    cells: tuple[Ints, Ints] = frame.rows[steps], frame.stations[stations]
    scale = frame.scale

    def placed(z: Floats) -> Floats:
        field = base.copy()
        field[cells] = scale.back(z, stations)
        return field

    def quantile(level: float) -> Floats:
        return placed(guess.at(np.array([conformal_quantile(s, level) for s in scores])[classes]))

    return Estimate(placed(guess.centre), quantile)


def _bounded(estimate: Estimate, record: Stations) -> Estimate:
    """Data that are never negative stay so, and the estimate lies within every interval."""
    floor = -np.inf if (record.values < 0).any() else 0
    value, unbounded = np.maximum(estimate.value, floor), estimate.quantile
    assert unbounded is not None

    def quantile(level: float) -> Floats:
        low, high = (value if level >= 0.5 else floor), (value if level <= 0.5 else np.inf)
        return np.clip(unbounded(level), low, high)

    return replace(estimate, value=value, quantile=quantile)
