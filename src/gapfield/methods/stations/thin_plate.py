"""A thin plate spline through the stations at each time, with no smoothing.

z(x, y) = sum_i T_i d_i^2 ln d_i + a + b x + c y,   sum T_i = sum T_i x_i = sum T_i y_i = 0
"""

import numpy as np
from scipy.special import xlogy

from gapfield.core.arrays import Floats
from gapfield.methods.contract import Estimate, Stations
from gapfield.methods.stations.local_weights import fill_locally, separations, solve_symmetric


def weights(offsets: Floats) -> Floats:
    """The spline at the origin is these weights times the values at the (..., n, 2) offsets."""
    n = offsets.shape[-2]
    # The spline ignores scale, and the system is better conditioned near 1.
    points = offsets / np.maximum(np.abs(offsets).max(axis=(-2, -1), keepdims=True), 1e-9)
    system = np.zeros((*points.shape[:-2], n + 3, n + 3))
    system[..., :n, :n] = _kernel(separations(points))
    system[..., :n, n] = 1
    system[..., :n, n + 1 :] = points
    system[..., n:, :n] = system[..., :n, n:].swapaxes(-1, -2)
    at_origin = np.zeros(system.shape[:-1])
    at_origin[..., :n] = _kernel(np.linalg.norm(points, axis=-1))
    at_origin[..., n] = 1
    solution = solve_symmetric(system, at_origin)[..., :n]
    # Stations in a line fix no plane, and then the weights do not sum to one.
    return np.where(np.isclose(solution.sum(axis=-1, keepdims=True), 1), solution, np.nan)


def fill(record: Stations, *, neighbours: int = 10) -> Estimate:
    return fill_locally(record, weights, neighbours, fewest=3)


def _kernel(distance: Floats) -> Floats:
    return xlogy(distance**2, distance)
