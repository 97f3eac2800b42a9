"""Scores with their bootstrap intervals, and the published figures beside ours."""

from collections import defaultdict
from typing import Any

import pandas as pd
import xarray as xr

from gapfield.core.arrays import Floats
from gapfield.core.bootstrap import block_interval
from gapfield.studies.benchmark.stations.fills import OURS

OTHER_MONTHS = "auto_other_months"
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
    errors: dict[str, dict[str, Floats]] = defaultdict(dict)
    days = {}
    for part in station_cells:
        for task, cells in part.to_dataframe().groupby("task", sort=False):
            days[task] = cells["day"].to_numpy()
            errors[task] |= {str(method): cells[method].to_numpy() for method in part}
    overall = station_runs.query("gap_hours == 'all'")
    scores = pd.concat(_scores(task, errors[task], days[task]) for task in errors).merge(
        overall[["task", "method", "answered", "cpu_seconds", "data"]]
    )
    intervals = station_runs.dropna(subset="coverage").drop(columns=["answered", "cpu_seconds"])
    compared = scores[scores["method"] != OTHER_MONTHS]
    return {
        "station_scores": compared,
        "station_summary": _summary(compared),
        "station_intervals": intervals.astype({"cells": int}),
        "aqi36_published": _beside_published(scores, overall),
    }


def _scores(task: str, errors: dict[str, Floats], days: Floats) -> pd.DataFrame:
    """Whole days are resampled, since errors at one time go together."""
    rows = []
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
