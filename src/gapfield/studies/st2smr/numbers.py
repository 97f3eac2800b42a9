"""Our value for each number that the paper prints.

The reading depends on the kind of number, never on which comes closest. It is that of the claims:
test cells are never hidden where there is no window, and hidden first where there is one.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from gapfield.harness.numbers import SETTING, Number
from gapfield.harness.results import Results
from gapfield.studies.st2smr import printed
from gapfield.studies.st2smr.layout import FIRST, NEVER, by_trial
from gapfield.studies.st2smr.variants import SPATIAL

Tables = Callable[[str], pd.DataFrame]


def replicated(results: Results) -> Iterator[Number]:
    table = cache(results.table)
    for row in results.published.itertuples():
        if row.source == "Table 1":
            gas = next(key for key, name in printed.POLLUTANTS.items() if name == row.experiment)
            whole = gas == "pm25"
            reading = "the paper's record" if whole else "30 of the 36 stations"
            yield Number.of(row, _at(table("table1"), pollutant=gas)[row.metric], reading, whole)
        elif str(row.source).startswith("Table"):
            yield Number.of(row, *_scored(row, table))
        else:
            yield Number.of(row, *_in_text(row, table))


def _scored(row: Any, table: Tables) -> tuple[float, str]:
    """Tables 3 to 6."""
    labels, metric = printed.labels(row.method, row.setting), row.metric.lower()
    windowed = row.source == "Table 5" or "window" in row.setting
    spatial = labels.get("method") in SPATIAL
    if row.source == "Table 3" and metric == "rc":
        column, cells = ("rc_matrix", "all") if spatial else ("rc_observed", "observed")
        return _at(table("coverage"), **labels)[column], f"forensic: the share of {cells} cells"
    if spatial and not windowed:
        method, setting = labels.values()
        found = _at(table("baselines"), source=row.source, method=method, setting=setting)
        return found[metric], "forensic: fixed lists of neighbours, with a missing one as zero"
    if "ms" in labels and not set(labels.values()) <= set(table("table5")["ms"]):
        return np.nan, "not among the settings' neighbour_counts"
    trial = FIRST if windowed else NEVER
    found = _at(by_trial(table(row.source.lower().replace(" ", "")))[trial], **labels)
    forensic = "; forensic coarse pass" if found.get("forensic") else ""
    return found[metric], trial + (", with Algorithm 2's window" if windowed else "") + forensic


def _in_text(row: Any, table: Tables) -> tuple[float, str]:
    record = _at(table("table1"), pollutant="pm25")
    match row.source, row.metric:
        case _, "stations":
            return record["stations"], "the paper's record"
        case _, "hourly_records":
            return record["hours"], "the paper's record"
        case _, "wc_with_lowest_MAE":
            coarse = by_trial(table("reach").query("method == 'idw_ses'"))[NEVER]
            return coarse.set_index("wc")["own_mae"].idxmin(), NEVER
        case _, "wc_above_which_MAE_is_stable":
            return np.nan, "the paper does not define stable; claim 5 tests it"
        case _, "RC":
            return _at(table("completeness"), wc=14)["st2smr_rc"], "the share of the gaps"
        case "text 2.2", _:
            return np.nan, "section 3.3's split is used, with a tenth tested"
        case _, "training_share" | "early_stopping_share":
            return np.nan, "the network learns from a tenth of the cells; readings.csv has 80%"
    return row.value, SETTING


def _at(table: pd.DataFrame, **labels: object) -> pd.Series:
    (position,) = np.flatnonzero((table[list(labels)] == pd.Series(labels)).all(axis=1))
    return table.iloc[position]
