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
PAPERS_LENDERS = 25  # the paper's matrix has more unflagged stations than hours
FEWEST_LENDERS = 8  # the target, and enough others to span seven modes


@dataclass(frozen=True)
class Prepared:
    accepted: Stations  # what is scored: neither missing nor flagged
    sound: Floats  # what a station lends to others: gaps splined, flagged values left empty

    @classmethod
    def of(cls, record: Stations, flagged: Bools) -> Self:
        from gapfield.methods.stations import spline  # slow to import, and `read` does without

        accepted = record.hiding(flagged)
        sound = hide(spline.fill(accepted).value, flagged)
        # A day that flags have emptied, as a frozen feed does, is no test of the method.
        count = lenders(sound, record.hours)
        large = count[example_row(record.hours)] >= PAPERS_LENDERS
        sound[count < (PAPERS_LENDERS if large else FEWEST_LENDERS)] = np.nan
        return cls(accepted, sound)

    @classmethod
    def read(cls, screened: xr.Dataset) -> Self:
        record = as_stations(screened["temperature"])
        return cls(record.hiding(screened["reason"].values > 0), screened["sound"].values)


def lenders(sound: Floats, hours: Floats) -> Ints:
    """For each row, the stations that are sound all that day. A day with none is not scored."""
    whole = pd.DataFrame(np.isfinite(sound)).groupby(hours // 24).transform("all")
    return whole.sum(axis=1).to_numpy()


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
