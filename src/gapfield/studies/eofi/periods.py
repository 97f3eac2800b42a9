"""The sub-period experiment: everything afresh on each run of consecutive months."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.metrics import rmse
from gapfield.studies.eofi.design import (
    METHODS,
    NEIGHBOURS,
    POWER,
    STATION_1_COLUMNS,
    WHOLE_YEAR,
    Case,
    paper_stations,
    printed,
)

MONTHS = pd.period_range("2014-11", "2015-04", freq="M")
PRINTED_NAMES = {"idw": "IDW", "eofi": "EOFI", "thin_plate": "TPS", "surface_spline": "SS"}


def run(
    tianjin: xr.Dataset,
    cnemc_sites: xr.Dataset,
    station_1: int,
    published: pd.DataFrame,
    radius_km: float,
) -> dict[str, pd.DataFrame]:
    pm25 = paper_stations(tianjin, cnemc_sites, station_1)
    scores, modes = [], []
    for target, near in NEIGHBOURS.items():
        for months in runs_of_months():
            case = Case.of(pm25.sel(time=slice(str(months[0]), str(months[-1]))), target, near)
            estimates, best_k = case.as_written(WHOLE_YEAR, POWER[target], radius_km)
            errors = {method: rmse(case.truth, estimates[method]) for method in METHODS}
            period = {"target": target, "months": len(months), "first_month": str(months[0])}
            # A tie with IDW, which all five modes give, counts for EOFI as it does in the paper.
            best = min(errors, key=lambda m: (round(errors[m], 9), m != "eofi"))
            paper = _published(published, target, months)
            scores.append(period | errors | {"best": best, "eofi_modes": best_k} | paper)
            found = case.modes(POWER[target])
            for k, estimate in enumerate(found.estimates.T):
                modes.append(
                    period
                    | {
                        "mode": k + 1,
                        "loading": found.loadings[k],
                        "share": np.diff(found.cumulative_share, prepend=0)[k],
                        "rmse": rmse(case.truth, estimate),
                    }
                )
    return {
        "table4": pd.DataFrame(scores),
        "period_modes": pd.DataFrame(modes),
        "station_1_column": pd.DataFrame(which_column(tianjin, cnemc_sites, published)),
    }


def which_column(
    tianjin: xr.Dataset, cnemc_sites: xr.Dataset, published: pd.DataFrame
) -> Iterator[dict[str, Any]]:
    """IDW has nothing to choose, so its monthly RMSE shows which record the paper had."""
    for month in MONTHS[MONTHS.year == 2015]:
        row: dict[str, Any] = {"month": str(month)}
        for column in STATION_1_COLUMNS:
            pm25 = paper_stations(tianjin, cnemc_sites, column).sel(time=str(month))
            case = Case.of(pm25, 1, NEIGHBOURS[1])
            row[f"column_{column}"] = rmse(case.truth, case.modes(POWER[1]).estimates[:, -1])
        yield row | {
            "published": _published(published, 1, pd.PeriodIndex([month]))["published_idw"]
        }


def runs_of_months() -> Iterator[pd.PeriodIndex]:
    for length in range(1, len(MONTHS) + 1):
        for start in range(len(MONTHS) - length + 1):
            yield MONTHS[start : start + length]


def _published(published: pd.DataFrame, target: int, months: pd.PeriodIndex) -> dict[str, Any]:
    """The paper's months are January to June 2015, so only runs within January to April match."""
    span = "-".join(dict.fromkeys(str(month.month) for month in (months[0], months[-1])))
    setting = f"group=E{len(months)};months={span}"
    return {
        f"published_{method}": printed(
            published,
            "Table 4",
            target,
            setting + (f";P={POWER[target]}" if method in ("idw", "eofi") else ""),
            method=name,
        )
        for method, name in PRINTED_NAMES.items()
    }
