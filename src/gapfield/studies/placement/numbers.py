"""Our value for each number that the paper prints. Only its own grids, at its size, compare."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from gapfield.harness.numbers import SETTING, Number
from gapfield.harness.results import Results
from gapfield.studies.placement.ground import Ground

_METHODS = {"QR pivot": "qr", "existing sites": "existing_whole"}
_SIZES = {
    "CAQRA": {"grid_first_dimension": "columns", "grid_second_dimension": "rows"},
    "LGHAP": {"grid_first_dimension": "rows", "grid_second_dimension": "columns"},
}
_DESIGN = {"cross_validation_folds": "folds", "repetitions": "draws"}


def replicated(results: Results) -> Iterable[Number]:
    caqra, lghap = Ground.caqra(results), Ground.supplied(results, "lghap_grid")
    for row in results.published.itertuples():
        ground = lghap if str(row.experiment).startswith("LGHAP") else caqra
        if ground is None:
            yield Number.of(row, np.nan, "needs LGHAP, as lghap_file")
        elif row.metric in _DESIGN:
            yield Number.of(row, ground.design[_DESIGN[str(row.metric)]], SETTING)
        elif row.unit in ("count", "cells"):
            yield _size(row, ground)
        else:
            value, reading = _score(row, ground)
            comparable = ground.full_size and "our Extrema" not in reading
            yield Number.of(row, value, f"on {ground.name}; {reading}", comparable)


def _size(row: Any, ground: Ground) -> Number:
    if row.method == "existing sites":
        sites = ground.results.dataset("cnemc_sites").sizes["site"]
        return Number.of(row, sites, "located sites in another list of the network", False)
    if row.method == "QR pivot":
        value = _table2(ground).loc["qr", row.metric.partition("_")[0]]
    else:
        columns = _SIZES[row.experiment] | {"training_snapshots": "training"}
        value = ground.design[columns.get(row.metric, row.metric)]
    if pd.isna(value):
        return Number.of(row, np.nan, "needs the grid; we have scattered places")
    return Number.of(
        row, value, SETTING if ground.full_size else f"on {ground.name}", ground.full_size
    )


def _score(row: Any, ground: Ground) -> tuple[float, str]:
    if row.source == "text 3.2":
        cases = ground.split("sweep_cases").query("solver == 'basic' and method != 'extrema'")
        return cases.epsilon.quantile(0.25), "lower quartile, by the basic solution (forensic)"
    score, method = row.metric.lower(), _METHODS.get(row.method, row.method.lower())
    if row.source == "Table 2":
        table = _table2(ground)
    else:
        setting = row.setting.split(";")[1].replace("P=K", "P=1K")
        table = ground.split("splits")
        table = table[table.setting == setting].set_index("method")
    if "bound" in row.setting:
        three = table.loc[["random", "mcn", "extrema"], score]
        end = three.max() if "upper" in row.setting else three.min()
        return end, "the nearest to the bound of Random, MCN and our Extrema"
    if method not in table.index:
        return np.nan, "no national site lies in the grid"
    ours = table.loc[method]
    notes = {
        "mcn": f", MCN {ground.design.mcn}",
        "extrema": ", our Extrema",
        "existing_whole": ", the whole network at a K that we assume",
    }
    return ours[score], f"K = {ours.modes:.0f}, P = {ours.sensors:.0f}{notes.get(method, '')}"


def _table2(ground: Ground) -> pd.DataFrame:
    return ground.table("table2").set_index("method")
