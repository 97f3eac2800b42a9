"""Each pixel's mean and a few modes, plus a random field of what remains.

    x(t, s) = mean(s) + sum_j a_j(t) u_j(s) + f(t, s)

A stationary field cannot know that a coast or a valley behaves in its own way; the modes can.
They come from the stack as `gmrf` fills it, so their amplitudes draw on neighbouring dates even
where an image is wholly cloudy. A second field, fitted afresh, then fills the residuals.
"""

from dataclasses import replace

import numpy as np
from scipy.linalg import eigh
from threadpoolctl import threadpool_limits

from gapfield.core.arrays import Floats
from gapfield.core.errors import InputError
from gapfield.methods.contract import Estimate, Grid
from gapfield.methods.rasters.gmrf import Field

DATES_PER_MODE = 8  # with fewer, a mode would only echo the first fill of one image
MOST_MODES = 24


def fill(data: Grid, *, modes: int | None = None, seed: int = 0) -> Estimate:
    """By default there is a mode for every eight dates, up to 24."""
    if modes is not None and modes < 0:
        raise InputError(f"modes is {modes}; give 0 for the pixel means alone, or more")
    if not data.observed.any() or not data.wanted.any():
        return Estimate(data.values.copy())
    rng = np.random.default_rng(seed)
    with threadpool_limits(1):
        return refine(data, Field.fit(data, rng).mean(data), rng, modes)


def refine(
    data: Grid, first: Floats, rng: np.random.Generator, modes: int | None = None
) -> Estimate:
    """Improve on a first fill."""
    if modes is None:
        modes = min(len(first) // DATES_PER_MODE, MOST_MODES)
    modes = min(modes, len(first) - 1, first[0].size)
    pattern = means_and_modes(first, modes)
    rest = replace(data, values=np.where(data.observed, first - pattern, np.nan))
    field = Field.fit(rest, rng)
    value = np.where(data.wanted, pattern + field.mean(rest), first)
    return Estimate(value, chosen={"modes": modes, **field.summary()})


def means_and_modes(stack: Floats, modes: int) -> Floats:
    """The best fit of that rank, once the means of pixels and of images are set aside."""
    table = stack.reshape(len(stack), -1)
    known = np.isfinite(table)
    fit = np.zeros_like(table)
    for axis in (0, 1):
        sums = np.where(known, table - fit, 0).sum(axis, keepdims=True)
        fit += sums / np.maximum(known.sum(axis, keepdims=True), 1)
    if modes:
        fit += _truncated(np.where(known, table - fit, 0), modes)
    return fit.reshape(stack.shape)


def _truncated(table: Floats, rank: int) -> Floats:
    if len(table) > table.shape[1]:
        return _truncated(table.T, rank).T
    vectors = eigh(table @ table.T, subset_by_index=(len(table) - rank, len(table) - 1))[1]
    return vectors @ (vectors.T @ table)
