"""The sea surface temperature raster: the author's output, and errors on hidden cells."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr
from scipy.ndimage import uniform_filter

from gapfield.core.arrays import Bools, Floats
from gapfield.core.gaps import hide
from gapfield.core.metrics import rmse
from gapfield.methods.rasters import pca
from gapfield.methods.rasters.pca_steps import Recipe
from gapfield.studies.pca_raster.scoring import (
    AUTHOR,
    FILLERS,
    Filler,
    bias,
    excess,
    filler,
    interval,
    readings,
    resampled,
    scores,
    within,
)

TILE = 24  # cells: a bootstrap block is one degree square, pooled over the draws
PASSES = 50
ROUGHNESS = ("smooth", "middling", "intricate")


def reproduce(modis_sst: xr.Dataset) -> dict[str, pd.DataFrame | xr.Dataset]:
    """The author's calculation, then the same with one thing changed at a time."""
    sst, author = modis_sst["sst"], Recipe(**AUTHOR)
    by_row = replace(author, centring="row")
    versions = {
        "as_run": (author, 1),
        "leading_mode_restored": (author, 0),
        "row_centring": (by_row, 1),
        "restored_and_row_centring": (by_row, 0),
        "as_described": (Recipe(), 0),
        "as_described_row_centring": (Recipe(centring="row"), 0),
    }
    along_longitude = float(np.square(sst - sst.mean("lon")).mean())
    maps, rows = xr.Dataset({"sst": sst}), []
    for name, (recipe, skip) in versions.items():
        whole = pca.reconstruct(sst.values.T, recipe, skip)
        maps[name] = sst.copy(data=whole.value.T)
        error = rmse(sst, maps[name])
        outputs = {"reconstruction": maps[name], "interpolation": sst.fillna(maps[name])}
        rows.append(
            {"version": name, "first_mode": skip + 1, "last_mode": skip + whole.modes}
            | {"rmse_observed": error, "longitude_variance_lost": error**2 / along_longitude}
            | {"longitude_trend_lost": trend_lost(sst, maps[name])}
            | {"lowest_fill": float(maps[name].where(sst.isnull()).min())}
            | {"highest_fill": float(maps[name].where(sst.isnull()).max())}
            | {  # the twin has no author
                f"from_author_{kind}": float(
                    abs(ours - modis_sst.get(f"author_{kind}", np.nan)).max()
                )
                for kind, ours in outputs.items()
            }
        )
    return {"sst_reproduction": pd.DataFrame(rows), "sst_maps": maps}


def trend_lost(sst: xr.DataArray, reconstruction: xr.DataArray) -> float:
    """The share of each latitude's east-west slope that is missing, pooled by least squares."""
    known, lost = (
        field.polyfit("lon", 1)["polyfit_coefficients"].sel(degree=1)
        for field in (sst, sst - reconstruction)
    )
    return float((known * lost).sum() / (known**2).sum())


def hidden_cells(
    modis_sst: xr.Dataset, seed: int, sst_draws: int, thresholds: Sequence[float]
) -> dict[str, pd.DataFrame]:
    """Each draw hides the cells under the raster's own gaps, moved by a random shift."""
    sst = modis_sst["sst"].values
    gaps, rng = np.isnan(sst), np.random.default_rng(seed)
    shifts = rng.integers(TILE, np.subtract(sst.shape, TILE), (sst_draws, 2))
    hidden = np.array([np.roll(gaps, shift, (0, 1)) & ~gaps for shift in shifts])
    _, y, x = hidden.nonzero()
    blocks = y // TILE * sst.shape[1] + x // TILE

    def at_hidden(fill: Filler) -> Floats:
        return np.concatenate([fill(hide(sst, cells))[cells] for cells in hidden])

    fillers = {
        "pca": filler(pca.fill),
        "pca_author": filler(pca.fill, **AUTHOR),
        "pca_author_as_run": lambda raster: pca.reconstruct(raster.T, Recipe(**AUTHOR), 1).value.T,
        "pca_iterated": _iterated,
    } | FILLERS
    errors = {name: at_hidden(fill) - sst[y, x] for name, fill in fillers.items()}
    methods = [
        {"method": name, "cells": cells.size, **scores(cells, blocks), **bias(cells, blocks)}
        | excess(cells, errors["pca"], blocks, "pca")
        for name, cells in errors.items()
    ]
    settings = [
        reading | scores(at_hidden(filler(pca.fill, **reading)) - sst[y, x], blocks)
        for reading in readings(thresholds)
    ]
    roughness = at_hidden(_roughness)
    third = np.digitize(roughness, np.nanquantile(roughness, [1 / 3, 2 / 3]))
    rmses = [
        {m: np.sqrt(resampled(cells, blocks)) for m, cells in within(errors, third == k).items()}
        for k in range(len(ROUGHNESS))
    ]
    surroundings = [
        {"surroundings": kind, "roughness": np.nanmean(roughness[third == k]), "method": name}
        | scores(cells, blocks)
        | interval("over_intricate", rmses[k][name] - rmses[-1][name])
        for k, kind in enumerate(ROUGHNESS)
        for name, cells in within(errors, third == k).items()
    ]
    return {
        "sst_methods": pd.DataFrame(methods),
        "sst_readings": pd.DataFrame(settings),
        "sst_roughness": pd.DataFrame(surroundings),
    }


def _iterated(raster: Floats) -> Floats:
    """The numerical alternative: from each latitude's mean, reconstruct and refill many times."""
    gaps = np.isnan(raster)
    filled = np.where(gaps, np.nanmean(raster, axis=1, keepdims=True), raster)
    for _ in range(PASSES):
        filled[gaps] = pca.reconstruct(filled.T, Recipe()).value.T[gaps]
    return filled


def _roughness(raster: Floats) -> Floats:
    """The known cells' RMS departure from their 5 x 5 mean, within 10 cells. A plane has none."""
    known = np.isfinite(raster)
    departures = raster - _local_mean(raster, known, 5)
    return np.sqrt(_local_mean(departures**2, known, 21))


def _local_mean(raster: Floats, known: Bools, size: int) -> Floats:
    total, share = (uniform_filter(a, size) for a in (np.where(known, raster, 0), known * 1.0))
    return total / np.where(share > 0.5 / size**2, share, np.nan)
