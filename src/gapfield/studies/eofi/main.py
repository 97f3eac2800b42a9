"""The main experiment: decompose the whole year, and score January to April 2015."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core import metrics
from gapfield.methods.stations import idw
from gapfield.studies.eofi.design import (
    METHODS,
    NEIGHBOURS,
    POWER,
    SCORED,
    STATION_1_COLUMNS,
    Case,
    paper_stations,
    printed,
)

Row = dict[str, Any]
POWERS = (1, 2)
COMMON_NEIGHBOURS = (2, 4, 5, 6)
COASTAL = 10
METRICS = {
    "mae": metrics.mae,
    "rmse": metrics.rmse,
    "corr": metrics.correlation,
    "bias": lambda truth, estimate: 100 * metrics.mre(truth, estimate),  # as printed: unsigned
    "nse": metrics.nash_sutcliffe,
    "ia": metrics.index_of_agreement,
}


def run(
    tianjin: xr.Dataset,
    cnemc_sites: xr.Dataset,
    station_1: int,
    published: pd.DataFrame,
    radius_km: float,
) -> dict[str, pd.DataFrame | xr.Dataset]:
    pm25 = paper_stations(tianjin, cnemc_sites, station_1)
    cases = {target: Case.of(pm25, target, near) for target, near in NEIGHBOURS.items()}
    rival = paper_stations(tianjin, cnemc_sites, STATION_1_COLUMNS[1])
    parameters = [
        *((method, "power", power) for method in ("idw", "eofi") for power in POWERS),
        ("thin_plate", "smoothing", 0),
        ("surface_spline", "radius_km", radius_km),
    ]
    return {
        "table1": pd.DataFrame(parameters, columns=["method", "parameter", "value"]),
        "table2": pd.DataFrame(weights_and_modes(cases, published)),
        "table3": pd.DataFrame(rmse_by_modes(pm25, rival, published)),
        "metrics": pd.DataFrame(six_metrics(cases, radius_km)),
        "variants": pd.DataFrame(variants(pm25)),
        "series": series(pm25, cases, radius_km),
    }


def weights_and_modes(cases: dict[int, Case], published: pd.DataFrame) -> Iterator[Row]:
    """`index` is a neighbour's number for distances and weights, and k for the rest."""
    for target, case in cases.items():
        paper = partial(printed, published, "Table 2", target)
        modes = range(1, len(case.km) + 1)
        columns: list[tuple] = [("distance_km", None, case.km, "distance", "neighbour=")]
        for p in POWERS:
            columns += [
                ("weight", p, idw.weights(case.km, p), "weight", f"P={p};neighbour="),
                ("loading", p, case.modes(p).loadings, "estimated_spatial_mode", f"P={p};k="),
            ]
        share = case.modes(1).cumulative_share
        columns.append(("cumulative_share", None, share, "cumulative_variance_G", "k="))
        for quantity, power, values, metric, setting in columns:
            for index, value in zip(NEIGHBOURS[target] if "neigh" in setting else modes, values):
                yield {
                    "target": target,
                    "quantity": quantity,
                    "power": power,
                    "index": index,
                    "value": value,
                    "published": paper(f"{setting}{index}", metric=metric),
                }


def rmse_by_modes(
    pm25: xr.DataArray, rival: xr.DataArray, published: pd.DataFrame
) -> Iterator[Row]:
    """`rival` has column 6028 as station 1."""
    for target, power in POWER.items():
        for near in (NEIGHBOURS[target], COMMON_NEIGHBOURS):
            case = Case.of(pm25, target, near)
            other = rival.sel(station=target).values
            setting = f"P={power};neighbours={'+'.join(map(str, near))}"
            for k, estimate in enumerate(case.modes(power).estimates.T, 1):
                yield {
                    "target": target,
                    "power": power,
                    "neighbours": len(near),
                    "modes": k,
                    "rmse": metrics.rmse(case.truth_in(SCORED), estimate),
                    "published": printed(published, "Table 3", target, f"{setting};k={k}"),
                    "rmse_whole_year": metrics.rmse(case.truth, estimate),
                    "rmse_whole_year_6028": metrics.rmse(other, estimate) if target == 1 else None,
                }


def six_metrics(cases: dict[int, Case], radius_km: float) -> Iterator[Row]:
    for target, case in cases.items():
        truth = case.truth_in(SCORED)
        for power in POWERS:
            entries = [("eofi", k, e) for k, e in enumerate(case.modes(power).estimates.T, 1)]
            entries += [(name, 0, e) for name, e in case.baselines(power, radius_km).items()]
            for method, k, estimate in entries:
                scores = {name: metric(truth, estimate) for name, metric in METRICS.items()}
                yield {
                    "target": target,
                    "power": power,
                    "method": method,
                    "modes": k or None,
                } | scores


def variants(pm25: xr.DataArray) -> Iterator[Row]:
    """The best RMSE over k under other choices of neighbours, and of the pre-fill's pool."""
    for target, near in NEIGHBOURS.items():
        sixth = tuple({j for group in NEIGHBOURS.values() for j in group} - set(near))
        for variant, case in {
            "five neighbours": Case.of(pm25, target, near),
            "four neighbours": Case.of(pm25, target, COMMON_NEIGHBOURS),
            "with coastal station": Case.of(pm25, target, (*near, COASTAL)),
            "pre-fill from six": Case.of(pm25, target, near, pool=sixth),
        }.items():
            truth = case.truth_in(SCORED)
            scores = [metrics.rmse(truth, e) for e in case.modes(POWER[target]).estimates.T]
            best = int(np.argmin(scores))
            yield {"target": target, "variant": variant, "modes": best + 1, "rmse": scores[best]}


def series(pm25: xr.DataArray, cases: dict[int, Case], radius_km: float) -> xr.Dataset:
    """What the figures of time series draw."""
    estimates = [case.as_written(SCORED, POWER[t], radius_km)[0] for t, case in cases.items()]
    coefficients = [case.modes(1).coefficients for case in cases.values()]
    return xr.Dataset(
        {
            "pm25": pm25,
            "estimate": (
                ("target", "estimator", "time"),
                [[e[m] for m in METHODS] for e in estimates],
            ),
            "coefficient": (("target", "time", "mode"), coefficients),
        },
        {"target": list(cases), "estimator": list(METHODS), "mode": np.arange(1, 6)},
    )
