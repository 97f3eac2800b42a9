"""What is known of the rain in a gap. Amounts are in units of the record's mean."""

import warnings
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from gapfield.core.arrays import Bools, Floats
from gapfield.methods.stations.autoregression import model
from gapfield.methods.stations.autoregression.scene import local_mean, steps_either_way
from gapfield.methods.stations.autoregression.tasks import Task
from gapfield.methods.stations.informed.drivers import Drivers, completed
from gapfield.methods.stations.informed.response import YEAR, has_seasons

NEIGHBOURS = 8
WINDOWS, STEADY = (61, 241), 20  # in steps: for local slopes, and the weight of the usual ones


class Clues(NamedTuple):
    """A row for each cell."""

    amounts: Floats  # estimates of the amount, to be blended
    context: Floats

    @classmethod
    def joined(cls, parts: list["Clues"]) -> "Clues":
        return cls(*map(np.concatenate, zip(*parts)))

    def beside(self, other: "Clues") -> "Clues":
        return Clues(*map(np.hstack, zip(self, other)))

    def relative_to(self, blend: Floats) -> Floats:
        ratios = (self.amounts + 0.1) / (blend[:, None] + 0.1)
        return np.column_stack([blend, ratios, self.context]).astype(np.float32)


def clues_of(task: Task) -> Clues:
    """Autoregressions of the amount, its root and its sign; the neighbours; and the season."""
    x, frame, pick = task.z, task.frame, task.pick
    seen, t, i = np.isfinite(x), task.steps, task.columns
    root, loose, plain, wet = (
        model.fit(z, frame.hours, shrinkage, frame.teaching)
        for z, shrinkage in ((np.sqrt(x), 8), (np.sqrt(x), 0.5), (x, 30), (np.sign(x), 8))
    )
    full = np.maximum(root.filled, 0) ** 2
    level = np.nanmean(x, axis=0)
    likeness = np.nan_to_num(np.atleast_2d(_correlations(root.filled))).clip(0)
    np.fill_diagonal(likeness, -1)
    near = _nearest(x / (full.mean(axis=0) + 1e-9), likeness, task) * full.mean(axis=0)[i, None]
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        summaries = [f(near, axis=1) for f in (np.nanmean, np.nanmax, np.nanmin)]
        summaries += [np.nanmedian(near[:, :5], axis=1), *near.T[:3]]
        near_wet = np.nanmean(np.sign(near), axis=1)
    amounts = [np.where(np.isnan(summary), pick(full), summary) for summary in summaries]
    amounts += [pick(full), pick(root.filled), pick(loose.filled).clip(0) ** 2, pick(plain.filled)]
    amounts += [pick(wet.filled).clip(0, 1), level[i], level[i] * _season(task)]
    for fit, power in ((root, 0.5), (plain, 1)):
        usual, *local = _by_neighbours(full**power, seen, likeness, task, power)
        shifted = [pick(fit.filled) + each - usual for each in local]
        amounts += [np.maximum(each, 0) ** (1 / power) for each in (usual, *shifted)]
    foreseen = np.maximum(root.filled - root.surprise, 0) ** 2
    context = [
        pick(np.log(local_mean(full, seen, width, 1) / local_mean(foreseen, seen, width, 1)))
        for width in (31, 181)
    ]
    context += [
        f[(t + lag).clip(0, len(x) - 1), i] for f in (full, root.surprise) for lag in (-1, 1)
    ]
    context += [(np.sum(f, axis=0) / seen.sum(axis=0))[i] for f in (x > 0, np.abs(root.surprise))]
    context += [pick(np.minimum(*steps_either_way(~seen))), near_wet, pick(wet.filled)]
    context += [full.mean(axis=1)[t], (full > 0.05).mean(axis=1)[t]]
    context += [wave(2 * np.pi * frame.hours[t] / YEAR) for wave in (np.sin, np.cos)]
    return Clues(np.column_stack(amounts).clip(0), np.column_stack(context))


def covariate_clues(drivers: Drivers, task: Task, seed: int) -> Clues:
    """Each covariate's departure from its mean comes first; then the same a step either side."""
    seen = drivers.seen_by(task, seed)
    values, t, i = completed(seen), task.steps, task.columns
    departures = np.where(np.isnan(seen), 0, values - values.mean(axis=0))
    context = [departures[(t + lag).clip(0, len(values) - 1), i] for lag in (0, -1, 1)]
    context += [task.pick(values - values.mean(axis=1, keepdims=True)), task.pick(np.isnan(seen))]
    # One that is an amount itself, as a reanalysis's rain is, may stand in for the gauge.
    amounts = values[..., drivers.powers < 1].clip(0) ** 2
    amounts *= (np.nanmean(task.z, axis=0)[:, None] / (amounts.mean(axis=0) + 1e-12))[None]
    return Clues(task.pick(amounts), np.hstack(context))


def _correlations(z: Floats) -> Floats:
    anomalies = z - z.mean(axis=0)
    anomalies /= np.linalg.norm(anomalies, axis=0) + 1e-12
    return anomalies.T @ anomalies


def _nearest(x: Floats, likeness: Floats, task: Task) -> Floats:
    """The values of the likest stations, those that reported first; NaN for the rest."""
    ranked = np.argsort(-likeness, axis=1, kind="stable")[:, :-1][:, :NEIGHBOURS]
    values = np.full((task.steps.size, NEIGHBOURS), np.nan)
    values[:, : ranked.shape[1]] = x[task.steps[:, None], ranked[task.columns]]
    return np.take_along_axis(values, np.argsort(np.isnan(values), axis=1, kind="stable"), 1)


def _by_neighbours(z: Floats, seen: Bools, likeness: Floats, task: Task, power: float) -> Floats:
    """Regressions on the neighbours' mean a step before, then and after: overall and locally.

    An observer may for some months enter each day's rain against the next.
    """
    weights = likeness.clip(0) ** 8
    weights *= weights >= np.sort(weights, axis=1)[:, -6:][:, :1]
    mean = z @ (weights / (weights.sum(axis=1, keepdims=True) + 1e-30)).T
    lagged = np.stack([np.roll(mean, lag, axis=0) for lag in (1, 0, -1)], axis=-1)
    weighted = lagged * (seen / (lagged.max(axis=-1) + 1 if power == 1 else 1))[..., None]
    moments = weighted[..., None] * np.dstack([lagged, z])[..., None, :]
    usual = moments.mean(axis=0)[task.columns] * STEADY + 1e-6 * np.eye(3, 4)
    local = [w * task.pick(uniform_filter1d(moments, w, axis=0, mode="constant")) for w in WINDOWS]
    sums = np.array([usual, *(usual + each for each in local)])
    return (np.linalg.solve(sums[..., :3], sums[..., 3:])[..., 0] * task.pick(lagged)).sum(axis=-1)


def _season(task: Task) -> Floats:
    """The mean amount near that time of year, over the mean of all; 1 in a short record."""
    if not has_seasons(task.frame):
        return np.ones(task.steps.size)
    x, part = task.z, (task.frame.hours % YEAR / YEAR * 73).astype(int)
    totals, counts = (
        uniform_filter1d(np.bincount(part, each.sum(axis=1), 73), 11, mode="wrap")
        for each in (np.nan_to_num(x), np.isfinite(x))
    )
    return ((totals + 1) / (counts + 1))[part[task.steps]] / max(np.nanmean(x), 1e-9)
