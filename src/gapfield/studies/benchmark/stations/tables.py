"""Scores with their bootstrap intervals, and the published figures beside ours."""

from typing import Any

import pandas as pd
import xarray as xr

from gapfield.core.bootstrap import block_interval
from gapfield.studies.benchmark.stations.fills import GREATER_EFFORT, KINDS, OURS

OTHER_MONTHS = "auto_other_months"
TIMES = ("seconds", "cpu_seconds")
WINDOWS = "Table 1 of the SPIN paper (NeurIPS 2022); scored over overlapping windows"
SECOND_HAND = "quoted second-hand; scored once for each cell"
PUBLISHED = {
    "BRITS": (14.50, WINDOWS),
    "GRIN": (12.08, WINDOWS),
    "SPIN-H": (10.89, WINDOWS),
    "CSDI": (9.51, SECOND_HAND),
    "PriSTI": (9.03, SECOND_HAND),
}
NOTES = {
    "auto": "learns from the observed cells of all months, the test months among them",
    OTHER_MONTHS: "learns from the other eight months only, as the published models do",
    "var": "learns from the observed cells of all months",
    "linear": "nothing to learn",
}


def tables(station_cells: list[xr.Dataset], station_runs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    tasks, overall = _by_task(station_cells), station_runs.query("gap_hours == 'all'")
    scores = pd.concat(_scores(task, cells) for task, cells in tasks.items()).merge(
        overall[["task", "method", "answered", "cpu_seconds", "data"]]
    )
    intervals = station_runs.dropna(subset="coverage").drop(columns=["answered", *TIMES])
    compared = scores[scores["method"] != OTHER_MONTHS]
    return {
        "station_scores": compared,
        "station_summary": _summary(compared),
        "station_intervals": intervals.astype({"cells": int}),
        "aqi36_published": _beside_published(scores, overall),
        "aqi36_breakdown": _breakdown(tasks["aqi36"]),
    }


def effort(station_cells: list[xr.Dataset], station_runs: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """What the greater effort gains over the default, on the same cells."""
    runs, rows = station_runs.query("gap_hours == 'all'").set_index(["task", "method"]), []
    for task, cells in _by_task(station_cells).items():
        days, default, greater = (cells[c].to_numpy() for c in ("day", "auto", GREATER_EFFORT))
        row: dict[str, Any] = {"task": task, "default_mae": abs(default).mean()}
        row |= zip(("mae", "mae_low", "mae_high"), block_interval(greater, days))
        row |= zip(("lead", "lead_low", "lead_high"), block_interval(default, days, minus=greater))
        row["gain"] = row["lead"] / row["default_mae"]
        run = runs.loc[task, GREATER_EFFORT]
        rows.append(row | {fact: run[fact] for fact in ("coverage", *TIMES, "data")})
    return {"paper_station_effort": pd.DataFrame(rows)}


def _by_task(station_cells: list[xr.Dataset]) -> dict[str, pd.DataFrame]:
    """A row for each cell: its day, its kind of gap, and each method's error."""
    tasks: dict[str, pd.DataFrame] = {}
    for part in station_cells:
        for task, cells in part.to_dataframe().groupby("task", sort=False):
            columns = cells.drop(columns="task").reset_index(drop=True)
            tasks[str(task)] = tasks.get(str(task), columns).assign(**columns)
    return tasks


def _breakdown(cells: pd.DataFrame) -> pd.DataFrame:
    kinds = cells[[*OURS, "linear"]].abs().groupby(cells["kind"])
    table = kinds.mean().add_suffix("_mae")
    table.insert(0, "cells", kinds.size())
    table["share_of_error"] = kinds["auto"].sum() / cells["auto"].abs().sum()
    return table.rename(index=dict(enumerate(KINDS))).reset_index(names="gap")


def _scores(task: str, cells: pd.DataFrame) -> pd.DataFrame:
    """Whole days are resampled, since errors at one time go together."""
    days, rows = cells["day"].to_numpy(), []
    errors = {method: cells[method].to_numpy() for method in cells.columns.drop(["day", "kind"])}
    for method, error in errors.items():
        row: dict[str, Any] = {"task": task, "method": method, "cells": error.size}
        row |= zip(("mae", "mae_low", "mae_high"), block_interval(error, days))
        behind = block_interval(error, days, minus=errors["auto"])
        row |= zip(("behind_auto", "behind_low", "behind_high"), behind)
        rows.append(row | {"rmse": block_interval(error, days, "rmse", draws=1).value})
    return pd.DataFrame(rows).sort_values("mae", kind="stable")


def _summary(scores: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for task, table in scores.groupby("task", sort=False):
        table = table.set_index("method")
        auto, rival = table.loc["auto"], table.drop(list(OURS)).iloc[0]
        row = {
            "task": task,
            "auto_mae": auto["mae"],
            "var_mae": table.loc["var", "mae"],
            "best_rival": rival.name,
            "rival_mae": rival["mae"],
            "gain": 1 - auto["mae"] / rival["mae"],
            "lead_low": rival["behind_low"],
            "lead_high": rival["behind_high"],
            "rmse_over_linear": auto["rmse"] / table.loc["linear", "rmse"],
            "data": auto["data"],
        }
        rows.append(row)
    return pd.DataFrame(rows)


def _beside_published(scores: pd.DataFrame, overall: pd.DataFrame) -> pd.DataFrame:
    ours = scores[(scores["task"] == "aqi36") & scores["method"].isin(NOTES)]
    ours = ours.merge(overall[["task", "method", "crps"]])
    ours = ours[["method", "mae", "mae_low", "mae_high", "crps"]].assign(
        hardware="CPU", note=ours["method"].map(NOTES)
    )
    theirs = pd.DataFrame(
        {"method": name, "published": mae, "hardware": "GPU", "note": note}
        for name, (mae, note) in PUBLISHED.items()
    )
    columns = ["method", "mae", "mae_low", "mae_high", "published", "crps", "hardware", "note"]
    return pd.concat([ours, theirs])[columns]
