"""The covariates on the model's steps and stations, and what a rehearsal loses of them."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.signal import lfilter

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.gaps import failing_with, hide
from gapfield.methods.stations.autoregression.frame import Frame
from gapfield.methods.stations.autoregression.model import first_guess
from gapfield.methods.stations.autoregression.tasks import Task

LEAST_PRESENT = 0.02  # of the gaps: a covariate that is in fewer has nothing to tell


@dataclass(frozen=True)
class Drivers:
    frame: Frame
    values: Floats  # (step, station, variable), over their spread; amounts are square-rooted
    powers: Floats
    numbers: Ints  # each one's place among the record's covariates

    @classmethod
    def of(cls, frame: Frame, covariates: Floats | None) -> Self:
        given = np.zeros((*frame.z.shape, 0))
        if covariates is not None:
            given = hide(covariates[frame.rows][:, frame.stations], (frame.rows < 0)[:, None, None])
        varies = np.fmax.reduce(given, axis=(0, 1)) > np.fmin.reduce(given, axis=(0, 1))
        present = np.isfinite(given[frame.wanted]).mean(axis=0) >= LEAST_PRESENT
        numbers = np.flatnonzero(varies & present)
        given = given[..., numbers]
        low, middle, high = np.zeros((3, 0)) if not given.size else _spread(given)
        powers = np.where((low >= 0) & (high - middle > 2 * (middle - low)), 0.5, 1)
        given = given**powers
        return cls(frame, given / np.nanstd(given, axis=(0, 1)), powers, numbers)

    def keeping(self, kept: Bools) -> Self:
        values, powers, numbers = self.values[..., kept], self.powers[kept], self.numbers[kept]
        return replace(self, values=values, powers=powers, numbers=numbers)

    def seen_by(self, task: Task, seed: int) -> Floats:
        """In the task's neighbourhood. A rehearsed gap loses what a real one of its length did."""
        values, wanted = self.values[:, task.stations], self.frame.wanted[:, task.stations]
        hidden = np.isnan(task.z) & np.isfinite(self.frame.z[:, task.stations])
        if not hidden.any():
            return values
        rng = np.random.default_rng([seed, int(task.steps.sum())])
        return hide(values, failing_with(hidden, wanted, np.isnan(values), rng))


def _spread(values: Floats) -> Floats:
    return np.nanquantile(values, [0, 0.5, 0.99], axis=(0, 1))


def completed(values: Floats) -> Floats:
    """With a rough fill. A station that lacks a variable altogether takes the others' mean."""
    filled = values.copy()
    for field in np.moveaxis(filled, -1, 0):
        live = np.isfinite(field).any(axis=0)
        if np.isnan(field[:, live]).any():
            field[:, live] = first_guess(field[:, live])
        field[:, ~live] = field[:, live].mean(axis=1, keepdims=True) if live.any() else 0
    return filled


def remembered(values: Floats, steps: float) -> Floats:
    """The mean of the past, fading over so many steps: a catchment remembers its rain."""
    keep = np.exp(-1 / steps)
    return lfilter([1 - keep], [1, -keep], values - values[:1], axis=0) + values[:1]
