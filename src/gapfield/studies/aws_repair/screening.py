"""The paper's preparation: keep nearly complete stations, flag errors, and spline the gaps."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.api.records import as_stations
from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.gaps import hide
from gapfield.methods.contract import Stations
from gapfield.methods.quality.control import Reason, reasons
from gapfield.methods.stations import spline

END_HOURS = 5
MOST_MISSING = 0.1
EXAMPLE_HOUR = 87  # 14:00 on the fourth day


@dataclass(frozen=True)
class Prepared:
    accepted: Stations  # what is scored: neither missing nor flagged
    sound: Floats  # what a station lends to others: gaps splined, flagged values left empty

    @classmethod
    def of(cls, record: Stations, flagged: Bools) -> Self:
        accepted = record.hiding(flagged)
        return cls(accepted, hide(spline.fill(accepted).value, flagged))

    @classmethod
    def read(cls, screened: xr.Dataset) -> Self:
        return cls.of(as_stations(screened["temperature"]), screened["reason"].values > 0)


def hour_numbers(hours: Floats) -> Ints:
    """As the paper counts them: 1 is midnight at the start of the first day."""
    return np.rint(hours - hours[0] // 24 * 24).astype(int) + 1


def example_row(hours: Floats) -> int:
    return int(np.flatnonzero(hour_numbers(hours) == EXAMPLE_HOUR)[0])


def retained(observed: Bools) -> Bools:
    """The stations that have both ends of the week, and lack at most a tenth of it."""
    ends = observed[:END_HOURS].all(axis=0) & observed[-END_HOURS:].all(axis=0)
    return ends & ((~observed).mean(axis=0) <= MOST_MISSING)


def printed(published: pd.DataFrame, metric: str, **words: str) -> float:
    """The paper's first value of that metric whose other columns contain those words, or NaN."""
    rows = published[published["metric"] == metric]
    for column, word in words.items():
        rows = rows[rows[column].str.contains(word, regex=False, na=False)]
    return float(rows["value"].iloc[0]) if len(rows) else np.nan


def screen(amedas: xr.Dataset, published: pd.DataFrame, thinning: int) -> dict[str, Any]:
    temperature = amedas["temperature"][:, ::thinning]
    kept = temperature[:, retained(temperature.notnull().values)]
    record = as_stations(kept)
    found = reasons(record)
    flags = (found > 0).sum(axis=1)
    by_hour = pd.DataFrame(
        {"hour": hour_numbers(record.hours), "flagged": flags}
        | {reason.name.lower(): (found == reason).sum(axis=1) for reason in Reason if reason}
    )
    counts = [
        ("hours", len(flags), printed(published, "hours")),
        ("stations_offered", temperature.shape[1], np.nan),
        ("stations_retained", kept.shape[1], printed(published, "stations")),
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
    return {
        "screened": xr.Dataset({"temperature": kept, "reason": (kept.dims, found)}),
        "screening": pd.DataFrame(counts, columns=["quantity", "value", "published"]),
        "flags_by_hour": by_hour,
    }
