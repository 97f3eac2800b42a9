"""The coarse step of ST-2SMR (Cheng and Lu 2017): a spatial and a temporal guess, averaged.

    IDW = sum_i d_i^-alpha v[t, i] / sum_i d_i^-alpha
    SES = sum_l w_l v[t + l, s] / sum_l w_l,   w_l = beta (1 - beta)^(|l| - 1),   0 < |l| <= wc

Both use observations only. Where just one exists it stands alone. The paper's alpha, beta and wc
are `power`, `smoothing` and `reach`; lags count the record's usual time step.
"""

import numpy as np

from gapfield.core.arrays import Floats
from gapfield.core.errors import InputError
from gapfield.methods.contract import Estimate, Stations
from gapfield.methods.stations import idw


def fill(
    record: Stations, *, power: float = 4.0, smoothing: float = 0.85, reach: int = 14
) -> Estimate:
    """Every cell's estimate from the other cells, whether or not it was observed."""
    space, time = idw.fill(record, power=power).value, smooth(record, smoothing, reach)
    mean = (space + time) / 2
    return Estimate(np.where(np.isnan(space), time, np.where(np.isnan(time), space, mean)))


def coarse(
    record: Stations, power: float = 4.0, smoothing: float = 0.85, reach: int = 14
) -> Floats:
    """The paper's matrix C: the record with its gaps coarsely filled."""
    guess = fill(record, power=power, smoothing=smoothing, reach=reach).value
    return np.where(record.observed, record.values, guess)


def smooth(record: Stations, smoothing: float, reach: int) -> Floats:
    """Two-sided exponential smoothing of each series; a cell's own value has no weight."""
    if not 0 < smoothing < 1 or reach < 1:
        raise InputError("smoothing must lie between 0 and 1, and reach must be at least 1")
    known, values = record.observed, np.where(record.observed, record.values, 0)
    total, weight = np.zeros_like(values), np.zeros_like(values)
    step = record_step(record)
    for rows in range(1, min(reach + 1, len(values))):
        lag = (record.hours[rows:] - record.hours[:-rows]) / step
        w = np.where(lag < reach + 0.5, smoothing * (1 - smoothing) ** (lag - 1), 0)[:, None]
        for here, there in ((np.s_[rows:], np.s_[:-rows]), (np.s_[:-rows], np.s_[rows:])):
            total[here] += w * values[there]
            weight[here] += w * known[there]
    return np.divide(total, weight, out=np.full_like(total, np.nan), where=weight > 0)


def record_step(record: Stations) -> float:
    """The usual time between rows, in hours."""
    steps = np.diff(np.unique(record.hours))
    return float(np.median(steps)) if steps.size else 1.0
