"""Ordinary kriging in space and time, with a product-sum variogram fitted to the record.

    estimate = sum_i w_i v_i,   Sigma w + mu = g,   sum_i w_i = 1

A cell's neighbourhood is its own station and the nearest that report at its time, each at three
times: the cell's own, and those of its station's last and next values.
"""

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.compiling import compiled
from gapfield.core.distances import cartesian_km
from gapfield.core.errors import InputError
from gapfield.core.gaps import steps_since_observed
from gapfield.core.progress import track
from gapfield.methods.contract import Estimate, Stations
from gapfield.methods.stations.two_step import variogram, windows
from gapfield.methods.stations.two_step.variogram import NEAREST, Variogram
from gapfield.methods.stations.two_step.weights import unbiased_weights
from gapfield.methods.stations.two_step.windows import Window

_JITTER = 1e-9
_CELLS_AT_ONCE = 20_000


def fill(record: Stations, *, neighbours: int = 10, window: bool = False) -> Estimate:
    """With `window`, the sills and the values come from ST-2SMR's dynamic window."""
    span = windows.dynamic(record.values) if window else None
    model = variogram.fit(record, span)
    chosen = {"range_km": model.range_km, "memory_hours": model.memory_hours}
    if len(record.lon) > NEAREST + 1:
        chosen["nearest_stations_searched"] = NEAREST
    estimate = krige(record, record.wanted, model, span, neighbours)
    return Estimate(np.where(record.observed, record.values, estimate), chosen=chosen)


def krige(
    record: Stations,
    cells: Bools,
    model: Variogram,
    window: Window | None = None,
    neighbours: int = 10,
) -> Floats:
    """Estimates at the cells, none from its own value; NaN elsewhere."""
    if not 1 <= neighbours <= NEAREST:
        raise InputError(f"neighbours must be from 1 to {NEAREST}, not {neighbours}")
    values, wanted = np.array(record.values, order="C"), np.argwhere(cells)
    times = _three_times(record.wanted, wanted, window or windows.fixed(len(values), len(values)))
    others, _ = variogram.nearest_stations(record)
    places = np.nan_to_num(cartesian_km(record.lon, record.lat)) / model.range_km
    clock = record.hours / model.memory_hours
    estimate = np.full(values.shape, np.nan)
    for first in track(range(0, len(wanted), _CELLS_AT_ONCE), "Kriging"):
        part = slice(first, first + _CELLS_AT_ONCE)
        t, s = wanted[part].T.copy()
        estimate[t, s] = _krige(
            values, s, times[part], others, neighbours, places, clock, model.sills
        )
    return estimate


def _three_times(missing: Bools, cells: Ints, window: Window) -> Ints:
    """Each cell's row, and those of its station's last and next values in the window, or -1."""
    t, s = cells.T
    since, until = steps_since_observed(missing), steps_since_observed(missing[::-1])[::-1]
    last, following = t - 1 - since[t - 1, s], t + 1 + until[(t + 1) % len(missing), s]
    rows = np.column_stack([t, last, following])
    return np.where((window.start[t, None] <= rows) & (rows < window.stop[t, None]), rows, -1)


@compiled
def _krige(
    values: Floats,
    targets: Ints,
    times: Ints,
    others: Ints,
    count: int,
    places: Floats,
    clock: Floats,
    sills: Floats,
) -> Floats:
    estimates = np.full(len(targets), np.nan)
    stations, points = np.empty(count + 1, np.int64), np.empty((3 * count + 3, 2), np.int64)
    for cell in range(len(targets)):
        rows, stations[0], m = times[cell], targets[cell], 1
        for other in others[targets[cell]]:
            if m <= count and other >= 0 and not np.isnan(values[rows[0], other]):
                stations[m], m = other, m + 1
        n = 0
        for i in range(m - 1, -1, -1):  # backwards, so that the target comes last
            for j in range(2, -1, -1):
                if i + j == 0 or (rows[j] >= 0 and not np.isnan(values[rows[j], stations[i]])):
                    points[n, 0], points[n, 1], n = i, j, n + 1
        if n > 1:
            joint = _covariance(points[:n], stations[:m], rows, places, clock, sills[rows[0]])
            w = unbiased_weights(joint, np.ones(n - 1), _JITTER)
            estimates[cell] = 0
            for p in range(n - 1):
                estimates[cell] += w[p] * values[rows[points[p, 1]], stations[points[p, 0]]]
    return estimates


@compiled
def _covariance(
    points: Ints, stations: Ints, rows: Ints, places: Floats, clock: Floats, sills: Floats
) -> Floats:
    """The lower triangle of s' K t, for points given as places among the stations and rows."""
    space, time = np.empty((len(stations), len(stations))), np.empty((3, 3, 3))
    for i in range(len(stations)):
        for j in range(i + 1):
            squared = 0.0
            for axis in range(3):
                squared += (places[stations[i], axis] - places[stations[j], axis]) ** 2
            space[i, j] = space[j, i] = np.exp(-np.sqrt(squared))
    for i in range(3):
        for j in range(3):
            decay = np.exp(-abs(clock[rows[i]] - clock[rows[j]]))
            for part in range(3):
                time[i, j, part] = (
                    sills[part, 0] * (i == j) + sills[part, 1] * decay + sills[part, 2]
                )
    joint = np.empty((len(points), len(points)))
    for p in range(len(points)):
        for q in range(p + 1):
            i, j, u, v = points[p, 0], points[q, 0], points[p, 1], points[q, 1]
            joint[p, q] = (i == j) * time[u, v, 0] + space[i, j] * time[u, v, 1] + time[u, v, 2]
    return joint
