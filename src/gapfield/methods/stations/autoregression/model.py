"""A vector autoregression of order 3 with a daily cycle, fitted to a record that has gaps.

    z[t] = A1 z[t-1] + A2 z[t-2] + A3 z[t-3] + B cycle[t] + e[t],   e[t] ~ N(0, S)

The fit alternates with the conditional mean of the gaps. Each A is shrunk towards one scalar
autoregression shared by all stations, the older lags harder, and S towards equal correlations, so a
short record will do. Stormy steps count for less, or a few of them would set all the slopes.
"""

from typing import NamedTuple

import numpy as np

from gapfield.core.arrays import Bools, Floats
from gapfield.methods.stations.autoregression.conditional import (
    Law,
    conditional_mean,
    gradient,
    windows,
)
from gapfield.methods.stations.linear import interpolate

ORDER = 3
RIDGE = 3  # the slopes are shrunk harder than the covariance
DOUBT = 0.3  # the noise of a station that is all fills, over an innovation's variance
CALM, TEMPERING = 4, 0.4  # a step's weight is its variance to the power -TEMPERING, given a prior
FLOOR = 1e-8  # the least variance of an innovation; the record has unit spread


class Fit(NamedTuple):
    filled: Floats
    surprise: Floats  # each observed value less its mean given all other cells; 0 in the gaps
    seen: Bools
    reliance: Floats  # (station, other): the weight of the other, at the same time, in that mean
    law: Law  # of the record less its stations' levels


def first_guess(z: Floats) -> Floats:
    """The stations' common signal, plus each one's departure from it, bridged in time."""
    seen, steps = np.isfinite(z), np.arange(len(z))
    reporting = np.where(seen.any(axis=1), seen.sum(axis=1), np.nan)[:, None]
    level = np.nanmean(z, axis=0)
    for _ in range(3):
        common = interpolate(np.nansum(z - level, axis=1, keepdims=True) / reporting, steps)
        level = np.nanmean(z - common, axis=0)
    return common + np.column_stack([_bridged(series) for series in (z - common).T])


def _bridged(series: Floats) -> Floats:
    """A cell k steps from an end of its gap takes the mean of the k values beyond that end.

    A line between two single values would hold a long gap at a chance level, which the fit
    would then learn as the station's own.
    """
    known, gaps = np.flatnonzero(np.isfinite(series)), np.flatnonzero(np.isnan(series))
    if not known.size:
        return series
    sums, split = np.r_[0, np.cumsum(series[known])], np.searchsorted(known, gaps)
    before = np.abs(gaps - known.take(split - 1, mode="clip"))
    after = np.abs(known.take(split, mode="clip") - gaps)
    start, stop = np.maximum(split - before, 0), np.minimum(split + after, known.size)
    total = (sums[split] - sums[start]) / before**2 + (sums[stop] - sums[split]) / after**2
    bridged = series.copy()
    bridged[gaps] = total / ((split - start) / before**2 + (stop - split) / after**2)
    return bridged


def period(hours: Floats) -> int:
    """The hours in a day; in a week, if the steps are too long to show a day."""
    return 24 if np.median(np.diff(hours)) < 12 else 168


def cycle(hours: Floats) -> Floats:
    """Two harmonics of the period."""
    angles = 2 * np.pi / period(hours) * hours[:, None] * [1, 2]
    return np.hstack([np.sin(angles), np.cos(angles)])


def fit(z: Floats, hours: Floats, shrinkage: float, teaching: Bools) -> Fit:
    """`shrinkage` is the prior's weight, in rows per station; only `teaching` rows are fitted."""
    missing, filled = np.isnan(z), first_guess(z)
    targets = (~missing & teaching[:, None])[ORDER:]
    forcing = np.column_stack([np.ones(len(z)), cycle(hours)])[ORDER:]
    level = filled.mean(axis=0)
    law = _fitted_law(filled - level, targets, forcing, shrinkage, np.ones(len(targets)))
    filled = conditional_mean(filled - level, missing, law) + level
    if len(z) > 30 * z.shape[1]:  # a short record would only learn its own guesses back
        weights, level = _weights(filled - level, targets, law), filled.mean(axis=0)
        law = _fitted_law(filled - level, targets, forcing, shrinkage, weights)
        filled = conditional_mean(filled - level, missing, law) + level
    precision = sum(lag @ lag.T for lag in np.split(law.whitener, ORDER + 1))
    surprise = gradient(filled - level, law) / np.diag(precision)
    return Fit(filled, surprise, ~missing, -precision / np.diag(precision)[:, None], law)


