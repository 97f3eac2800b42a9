"""How much of EOFI's lead comes from choosing k and P on the very hours that are scored?"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.arrays import Floats
from gapfield.core.bootstrap import block_interval
from gapfield.core.distances import pairwise_km
from gapfield.methods.stations.eofi import best_column
from gapfield.methods.stations.regression import regress
from gapfield.studies.eofi.design import NEIGHBOURS, SCORED, Case, paper_stations

Fit = Callable[[Floats], Floats]  # the target's visible values -> an estimate at every hour
SAME_SITE_KM = 0.5  # two columns of the data are 10 m apart; neither may predict the other


def run(
    tianjin: xr.Dataset, cnemc_sites: xr.Dataset, station_1: int, folds: int, seed: int
) -> dict[str, pd.DataFrame]:
    pm25 = paper_stations(tianjin, cnemc_sites, station_1)
    rows = []
    for target, near in NEIGHBOURS.items():
        case = Case.of(pm25, target, near)
        rows += [{"target": target} | r for r in compare(errors(case, folds), case.weeks, seed)]

    stations = dict(every_station(tianjin["pm25"]))
    found = {name: errors(case, folds) for name, case in stations.items()}
    pooled = {key: np.concatenate([e[key] for e in found.values()]) for key in found[min(found)]}
    weeks = np.concatenate([case.weeks for case in stations.values()])
    rows += [{"target": "all"} | row for row in compare(pooled, weeks, seed)]
    each = [
        {"station": name}
        | {f"{m}_{p.replace(' ', '_')}": np.sqrt(np.nanmean(e**2)) for (m, p), e in own.items()}
        for name, own in found.items()
    ]
    return {"selection": pd.DataFrame(rows), "every_station": pd.DataFrame(each)}


def every_station(pm25: xr.DataArray) -> Iterator[tuple[str, Case]]:
    """Each station with a month of scored values, and its five nearest such neighbours."""
    pm25 = pm25[:, pm25.sel(time=SCORED).count("time") >= 30 * 24]
    names = pm25["station"].values
    for name, km in zip(names, pairwise_km(pm25["lon"].values, pm25["lat"].values)):
        near = np.argsort(np.where(km < SAME_SITE_KM, np.inf, km), kind="stable")[:5]
        yield str(name), Case.of(pm25, name, tuple(names[near]))


def errors(case: Case, folds: int) -> dict[tuple[str, str], Floats]:
    """Each method's errors, with its choices made on the scored hours and on other weeks."""
    truth = case.truth_in(SCORED)
    by_power = [case.modes(power).estimates for power in (1, 2)]
    eofi, idw = np.hstack(by_power), np.column_stack([e[:, -1] for e in by_power])
    fits: dict[str, Fit] = {
        "idw": lambda visible: idw[:, best_column(idw, visible)],
        "eofi": lambda visible: eofi[:, best_column(eofi, visible)],
        "regression": lambda visible: regress(case.complete, visible),
    }
    found = {}
    for method, fit in fits.items():
        found[method, "as written"] = fit(truth) - truth
        found[method, "held out"] = held_out(fit, truth, case.weeks % folds) - truth
    return found


def held_out(fit: Fit, truth: Floats, fold_of_hour: Floats) -> Floats:
    """Each fold's estimate, from a fit that never saw the target in that fold."""
    estimate = np.empty_like(truth)
    for fold in np.unique(fold_of_hour):
        inside = fold_of_hour == fold
        estimate[inside] = fit(np.where(inside, np.nan, truth))[inside]
    return estimate


def compare(found: dict[tuple[str, str], Floats], weeks: Floats, seed: int) -> Iterator[dict]:
    """RMSE; its excess over IDW's; and `leak`, what choosing on the scored hours took off it."""
    for (method, protocol), error in found.items():
        row: dict[str, Any] = {"method": method, "protocol": protocol}
        for name, minuend, subtrahend in (
            ("rmse", error, None),
            ("minus_idw", error, found["idw", protocol]),
            ("leak", found[method, "held out"], error),
        ):
            interval = block_interval(minuend, weeks, "rmse", minus=subtrahend, seed=seed)
            row |= dict(zip((name, f"{name}_low", f"{name}_high"), interval))
        yield row
