"""Distances on the Earth, from longitudes and latitudes in degrees."""

import numpy as np
from numpy.typing import ArrayLike

from gapfield.core.arrays import Floats

EARTH_RADIUS_KM = 6371.0


def haversine_km(lon1: ArrayLike, lat1: ArrayLike, lon2: ArrayLike, lat2: ArrayLike) -> Floats:
    """Great-circle distances; the arguments broadcast.

    >>> round(float(haversine_km(0, 0, 0, 90)))
    10008
    """
    x1, y1, x2, y2 = (np.radians(angle) for angle in (lon1, lat1, lon2, lat2))
    chord = np.sin((y2 - y1) / 2) ** 2 + np.cos(y1) * np.cos(y2) * np.sin((x2 - x1) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(chord, 1)))


def pairwise_km(lon: Floats, lat: Floats) -> Floats:
    """The square matrix of great-circle distances."""
    return haversine_km(lon[:, None], lat[:, None], lon, lat)


def planar_km(lon: Floats, lat: Floats) -> Floats:
    """(n, 2) kilometres east and north of the points' centre, for a regional network."""
    turn = (lon - lon[np.isfinite(lon)][0] + 180) % 360 - 180  # safe across the date line
    east = np.radians(turn - np.nanmean(turn)) * np.cos(np.radians(np.nanmean(lat)))
    north = np.radians(lat - np.nanmean(lat))
    return EARTH_RADIUS_KM * np.column_stack([east, north])


def cartesian_km(lon: Floats, lat: Floats) -> Floats:
    """(n, 3) points in space, whose straight distances rank as great circles do (for k-d trees)."""
    x, y = np.radians(lon), np.radians(lat)
    unit = np.column_stack([np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)])
    return EARTH_RADIUS_KM * unit
