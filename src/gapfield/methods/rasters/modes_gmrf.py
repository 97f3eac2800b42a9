"""Each pixel's mean and a few modes, plus a random field of what remains.

    x(t, s) = mean(s) + sum_j a_j(t) u_j(s) + f(t, s)

A stationary field cannot know that a coast or a valley behaves in its own way; the modes can.
They come from the stack as `gmrf` fills it, but an image's modes come from other dates only, or
they would echo its own first fill. Modes and amplitudes are fitted to the steps between
neighbouring pixels, since f takes care of whatever is smooth.
"""

from dataclasses import replace

import numpy as np

from gapfield.core.arrays import Bools, Floats
from gapfield.core.errors import InputError
from gapfield.core.workers import Each, in_turn, workers
from gapfield.methods.contract import Estimate, Grid
from gapfield.methods.rasters.field.fitting import GROUPS
from gapfield.methods.rasters.field.pyramid import rough_fill
from gapfield.methods.rasters.gmrf import Field

MODES, FOLDS, ROUNDS = 30, 8, 3
RIDGE = 4.0  # in units of the weakest mode's variance
TRUST = 0.05  # in a filled step, beside an observed one; a wholly cloudy image has no others
CARRIED = 0.7  # the share of nearby residuals that a gap takes between rounds


def fill(data: Grid, *, modes: int = MODES, seed: int = 0) -> Estimate:
    """`modes` is the most to use; the weaker ones are shrunk toward nothing."""
    if modes < 1:
        raise InputError(f"modes is {modes}; give 1 or more")
    if not data.observed.any() or not data.wanted.any():
        return Estimate(data.values.copy())
    rng = np.random.default_rng(seed)
    with workers() as each:
        first = Field.fit(data, rng).mean(data, each=each)
        return refine(data, first, rng, modes, each) if len(first) > 1 else Estimate(first)


def refine(
    data: Grid, first: Floats, rng: np.random.Generator, modes: int = MODES, each: Each = in_turn
) -> Estimate:
    """Improve on a first fill of two or more dates."""
    pattern = pattern_of(data, first, rng, modes)
    rest = replace(data, values=data.values - pattern)
    field = Field.pooled([rest], rng, GROUPS // 2)
    value = np.where(data.wanted, pattern + field.mean(rest, each=each), first)
    return Estimate(value, chosen=field.summary())


def pattern_of(
    data: Grid, first: Floats, rng: np.random.Generator, modes: int = MODES, rounds: int = ROUNDS
) -> Floats:
    """What the means and modes make of every cell."""
    observed, known = data.observed, np.isfinite(first)
    level = first[observed].mean()
    stack = rough_fill(np.where(known, first - level, np.nan))
    for _ in range(rounds):
        pattern = from_other_dates(stack, observed, modes, rng)
        residuals = np.where(observed, stack - pattern, np.nan)
        stack = np.where(observed, stack, pattern + CARRIED * rough_fill(residuals))
    return level + pattern


def from_other_dates(
    stack: Floats, observed: Bools, modes: int, rng: np.random.Generator
) -> Floats:
    """Each image of a complete stack, as the means and modes of the other folds give it."""
    dates = len(stack)
    images = stack.reshape(dates, -1)
    pairs = (observed[:, 1:] & observed[:, :-1], observed[..., 1:] & observed[..., :-1])
    seen = np.hstack([pair.reshape(dates, -1) for pair in pairs])
    steps = np.hstack([np.diff(stack, axis=axis).reshape(dates, -1) for axis in (1, 2)])
    steps, seen = steps[:, seen.any(axis=0)], seen[:, seen.any(axis=0)]

    pattern = np.empty_like(images)
    for fold in range(min(FOLDS, dates)):
        others = np.arange(dates) % FOLDS != fold
        mean_image, mean_steps = images[others].mean(axis=0), steps[others].mean(axis=0)
        pattern[~others] = mean_image
        departures = steps[others] - mean_steps
        if not departures.any():
            continue
        variances, series = leading_series(departures, min(modes, others.sum() - 1), rng)
        step_modes, image_modes = series @ departures, series @ (images[others] - mean_image)
        ridge = max(RIDGE * variances[0], 1e-6 * variances[-1]) * np.eye(len(series))
        for date in np.flatnonzero(~others):
            weights = np.where(seen[date], 1, TRUST)
            weighted = step_modes * (weights / weights.mean())
            normal = weighted @ step_modes.T + ridge
            amplitudes = np.linalg.solve(normal, weighted @ (steps[date] - mean_steps))
            pattern[date] += amplitudes @ image_modes
    pattern += (images - pattern)[:, observed.any(axis=0).ravel()].mean(axis=1, keepdims=True)
    return pattern.reshape(stack.shape)


def leading_series(table: Floats, rank: int, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Ascending eigenvalues of `table @ table.T`, and its vectors as rows, by power iteration."""
    basis = rng.standard_normal((len(table), rank + 10)).astype(table.dtype)
    for _ in range(2):
        basis = np.linalg.qr(table @ (table.T @ basis))[0]
    projected = basis.T @ table
    variances, vectors = np.linalg.eigh(projected @ projected.T)
    return variances[-rank:], (basis @ vectors[:, -rank:]).T
