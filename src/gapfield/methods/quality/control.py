"""Quality control: the conventional checks, then the EOF residual check on what passed them."""

from enum import IntEnum

import numpy as np

from gapfield.core.arrays import Floats, Ints
from gapfield.core.gaps import hide
from gapfield.core.progress import track
from gapfield.methods.contract import Stations
from gapfield.methods.quality import conventional
from gapfield.methods.quality.eof_residual import residual_scores, row_medians
from gapfield.methods.quality.persistence import persistent

RESIDUAL = 6.0  # robust standard deviations


class Reason(IntEnum):
    """In the order of the checks. A value that fails one takes no part in the later ones."""

    FINE = 0
    RANGE = 1
    PERSISTENCE = 2
    STEP = 3
    EOF_RESIDUAL = 4


def reasons(
    record: Stations,
    background: Floats | None = None,
    *,
    limits: tuple[float, float] | None = None,
    persistence: float | None = None,
    step: float | None = None,
    residual: float = RESIDUAL,
) -> Ints:
    """A `Reason` for each cell. None derives a threshold from the data; infinity skips a check."""
    values, hours = record.values, record.hours
    found = np.where(np.isinf(values), Reason.RANGE, Reason.FINE).astype(np.int8)
    if limits is not None:
        found[(values < limits[0]) | (values > limits[1])] = Reason.RANGE
    if limits is None:
        for series, flags in zip(values.T, found.T):
            if (rows := _passed(series, flags)).size:
                flags[rows[conventional.out_of_range(series[rows])]] = Reason.RANGE
    if persistence != np.inf:
        found[persistent(hide(values, found > 0), hours, persistence)] = Reason.PERSISTENCE
    shared = _network_course(hide(values, found > 0))
    bursty = np.zeros(values.shape[1], bool)
    for station in track(range(values.shape[1]), "Checking stations"):
        series, flags = values[:, station], found[:, station]
        if (rows := _passed(series, flags)).size:
            spikes = conventional.spikes(series[rows], hours[rows], shared[rows], step)
            flags[rows[spikes]] = Reason.STEP
            bursty[station] = conventional.is_intermittent(series[rows])
    if residual < np.inf:
        passed = hide(values, (found > 0) | bursty)
        scores = residual_scores(passed, background)
        if background is not None and (bare := np.isnan(background)).any():
            scores[bare] = residual_scores(passed)[bare]
        found[np.abs(scores) > residual] = Reason.EOF_RESIDUAL
    return found


def _passed(series: Floats, flags: Ints) -> Ints:
    return np.flatnonzero(np.isfinite(series) & (flags == Reason.FINE))


def _network_course(values: Floats) -> Floats:
    """The running sum of the stations' median change, where at least three show one."""
    change = row_medians(np.diff(values, axis=0, prepend=np.nan))
    return np.cumsum(np.nan_to_num(change))
