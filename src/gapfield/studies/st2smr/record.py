"""The record's own gaps, how many the method can reach, and what filling them costs."""

from time import process_time

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.api.records import as_stations
from gapfield.methods.contract import Stations
from gapfield.methods.stations.idw_ses import coarse
from gapfield.studies.st2smr.printed import POLLUTANTS
from gapfield.studies.st2smr.trials import Design, Trial
from gapfield.studies.st2smr.variants import METHODS, Setup, Variant, View


def describe(
    beijing_aqi36: xr.Dataset,
    beijing_pollutants: xr.Dataset,
    published: pd.DataFrame,
    design: Design,
    reaches: list[int],
    seed: int,
) -> dict[str, pd.DataFrame]:
    pm25 = beijing_aqi36["pm25"]
    record = as_stations(pm25[: design["hours"]])
    series = [pm25, *(beijing_pollutants[gas] for gas in list(POLLUTANTS)[1:])]
    return {
        "table1": pd.DataFrame(missingness(data, published) for data in series),
        "completeness": pd.DataFrame(completeness(record, reach) for reach in reaches),
        "timing": pd.DataFrame(timing(pm25, method, design, seed) for method in METHODS),
    }


def missingness(data: xr.DataArray, published: pd.DataFrame) -> dict[str, object]:
    missing, name = np.isnan(data.values), str(data.name)
    printed = published[published["experiment"] == POLLUTANTS[name]].query("source == 'Table 1'")
    ours = {
        "missing_share": 100 * missing.mean(),
        "complete_case_share": 100 * np.mean(~missing.any(axis=1)),
        "missing_cells": missing.sum(),
    }
    row = {"pollutant": name, "stations": missing.shape[1], "hours": len(missing)}
    for metric, value in zip(printed["metric"], printed["value"]):
        row |= {metric: ours[metric], f"published_{metric}": value}
    return row | {"data": "beijing_aqi36" if name == "pm25" else "beijing_pollutants"}


def completeness(record: Stations, reach: int) -> dict[str, object]:
    """The gaps that the coarse fill leaves, and those that the fine step then leaves too.

    Section 4.3.3 raises the reach until the coarse fill leaves no hour wholly empty.
    """
    left = np.isnan(coarse(record, reach=reach))
    view, gaps = View(record, left), record.wanted.sum()
    unfilled = {"idw_ses": left.sum()} | {
        name: np.isnan(view.inputs(Variant(setup=Setup(window=w, reach=reach)))).any(axis=1).sum()
        for name, w in (("st2smr", "printed"), ("no_window", None))
    }
    return (
        {"wc": reach, "gaps": gaps, "empty_hours": left.all(axis=1).sum()}
        | {f"{method}_unfilled": count for method, count in unfilled.items()}
        | {f"{method}_rc": 100 * (1 - count / gaps) for method, count in unfilled.items()}
    )


def timing(pm25: xr.DataArray, method: str, design: Design, seed: int) -> dict[str, object]:
    """CPU time for the test sample, coarse fill and window included; Figure 14."""
    variant = Variant(method)
    Trial(pm25[:200], "clean", "scattered", design, seed).estimate(variant)  # loads compiled code
    trial, start = Trial(pm25, "clean", "scattered", design, seed), process_time()
    if method == "st2smr":
        trial.network(variant)
    trained = process_time()
    trial.estimate(variant)
    seconds = {"training_seconds": trained - start, "seconds": process_time() - trained}
    return {"method": method, "cells": trial.asked.sum()} | seconds
