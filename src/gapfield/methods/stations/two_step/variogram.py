"""A product-sum space-time variogram (De Cesare et al. 2001), fitted to a record.

    C(h, u) = s(h)' K t(u),   s = (same station, exp(-h / range), 1),
                              t = (same time, exp(-u / memory), 1),   gamma = C(0, 0) - C

So each marginal is a nugget plus an exponential, and every product of their parts has its own
sill in K, none negative. The sills are fitted by weighted least squares for each range and memory
on a grid. With a window, those two are kept and the sills are fitted again round every time.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from gapfield.core.arrays import Floats, Ints
from gapfield.core.distances import cartesian_km
from gapfield.core.progress import track
from gapfield.methods.contract import Stations
from gapfield.methods.stations.idw_ses import record_step
from gapfield.methods.stations.two_step.windows import Window

NEAREST = 40
LAGS = np.array([0, 1, 2, 3, 6, 12, 24])
_DISTANCE_CLASSES = 6


class Variogram(NamedTuple):
    sills: Floats  # K for each row of the record: (time, 3, 3)
    range_km: float
    memory_hours: float


def nearest_stations(record: Stations) -> tuple[Ints, Floats]:
    """Each station's NEAREST others in order, and their distances in km; -1 and inf pad."""
    count, located = len(record.lon), np.flatnonzero(record.located)
    others, km = np.full((count, NEAREST), -1), np.full((count, NEAREST), np.inf)
    if len(located) > 1:
        points = cartesian_km(record.lon[located], record.lat[located])
        distance, index = KDTree(points).query(points, NEAREST + 1)
        not_self = np.argsort(index == np.arange(len(points))[:, None], kind="stable")[:, :-1]
        others[located] = np.append(located, -1)[np.take_along_axis(index, not_self, 1)]
        km[located] = np.take_along_axis(distance, not_self, 1)
    return others, km


def fit(record: Stations, window: Window | None = None) -> Variogram:
    km, halves, pairs = empirical(record)
    step, steps = record_step(record), len(record.values)
    count = pairs.sum(axis=0)
    gamma = halves.sum(axis=0) / np.maximum(count, 1)
    if not gamma.any():  # constant, or next to empty: every value weighs the same
        return Variogram(np.tile(np.diag([1.0, 0, 0]), (steps, 1, 1)), 1.0, step)
    weight = np.sqrt(count) / np.maximum(gamma, 1e-3 * gamma.max())  # Cressie's weights

    def solve(design: Floats, target: Floats) -> tuple[Floats, float]:
        # A trace of ridge makes the sills unique where the data cannot tell two parts apart.
        tie = 1e-5 * np.abs(design).max() * np.eye(8)
        return nnls(np.vstack([design, tie]), np.append(target * weight, np.zeros(8)), maxiter=800)

    def design(range_km: float, memory: float) -> Floats:
        return _basis(km, LAGS * step, range_km, memory) * weight[:, None]

    grid = product(
        max(km.max(), 1e-3) * 2.0 ** np.arange(-4, 4), step * 2 ** np.arange(0, 7.5, 0.5)
    )
    scales = min(grid, key=lambda pair: solve(design(*pair), gamma)[1])
    best = design(*scales)
    sills = np.zeros((steps, 9))
    sills[:, :8] = solve(best, gamma)[0]
    if window is not None:
        for t in track(range(steps), "Fitting variograms"):
            rows = slice(window.start[t], window.stop[t])
            n = pairs[rows].sum(axis=0)
            local = np.where(n > 0, halves[rows].sum(axis=0) / np.maximum(n, 1), gamma)
            if local.any():
                sills[t, :8] = solve(best, local)[0]
    return Variogram(sills.reshape(-1, 3, 3), float(scales[0]), float(scales[1]))


def empirical(record: Stations) -> tuple[Floats, Floats, Floats]:
    """Each distance class's mean km; and by row, its half squared differences and pairs, summed.

    The last two are (time, class x lag). Class 0 pairs a station with itself.
    """
    others, km = nearest_stations(record)
    known = record.observed.astype(float)
    centre = np.median(record.values[record.observed]) if known.any() else 0
    x = np.where(record.observed, record.values - centre, 0)
    steps, count = x.shape
    links, distances = [(np.arange(count), np.arange(count))], [0.0]
    if (others >= 0).any():
        edges = np.quantile(km[others >= 0], np.linspace(0, 1, _DISTANCE_CLASSES + 1)[1:-1] ** 2)
        classes = np.where(others >= 0, np.searchsorted(edges, km), -1)
        for c in np.unique(classes[others >= 0]):
            links.append((np.nonzero(classes == c)[0], others[classes == c]))
            distances.append(km[classes == c].mean())
    halves, pairs = np.zeros((2, steps, len(links), len(LAGS)))
    powers = np.stack([known, x, x * x], axis=1)
    for c, link in enumerate(links):
        linked = csr_array((np.ones(len(link[0])), link), (count, count))
        summed = np.ascontiguousarray(powers.reshape(-1, count) @ linked).reshape(powers.shape)
        for u, lag in enumerate(LAGS[steps > LAGS]):
            now, later = summed[: steps - lag], powers[lag:]
            pairs[: steps - lag, c, u] = np.vecdot(now[:, 0], later[:, 0])
            halves[: steps - lag, c, u] = np.vecdot(now, later[:, ::-1]) @ [0.5, -1, 0.5]
    pairs[:, 0, 0] = halves[:, 0, 0] = 0
    return np.array(distances), np.maximum(halves, 0).reshape(steps, -1), pairs.reshape(steps, -1)


def _basis(km: Floats, hours: Floats, range_km: float, memory: float) -> Floats:
    """What each of the eight sills adds to gamma, at each distance class and lag."""
    space = np.column_stack([np.arange(len(km)) == 0, np.exp(-km / range_km), np.ones(len(km))])
    time = np.column_stack([hours == 0, np.exp(-hours / memory), np.ones(len(hours))])
    return 1 - np.kron(space, time)[:, :8]
