"""Fill one task by `auto` and by its rivals, and score all on the same hidden cells."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

import gapfield
from gapfield.core.arrays import Bools, Floats
from gapfield.core.bootstrap import block_interval
from gapfield.core.gaps import steps_since_observed
from gapfield.quantities import quantity_of
from gapfield.studies.benchmark.variables import rivals
from gapfield.studies.benchmark.variables.tasks import TASKS, Task

DRAWS, BLOCKS = 200, 48
SHORTEST_RUN = 6  # steps, for its sum to be judged
WET = 0.2  # mm
BLIND = "auto_blind"  # told neither the quantity nor the covariates


def run(task: str, variable_limits: list[int], seed: int, **data: xr.Dataset) -> dict[str, Any]:
    make, needs = TASKS[task]
    rows = contest(make(*(data[name] for name in needs)).within(*variable_limits), seed)
    return {"variable_runs": rows.assign(task=task, data=needs[0])}


def contest(task: Task, seed: int) -> pd.DataFrame:
    """Where a method has no estimate it is given linear interpolation's."""
    hidden = task.hidden(seed)
    visible, truth = task.truth.where(~hidden), task.truth.values[hidden]
    quantity, fill = quantity_of(visible), partial(gapfield.fill, visible, seed=seed)
    draws = DRAWS if quantity.name != "direction" else 0
    methods: dict[str, Callable[[], xr.Dataset | Floats]] = {
        "auto": partial(fill, covariates=task.covariates, draws=draws)
    }
    if task.covariates is not None or quantity.name in ("rain", "direction"):
        methods[BLIND] = partial(fill, quantity="plain")
    for name in task.rivals:
        own = getattr(rivals, name, None)
        methods[name] = partial(own, visible, task.covariates) if own else partial(fill, name)
    fallback = fill("linear")["value"].values[hidden]
    blocks = np.nonzero(hidden)[0] * BLOCKS // len(hidden)
    rows, errors = [], {}
    for name, method in methods.items():
        start, result = time.process_time(), method()
        row = {"method": name, "metric": task.metric, "cpu_seconds": time.process_time() - start}
        value = (result["value"].values if isinstance(result, xr.Dataset) else result)[hidden]
        value = np.where(np.isnan(value), fallback, value)
        errors[name] = quantity.difference(value, truth)
        interval = partial(block_interval, errors[name], blocks, task.metric, seed=seed)
        row |= zip(("error", "error_low", "error_high"), interval())
        row |= zip(("behind", "behind_low", "behind_high"), interval(minus=errors["auto"]))
        if draws:
            row["total"] = value.sum() / truth.sum()
        if quantity.name == "rain":
            row["wet_days"] = (value >= WET - 1e-6).sum() / (truth >= WET - 1e-6).sum()
        if name == "auto":
            assert isinstance(result, xr.Dataset)
            row |= _honesty(result, task.truth.values, hidden)
        rows.append(row | {"cells": hidden.sum()})
    return pd.DataFrame(rows)


def _honesty(result: xr.Dataset, truth: Floats, hidden: Bools) -> dict[str, float]:
    """The shares of cells, and of the sums over whole runs, that lie within their 90% bounds."""
    lower, upper = (result[bound].values[hidden] for bound in ("lower", "upper"))
    if "draws" not in result:
        return {"coverage": np.mean((truth[hidden] - lower) % 360 <= (upper - lower) % 360)}
    starts = np.flatnonzero(steps_since_observed(hidden).T[hidden.T] == 1)
    long = np.diff(starts, append=hidden.sum()) >= SHORTEST_RUN

    def sums(field: Floats) -> Floats:
        return np.add.reduceat(field.T[hidden.T], starts)[long]

    low, high = np.quantile(list(map(sums, result["draws"].values)), [0.05, 0.95], axis=0)
    return {
        "coverage": np.mean((lower <= truth[hidden]) & (truth[hidden] <= upper)),
        "sum_coverage": np.mean((low <= sums(truth)) & (sums(truth) <= high)) if long.any() else 0,
        "runs": long.sum(),
    }


def tables(variable_runs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    runs, rows = variable_runs, []
    for task, own in runs.groupby("task", sort=False):
        scores = own.set_index("method")
        auto, others = scores.loc["auto"], scores.drop(["auto", BLIND], errors="ignore")
        best = others.sort_values("error").iloc[0]
        row = {"task": task, "metric": auto["metric"], "auto": auto["error"]}
        row |= {"blind": scores["error"].get(BLIND), "rival": best.name}
        row |= {"rival_error": best["error"], "gain": 1 - auto["error"] / best["error"]}
        rows.append(row | auto[["coverage", "sum_coverage", "runs", "data"]].to_dict())
    scores = runs.drop(columns=["coverage", "sum_coverage", "runs"]).set_index("task").reset_index()
    return {"variable_summary": pd.DataFrame(rows), "variable_scores": scores}
