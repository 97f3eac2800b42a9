"""Score networks on contiguous folds, every one on the same snapshots."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from gapfield.core.arrays import Floats, Ints
from gapfield.core.bootstrap import block_interval
from gapfield.core.pod import pod_modes

Attempt = tuple[Ints, Floats]  # the sensors, and the held-out fields as rebuilt from them
BLOCKS = 25  # for the bootstrap: a fortnight of a year's days, over a day of a month's hours


@dataclass(frozen=True)
class Fold:
    history: xr.DataArray  # (time, site), with the sites' coordinates
    truth: Floats
    readings: Floats  # what a sensor would report at every site

    @property
    def past(self) -> Floats:
        return self.history.values

    @cached_property
    def modes(self) -> Floats:
        return pod_modes(self.past, len(self.past))


class Trial(NamedTuple):
    setting: Any
    epsilon: Floats  # for each snapshot
    errors: Floats  # (time, site)
    held: bool  # whether every fold's network met the constraint

    def scores(self, auto: "Trial") -> dict[str, Any]:
        blocks = np.arange(len(self.epsilon)) * BLOCKS // len(self.epsilon)
        gap = block_interval(self.epsilon, blocks, "mean", minus=auto.epsilon)
        return {
            "setting": self.setting,
            "epsilon": self.epsilon.mean(),
            "rmse": np.sqrt(np.square(self.errors).mean()),
            "epsilon_minus_auto": gap.value,
            "low": gap.low,
            "high": gap.high,
        }


def contiguous_folds(data: xr.DataArray, count: int, noise: float = 0, seed: int = 0) -> list[Fold]:
    """Of the snapshots that have no gap."""
    data = data.dropna("time").astype(float)
    values = data.values
    readings = values + noise * np.random.default_rng(seed).standard_normal(values.shape)
    parts = np.array_split(np.arange(len(values)), count)
    return [Fold(data.drop_isel(time=part), values[part], readings[part]) for part in parts]


def best_trial(
    folds: Sequence[Fold],
    attempts: Sequence[Mapping[Any, Attempt]],
    holds: Callable[[Ints], bool] = lambda _: True,
) -> Trial:
    """The setting that scores best on the held-out snapshots, which flatters a rival that has any.

    `attempts` has each fold's, by setting. Settings that keep the constraint come first.
    """
    truth = np.concatenate([fold.truth for fold in folds])
    trials = []
    for setting in attempts[0]:
        networks, fields = zip(*(attempt[setting] for attempt in attempts))
        errors = np.concatenate(fields) - truth
        epsilon = np.linalg.norm(errors, axis=1) / np.linalg.norm(truth, axis=1)
        trials.append(Trial(setting, epsilon, errors, all(map(holds, networks))))
    return min(trials, key=lambda trial: (not trial.held, trial.epsilon.mean()))
