"""Run the methods on the tasks, and keep each one's error in every scored cell."""

import time
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from sklearn.exceptions import ConvergenceWarning
from sklearn.experimental import enable_iterative_imputer  # noqa: F401
from sklearn.impute import IterativeImputer, KNNImputer

from gapfield.api.filling.running import full_settings
from gapfield.core.arrays import Floats, Ints
from gapfield.core.gaps import run_lengths
from gapfield.core.metrics import coverage, mae, normalised_crps
from gapfield.methods.contract import Estimate, Stations
from gapfield.methods.registry import Method, methods_for
from gapfield.methods.stations import auto, linear
from gapfield.studies.benchmark.stations.tasks import Limits, Task, in_test_months, tasks_of

Fill = Callable[[Stations], Estimate]
OURS = ("auto", "var")
LENGTHS = {"all": (1, np.inf), "1": (1, 1), "2-4": (2, 4), "5-24": (5, 24), "25+": (25, np.inf)}
OUTAGE = "no station"
KINDS = (*list(LENGTHS)[1:], OUTAGE)  # by length, if some station reports
MANY_STATIONS = 100
EFFORT, GREATER_EFFORT = 4, "auto_effort4"


def run(
    part: str,
    beijing_aqi36: xr.Dataset,
    amedas: xr.Dataset,
    tianjin: xr.Dataset,
    beijing_pollutants: xr.Dataset,
    station_limits: Limits,
    seed: int,
) -> dict[str, Any]:
    """`part` is a data set's name, a hyphen, and `ours`, `rivals`, `effort` or `other_months`."""
    name, group = part.split("-")
    data = {
        "beijing_aqi36": beijing_aqi36,
        "amedas": amedas,
        "tianjin": tianjin,
        "beijing_pollutants": beijing_pollutants,
    }[name]
    fills = {m.name: _seeded(m, seed) for m in methods_for("stations")}
    if group == "ours":
        fills = {method: fills[method] for method in OURS}
    elif group == "rivals":
        fills = {method: fill for method, fill in fills.items() if method not in OURS}
        fills |= {"knn_imputer": _knn, "iterative_imputer": lambda r: _iterative(r, seed)}
    elif group == "effort":
        fills = {GREATER_EFFORT: lambda record: auto.fill(record, effort=EFFORT, seed=seed)}
    else:
        others = ~in_test_months(data["pm25"])[:, 0]
        fills = {"auto_other_months": lambda r: auto.taught_by(r, others[-len(r.hours) :], 1, seed)}
    tasks = tasks_of(name, data, station_limits, seed)
    cells, runs = zip(*(_outcomes(key, task, fills) for key, task in tasks.items()))
    return {"station_cells": xr.concat(cells, "cell"), "station_runs": pd.concat(runs)}


def _outcomes(name: str, task: Task, fills: Mapping[str, Fill]) -> tuple[xr.Dataset, pd.DataFrame]:
    """Where a method has no estimate it is given linear interpolation's, so all share the cells."""
    fallback, errors, rows = linear.fill(task.record).value[task.scored], {}, []
    for method, fill in fills.items():
        wall, cpu = time.perf_counter(), time.process_time()
        estimate = fill(task.record)
        times = {"seconds": time.perf_counter() - wall, "cpu_seconds": time.process_time() - cpu}
        value = estimate.value[task.scored]
        errors[method] = ("cell", np.where(np.isfinite(value), value, fallback) - task.truth)
        facts = {"task": name, "method": method, "chose": estimate.chosen.get("method")}
        facts |= {"answered": np.isfinite(value).mean(), **times, "data": task.data}
        rows += [facts | row for row in _by_length(task, estimate)]
    hours = task.record.hours[np.nonzero(task.scored)[0]]
    labels = {"task": ("cell", np.full(hours.size, name)), "day": ("cell", hours // 24)}
    labels["kind"] = ("cell", _kinds(task.record)[task.scored])
    return xr.Dataset(errors, labels), pd.DataFrame(rows)


def _kinds(record: Stations) -> Ints:
    """Each gap's place in `KINDS`."""
    by_length = np.digitize(run_lengths(record.wanted), [2, 5, 25])
    return np.where(record.observed.any(axis=1, keepdims=True), by_length, KINDS.index(OUTAGE))


def _by_length(task: Task, estimate: Estimate) -> list[dict[str, Any]]:
    """The 90% interval and the whole distribution, for each class of gap."""
    if (full := estimate.quantile) is None:
        return [{"gap_hours": "all"}]
    rows, lengths = [], run_lengths(task.record.wanted)[task.scored]

    def quantile(level: float) -> Floats:
        return full(level)[task.scored]

    lower, upper = quantile(0.05), quantile(0.95)
    for label, (shortest, longest) in LENGTHS.items():
        if (within := (shortest <= lengths) & (lengths <= longest)).any():
            truth = np.where(within, task.truth, np.nan)
            row = {
                "gap_hours": label,
                "cells": within.sum(),
                "mae": mae(truth, estimate.value[task.scored]),
                "coverage": coverage(truth, lower, upper),
                "width": (upper - lower)[within].mean(),
                "crps": normalised_crps(truth, quantile),
            }
            rows.append(row)
    return rows


def _seeded(method: Method, seed: int) -> Fill:
    fill, settings = method.load(), full_settings(method, {}, seed)
    return lambda record: fill(record, **settings)


def _knn(record: Stations) -> Estimate:
    return _imputed(KNNImputer(keep_empty_features=True), record)


def _iterative(record: Stations, seed: int) -> Estimate:
    """Its default regresses each station on all others, which a large network cannot afford."""
    fewer = {"n_nearest_features": 40, "max_iter": 3} if len(record.lon) > MANY_STATIONS else {}
    imputer = IterativeImputer(keep_empty_features=True, random_state=seed, **fewer)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return _imputed(imputer, record)


def _imputed(imputer: Any, record: Stations) -> Estimate:
    """At a time with no station these give the stations' means, which is no estimate."""
    some = record.observed.any(axis=1)
    value = np.full(record.values.shape, np.nan)
    value[some] = imputer.fit_transform(record.values[some])
    return Estimate(value)
