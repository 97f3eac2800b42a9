"""Intervals for methods that have none of their own, from their errors on hidden cells."""

from collections.abc import Callable

import numpy as np

from gapfield.api.filling.holdout import gap_sizes, hidden_cells
from gapfield.api.filling.running import Record
from gapfield.core.arrays import Floats
from gapfield.methods.contract import Estimate, Stations

FEWEST_ERRORS = 50


def half_widths(
    record: Record, fill: Callable[[Record], Estimate], coverage: float, seed: int
) -> Floats:
    """For each cell, the absolute error not exceeded by `coverage` of hidden gaps of its size."""
    hidden = hidden_cells(record, seed)
    if isinstance(record, Stations) and not (live := record.observed.any(axis=0)).all():
        # A station with no history is like no run of gaps, so hide some stations whole too.
        hidden[:, np.flatnonzero(live)[1::10]] = True
        hidden &= record.observed
    trial = record.hiding(hidden)
    errors = np.abs(fill(trial).value - record.values)[hidden]
    known = np.isfinite(errors)
    errors, classes = errors[known], _size_classes(trial)[hidden][known]
    if not errors.size:  # too little data to hide any: fall back on the values' own spread
        errors = np.abs(record.values - np.nanmean(record.values))[record.observed]
        classes = np.zeros(errors.size, int)
    wanted = _size_classes(record)
    widths = [_bound(errors, np.abs(classes - c), coverage) for c in range(wanted.max() + 1)]
    return np.array(widths, record.values.dtype)[wanted]


def _size_classes(record: Record) -> Floats:
    """Each class holds gaps twice the size of the last."""
    return np.ceil(np.log2(np.maximum(gap_sizes(record), 1))).astype(np.int8)


def _bound(errors: Floats, unlikeness: Floats, coverage: float) -> float:
    """The conformal quantile of the errors in the nearest classes that hold enough."""
    reach = np.sort(unlikeness)[:FEWEST_ERRORS][-1]
    alike = np.sort(errors[unlikeness <= reach])
    return float(alike[min(int(np.ceil(coverage * (alike.size + 1))), alike.size) - 1])
