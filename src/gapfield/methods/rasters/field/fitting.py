"""Fit the covariance by the likelihood of many small groups of observed cells.

A group lies on a lattice whose spacing is 1, 2, 4, ... cells, so every scale is seen, and the cost
does not grow with the raster. The loss is the groups' negative log likelihood,

    sum_g  (log det C_g + y_g' C_g^-1 y_g) / 2,

plus a penalty that keeps neighbouring scales alike.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.methods.rasters.field.covariance import FINEST, NOISE, OFFSET, Covariance
from gapfield.methods.rasters.field.likelihood import misfit_and_slope

REACH = 3  # of a group from its first cell, in lattice steps and in dates
SPAN = 4 * REACH + 1  # the lags along one axis within a group
GROUPS = 2400
LONGEST = 400  # cells
STEPS = 60
STEEPEST = 5.5  # ratio of variances an octave apart; a thin plate spline has 4
BOUNDS = [(-16, 4), (-3, 3), (-3, 3), (-6, 6), (-4, 7)]  # of each row of parameters
STIFFNESS = np.array([1.0, 20.0, 20.0, 1.0, 2.0])  # likewise


@dataclass(frozen=True)
class Groups:
    values: Floats  # (group, cell), zero where a group is short of cells
    present: Bools
    pairs: Ints  # (group, cell, cell) positions in the flattened (space lag, time lag) table
    dy: Floats
    dx: Floats
    dt: Floats


def fit_covariance(
    values: Floats, times: Floats, rng: np.random.Generator, most: int = GROUPS
) -> Covariance:
    """For a (time, y, x) stack of about unit variance, whose times are about one apart."""
    extent = min(max(values.shape[1:]) / 4, LONGEST)
    octaves = 2 ** np.arange(max(1, int(np.log2(extent / FINEST)) + 1))
    lengths = np.array([NOISE, *FINEST * octaves, OFFSET])
    groups = draw_groups(values, times, octaves[: max(1, len(octaves) - 1)], rng, most)
    start = np.zeros((5, len(lengths)))
    start[0] = np.linspace(-5, -1.5, len(lengths))
    start[3] = -1

    def loss(flat: Floats) -> tuple[float, Floats]:
        parameters = flat.reshape(start.shape)
        misfit, slope = negative_log_likelihood(Covariance(lengths, parameters), groups)
        penalty, pull = roughness(parameters, groups.present.sum() / 2)
        return misfit + penalty, (slope + pull).ravel()

    bounds = np.repeat(BOUNDS, len(lengths), axis=0)
    options = {"maxfun": STEPS, "ftol": 1e-6, "maxcor": 30}
    best = minimize(loss, start.ravel(), jac=True, bounds=bounds, options=options)
    return Covariance(lengths, best.x.reshape(start.shape))


def draw_groups(
    values: Floats, times: Floats, spacings: Ints, rng: np.random.Generator, most: int = GROUPS
) -> Groups:
    """Each group is an observed cell and the nearest observed cells on a lattice through it."""
    size = 16 if len(values) == 1 else 24
    observed = np.flatnonzero(np.isfinite(values))
    count = min(most, max(observed.size // size, 32))
    first = np.array(np.unravel_index(rng.choice(observed, count), values.shape))
    lattice = np.arange(count) % len(spacings)
    steps = np.mgrid[(slice(-REACH, REACH + 1),) * 3].reshape(3, -1)
    steps = steps[:, np.abs(steps[0]) < len(values)]
    steps = steps[:, np.argsort(np.array([0.5, 1, 1]) @ (steps - 0.2) ** 2, kind="stable")]

    strides = np.array([np.ones(count, int), spacings[lattice], spacings[lattice]])
    cells = first[:, :, None] + strides[:, :, None] * steps[:, None]
    inside = np.clip(cells, 0, np.array(values.shape)[:, None, None] - 1)
    found = np.where((cells == inside).all(axis=0), values[tuple(inside)], np.nan)
    nearest = np.argsort(np.isnan(found), axis=1, kind="stable")[:, :size]
    found = np.take_along_axis(found, nearest, axis=1).astype(float)

    def lags(position: Floats) -> Floats:
        return position[:, :, None] - position[:, None]

    apart = np.abs(lags(times[np.take_along_axis(inside[0], nearest, axis=1)]))
    rounded = np.round(8 * np.log1p(apart)).astype(int)  # few distinct lags, however uneven
    dt = np.bincount(rounded.ravel(), apart.ravel()) / np.maximum(np.bincount(rounded.ravel()), 1)
    row, column = (lags(step[nearest]) + 2 * REACH for step in steps[1:])
    pairs = ((lattice[:, None, None] * SPAN + row) * SPAN + column) * len(dt) + rounded
    dy, dx = (np.outer(spacings, lag - 2 * REACH).ravel() for lag in np.indices((SPAN, SPAN)))
    pairs = pairs.astype(np.uint32)
    return Groups(np.nan_to_num(found), np.isfinite(found), pairs, dy, dx, dt)


def negative_log_likelihood(model: Covariance, groups: Groups) -> tuple[float, Floats]:
    """Its value, and its gradient in the model's parameters."""
    space, time = model.in_space(groups.dy, groups.dx), model.in_time(groups.dt)
    table = space.T @ time
    by_lag, sizes = np.zeros(table.shape), groups.present.sum(axis=1)
    misfit = misfit_and_slope(table.ravel(), groups.pairs, groups.values, sizes, by_lag.ravel())
    by_space, by_time = time @ by_lag.T, space @ by_lag
    # A scale's parameters touch that scale alone, so one nudge of a row serves every scale.
    slope = np.empty_like(model.parameters)
    for row, nudge in enumerate(1e-6 * np.eye(len(slope))):
        moved = Covariance(model.lengths, model.parameters + nudge[:, None])
        slope[row] = np.vecdot(moved.in_space(groups.dy, groups.dx) - space, by_space)
        slope[row] += np.vecdot(moved.in_time(groups.dt) - time, by_time)
    return misfit / 2, slope / 2e-6


def roughness(parameters: Floats, firmness: float) -> tuple[float, Floats]:
    """Log variances should lie on a line across the scales, and all else should be level."""
    identity = np.eye(parameters.shape[1])
    bends, changes = np.diff(identity[1:-1], 2, axis=0), np.diff(identity, axis=0)
    pull = parameters @ (changes.T @ changes + 0.02 * identity)
    pull[0] = parameters[0] @ bends.T @ bends
    pull *= STIFFNESS[:, None]
    penalty = float(np.vdot(pull, parameters)) / 2
    # A field much smoother than a thin plate would stall the solver.
    rises = changes[:-1]
    excess = np.maximum(rises @ parameters[0] - np.log(STEEPEST), 0)
    excess[0] = max(excess[0] - np.log(STEEPEST), 0)  # noise may be smaller still
    pull[0] += firmness * excess @ rises
    return penalty + firmness * float(excess @ excess) / 2, pull
