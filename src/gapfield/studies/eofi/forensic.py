"""The two splines as Table 4 suggests that they were computed.

Each was picked because it matches that table, so the match confirms nothing. Both depend on the
unit of distance, which is why `gapfield.fill` has neither.
"""

import numpy as np
from scipy.special import xlogy

from gapfield.core.arrays import Floats
from gapfield.core.distances import pairwise_km
from gapfield.methods.stations import thin_plate


def surface_spline_weights(places: Floats, radius_km: float) -> Floats:
    """Eq. 14 with q = d / R², where d² / R² is printed. `places`: lon and lat, the target first."""
    q = pairwise_km(*places.T) / radius_km**2
    kernel = xlogy(q, q) + 1 - q
    return np.linalg.solve(kernel[1:, 1:], kernel[0, 1:])


def thin_plate_weights(places: Floats) -> Floats:
    """Eq. 12 with x and y in degrees, and no cosine of the latitude."""
    return thin_plate.weights(places[1:] - places[0])
