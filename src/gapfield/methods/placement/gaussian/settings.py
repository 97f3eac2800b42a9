"""Choose the model's settings for a given network, on contiguous blocks of its own history."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from gapfield.core.arrays import Floats, Ints
from gapfield.methods.placement.gaussian.field import Field
from gapfield.methods.placement.history import History
from gapfield.methods.placement.outages import outages

FOLDS = 4
MANY_SENSORS = 500  # with more, every other fold has to do
MOST_SITES = 500
MOST_SNAPSHOTS = 1500
MOST_OUTAGES, SOLVING = 40, 1e8  # in one fold: sets of working sensors, and their cubed sizes
MARGIN = 0.999  # a smaller gain is no reason to leave the safer default
LADDERS = {
    "taper": (0.0, 0.1, 0.35, 0.6, 0.9),
    "nugget": (1e-7, 1e-5, 1e-3, 0.02, 0.1, 0.5),
}
DISTANCE_LADDERS = {"blend": (0.0, 0.05, 0.2, 0.4, 0.7), "reach": (0.125, 0.25, 0.5, 1.0, 2.0)}


class Settings(NamedTuple):
    root: bool
    taper: float = 0.35
    blend: float = 0.2
    reach: float = 1.0
    nugget: float = 1e-3


def validated(
    history: History,
    sensors: Ints,
    weights: Floats,
    noise: Floats,
    places: Floats | None,
    start: Settings,
    modes: int | None,
    seed: int,
) -> tuple[Settings, float]:
    """The best settings near `start`, and their squared error over the one that they predict."""
    rng = np.random.default_rng(seed)
    scored = np.setdiff1d(np.flatnonzero(history.observed.any(axis=0) & (weights > 0)), sensors)
    if not len(scored) or len(history.values) < FOLDS:
        return start, 1.0
    scored = rng.choice(scored, MOST_SITES, replace=False) if len(scored) > MOST_SITES else scored
    sites, first = np.concatenate([sensors, scored]), np.arange(len(sensors))
    rows = slice(None, None, -(-len(history.values) // MOST_SNAPSHOTS))
    values = history.values[rows, sites].astype(float)
    counted = history.observed[rows, sites] * weights[sites]
    counted[:, first] = 0
    readings = values[:, first] + noise[sensors] * rng.standard_normal((len(values), len(first)))
    readings[~history.observed[rows, sensors]] = np.nan  # a filled one would know the answers
    folds = np.array_split(np.arange(len(values)), FOLDS)[:: 2 if len(first) > MANY_SENSORS else 1]
    tests = [_affordable(fold, readings) for fold in folds]
    rest = [slice(len(first), len(sites))]
    near = None if places is None else places[sites]

    @cache
    def fitted(root: bool) -> list[Field]:
        past = (np.delete(values, fold, axis=0) for fold in folds)
        return [Field.fit(v, history.doubt[sites], noise[sites], root, modes) for v in past]

    def fields(settings: Settings) -> Iterator[tuple[Field, Ints]]:
        for field, test in zip(fitted(settings.root), tests):
            yield replace(field, places=near, **settings._asdict()), test

    @cache
    def squared_errors(settings: Settings) -> Floats:
        misses = (
            counted[test]
            * np.square(field.conditional_mean(first, readings[test], rest) - values[test])
            for field, test in fields(settings)
        )
        return np.concatenate([miss.sum(axis=1) for miss in misses])

    best = _descended(start, lambda settings: np.sqrt(squared_errors(settings)).sum())
    predicted = sum(
        counted[test[group]].sum(axis=0) @ np.square(field.uncertainty(first[up]))
        for field, test in fields(best)
        for group, up in outages(readings[test])
    )
    return best, float(squared_errors(best).sum() / predicted) if predicted else 1.0


def _affordable(fold: Ints, readings: Floats) -> Ints:
    """The fold's snapshots that have readings; fewer, if each set of working sensors is new."""
    groups = outages(readings[fold])
    most = int(np.clip(SOLVING / readings.shape[1] ** 3, 2, MOST_OUTAGES))
    kept = groups[:: max(1, -(-len(groups) // most))]
    return fold[[row for rows, _ in kept for row in rows]]


def _descended(start: Settings, loss: Callable[[Settings], float]) -> Settings:
    """Step along each ladder in turn while that helps, until none does."""
    ladders: dict[str, tuple[Any, ...]] = {"root": (False, True)} if start.root else {}
    ladders |= LADDERS | (DISTANCE_LADDERS if start.blend else {})
    best, before = start, None
    while best != before:
        before = best
        for (name, ladder), step in product(ladders.items(), (-1, 1)):
            rung = ladder.index(getattr(best, name))
            for value in ladder[rung::step][1:]:
                if loss(rival := best._replace(**{name: value})) >= MARGIN * loss(best):
                    break
                best = rival
    return best
