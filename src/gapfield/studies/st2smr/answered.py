"""Which cells the paper's methods answer on raw data, by the rule in its section 4.3.1.

A series' neighbours are the ten that correlate best with it, however few values they share. If any
two of those eleven series share no value, their covariance matrix has a hole and there is no
estimate. The reading is forensic, picked because it gives the printed RC, and its systems are too
nearly singular to give errors.
"""

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.methods.stations.two_step.windows import LONGEST_SEARCH, Window

NEIGHBOURS = 10
_HOURS_AT_ONCE = 32


def hours_with_ft(values: Floats) -> Bools:
    """Without a window: every hour is ranked against every other."""
    known, powers = np.isfinite(values), _powers(values)
    found = np.zeros(len(values), bool)
    for first in range(0, len(values), _HOURS_AT_ONCE):
        hours = np.arange(first, min(first + _HOURS_AT_ONCE, len(values)))
        best = _best(_correlations(powers[:, hours], powers), hours)
        found[hours] = (best != hours[:, None]).all(axis=1) & _whole(known, hours, best)
    return found


def within(values: Floats, window: Window) -> tuple[Bools, Bools]:
    """The cells with FS and the hours with FT, from as many neighbours as the window offers."""
    known, powers, stations = np.isfinite(values), _powers(values), np.arange(values.shape[1])
    space, time = np.zeros(values.shape, bool), np.zeros(len(values), bool)
    for t, (start, stop) in enumerate(zip(*window)):
        seen, rows, now = known[start:stop], powers[:, start:stop], np.array([t - start])
        hours = _best(_correlations(rows[:, now], rows), now)
        time[t] = (hours != now).any() and _whole(seen, now, hours)[0]
        others = _best(_correlations(rows.mT, rows.mT), stations)
        reporting = known[t, others] & (others != stations[:, None])
        space[t] = reporting.any(axis=1) & _whole(seen.T, stations, others)
    return space, time


def raw_window(values: Floats) -> Window:
    """Algorithm 2, where two shared stations are enough for a correlation."""
    powers, now = _powers(values).swapaxes(0, 1)[:, :, None], np.arange(len(values))
    ends = []
    for way in (-1, 1):
        end, running, searching = now.copy(), np.zeros(len(now)), now
        for lag in range(1, LONGEST_SEARCH + 1):
            searching = searching[np.isin(searching + way * lag, now)]
            end[searching] += way
            here, there = (powers[hours].swapaxes(0, 1) for hours in (searching, end[searching]))
            last = running[searching]
            running[searching] = (last + _correlations(here, there)[:, 0, 0]) / lag
            searching = searching[running[searching] >= (last if lag > 1 else -1)]
        ends.append(end)
    return Window(ends[0], ends[1] + 1)


def _powers(values: Floats) -> Floats:
    """The powers 0, 1 and 2 of each value, with 0 at the gaps."""
    return np.nan_to_num(np.stack([np.isfinite(values), values, values**2]))


def _correlations(x: Floats, y: Floats) -> Floats:
    """Of each row of x with each of y, over the places they share; NaN if either is constant."""
    n, sx, sy = x[0] @ y[0].mT, x[1] @ y[0].mT, x[0] @ y[1].mT
    xx, yy = n * (x[2] @ y[0].mT), n * (x[0] @ y[2].mT)
    spread_x, spread_y = xx - sx**2, yy - sy**2
    varies = (spread_x > 1e-12 * xx) & (spread_y > 1e-12 * yy)
    spread = np.sqrt(np.where(varies, spread_x * spread_y, np.nan))
    return ((n * (x[1] @ y[1].mT) - sx * sy) / spread).round(12)  # many tie at exactly 1


def _best(r: Floats, own: Ints) -> Ints:
    """Each row's best-correlated others, the earliest among ties; its own index pads."""
    r, rows = np.where(np.isnan(r), -np.inf, r), np.arange(len(r))
    r[rows, own] = -np.inf
    best = np.empty((len(r), NEIGHBOURS), int)
    for rank in range(NEIGHBOURS):
        top = r.argmax(axis=1)
        best[:, rank] = np.where(r[rows, top] > -np.inf, top, own)
        r[rows, top] = -np.inf
    return best


def _whole(known: Bools, own: Ints, others: Ints) -> Bools:
    """Whether every two of a series and its neighbours share a value."""
    group = known[np.column_stack([own, others])].astype(np.float32)
    return (group @ group.mT > 0).all(axis=(1, 2))
