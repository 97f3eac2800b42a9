"""A large network as small overlapping ones, so that cost grows only as the stations do."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from gapfield.core.arrays import Floats, Ints
from gapfield.core.distances import cartesian_km

WHOLE = 48  # a network of up to this many stations is not divided
CORE, HALO = 24, 16
MODES = 8


class Neighbourhood(NamedTuple):
    stations: Ints
    core: int  # it fills its first so many stations; the others only inform


def divide(z: Floats, lon: Floats, lat: Floats) -> list[Neighbourhood]:
    count = z.shape[1]
    if count <= WHOLE:
        return [Neighbourhood(np.arange(count), count)]
    points = _positions(z, lon, lat)
    tree, found = KDTree(points), []
    for core in _bisect(points, np.arange(count), -(-count // CORE)):
        # Taken rank by rank, so that a remote station gets its neighbours as a central one does.
        near = tree.query(points[core], CORE + HALO)[1].T.ravel()
        near = near[np.sort(np.unique(near, return_index=True)[1])]
        found.append(Neighbourhood(np.r_[core, near[~np.isin(near, core)][:HALO]], core.size))
    return found


def _positions(z: Floats, lon: Floats, lat: Floats) -> Floats:
    """Places on the Earth. A station with none stands by the one that behaves most like it."""
    points = cartesian_km(lon, lat)
    located = np.isfinite(points).all(axis=1)
    if located.all():
        return points
    behaviour = _loadings(z)
    if located.mean() < 0.5:
        return behaviour
    twin = KDTree(behaviour[located]).query(behaviour[~located])[1]
    points[~located] = points[located][twin]
    return points


def _loadings(z: Floats) -> Floats:
    """Each station's direction among the leading modes, found by subspace iteration."""
    anomalies = np.nan_to_num(z - np.nanmean(z, axis=0))
    anomalies /= np.linalg.norm(anomalies, axis=0) + 1e-12
    modes = anomalies[:, np.linspace(0, z.shape[1] - 1, MODES).astype(int)]
    for _ in range(4):
        modes = np.linalg.qr(anomalies @ (anomalies.T @ modes))[0]
    loadings = anomalies.T @ modes
    return loadings / (np.linalg.norm(loadings, axis=1, keepdims=True) + 1e-12)


def _bisect(points: Floats, members: Ints, parts: int) -> list[Ints]:
    """Compact parts of equal size, by cutting across the longest side."""
    if parts == 1:
        return [members]
    along = points[members, points[members].var(axis=0).argmax()]
    members, half = members[np.argsort(along, kind="stable")], parts // 2
    cut = members.size * half // parts
    return _bisect(points, members[:cut], half) + _bisect(points, members[cut:], parts - half)
