"""Intervals for methods that have none of their own, from their errors on hidden cells."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gapfield.api.filling.holdout import gap_sizes, hidden_cells
from gapfield.api.filling.running import Record
from gapfield.core.arrays import Floats
from gapfield.core.gaps import along_runs
from gapfield.methods.contract import Estimate, Stations

FEWEST_ERRORS = 50


def half_widths(
    record: Record, fill: Callable[[Record], Estimate], coverage: float, seed: int
) -> Floats:
    """For each cell, the absolute error not exceeded by `coverage` of hidden gaps of its size."""
    quantile = with_bounds(Estimate(np.zeros_like(record.values)), record, fill, seed).quantile
    assert quantile is not None
    return quantile((1 + coverage) / 2)


def with_bounds(
    estimate: Estimate,
    record: Record,
    fill: Callable[[Record], Estimate],
    seed: int,
    difference: Callable[[Floats, Floats], Floats] = np.subtract,
) -> Estimate:
    """The estimate, with quantiles as far from it as `fill` errs in hidden gaps of each size."""
    hidden = hidden_cells(record, seed)
    if isinstance(record, Stations) and not (live := record.observed.any(axis=0)).all():
        # A station with no history is like no run of gaps, so hide some stations whole too.
        hidden[:, np.flatnonzero(live)[1::10]] = True
        hidden &= record.observed
    trial = record.hiding(hidden)
    signed = difference(fill(trial).value, record.values)
    errors = np.abs(signed[hidden])
    known = np.isfinite(errors)
    errors, classes = errors[known], _size_classes(trial)[hidden][known]
    if not errors.size:  # too little data to hide any: fall back on the values' own spread
        errors = np.abs(record.values - np.nanmean(record.values))[record.observed]
        classes = np.zeros(errors.size, int)
    wanted = _size_classes(record)
    pools = [_alike(errors, np.abs(classes - c)) for c in range(wanted.max() + 1)]

    def quantile(level: float) -> Floats:
        widths = [_bound(pool, round(abs(2 * level - 1), 12)) for pool in pools]
        reach = np.array(widths, record.values.dtype)[wanted]
        return estimate.value + (reach if level > 0.5 else -reach)

    runs = along_runs(signed, hidden & np.isfinite(signed)) if isinstance(record, Stations) else []
    return replace(estimate, quantile=quantile, runs=runs)


def _size_classes(record: Record) -> Floats:
    """Each class holds gaps twice the size of the last."""
    return np.ceil(np.log2(np.maximum(gap_sizes(record), 1))).astype(np.int8)


def _alike(errors: Floats, unlikeness: Floats) -> Floats:
    """The errors in the nearest classes that hold enough, in ascending order."""
    return np.sort(errors[unlikeness <= np.sort(unlikeness)[:FEWEST_ERRORS][-1]])


def _bound(ascending: Floats, coverage: float) -> float:
    """The conformal quantile."""
    rank = np.clip(np.ceil(coverage * (ascending.size + 1)), 1, ascending.size)
    return float(ascending[int(rank) - 1])
