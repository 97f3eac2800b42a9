"""Intervals for scores, by resampling whole blocks: errors in one block are not independent."""

from typing import Literal, NamedTuple

import numpy as np

from gapfield.core.arrays import Floats, Ints

Metric = Literal["mae", "rmse", "mean"]


class Interval(NamedTuple):
    value: float
    low: float
    high: float


def block_interval(
    errors: Floats,
    blocks: Ints,
    metric: Metric = "mae",
    *,
    minus: Floats | None = None,
    level: float = 0.95,
    draws: int = 1000,
    seed: int = 0,
) -> Interval:
    """A score of `errors` with its percentile interval; `blocks` labels each cell's block.

    With `minus`, a second method's errors on the same cells, it is the paired difference of the
    two scores. Cells that either lacks are left out. One block gives no interval.
    """
    series = np.stack([errors] if minus is None else [errors, minus]).reshape(-1, errors.size)
    kept = np.isfinite(series).all(axis=0)
    if not kept.any():
        return Interval(np.nan, np.nan, np.nan)
    _, block = np.unique(np.ravel(blocks)[kept], return_inverse=True)
    losses = {"mae": np.abs, "rmse": np.square, "mean": np.positive}[metric](series[:, kept])
    sums = np.stack([np.bincount(block, loss) for loss in losses], axis=1)
    counts = np.bincount(block)

    def score(weights: Floats) -> Floats:
        means = (weights @ sums) / (weights @ counts)[:, None]
        scores = np.sqrt(means) if metric == "rmse" else means
        return scores[:, 0] if minus is None else scores[:, 0] - scores[:, 1]

    n = counts.size
    value = float(score(np.ones((1, n)))[0])
    if n == 1:
        return Interval(value, np.nan, np.nan)
    resampled = score(np.random.default_rng(seed).multinomial(n, np.full(n, 1 / n), draws))
    low, high = np.quantile(resampled, [(1 - level) / 2, (1 + level) / 2])
    return Interval(value, float(low), float(high))
