"""What `auto` does with rain: estimate each gap's mean, then make weather of the means.

1. Rehearse on copies of the record's gaps.
2. Blend several estimates of the amount, and let boosted trees scale the blend.
3. Learn from the rehearsals what falls when so much is expected: that gives odds and bounds.
4. Make as many fills dry or light as the odds say, and give the rest of the total to the others.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from scipy.optimize import nnls

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.workers import Each, workers
from gapfield.methods.contract import Estimate, Stations
from gapfield.methods.stations import auto
from gapfield.methods.stations.autoregression.filling import FEWEST_STEPS
from gapfield.methods.stations.autoregression.frame import Frame, Scale
from gapfield.methods.stations.autoregression.tasks import Budget, real_tasks, rehearsals
from gapfield.methods.stations.autoregression.unobserved import with_unobserved
from gapfield.methods.stations.informed import learners
from gapfield.methods.stations.informed.drivers import Drivers
from gapfield.methods.stations.informed.informer import LIKELY, SURE
from gapfield.methods.stations.linear import interpolate
from gapfield.methods.stations.rainfall.clues import Clues, clues_of, covariate_clues
from gapfield.methods.stations.rainfall.outlook import Outlook

BUDGET = Budget(cells=100_000, rehearsals=40)
FEWEST_WET, FEWEST_WET_FOR_TREES = 5, 500  # readings
DRIZZLE = 0.01  # of the mean amount: no estimate is less, so that any can be scaled


def fill(record: Stations, *, effort: float = 1.0, seed: int = 0) -> Estimate:
    amounts = replace(record, values=np.maximum(record.values, 0))
    modelled, wet = np.nansum(amounts.values, axis=0) > 0, amounts.values[amounts.values > 0]
    enough = len(record.values) >= FEWEST_STEPS and wet.size >= FEWEST_WET and np.ptp(wet) > 0
    if not (enough and record.wanted[:, modelled].any() and 0 <= effort <= 10):
        return auto.fill(record, effort=effort, seed=seed)
    frame, unit = _frame(amounts, modelled), np.nanmean(amounts.values)
    real, rng = real_tasks(frame), np.random.default_rng(seed)
    if not (trials := rehearsals(real, BUDGET, rng)):
        return auto.fill(record, effort=effort, seed=seed)
    truth = np.concatenate([trial.truth for trial in trials])
    steps = np.concatenate([trial.steps for trial in trials])
    drivers, folds = Drivers.of(frame, record.covariates), learners.folds_of(frame.wanted)[steps]
    with workers() as each:
        known, asked = (Clues.joined(each(clues_of, t, "Rehearsing")) for t in (trials, real))
        if drivers.numbers.size:
            errors = truth - known.amounts @ _blend(known.amounts, truth)
            told = Clues.joined([covariate_clues(drivers, trial, seed) for trial in trials])
            ties = learners.strength(told.context[:, : drivers.numbers.size], errors, steps)
            drivers = drivers.keeping((ties > LIKELY) & (ties.max() > SURE))
        if drivers.numbers.size:
            more = partial(covariate_clues, drivers, seed=seed)
            known = known.beside(Clues.joined(list(map(more, trials))))
            asked = asked.beside(Clues.joined(list(map(more, real))))
        bending = effort > 0 and wet.size >= FEWEST_WET_FOR_TREES
        rehearsed, means = _means(known, truth, folds, asked, bending, seed, each)

    outlook = Outlook(rehearsed, truth, wet.min() / unit)
    rows, stations = map(np.concatenate, zip(*(task.cells for task in real)))
    base = interpolate(amounts.values, record.hours)  # for gauges that have seen no rain

    def placed(values: Floats) -> Floats:
        field = base.copy()
        field[frame.rows[rows], frame.stations[stations]] = unit * values
        return field

    columns = np.concatenate([trial.columns for trial in trials])
    cuts = np.flatnonzero((np.diff(steps) != 1) | (np.diff(columns) != 0)) + 1
    chosen = {"method": "rainfall" + "+trees" * bending, "neighbourhoods": len(real)}
    chosen |= {} if record.covariates is None else {"covariates_used": drivers.numbers.size}
    estimate = Estimate(
        placed(outlook.weather(means, stations, rng)),
        lambda level: placed(outlook.quantile(means, level)),
        chosen,
    )
    runs = np.split(outlook.scores(rehearsed, truth, rng), cuts)
    return replace(with_unobserved(amounts, estimate), runs=runs)


def _frame(record: Stations, modelled: Bools) -> Frame:
    """In units of the mean amount, and not transformed."""
    frame, count = Frame.of(record, modelled, np.ones(len(record.hours), bool)), modelled.sum()
    scale = Scale(1.0, np.zeros(count), np.full(count, np.nanmean(record.values)))
    z = record.values[frame.rows][:, frame.stations] / scale.spread
    return replace(frame, z=np.where(np.isnan(frame.z), np.nan, z), scale=scale)


def _blend(amounts: Floats, truth: Floats) -> Floats:
    """Errors grow with the amount, so each is weighed by it."""
    weights = 1 / np.sqrt(np.median(amounts, axis=1) + 0.3)
    return nnls(amounts * weights[:, None], truth * weights, maxiter=1000)[0]


def _means(
    known: Clues, truth: Floats, folds: Ints, asked: Clues, bending: bool, seed: int, each: Each
) -> tuple[Floats, Floats]:
    """Of the rehearsed cells, each by fits that never saw its fold; and of the real gaps."""

    def member(fold: int) -> tuple[Floats, Floats]:
        rows = (folds != fold) | (not truth[folds != fold].any())
        blend = _blend(known.amounts[rows], truth[rows])
        own, real = (clues.amounts @ blend + DRIZZLE for clues in (known, asked))
        if not (bending and truth[rows].any()):
            return own[folds == fold], real
        inputs = known.relative_to(own)
        settings = {"loss": "poisson", "max_leaf_nodes": 8, "max_iter": 80}
        settings |= {"min_samples_leaf": 200, "l2_regularization": 30}
        factor = learners.trees(
            inputs[rows], (truth / own)[rows], seed + fold, own[rows], **settings
        )
        return own[folds == fold] * factor(inputs[folds == fold]), real * factor(
            asked.relative_to(real)
        )

    members, rehearsed = each(member, range(learners.FOLDS), "Learning"), np.zeros(truth.size)
    for fold, (own, _) in enumerate(members):
        rehearsed[folds == fold] = own
    return rehearsed, np.mean([real for _, real in members], axis=0)
