"""The same tests without the highest station, and in the lowlands: relief sets Cressman's errors.

A station that is left out is neither a target nor a neighbour. EOF repair's estimates stay as they
are, since no one station shapes the modes.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from gapfield.core.arrays import Bools, Floats
from gapfield.core.metrics import rmse
from gapfield.methods.contract import Stations
from gapfield.studies.aws_repair import contest, geography
from gapfield.studies.aws_repair.contest import EOF
from gapfield.studies.aws_repair.week import example_row

LOWLAND_M = 100  # forensic: with this height, Cressman's RMSE on AMeDAS is near the paper's


def subset_scores(record: Stations, estimated: Mapping[str, Floats], radius: float) -> pd.DataFrame:
    errors = {"all": contest.errors_of(record.values, estimated)}
    if np.isfinite(record.height).any():
        low = record.height < LOWLAND_M
        errors["without_highest"] = _among(~highest(record), record, estimated, radius)
        if low.any():
            errors["lowland_forensic"] = _among(low, record, estimated, radius)
            errors["lowland_targets_forensic"] = {m: e[:, low] for m, e in errors["all"].items()}
    row = example_row(record.hours)
    return pd.DataFrame(
        {"subset": subset} | _scores(found, row)
        for subset, found in errors.items()
        if np.isfinite(found[EOF][row]).any()
    )


def patterns_by_scope(
    record: Stations, estimated: Mapping[str, Floats], radius: float
) -> pd.DataFrame:
    """The paper reads patterns from its maps of one hour; the week is the wider test."""
    errors, rows = contest.errors_of(record.values, estimated), [example_row(record.hours)]
    hour = replace(record, values=record.values[rows], hours=record.hours[rows])
    kept = ~highest(record)
    scopes = {
        "hour_87": ({method: error[rows] for method, error in errors.items()}, hour),
        "week_without_highest": (_among(kept, record, estimated, radius), record.select(kept)),
    }
    tables = {name: geography.patterns(*scope, radius) for name, scope in scopes.items()}
    return contest.stacked("scope", tables)


def highest(record: Stations) -> Bools:
    """True for one station, or for none if there are no heights."""
    top = np.nan_to_num(record.height, nan=-np.inf).argmax()
    return (np.arange(record.height.size) == top) & np.isfinite(record.height)


def _among(
    kept: Bools, record: Stations, estimated: Mapping[str, Floats], radius: float
) -> dict[str, Floats]:
    part = record.select(kept)
    rivals = contest.baselines(part, radius, np.arange(len(part.hours)))
    return contest.errors_of(part.values, {EOF: estimated[EOF][:, kept]} | rivals)


def _scores(errors: Mapping[str, Floats], row: int) -> dict[str, float]:
    """A factor is Cressman's RMSE over EOF repair's."""
    eof, cressman = errors[EOF], errors["cressman"]
    hourly = pd.Series([rmse(c, 0) for c in cressman]) / pd.Series([rmse(e, 0) for e in eof])
    pair = {"eof": eof, "cressman": cressman}
    return {
        "stations": np.isfinite(eof).any(axis=0).sum(),
        "cells": np.isfinite(eof).sum(),
        **{f"rmse_{name}": rmse(e, 0) for name, e in (pair | {"linear": errors["linear"]}).items()},
        "factor": rmse(cressman, 0) / rmse(eof, 0),
        "factor_hour_87": hourly[row],
        **{f"factor_hourly_p{level}": hourly.quantile(level / 100) for level in (5, 50, 95)},
        **{f"kurtosis_{name}": contest.kurtosis(e) for name, e in pair.items()},
        **{f"share_over_1_{name}": contest.share_over(e, 1) for name, e in pair.items()},
    }
