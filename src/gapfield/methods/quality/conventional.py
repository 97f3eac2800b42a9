"""The range and step checks, each on one station's observed values in time order.

Thresholds come from the series itself, so they need no unit, and they lean towards silence.
"""

import numpy as np
from scipy.ndimage import median_filter

from gapfield.core.arrays import Bools, Floats

WIDEST_SPIKE = 3  # values
SPIKE = 3  # usual steps


def is_intermittent(series: Floats) -> bool:
    """Does it rest on its floor for a quarter of the time, like rain? Then bursts are normal."""
    low = series.min()
    if low < 0:  # one value below zero may be a code, as -0.1 is for a trace of rain
        return bool(np.mean(series == 0) >= 0.25 and (series[series < 0] == low).all())
    return bool(np.mean(series == low) >= 0.25)


def out_of_range(series: Floats) -> Bools:
    """Values cut off from the rest by an empty stretch over twice as wide as the rest's range.

    Only distinct values count, so a missing-value code stands out however often it occurs.

    >>> out_of_range(np.array([-999.0, -999, *range(20), 35])).nonzero()[0].tolist()
    [0, 1]
    """
    levels = np.unique(series)
    if levels.size < 5:
        return np.zeros(series.size, bool)
    factor = 2 + 40 / levels.size  # a few values show less of the true range
    reach = max(1, levels.size // 4)
    top, bottom = levels[-reach - 1 :], levels[reach::-1]
    far_above = np.diff(top) > factor * (top[:-1] - _edge(bottom, top[0], factor))
    far_below = -np.diff(bottom) > factor * (_edge(top, bottom[0], factor) - bottom[:-1])
    too_low = series <= bottom[1:][far_below].max(initial=-np.inf)
    if is_intermittent(series[~too_low]):  # one storm may well dwarf all the others
        far_above &= top[1:] > 20 * top[:-1]
    return too_low | (series >= top[1:][far_above].min(initial=np.inf))


def _edge(outward: Floats, opposite: float, factor: float) -> float:
    """How far one tail runs unbroken, so that an outlier there cannot hide one in the other."""
    broken = np.abs(np.diff(outward)) > factor * np.abs(outward[:-1] - opposite)
    return float(outward[broken.argmax() if broken.any() else -1])


def spikes(series: Floats, hours: Floats, shared: Floats, size: float | None = None) -> Bools:
    """Up to three values that jump away by more than `size` and then jump back.

    By default the size is three usual steps: the 90th percentile of the series' changes, or in a
    lively spell 2.5 times their median nearby. Both jumps must be that large with and without
    `shared`, the network's course. The end values have one jump, which must be twice as large.
    """
    flagged = np.zeros(series.size, bool)
    if series.size < 3 or (size is None and (series.size < 12 or is_intermittent(series))):
        return flagged
    intervals = np.diff(hours)
    allowance = np.sqrt(np.maximum(intervals / np.median(intervals), 1))  # more across a gap
    change, own = np.diff(series) / allowance, np.diff(series - shared) / allowance
    jump = np.where(change * own > 0, np.sign(change) * np.minimum(abs(change), abs(own)), 0)
    jump = jump / (SPIKE * _usual_step(np.abs(change)) if size is None else size)
    for width in range(1, min(WIDEST_SPIKE + 1, jump.size)):
        out, back = jump[:-width], jump[width:]
        for first in np.flatnonzero((out * back < 0) & (np.minimum(abs(out), abs(back)) > 1)) + 1:
            if not flagged[first - 1 : first + width].any():  # not the sound values between spikes
                flagged[first : first + width] = True
    flagged[0] = abs(jump[0]) > 2 and abs(jump[1]) < 1 and not flagged[1]
    flagged[-1] = abs(jump[-1]) > 2 and abs(jump[-2]) < 1 and not flagged[-2]
    return flagged


def _usual_step(changes: Floats) -> Floats:
    if not changes.any():
        return np.full(changes.size, np.inf)
    nearby = median_filter(changes, 13, mode="mirror")
    return np.maximum(np.quantile(changes[changes > 0], 0.9, method="lower"), 2.5 * nearby)
