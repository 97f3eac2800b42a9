"""Rank the methods on the user's own data, by hiding values and filling them again."""

import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr
from numpy.random import default_rng

from gapfield.api.filling import exclusions, refuse_irregular
from gapfield.api.filling.covariates import Covariates, with_covariates
from gapfield.api.filling.estimating import estimator
from gapfield.api.filling.holdout import gap_sizes, hidden_cells
from gapfield.api.filling.running import Record, as_record, by_name, full_settings, kind_of
from gapfield.api.inputs import Labelled, as_labelled, is_station_data
from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.bootstrap import block_interval
from gapfield.core.errors import InputError
from gapfield.core.gaps import failing_with, hide
from gapfield.core.progress import track
from gapfield.methods.contract import Grid, Stations
from gapfield.methods.registry import find, methods_for
from gapfield.methods.stations.linear import interpolate
from gapfield.quantities import quantity_of

SIZES = {"1": 1, "2_to_6": 6, "7_to_24": 24, "over_24": np.inf}  # name -> largest gap
BLOCKS = 36


def score(
    data: Labelled,
    methods: Sequence[str] | str | None = None,
    seed: int = 0,
    *,
    mask: xr.DataArray | Bools | None = None,
    quantity: str | None = None,
    covariates: Covariates | None = None,
) -> pd.DataFrame:
    """Hide values in the shapes of the data's own gaps, and score each method on those cells.

    By default every method that the data allow takes part; `attrs["skipped"]` says why not the
    rest. Where a method has no estimate it is scored on a plain one (linear in time, or a
    raster's mean), so that none gains by passing over hard cells.

    `quantity` and `covariates` are as in `fill`. Directions are compared round the circle, a wrong
    class counts as 1, and covariates are hidden too wherever they fail with the data.

    Returns:
        A row for each method, best first. `mae` and `behind`, the excess over the best method's
        MAE, have 95% block-bootstrap intervals. `estimated` is the share of cells that the method
        filled itself. `mae_gap_*` go by a gap's steps, or for rasters by cells from the data.
    """
    array = exclusions.masked(as_labelled(data), mask)
    refuse_irregular(array)
    kind = kind_of(array)
    names = [methods] if isinstance(methods, str) else methods
    entrants = [find(kind, name) for name in names] if names else methods_for(kind)
    ordered = by_name(array)[0] if is_station_data(array) else array
    record = with_covariates(as_record(ordered), ordered, covariates)
    for cells in exclusions.land(array).values():
        assert isinstance(record, Grid)
        record = replace(record, wanted=record.wanted & ~cells)
    hidden = hidden_cells(record, seed)
    if hidden.sum() < 2:
        raise InputError("there are too few values to hide some and score on them")
    trial = record.hiding(hidden)
    if isinstance(record, Stations) and record.covariates is not None:
        lost = failing_with(hidden, record.wanted, np.isnan(record.covariates), default_rng(seed))
        trial = replace(record.hiding(hidden), covariates=hide(record.covariates, lost))
    visible = ordered.copy(data=trial.values.reshape(ordered.shape))
    measured = quantity_of(visible, quantity)
    confine = measured.confiner(trial)
    truth, plain = record.values[hidden], confine(_plain_fill(trial))[hidden]

    errors, rows, skipped = {}, [], {}
    for method in track(entrants, "Scoring"):
        settings = full_settings(method, {}, seed)
        start = time.perf_counter()
        try:
            estimate = confine(estimator(method, measured, settings)(trial).value)[hidden]
        except InputError as refusal:
            if names:
                raise
            skipped[method.name] = str(refusal)
            continue
        seconds, own = time.perf_counter() - start, np.isfinite(estimate)
        if not own.any() and not names:
            skipped[method.name] = f"{method.name} could estimate none of the hidden cells"
            continue
        errors[method.name] = measured.difference(np.where(own, estimate, plain), truth)
        rows.append({"method": method.name, "estimated": own.mean(), "seconds": seconds})

    table = _ranked(errors, _blocks(hidden), gap_sizes(trial)[hidden], seed)
    table = table.merge(pd.DataFrame(rows).drop_duplicates("method"), on="method")
    table.attrs = {"cells": int(hidden.sum()), "seed": seed, "kind": kind, "skipped": skipped}
    table.attrs |= {"quantity": measured.name, "assumed": measured.summary}
    return table


def _plain_fill(trial: Record) -> Floats:
    if isinstance(trial, Stations):
        return interpolate(trial.values, trial.hours)
    return np.broadcast_to(np.nanmean(trial.values), trial.values.shape)


def _blocks(hidden: Bools) -> Ints:
    """Spans of time across all stations, or tiles across all images."""
    where = np.nonzero(hidden)
    if hidden.ndim == 2:
        return where[0] * BLOCKS // len(hidden)
    side = int(BLOCKS**0.5)
    return side * (where[1] * side // hidden.shape[1]) + where[2] * side // hidden.shape[2]


def _ranked(errors: dict[str, Floats], blocks: Ints, sizes: Ints, seed: int) -> pd.DataFrame:
    ranking = sorted(errors, key=lambda name: np.abs(errors[name]).mean())
    size_class = np.searchsorted(list(SIZES.values()), sizes)
    rows = []
    for name in ranking:
        error = errors[name]
        own = block_interval(error, blocks, seed=seed)
        behind = block_interval(error, blocks, minus=errors[ranking[0]], seed=seed)
        rows.append(
            {"method": name}
            | dict(zip(("mae", "mae_low", "mae_high"), own))
            | {"rmse": np.sqrt(np.square(error).mean())}
            | dict(zip(("behind", "behind_low", "behind_high"), behind))
            | {
                f"mae_gap_{size}": np.abs(error[size_class == number]).mean()
                for number, size in enumerate(SIZES)
                if (size_class == number).any()
            }
        )
    return pd.DataFrame(rows)
