"""The second stage: networks learn the first stage's errors on rehearsed gaps."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from gapfield.core.arrays import Bools, Floats
from gapfield.core.distances import planar_km
from gapfield.core.gaps import run_lengths
from gapfield.core.workers import Each
from gapfield.methods.stations.autoregression.calibration import Guess
from gapfield.methods.stations.autoregression.features import VIEWS, Describer, Features
from gapfield.methods.stations.autoregression.network import Network, Shape
from gapfield.methods.stations.autoregression.scene import acquaintance, depths, steps_either_way
from gapfield.methods.stations.autoregression.tasks import Solved

FOLDS = 10  # each network is denied one fold of the times, and is judged there
MOST_EXAMPLES = 1_200_000  # a sample of many rehearsals teaches more than the whole of a few
NARROWEST = 0.02
CHUNK = 512


@dataclass(frozen=True)
class Corrector:
    networks: list[Network]

    def __call__(self, solved: Solved) -> Guess:
        """The mean over all networks and all views."""
        opinions = []
        for view in VIEWS:
            batches = _describer(solved, view).batches(solved.task.steps, solved.task.columns)
            quantiles = np.concatenate([_predict(self.networks, batch) for batch in batches])
            opinions.append(_upright(quantiles, view[1]))
        return _corrected(solved.guess, np.mean(opinions, axis=0), _trust(solved))


class Course(NamedTuple):
    """How many networks of what shape are trained for how many steps."""

    members: int
    shape: Shape
    steps: int
    outages: float = 0.5  # a whole outage's odds at one station, over those of a lone gap


def train(
    trials: list[Solved], course: Course, rng: np.random.Generator, each: Each
) -> tuple[Corrector, Bools, Guess]:
    """The corrector; which of the trials' cells a network never saw; and its guesses of those."""
    share = MOST_EXAMPLES / sum(trial.task.steps.size for trial in trials)
    picks = [rng.random(trial.task.steps.size) < share for trial in trials]
    views = [VIEWS[index % len(VIEWS)] for index in range(len(trials))]
    parts = each(lambda job: _examples(*job), list(zip(trials, picks, views)), "Describing gaps")
    examples = Features(*map(np.concatenate, zip(*parts)))
    del parts
    picked, signs = np.concatenate(picks), np.repeat([v[1] for v in views], [*map(np.sum, picks)])
    first = Guess.joined([trial.guess for trial in trials])
    errors = first.scores(np.concatenate([trial.task.truth for trial in trials]))[picked] * signs
    odds = np.concatenate([_odds(trial, course.outages) for trial in trials])[picked]
    folds = np.concatenate([*map(_folds, trials)])[picked]
    quantiles = np.zeros((errors.size, 3))

    def member(streams: list[np.random.Generator], fold: int) -> Network:
        unseen, own = folds == fold, streams[fold]
        network = Network(examples, course.shape, own)
        network.train(examples, errors.astype(np.float32), odds * ~unseen, course.steps, own)
        quantiles[unseen] = _predict([network], examples.rows(np.flatnonzero(unseen)))
        return network

    networks = each(partial(member, rng.spawn(course.members)), range(course.members), "Training")
    fair, everywhere = picked.copy(), np.zeros((picked.size, 3))
    fair[picked], everywhere[picked] = folds < course.members, _upright(quantiles, signs[:, None])
    return (
        Corrector(networks),
        fair,
        _corrected(first, everywhere, np.concatenate([*map(_trust, trials)])),
    )


def _describer(solved: Solved, view: tuple[int, int]) -> Describer:
    """Stations are told apart by name only in an undivided network."""
    frame, stations = solved.task.frame, solved.task.stations
    lon, lat, places = frame.lon[stations], frame.lat[stations], np.zeros((stations.size, 2))
    if np.isfinite(lon + lat).any():
        places = np.nan_to_num(planar_km(lon, lat))
    tags = np.eye(stations.size, stations.size if stations.size == frame.stations.size else 0)
    return Describer(solved.fit, frame.hours, places / (places.std() + 1e-9), tags, view)


def _examples(trial: Solved, picked: Bools, view: tuple[int, int]) -> Features:
    batches = _describer(trial, view).batches(trial.task.steps[picked], trial.task.columns[picked])
    return Features(*map(np.concatenate, zip(*batches)))


def _odds(trial: Solved, outages: float) -> Floats:
    """Costly misses are drawn more often, and times with no station less often.

    The cells of one outage all repeat one lesson, which a network would learn by heart.
    """
    task, guess = trial.task, trial.guess
    scale, stations = task.frame.scale, task.cells[1]
    low, high = (scale.back(guess.centre + k * guess.above, stations) for k in (0, 1))
    cost = (high - low) / scale.spread[stations] ** (1 / scale.power) + 1e-12
    outage = run_lengths(trial.fit.seen.sum(axis=1) == 0)[task.steps]
    return np.sqrt(cost) * np.where(outage > 0, outages / outage.clip(1), 1)


def _folds(trial: Solved) -> Floats:
    """Blocks of time, so that a network's neighbours in time do not give its test away."""
    block = np.clip(len(trial.fit.seen) // (4 * FOLDS), 1, 48)
    return (trial.task.steps // block * 3 + trial.task.stations[0]) % FOLDS


def _predict(networks: list[Network], features: Features) -> Floats:
    quantiles = np.empty((len(features.own), 3))
    for first in range(0, len(quantiles), CHUNK):
        rows = slice(first, first + CHUNK)
        chunk = Features(*(part[rows] for part in features))
        quantiles[rows] = np.mean([network(chunk) for network in networks], axis=0)
    return quantiles


def _upright(quantiles: Floats, signs: Floats | int) -> Floats:
    return np.sort(quantiles * signs, axis=1)


def _trust(solved: Solved) -> Floats:
    """In the networks' sizes of error. They have met too few very long gaps to judge those."""
    seen = solved.fit.seen
    return solved.task.pick(acquaintance(seen, depths(*steps_either_way(~seen)))) ** 2


def _corrected(first: Guess, quantiles: Floats, trust: Floats) -> Guess:
    below, above = np.maximum(np.diff(quantiles, axis=1), NARROWEST).T ** trust
    return Guess(first.at(quantiles[:, 1]), below * first.below, above * first.above)
