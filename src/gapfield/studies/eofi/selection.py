"""How much of EOFI's lead comes from choosing k and P on the very hours that are scored?"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.arrays import Floats, Ints
from gapfield.core.bootstrap import block_interval
from gapfield.core.distances import pairwise_km
from gapfield.core.metrics import rmse
from gapfield.methods.stations.eofi import best_column
from gapfield.methods.stations.regression import regress
from gapfield.studies.eofi.design import (
    FORENSIC,
    METHODS,
    NEIGHBOURS,
    POWER,
    POWERS,
    SCORED,
    Case,
    six_metrics,
    variants,
)
from gapfield.studies.eofi.periods import sub_periods
from gapfield.studies.eofi.record import Record

Row = dict[str, Any]
Fit = Callable[[Floats], Floats]  # the target's visible values -> an estimate at every hour
Errors = dict[tuple[str, str], Floats]  # by method and protocol
SAME_SITE_KM = 0.5  # two columns of the data are 10 m apart; neither may predict the other


def run(
    tianjin: xr.Dataset,
    cnemc_sites: xr.Dataset,
    station_1: int,
    radius_km: float,
    folds: int,
    seed: int,
) -> dict[str, pd.DataFrame]:
    record = Record.of(tianjin, cnemc_sites, station_1)
    rows = []
    for target, near in NEIGHBOURS.items():
        case = Case.of(record.pm25, target, near)
        rows += [{"target": target} | r for r in compare(errors(case, folds), case.weeks, seed)]
    pooled, each = whole_network(record.network, folds, seed)
    rows += [{"target": "all"} | row for row in pooled]
    pooled, _ = whole_network(tianjin["pm25"], folds, seed)
    rows += [{"target": "all, frozen hours kept"} | row for row in pooled]
    return record.credited(
        {
            "selection": pd.DataFrame(rows),
            "every_station": pd.DataFrame(each),
            "held_out": pd.DataFrame(main_held_out(record, radius_km, folds)),
            "held_out_periods": pd.DataFrame(periods_held_out(record, folds)),
        }
    )


def whole_network(pm25: xr.DataArray, folds: int, seed: int) -> tuple[list[Row], list[Row]]:
    """The comparison pooled over all stations, and each station's RMSE."""
    stations = dict(every_station(pm25))
    found = {name: errors(case, folds) for name, case in stations.items()}
    pooled = {key: np.concatenate([e[key] for e in found.values()]) for key in found[min(found)]}
    weeks = np.concatenate([case.weeks for case in stations.values()])
    each = [
        {"station": name}
        | {f"{m}_{p.replace(' ', '_')}": rmse(0 * e, e) for (m, p), e in own.items()}
        for name, own in found.items()
    ]
    return list(compare(pooled, weeks, seed)), each


def every_station(pm25: xr.DataArray) -> Iterator[tuple[str, Case]]:
    """Each station with a month of scored values, and its five nearest such neighbours.

    A record so short that fewer than eight stations have a month keeps its eight fullest.
    """
    counts = pm25.sel(time=SCORED).count("time").values
    pm25 = pm25[:, counts >= min(30 * 24, np.sort(counts)[-8])]
    names = pm25["station"].values
    for name, km in zip(names, pairwise_km(pm25["lon"].values, pm25["lat"].values)):
        near = np.argsort(np.where(km < SAME_SITE_KM, np.inf, km), kind="stable")[:5]
        yield str(name), Case.of(pm25, name, tuple(names[near]))


def main_held_out(record: Record, radius_km: float, folds: int) -> Iterator[Row]:
    """The main experiment's six metrics, in each variant, with no choice made on scored hours."""
    for target in NEIGHBOURS:
        for variant, case in variants(record.pm25, target).items():
            truth, main, fit = case.truth_in(SCORED), variant == "five neighbours", fits(case)
            estimates = case.baselines(POWER[target], radius_km) if main else {}
            for method in fit if main else ["eofi"]:
                estimates[method] = held_out(fit[method], truth, case.weeks % folds)
            for method in (m for m in (*METHODS, "regression") if m in estimates):
                row = {"target": target, "variant": variant, "method": method}
                scores = six_metrics(truth, estimates[method])
                yield row | scores | {"reading": FORENSIC.get(method)}


def periods_held_out(record: Record, folds: int) -> Iterator[Row]:
    """Each sub-period's RMSE, with k and P chosen on the other weeks of the period."""
    for period, case in sub_periods(record):
        fit, fold = fits(case), case.weeks % folds
        yield period | {m: rmse(case.truth, held_out(fit[m], case.truth, fold)) for m in fit}


def fits(case: Case) -> dict[str, Fit]:
    """IDW chooses P, EOFI chooses P and k, and regression fits its coefficients."""
    by_power = [case.modes(power).estimates for power in POWERS]
    eofi, idw = np.hstack(by_power), np.column_stack([e[:, -1] for e in by_power])
    return {
        "idw": lambda visible: idw[:, best_column(idw, visible)],
        "eofi": lambda visible: eofi[:, best_column(eofi, visible)],
        "regression": lambda visible: regress(case.complete, visible),
    }


def errors(case: Case, folds: int) -> Errors:
    """Each method's errors, with its choices made on the scored hours and on other weeks."""
    truth, found = case.truth_in(SCORED), {}
    for method, fit in fits(case).items():
        found[method, "as written"] = fit(truth) - truth
        found[method, "held out"] = held_out(fit, truth, case.weeks % folds) - truth
    return found


def held_out(fit: Fit, truth: Floats, fold_of_hour: Ints) -> Floats:
    """Each fold's estimate, from a fit that never saw the target in that fold."""
    estimate = np.full(truth.size, np.nan)
    for fold in np.unique(fold_of_hour):
        inside = fold_of_hour == fold
        if np.isfinite(visible := np.where(inside, np.nan, truth)).any():
            estimate[inside] = fit(visible)[inside]
    return estimate


def compare(found: Errors, weeks: Ints, seed: int) -> Iterator[Row]:
    """RMSE; its excess over IDW's; and `leak`, what choosing on the scored hours took off it."""
    for (method, protocol), error in found.items():
        row: Row = {"method": method, "protocol": protocol}
        for name, minuend, subtrahend in (
            ("rmse", error, None),
            ("minus_idw", error, found["idw", protocol]),
            ("leak", found[method, "held out"], error),
        ):
            interval = block_interval(minuend, weeks, "rmse", minus=subtrahend, seed=seed)
            row |= dict(zip((name, f"{name}_low", f"{name}_high"), interval))
        yield row
