"""Scores of an estimate against the truth, over the cells where both exist."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from gapfield.core.arrays import Floats


def paired(truth: ArrayLike, estimate: ArrayLike) -> tuple[Floats, Floats]:
    """Both as flat arrays, less the cells that either lacks."""
    t, e = np.broadcast_arrays(np.asarray(truth, float), np.asarray(estimate, float))
    both = np.isfinite(t) & np.isfinite(e)
    return t[both], e[both]


def mae(truth: ArrayLike, estimate: ArrayLike) -> float:
    """Mean absolute error.

    >>> mae([1, np.nan, 3], [2, 9, 3])
    0.5
    """
    t, e = paired(truth, estimate)
    return _ratio(np.abs(e - t).sum(), t.size)


def rmse(truth: ArrayLike, estimate: ArrayLike) -> float:
    """Root mean square error."""
    t, e = paired(truth, estimate)
    return _ratio(np.square(e - t).sum(), t.size) ** 0.5


def mre(truth: ArrayLike, estimate: ArrayLike) -> float:
    """Mean relative error: sum |estimate - truth| / sum truth."""
    t, e = paired(truth, estimate)
    return _ratio(np.abs(e - t).sum(), t.sum())


def correlation(truth: ArrayLike, estimate: ArrayLike) -> float:
    """Pearson's correlation."""
    t, e = paired(truth, estimate)
    t, e = t - t.mean(), e - e.mean()
    return _ratio(t @ e, np.sqrt((t @ t) * (e @ e)))


def nash_sutcliffe(truth: ArrayLike, estimate: ArrayLike) -> float:
    """One less the squared error over the truth's variance."""
    t, e = paired(truth, estimate)
    return 1 - _ratio(np.square(e - t).sum(), np.square(t - t.mean()).sum())


def index_of_agreement(truth: ArrayLike, estimate: ArrayLike) -> float:
    """Willmott's index: one less the squared error over the potential error."""
    t, e = paired(truth, estimate)
    potential = np.square(np.abs(t - t.mean()) + np.abs(e - t.mean())).sum()
    return 1 - _ratio(np.square(e - t).sum(), potential)


def coverage(truth: Floats, lower: Floats, upper: Floats) -> float:
    """The share of true values inside their interval. A missing interval covers nothing."""
    inside = (lower <= truth) & (truth <= upper)
    return _ratio(inside.sum(), np.isfinite(truth).sum())


def normalised_crps(truth: Floats, quantile: Callable[[float], Floats]) -> float:
    """Twice the pinball loss, averaged over levels 0.05, 0.10, ..., 0.95, over sum |truth|."""
    losses = []
    for level in np.arange(1, 20) / 20:
        t, q = paired(truth, quantile(level))
        losses.append(_ratio(2 * ((t - q) * (level - (t < q))).sum(), np.abs(t).sum()))
    return float(np.mean(losses))


def _ratio(top: float, bottom: float) -> float:
    return float(top / bottom) if bottom else float("nan")
