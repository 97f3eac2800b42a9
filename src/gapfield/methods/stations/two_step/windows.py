"""The window of rows round each time, from which the fine step takes its statistics.

With c_l the correlation across stations between rows t and t - l, the dynamic window reaches back
to the first lag l at which R_l = mean(c_1, ..., c_l) falls; and likewise forwards.
"""

from typing import NamedTuple

import numpy as np

from gapfield.core.arrays import Floats, Ints
from gapfield.core.compiling import compiled
from gapfield.core.errors import InputError
from gapfield.methods.stations.two_step.weights import pair_statistics

MIN_HALF_WIDTH = 12
LONGEST_SEARCH = 48


class Window(NamedTuple):
    """Row t's window is `start[t]:stop[t]`."""

    start: Ints
    stop: Ints


def dynamic(
    values: Floats, min_half_width: int = MIN_HALF_WIDTH, as_printed: bool = False
) -> Window:
    """The paper's rule gives about five rows, too few for ten neighbours: hence the minimum.

    `as_printed` keeps the pseudocode's R_l = (R_(l-1) + c_l) / l, which is not a mean.
    """
    if min_half_width < 0:
        raise InputError(f"min_half_width must be 0 or more, not {min_half_width}")
    rows = np.ascontiguousarray(values)
    back, forth = (
        np.maximum(_first_fall(rows, way, as_printed), min_half_width) for way in (-1, 1)
    )
    return _within(len(values), back, forth)


def fixed(steps: int, half_width: int) -> Window:
    return _within(steps, half_width, half_width)


def _within(steps: int, back: Ints | int, forth: Ints | int) -> Window:
    now = np.arange(steps)
    return Window(np.maximum(now - back, 0), np.minimum(now + forth + 1, steps))


@compiled
def _first_fall(values: Floats, way: int, as_printed: bool) -> Ints:
    lags = np.zeros(len(values), np.int64)
    for t in range(len(values)):
        mean = 0.0
        for lag in range(1, LONGEST_SEARCH + 1):
            if not 0 <= t + way * lag < len(values):
                break
            lags[t] = lag
            c = pair_statistics(values[t], values[t + way * lag])[2]
            last, mean = mean, (mean * (1 if as_printed else lag - 1) + c) / lag
            if np.isnan(c) or (lag > 1 and mean < last - 1e-12):
                break
    return lags
