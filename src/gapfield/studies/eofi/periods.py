"""The sub-period experiment: everything afresh on each run of consecutive months."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.metrics import rmse
from gapfield.studies.eofi import printed
from gapfield.studies.eofi.design import (
    AS_PRINTED,
    FORENSIC,
    METHODS,
    NEIGHBOURS,
    POWER,
    SCORED,
    WHOLE,
    Case,
    first_mode,
    winners,
)
from gapfield.studies.eofi.record import (
    ADOPTED,
    OTHER_COLUMN,
    STATION_1_COLUMNS,
    Record,
    readings,
)

Row = dict[str, Any]
PERIOD = ["target", "months", "first_month"]
PUBLISHED = {f"published_{method}": method for method in METHODS}


def run(
    tianjin: xr.Dataset,
    cnemc_sites: xr.Dataset,
    station_1: int,
    published: pd.DataFrame,
    radius_km: float,
) -> dict[str, pd.DataFrame]:
    records = readings(tianjin, cnemc_sites, station_1)
    scores = pd.DataFrame(
        {"record": name} | period | errors(case, POWER[period["target"]], radius_km)
        for name, record in records.items()
        for period, case in sub_periods(record)
    )
    scores = beside_the_paper(scores, published)
    table4 = scores[scores["record"] == ADOPTED].assign(reading="; ".join(FORENSIC.values()))
    columns = [*PERIOD, *METHODS, "best", "eofi_modes", *PUBLISHED, "published_best", "shared"]
    return records[ADOPTED].credited(
        {
            "table4": table4[[*columns, *AS_PRINTED.values(), "reading"]],
            "period_modes": pd.DataFrame(period_modes(records[ADOPTED])),
            "station_1_column": which_column(scores, station_1),
            "readings": pd.DataFrame(agreement(scores)),
            "period_scores": scores,
        }
    )


def sub_periods(record: Record) -> Iterator[tuple[Row, Case]]:
    """Every run within the last six scored months: for our copy, November to April."""
    last = record.pm25.sel(time=SCORED).indexes["time"][-1]
    months = pd.period_range(end=last, periods=6, freq="M")
    seen = record.pm25.to_pandas().notna()
    for target, near in NEIGHBOURS.items():
        usable = seen.index[seen[target] & seen[list(near)].any(axis=1)].to_period("M").unique()
        for length in range(1, 7):
            for run in (months[start : start + length] for start in range(7 - length)):
                if run.isin(usable).all():
                    pm25 = record.pm25.sel(time=slice(str(run[0]), str(run[-1])))
                    period = dict(zip(PERIOD, (target, length, str(run[0]))))
                    yield period, Case.of(pm25, target, near)


def errors(case: Case, power: float, radius_km: float) -> Row:
    estimates, best_k = case.as_written(WHOLE, power, radius_km)
    row = {"eofi_modes": best_k, "hours": np.isfinite(case.truth).sum()}
    scores = {method: rmse(case.truth, estimate) for method, estimate in estimates.items()}
    return scores | row | first_mode(case.modes(power))


def beside_the_paper(scores: pd.DataFrame, published: pd.DataFrame) -> pd.DataFrame:
    """A period is `shared` if the paper has it, and we score at least half of its hours."""
    paper = pd.DataFrame(
        {
            method: printed.look_up(
                published, [printed.in_table4(row, method) for row in scores.itertuples()]
            )
            for method in METHODS
        }
    )
    return scores.join(paper.add_prefix("published_")).assign(
        best=winners(scores),
        published_best=winners(paper.dropna()),
        shared=paper["idw"].notna() & (scores["hours"] >= 15 * 24 * scores["months"]),
    )


def with_splines_as_printed(scores: pd.DataFrame) -> pd.DataFrame:
    scores = scores.assign(**{method: scores[column] for method, column in AS_PRINTED.items()})
    return scores.assign(best=winners(scores))


def agreement(scores: pd.DataFrame) -> Iterator[Row]:
    """How near each reading comes to Table 4: winners matched, and the mean distance in RMSE."""
    for record, rows in scores.groupby("record", sort=False):
        rows = rows[rows["shared"]]
        for splines, table in {
            "as computed (forensic)": rows,
            "as printed": with_splines_as_printed(rows),
        }.items():
            yield {
                "record": record,
                "splines": splines,
                "periods": len(table),
                "winners_matched": (table["best"] == table["published_best"]).sum(),
            } | {ours: abs(table[ours] - table[paper]).mean() for paper, ours in PUBLISHED.items()}


def period_modes(record: Record) -> Iterator[Row]:
    for period, case in sub_periods(record):
        modes = case.modes(POWER[period["target"]])
        shares = np.diff(modes.cumulative_share, prepend=0)
        for k, estimate in enumerate(modes.estimates.T):
            row = {"mode": k + 1, "loading": modes.loadings[k], "share": shares[k]}
            yield period | row | {"rmse": rmse(case.truth, estimate)}


def which_column(scores: pd.DataFrame, station_1: int) -> pd.DataFrame:
    """IDW has nothing to choose, so its monthly RMSE shows which record the paper had."""
    monthly = scores.query("target == 1 and months == 1").dropna(subset="published_idw")
    idw = monthly.pivot(index=["first_month", "published_idw"], columns="record", values="idw")
    if OTHER_COLUMN not in idw:  # the national feed has one record there, and neither column
        idw = pd.DataFrame(np.nan, idw.index, [ADOPTED, OTHER_COLUMN])
    columns = {
        f"column_{column}": idw[ADOPTED if column == station_1 else OTHER_COLUMN]
        for column in STATION_1_COLUMNS
    }
    table = pd.DataFrame(columns).rename_axis(["month", "published"]).reset_index()
    return table[["month", *columns, "published"]]
