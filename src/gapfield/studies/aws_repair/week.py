"""The screened week, as every experiment reads it, and the paper's way of counting its hours."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.api.records import as_stations
from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.gaps import hide
from gapfield.methods.contract import Stations

EXAMPLE_HOUR = 87  # 14:00 on the fourth day
# The codes of `reason`: our checks in their order, then a flag that came with the record.
REASONS = {1: "range", 2: "persistence", 3: "step", 4: "eof_residual", 9: "supplied"}
EOF_RESIDUAL, SUPPLIED = 4, 9


@dataclass(frozen=True)
class Prepared:
    accepted: Stations  # what is scored: neither missing nor flagged
    sound: Floats  # what a station lends to others: gaps splined, flagged values left empty

    @classmethod
    def of(cls, record: Stations, flagged: Bools) -> Self:
        from gapfield.methods.stations import spline  # slow to import, and `read` does without

        accepted = record.hiding(flagged)
        return cls(accepted, hide(spline.fill(accepted).value, flagged))

    @classmethod
    def read(cls, screened: xr.Dataset) -> Self:
        record = as_stations(screened["temperature"])
        return cls(record.hiding(screened["reason"].values > 0), screened["sound"].values)


def hour_numbers(hours: Floats) -> Ints:
    """As the paper counts them: 1 is midnight at the start of the first day."""
    return np.rint(hours - hours[0] // 24 * 24).astype(int) + 1


def example_row(hours: Floats) -> int:
    """Hour 87, or the nearest if no station reports then."""
    return int(np.abs(hour_numbers(hours) - EXAMPLE_HOUR).argmin())


def same_day(hours: Floats, row: int) -> Bools:
    return np.asarray(hours // 24 == hours[row] // 24)


def printed(published: pd.DataFrame, metric: str, **words: str) -> float:
    """The paper's first value of that metric whose other columns contain those words, or NaN."""
    rows = published[published["metric"] == metric]
    for column, word in words.items():
        rows = rows[rows[column].str.contains(word, regex=False, na=False)]
    return float(rows["value"].iloc[0]) if len(rows) else np.nan
