"""The default for station records: an autoregression, corrected by a small neural network.

1. Copy the record's own gaps to places where the values are known.
2. Fill them by the vector autoregression of `var`, and by simpler rivals.
3. Given enough data, train networks on the autoregression's errors there.
4. Fill the real gaps in whichever way did best, with intervals from its errors on like gaps.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from gapfield.core.arrays import Bools, Floats
from gapfield.core.errors import InputError
from gapfield.methods.contract import Estimate, Stations
from gapfield.methods.stations import var
from gapfield.methods.stations.autoregression import correction, covariance
from gapfield.methods.stations.autoregression.calibration import Guess
from gapfield.methods.stations.autoregression.correction import Course
from gapfield.methods.stations.autoregression.filling import Choice, Inform, Rehearsed, fill_by
from gapfield.methods.stations.autoregression.network import DEEP, LIGHT
from gapfield.methods.stations.autoregression.tasks import Budget, Solved
from gapfield.methods.stations.informed.informer import Informer
from gapfield.methods.stations.linear import interpolate

FEWEST_VALUES = 4_000  # with fewer, a network has nothing to learn
MANY_VALUES = 100_000
MOST_VALUES = 240_000  # with more, the learning takes no longer
EXAMPLES_PER_VALUE, VALUES_PER_STEP, VALUES_PER_REHEARSAL = 3, 90, 600
DEEP_FROM = 2  # light networks learn no more from a greater effort


def fill(record: Stations, *, effort: float = 1.0, seed: int = 0) -> Estimate:
    """`effort` scales the networks' examples and training; 0 leaves them out, 2 deepens them."""
    if not 0 <= effort <= 10:
        raise InputError(f"effort must lie between 0 and 10, not {effort}")
    informer = Informer(record.covariates, effort > 0, seed)
    estimate = taught_by(record, np.ones(len(record.hours), bool), effort, seed, informer)
    return replace(estimate, chosen=estimate.chosen | informer.chosen)


def taught_by(
    record: Stations, rows: Bools, effort: float, seed: int, inform: Inform | None = None
) -> Estimate:
    """Fit and calibrate on those rows alone; the values in the others serve only as inputs."""
    values = effort * min(record.observed[rows].sum(), MOST_VALUES)
    if values < FEWEST_VALUES:
        return fill_by(record, _best_simple, var.BUDGET, rows, seed, inform)
    budget = Budget(EXAMPLES_PER_VALUE * values, 16 + int(values / VALUES_PER_REHEARSAL))
    return fill_by(
        record, partial(_best, course=_course(values, effort)), budget, rows, seed, inform
    )


def _course(values: float, effort: float) -> Course:
    """On a short record a network's own noise matters most, and on a long one its training."""
    steps = 150 + int(values / VALUES_PER_STEP)
    if effort >= DEEP_FROM:
        return Course(4, DEEP, steps * 2 // 3, outages=1.5)
    return Course(2, LIGHT, steps) if values > MANY_VALUES else Course(4, LIGHT, steps * 2 // 3)


def _best(rehearsed: Rehearsed, course: Course) -> Choice:
    simple = _best_simple(rehearsed)
    if simple.fair.size < FEWEST_VALUES:
        return simple
    corrector, fair, guess = correction.train(
        rehearsed.trials, course, rehearsed.rng, rehearsed.each
    )
    halfway = Choice(
        "var+network",
        lambda solved: _halfway(solved.guess, corrector(solved)),
        _halfway(rehearsed.first_stage().rehearsed, guess),
        fair,
    )
    choices = simple, halfway, Choice("var+network", corrector, guess, fair)
    return min(choices, key=lambda choice: rehearsed.losses(choice)[fair].sum())


def _halfway(first: Guess, corrected: Guess) -> Guess:
    """Networks that had little to learn from may be right in direction but overshoot."""
    return corrected._replace(centre=(first.centre + corrected.centre) / 2)


def _best_simple(rehearsed: Rehearsed) -> Choice:
    task = rehearsed.trials[0].task
    rivals: dict[str, Callable[[Floats], Floats]] = {
        "linear": partial(interpolate, hours=task.frame.hours)
    }
    if covariance.affordable(*task.frame.z.shape):
        rivals["covariance"] = covariance.expected
    choices = [rehearsed.choice(name, partial(_by_rival, rival)) for name, rival in rivals.items()]
    return min(rehearsed.first_stage(), *choices, key=lambda c: np.sum(rehearsed.losses(c)))


def _by_rival(rival: Callable[[Floats], Floats], solved: Solved) -> Guess:
    """Rivals work on the untransformed values, and borrow the first stage's sizes of error."""
    task, scale = solved.task, solved.task.frame.scale
    filled = rival(scale.back(task.z, task.stations))
    return solved.guess._replace(centre=scale.forward(task.pick(filled), task.cells[1]))