def _weights(z: Floats, seen: Bools, law: Law) -> Floats:
    """For each step. The prior is `CALM` more stations with innovations of the usual size."""
    squares = np.square(windows(z, ORDER) @ law.whitener - law.offset).sum(axis=1)
    counts = seen.sum(axis=1)
    usual = squares[counts > 0].sum() / max(counts.sum(), 1) + FLOOR
    return ((squares / usual + CALM) / (counts + CALM)) ** -TEMPERING


def _fitted_law(z: Floats, seen: Bools, forcing: Floats, shrinkage: float, weights: Floats) -> Law:
    count = z.shape[1]
    rows = seen.any(axis=1)
    past, now = np.hsplit(windows(z, ORDER)[rows], [-count])

    shared = np.kron(_shared_lags(z, seen)[:, None], np.eye(count))
    emphasis = np.sqrt(weights[rows] * rows.sum() / (weights[rows].sum() + FLOOR))[:, None]
    rest = emphasis * (now - past @ shared)
    design = emphasis * np.hstack([forcing[rows], past])
    variance, ridge = np.square(rest).sum() / max(rest.size, 1), RIDGE * shrinkage * count
    # A station that is mostly fills is a blend of the others and of their future, and would seem
    # to give them away. So it is treated as noisy.
    doubt = DOUBT * (1 - seen[rows].sum(axis=0) / max(len(now), 1)) ** 3
    by_lag = ridge * np.arange(ORDER, 0, -1)[:, None] ** 2 + len(now) * doubt
    penalty = variance * np.r_[np.full(forcing.shape[1], ridge), by_lag.ravel()] + FLOOR
    slopes = np.linalg.solve(design.T @ design + np.diag(penalty), design.T @ rest)
    driven, lagged = np.split(slopes, [forcing.shape[1]])

    covariance = _covariance(rest - design @ slopes, shrinkage) + np.diag(variance * doubt)
    root = np.linalg.cholesky(np.linalg.inv(covariance))
    usual = past.T @ past / max(len(past), 1) + np.kron(np.eye(ORDER), covariance)
    whitener = np.vstack([-shared - lagged, np.eye(count)]) @ root
    return Law(whitener, forcing @ driven @ root, np.linalg.inv(usual))


def _shared_lags(z: Floats, seen: Bools) -> Floats:
    """One autoregression for all stations, which little data leaves near a random walk."""
    lags = np.stack([z[lag : len(z) - ORDER + lag][seen] for lag in range(ORDER + 1)])
    past, change = lags[:-1], lags[-1] - lags[-2]
    penalty = 2 * (change @ change) / max(change.size, 1) + FLOOR
    walk = np.eye(ORDER)[-1]
    return walk + np.linalg.solve(past @ past.T + penalty * np.eye(ORDER), past @ change)


def _covariance(innovations: Floats, shrinkage: float) -> Floats:
    steps, count = innovations.shape
    sample = innovations.T @ innovations / max(steps, 1)
    variance = sample.diagonal() + FLOOR
    variance = (steps * variance + 3 * np.median(variance)) / (steps + 3)
    scale = np.sqrt(np.outer(variance, variance))
    pairs = ~np.eye(count, dtype=bool)
    typical = np.clip((sample / scale)[pairs].sum() / max(pairs.sum(), 1), 0, 0.99)
    weight = shrinkage * count / (shrinkage * count + steps)
    return (1 - weight) * sample + weight * scale * np.where(pairs, typical, 1)
