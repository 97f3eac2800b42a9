"""The sixteen variants on the whole record, with nothing hidden: Table 2, and forensic readings.

`baselines` has the errors that `fixed_lists` gives for Tables 3, 4 and 6. `coverage` has Table 3's
RC, which the paper does not define, as a share of the observed cells, of all cells and of the gaps.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.api.records import as_stations
from gapfield.core.arrays import Bools
from gapfield.core.metrics import mae, mre
from gapfield.methods.contract import Stations
from gapfield.methods.stations.idw_ses import fill as coarse_guess
from gapfield.studies.st2smr import answered, fixed_lists, printed
from gapfield.studies.st2smr.trials import Design
from gapfield.studies.st2smr.variants import (
    COARSE_FILLS,
    CONDITIONS,
    EXTRA_PASSES,
    METHODS,
    SPATIAL,
    Setup,
    Variant,
    View,
)

SUFFIXES = {"plain": "", "window": "-W", "coarse": "-C", "coarse+window": "-C-W"}
UNWINDOWED = {
    3: ("condition", {name: CONDITIONS[name].passes for name in ("plain", "coarse")}),
    4: ("coarse", COARSE_FILLS),
    6: ("extra_pass", EXTRA_PASSES),
}


def assemble(
    beijing_aqi36: xr.Dataset, published: pd.DataFrame, design: Design
) -> dict[str, pd.DataFrame]:
    record = as_stations(beijing_aqi36["pm25"][: design["hours"]])
    paper_rc = printed.table(published, 3)[["condition", "method", "published_rc"]]
    return {
        "table2": variant_names(),
        "baselines": pd.concat(baselines(record, published)),
        "coverage": printed.beside(coverage(record), paper_rc),
    }


def variant_names() -> pd.DataFrame:
    return pd.DataFrame(
        {
            "name": printed.NAMES[method] + SUFFIXES[condition],
            "method": method,
            "condition": condition,
            "coarse_fill": bool(setup.passes),
            "window": setup.window is not None,
        }
        for (condition, setup), method in product(CONDITIONS.items(), METHODS)
    )


def baselines(record: Stations, published: pd.DataFrame) -> Iterator[pd.DataFrame]:
    view, truth = View(record, record.observed), record.values[record.observed]
    for number, (column, choices) in UNWINDOWED.items():
        rows = []
        for (name, passes), method in product(choices.items(), SPATIAL):
            estimate = view.estimate(Variant(method, Setup(passes, None)))
            rows.append(
                {"source": f"Table {number}", "setting": name, "method": method}
                | {"mae": mae(truth, estimate), "mre": mre(truth, estimate)}
                | {"cells": np.isfinite(estimate).sum()}
            )
        paper = printed.table(published, number).rename(columns={column: "setting"})
        yield printed.beside(
            pd.DataFrame(rows), paper.drop(columns="published_rc", errors="ignore")
        )


def coverage(record: Stations) -> pd.DataFrame:
    rows, observed = [], record.observed
    for condition in CONDITIONS:
        for method, cells in zip(METHODS, answered_cells(record, condition)):
            rows.append(
                {"condition": condition, "method": method}
                | {"rc_observed": 100 * cells[observed].mean()}
                | {"rc_matrix": 100 * (cells | observed).mean()}
                | {"rc_gaps": 100 * cells[~observed].mean()}
                | {"mean_answered": record.values[cells & observed].mean()}
            )
    return pd.DataFrame(rows)


def answered_cells(record: Stations, condition: str) -> list[Bools]:
    """For each method. ST-HC and ST-2SMR both need FS and FT, so they answer alike."""
    values, setup = record.values, CONDITIONS[condition]
    if condition == "plain":
        space = np.isfinite(fixed_lists.estimate(values, equal_means=True))
        both = space & answered.hours_with_ft(values)[:, None]
    elif condition == "window":
        space, hours = answered.within(values, answered.raw_window(values))
        both = space & hours[:, None]
    else:  # only the cells without a coarse value can go unanswered
        left = np.isnan(coarse_guess(record).value)
        view, space, both = View(record, left), ~left, ~left
        space[left] = np.isfinite(view.estimate(Variant("p_bshade", setup)))
        both[left] = np.isfinite(view.estimate(Variant("st_hc", setup)))
    return [space, space, both, both]
