"""A fitted neighbourhood, with the running statistics from which its gaps are described."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.gaps import steps_since_observed
from gapfield.methods.stations.autoregression.model import Fit

SLOW = 73  # steps: what outlasts this is a drift


class Gaps(NamedTuple):
    """Each field is a column, with a row for each cell."""

    step: Ints
    station: Ints
    before: Ints  # steps back to an observation
    after: Ints
    first: Ints  # the observed step before the gap; if there is none, the one after
    last: Ints
    unit: Floats

    @property
    def progress(self) -> Floats:
        return (self.before / (self.before + self.after)).astype(np.float32)


class Scene:
    def __init__(self, fit: Fit) -> None:
        self.z, self.surprise = fit.filled.astype(np.float32), fit.surprise.astype(np.float32)
        self.seen, self.reporting = fit.seen, fit.seen.sum(axis=1, keepdims=True)
        self.since, self.until = steps_either_way(~fit.seen)
        self.size = np.abs(self.surprise)
        typical = self.size.sum() / fit.seen.sum() + 1e-6
        self.usual = (self.size.sum(axis=0) + 3 * typical) / (fit.seen.sum(axis=0) + 3)

    def roughness(self, width: int) -> Floats:
        """The size of each station's surprises round each time."""
        return local_mean(self.size, self.seen, width, self.usual)

    def storminess(self, width: int) -> Floats:
        """The size of all stations' surprises round each time, relative to the usual."""
        total = (self.size / self.usual).sum(axis=1, keepdims=True)
        return local_mean(total / np.maximum(self.reporting, 1), self.reporting > 0, width, 1)

    @cached_property
    def unit(self) -> Floats:
        """The rough size of an error in each gap.

        Near an end of the gap it follows the surprises. Further in, what counts is how the
        station's level wanders, and how little of it has been seen.
        """
        depth = depths(self.since, self.until)
        local = self.roughness(25) + self.usual * self.storminess(5)
        slow = (
            self._wander() ** (0.7 * depth / (depth + 12)) / acquaintance(self.seen, depth) ** 0.3
        )
        return (local * depth.clip(1, 8) ** 0.35 * slow).astype(np.float32)

    def _wander(self) -> Floats:
        """Each station's slow drift from the others over its usual surprise; 1 for most."""
        counts = self.seen.sum(axis=0)
        departure = self.z - self.z.mean(axis=1, keepdims=True)
        departure -= (departure * self.seen).sum(axis=0) / counts.clip(1)
        squares = (local_mean(departure, self.seen, SLOW, 0) ** 2 * self.seen).sum(axis=0)
        prior = np.median(squares / counts.clip(1)) + 1e-12
        wander = np.sqrt((squares + SLOW * prior) / (counts + SLOW)) / self.usual
        return (wander / np.median(wander)).astype(np.float32)


def depths(since: Ints, until: Ints) -> Floats:
    """The steps to the nearer observation. The record's own ends are none."""
    steps, never = np.arange(len(since))[:, None], len(since)
    since, until = (
        np.where(since > steps, never, since),
        np.where(until > steps[::-1], never, until),
    )
    return np.minimum(since, until).astype(np.float32)


def acquaintance(seen: Bools, depth: Floats) -> Floats:
    """Near 1, unless the way into a gap is long against the station's whole history."""
    history = seen.sum(axis=0, dtype=np.float32).clip(1)
    return history / (history + depth)


def steps_either_way(missing: Bools) -> tuple[Ints, Ints]:
    """The steps since the last observation, and until the next."""
    return steps_since_observed(missing), steps_since_observed(missing[::-1])[::-1]


def local_mean(values: Floats, seen: Bools, width: int, prior: Floats | float) -> Floats:
    """The mean of the seen cells in a centred window of time; `prior` counts as one more."""
    total, count = (
        width * uniform_filter1d(a.astype(np.float32), width, axis=0, mode="constant")
        for a in (values * seen, seen)
    )
    return (total + prior) / (count + 1)
