"""Each field's usual method, as `rival(data, covariates) -> values`. NaN is no estimate."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr
from sklearn.ensemble import HistGradientBoostingRegressor

from gapfield.api.filling.running import as_record
from gapfield.core.arrays import Bools, Floats
from gapfield.core.distances import pairwise_km
from gapfield.methods.stations.linear import interpolate
from gapfield.quantities import quantity_of

NEIGHBOURS = 3
ALIKE = {"Rg": 50, "Tair": 2.5, "VPD": 5}  # W/m2, degrees and hPa
# What must be alike, and within how many days, in the order tried. Nothing: the time of day.
MDS_STEPS = [
    *[(list(ALIKE), days) for days in (7, 14)],
    (["Rg"], 7),
    *[([], days) for days in (0.5, 1.5)],
    *[(list(ALIKE), days) for days in range(21, 71, 7)],
    *[(["Rg"], days) for days in range(14, 71, 7)],
    *[([], days) for days in range(7, 211, 7)],
]


def mds(data: xr.DataArray, covariates: xr.Dataset) -> Floats:
    """Marginal distribution sampling (Reichstein et al. 2005): the mean flux in like weather."""
    flux, hours = data.values[:, 0], as_record(data).hours
    weather = {name: covariates[name].values[:, 0] for name in ALIKE}
    seen, filled = np.isfinite(flux), flux.copy()

    def matches(step: int) -> Iterator[Bools]:
        apart = np.abs(hours - hours[step])
        alike = {name: np.abs(v - v[step]) < ALIKE[name] for name, v in weather.items()}
        same_time = np.abs((apart + 12) % 24 - 12) <= 1
        for names, days in MDS_STEPS:
            kept = np.all([alike[name] for name in names], axis=0) if names else same_time
            yield seen & kept & (apart <= 24 * days)

    for step in np.flatnonzero(~seen).tolist():
        filled[step] = next((flux[m].mean() for m in matches(step) if m.sum() > 1), np.nan)
    return filled[:, None]


def normal_ratio(data: xr.DataArray, covariates: xr.Dataset | None) -> Floats:
    """The three nearest gauges that report, each scaled by the ratio of the two gauges' means."""
    record = as_record(data)
    distances = pairwise_km(data["lon"].values, data["lat"].values)
    filled = np.full(data.shape, np.nan)
    for gauge, order in enumerate(np.argsort(distances, axis=1)):
        others = record.values[:, order[order != gauge]]
        both = np.isfinite(others) & record.observed[:, [gauge]]
        own, theirs = (np.where(both, v, 0).sum(0) for v in (record.values[:, [gauge]], others))
        scaled = others * own / np.where(theirs > 0, theirs, np.nan)
        used = np.isfinite(scaled) & (np.isfinite(scaled).cumsum(axis=1) <= NEIGHBOURS)
        filled[:, gauge] = pd.DataFrame(np.where(used, scaled, np.nan)).mean(axis=1)
    return filled


def regression(data: xr.DataArray, covariates: xr.Dataset | None) -> Floats:
    """Least squares on the three likest stations that report, and the station's covariates."""
    values, hours = data.values, as_record(data).hours
    likeness = pd.DataFrame(values).corr().fillna(-1).to_numpy()
    filled = np.full(data.shape, np.nan)
    for station, order in enumerate(np.argsort(-likeness, axis=1)):
        others, gaps = values[:, order[order != station]], np.isnan(values[:, station])
        own = _own(covariates, station, len(values))
        own = np.nan_to_num(interpolate(own, hours)) if own.size else own
        used = np.isfinite(others) & (np.isfinite(others).cumsum(axis=1) <= NEIGHBOURS)
        for pattern in np.unique(used[gaps & used.any(axis=1)], axis=0):
            inputs = np.column_stack([np.ones(len(values)), others[:, pattern], own])
            taught, asked = ~gaps & np.isfinite(inputs).all(1), gaps & (used == pattern).all(1)
            if taught.sum() > 3 * inputs.shape[1]:
                slopes = np.linalg.lstsq(inputs[taught], values[taught, station])[0]
                filled[asked, station] = inputs[asked] @ slopes
    return filled


def log_regression(data: xr.DataArray, covariates: xr.Dataset | None) -> Floats:
    """Of flow on the neighbouring gauges' flow alone, in logarithms."""
    least = float(data.where(data > 0).min())
    return np.exp(regression(data.copy(data=np.log(np.maximum(data.values, least))), None))


def trees(data: xr.DataArray, covariates: xr.Dataset | None) -> Floats:
    """Boosted trees for each station, on its covariates, all other stations and the time."""
    values, hours = data.values, as_record(data).hours
    clock = [f(2 * np.pi * hours / period) for period in (24, 8766) for f in (np.sin, np.cos)]
    filled = np.full(data.shape, np.nan)
    for station in np.flatnonzero(np.isfinite(values).any(axis=0)).tolist():
        others, seen = np.delete(values, station, axis=1), np.isfinite(values[:, station])
        mean = pd.DataFrame(others).mean(axis=1)
        inputs = np.column_stack(
            [others, mean, _own(covariates, station, len(values)), hours, *clock]
        )
        inputs = inputs[:, np.isfinite(inputs[seen]).any(axis=0)]
        model = HistGradientBoostingRegressor(early_stopping=False, random_state=0)
        filled[:, station] = model.fit(inputs[seen], values[seen, station]).predict(inputs)
    return filled


def _own(covariates: xr.Dataset | None, station: int, steps: int) -> Floats:
    arrays = [] if covariates is None else covariates.values()
    parts = [p[:, station] for a in arrays for p in quantity_of(a).as_covariates(a.values)]
    return np.array(parts).reshape(-1, steps).T
