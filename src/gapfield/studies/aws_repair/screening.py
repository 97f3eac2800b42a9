"""The paper's preparation: keep nearly complete stations, flag errors, and spline the gaps."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.api.records import as_stations
from gapfield.core.arrays import Bools
from gapfield.core.errors import InputError
from gapfield.methods.quality.control import reasons
from gapfield.studies.aws_repair.origin import STAND_IN, named
from gapfield.studies.aws_repair.week import (
    REASONS,
    SUPPLIED,
    Prepared,
    example_row,
    hour_numbers,
    lenders,
    printed,
)

END_HOURS = 5
MOST_MISSING = 0.1
FEWEST_STATIONS = 10  # a local extreme is judged against eight neighbours


def retained(observed: Bools) -> Bools:
    """The stations that have both ends of the week, and lack at most a tenth of it."""
    ends = observed[:END_HOURS].all(axis=0) & observed[-END_HOURS:].all(axis=0)
    return ends & ((~observed).mean(axis=0) <= MOST_MISSING)


def screen(
    amedas: xr.Dataset,
    published: pd.DataFrame,
    thinning: int,
    network: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    offered = _chosen(amedas, network).isel(station=slice(None, None, thinning))
    week = offered.isel(station=retained(offered["temperature"].notnull().values))
    if (count := week.sizes["station"]) < FEWEST_STATIONS:
        raise InputError(
            f"the study needs {FEWEST_STATIONS} stations with the week's first and last "
            f"{END_HOURS} hours and nine tenths of all; {count} of the network's have them"
        )
    screened = _checked(week)
    found, record = screened["reason"].values, as_stations(week["temperature"])
    unscored = lenders(screened["sound"].values, record.hours) == 0
    if unscored[example_row(record.hours)]:
        raise InputError(
            "too few stations are free of flags on the fourth day, which has the single-hour test; "
            "choose another aws_repair.network.start"
        )
    by_hour = pd.DataFrame(
        {"hour": hour_numbers(record.hours), "flagged": (found > 0).sum(axis=1)}
        | {name: (found == code).sum(axis=1) for code, name in REASONS.items()}
    )
    flags = by_hour["flagged"]
    counts = [
        ("hours", len(flags), printed(published, "hours")),
        ("hours_not_scored", unscored.sum(), np.nan),
        ("stations_offered", offered.sizes["station"], np.nan),
        ("stations_retained", count, printed(published, "stations")),
        ("values_splined", record.wanted.sum(), np.nan),
        ("values_flagged", flags.sum(), np.nan),
        ("flagged_per_hour", flags.mean(), printed(published, "flagged_values", setting="mean")),
        (
            "flagged_percent",
            100 * flags.sum() / record.observed.sum(),
            printed(published, "flagged_share"),
        ),
        (
            "values_accepted",
            record.observed.sum() - flags.sum(),
            printed(published, "values_scored"),
        ),
    ]
    table = pd.DataFrame(counts, columns=["quantity", "value", "published"])
    return named(screened, {"screened": screened, "screening": table, "flags_by_hour": by_hour})


def _chosen(amedas: xr.Dataset, network: Mapping[str, Any] | None) -> xr.Dataset:
    if network and network["file"]:
        from gapfield.studies.aws_repair.network import own_network  # the reader is slow to import

        return own_network(network)
    if network and any(network.values()):
        raise InputError("aws_repair.network has settings but no file; name one, or drop them")
    return amedas.drop_attrs(deep=False).assign_attrs(network=STAND_IN, papers_record=0)


def _checked(week: xr.Dataset) -> xr.Dataset:
    """With `our_reason` from our checks; `reason`, which counts, prefers the record's own flags."""
    record, cells = as_stations(week["temperature"]), week["temperature"].dims
    background = week["background"].values if "background" in week else None
    ours = reasons(record, background)
    found = SUPPLIED * week["flagged"].values.astype(np.int8) if "flagged" in week else ours
    sound = Prepared.of(record, found > 0).sound
    return week.assign(reason=(cells, found), our_reason=(cells, ours), sound=(cells, sound))
