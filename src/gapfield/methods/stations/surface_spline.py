"""A surface spline through the stations at each time, with no trend.

z = sum_j s_j g(d_j),   g(d) = q ln q + 1 - q,   q = d^2 / R^2
"""

from functools import partial

import numpy as np
from scipy.special import xlogy

from gapfield.core.arrays import Floats
from gapfield.core.errors import InputError
from gapfield.methods.contract import Estimate, Stations
from gapfield.methods.stations.local_weights import fill_locally, separations, solve_symmetric


def weights(offsets: Floats, radius_km: float) -> Floats:
    """The spline at the origin is these weights times the values at the (..., n, 2) offsets.

    Beyond R the kernel rises again, so a radius of 0 stands for the width of each set of points.
    """
    reach = np.linalg.norm(offsets, axis=-1)
    radius = np.maximum(2 * reach.max(axis=-1, keepdims=True), 1e-9)
    if radius_km:
        radius[:] = radius_km
    between = _kernel(separations(offsets) / radius[..., None])
    return solve_symmetric(between, _kernel(reach / radius))


def fill(record: Stations, *, neighbours: int = 10, radius_km: float = 0.0) -> Estimate:
    if radius_km < 0:
        raise InputError(f"radius_km must be positive, or 0 to fit the network; not {radius_km}")
    return fill_locally(record, partial(weights, radius_km=radius_km), neighbours, fewest=3)


def _kernel(ratio: Floats) -> Floats:
    q = ratio**2
    return xlogy(q, q) + 1 - q
