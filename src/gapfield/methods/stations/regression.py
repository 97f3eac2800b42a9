"""Least squares of each station on its best-correlated neighbours, with an intercept."""

import numpy as np

from gapfield.core.arrays import Floats
from gapfield.core.errors import InputError
from gapfield.methods.contract import Estimate, Stations
from gapfield.methods.stations.eofi import prefill

ROWS_PER_NEIGHBOUR = 3


def regress(complete: Floats, target: Floats) -> Floats:
    """The estimate at every time, fitted where the target is observed."""
    known = np.isfinite(target)
    centred, level = complete - complete[known].mean(axis=0), target[known].mean()
    return level + centred @ np.linalg.lstsq(centred[known], target[known] - level)[0]


def fill(record: Stations, *, neighbours: int = 5) -> Estimate:
    if neighbours < 1:
        raise InputError(f"neighbours must be 1 or more, not {neighbours}")
    value = record.values.copy()
    alive = np.flatnonzero(record.observed.any(axis=0))
    values = record.values[:, alive]
    departures = values - np.nanmean(values, axis=0)
    scores = np.nan_to_num(departures) / np.maximum(np.nanstd(values, axis=0), 1e-12)
    # Summed, not averaged: a neighbour counts for less where the records barely overlap.
    likeness = np.abs(scores.T @ scores)
    np.fill_diagonal(likeness, -1)
    for target in np.flatnonzero(np.isnan(values).any(axis=0)):
        rows = np.isfinite(values[:, target]).sum()
        if count := min(neighbours, alive.size - 1, rows // ROWS_PER_NEIGHBOUR):
            near = np.argsort(-likeness[target], kind="stable")[:count]
            complete = prefill(departures[:, near], record.hours)
            value[:, alive[target]] = regress(complete, values[:, target])
    return Estimate(value)
