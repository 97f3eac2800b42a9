"""The main experiment: decompose the whole year, and score the first half of 2015."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.metrics import rmse
from gapfield.methods.stations import eofi, idw
from gapfield.studies.eofi import printed
from gapfield.studies.eofi.design import (
    COMMON_NEIGHBOURS,
    FORENSIC,
    METHODS,
    METRICS,
    NEIGHBOURS,
    POWER,
    POWERS,
    SCORED,
    Case,
    first_mode,
    six_metrics,
    variants,
)
from gapfield.studies.eofi.record import ADOPTED, Record, readings, spells

Row = dict[str, Any]


def run(
    tianjin: xr.Dataset,
    cnemc_sites: xr.Dataset,
    station_1: int,
    published: pd.DataFrame,
    radius_km: float,
) -> dict[str, pd.DataFrame | xr.Dataset]:
    records = readings(tianjin, cnemc_sites, station_1)
    record = records[ADOPTED]
    cases = {target: Case.of(record.pm25, target, near) for target, near in NEIGHBOURS.items()}
    parameters = [
        *((method, "power", power) for method in ("idw", "eofi") for power in POWERS),
        ("thin_plate", "smoothing", 0),
        ("surface_spline", "radius_km", radius_km),
    ]
    table2, table3 = pd.DataFrame(weights_and_modes(cases)), pd.DataFrame(rmse_by_modes(record))
    for table, key in ((table2, printed.in_table2), (table3, printed.in_table3)):
        keys = [key(row) for row in table.itertuples(index=False)]
        table.insert(5, "published", printed.look_up(published, keys))
    scores = pd.DataFrame(
        {"record": name} | row for name in records for row in all_scores(records[name], radius_km)
    )
    adopted = scores[scores["record"] == ADOPTED]
    metrics = adopted[adopted["variant"] == "five neighbours"]
    metrics = metrics[["target", "power", "method", "modes", *METRICS]]
    return record.credited(
        {
            "table1": pd.DataFrame(parameters, columns=["method", "parameter", "value"]),
            "table2": table2,
            "table3": table3,
            "metrics": metrics.assign(reading=metrics["method"].map(FORENSIC)),
            "variants": best_of_each(adopted),
            "frozen_hours": frozen_spells(record, tianjin["pm25"]),
            "scores": scores,
            "series": series(record, cases, radius_km).assign_attrs(
                tianjin.attrs if record.feed else {"station_1": station_1}
            ),
        }
    )


def weights_and_modes(cases: dict[int, Case]) -> Iterator[Row]:
    """`index` is a neighbour's number for distances and weights, and k for the rest."""
    for target, case in cases.items():
        near, modes = NEIGHBOURS[target], range(1, 6)
        columns: list[tuple] = [("distance_km", None, near, case.km)]
        for power in POWERS:
            columns.append(("weight", power, near, idw.weights(case.km, power)))
            columns.append(("loading", power, modes, case.modes(power).loadings))
        centred = eofi.decompose(case.complete - case.complete.mean(axis=0), np.ones(5))
        columns.append(("cumulative_share", None, modes, case.modes(1).cumulative_share))
        columns.append(("cumulative_share_centred", None, modes, centred.cumulative_share))
        for quantity, power, indices, values in columns:
            row = {"target": target, "quantity": quantity, "power": power}
            yield from (row | {"index": i, "value": value} for i, value in zip(indices, values))


def rmse_by_modes(record: Record) -> Iterator[Row]:
    for target, power in POWER.items():
        rival = record.network.sel(station="6028") if target == 1 and not record.feed else None
        for near in (NEIGHBOURS[target], COMMON_NEIGHBOURS):
            case = Case.of(record.pm25, target, near)
            for k, estimate in enumerate(case.modes(power).estimates.T, 1):
                yield {
                    "target": target,
                    "power": power,
                    "neighbours": len(near),
                    "modes": k,
                    "rmse": rmse(case.truth_in(SCORED), estimate),
                    "rmse_whole_year": rmse(case.truth, estimate),
                    "rmse_whole_year_6028": None if rival is None else rmse(rival.values, estimate),
                }


def all_scores(record: Record, radius_km: float) -> Iterator[Row]:
    """EOFI at each k in every variant; with five neighbours, both powers and the baselines too."""
    for target in NEIGHBOURS:
        for variant, case in variants(record.pm25, target).items():
            truth, main = case.truth_in(SCORED), variant == "five neighbours"
            for power in POWERS if main else [POWER[target]]:
                modes = case.modes(power)
                entries: list[tuple] = [("eofi", k, e) for k, e in enumerate(modes.estimates.T, 1)]
                if main:
                    entries += [(m, None, e) for m, e in case.baselines(power, radius_km).items()]
                row = {"variant": variant, "target": target, "power": power} | first_mode(modes)
                for method, k, estimate in entries:
                    yield row | {"method": method, "modes": k} | six_metrics(truth, estimate)


def best_of_each(scores: pd.DataFrame) -> pd.DataFrame:
    """EOFI's best k and RMSE in each variant, at the paper's power."""
    rows = scores[(scores["method"] == "eofi") & (scores["power"] == scores["target"].map(POWER))]
    best = rows.loc[rows.groupby(["target", "variant"], sort=False)["rmse"].idxmin()]
    return best[["target", "variant", "modes", "rmse"]].astype({"modes": int})


def frozen_spells(record: Record, raw: xr.DataArray) -> pd.DataFrame:
    frozen = [raw[start:stop].to_pandas() for start, stop in spells(record.frozen.values)]
    return pd.DataFrame(
        [(s.index[0], s.index[-1], len(s), s.count().sum()) for s in frozen],
        columns=["first", "last", "hours", "values"],
    )


def series(record: Record, cases: dict[int, Case], radius_km: float) -> xr.Dataset:
    """What the figures of time series draw."""
    estimates = [case.as_written(SCORED, POWER[t], radius_km)[0] for t, case in cases.items()]
    coefficients = [case.modes(1).coefficients for case in cases.values()]
    return xr.Dataset(
        {
            "pm25": record.pm25,
            "frozen": record.frozen,
            "estimate": (
                ("target", "estimator", "time"),
                [[e[m] for m in METHODS] for e in estimates],
            ),
            "coefficient": (("target", "time", "mode"), coefficients),
        },
        {"target": list(cases), "estimator": list(METHODS), "mode": np.arange(1, 6)},
    )
