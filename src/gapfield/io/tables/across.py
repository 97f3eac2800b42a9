"""Tables in which time runs along the row: a column for each hour, day, month or date."""

import re

import numpy as np
import pandas as pd

from gapfield.io.options import ReadOptions
from gapfield.io.report import Report
from gapfield.io.tables.cells import Kind, kinds_of, matches
from gapfield.io.tables.dates import MONTHS, PACKED, Times, parse_dates
from gapfield.io.tables.table import Table
from gapfield.io.vocabulary import key

_NUMBERED = re.compile(
    r"(h|hr|hour|hora|d|day|dia|tag|m|month|val|value)? ?(\d\d?)( 00| 00 00| ?h|时|時|日|月)?"
)


def dated_columns(table: Table, options: ReadOptions, report: Report) -> tuple[list[int], Times]:
    """The columns whose names are dates, and those dates as a row. Years count if asked for."""
    if options.layout not in (None, "across"):
        return [], np.empty((1, 0))
    names = pd.Series(table.names, dtype="str").str.replace(r"^X(?=\d{4})", "", regex=True)
    if options.layout == "across":
        names = names.str.replace(r"^(\d{4})$", r"\1-01", regex=True)
    columns = np.flatnonzero((kinds_of(names) == Kind.DATE) | matches(names, PACKED))
    if 2 * len(columns) < table.mostly(Kind.NUMBER).sum() or len(columns) < 2:
        return [], np.empty((1, 0))
    times = parse_dates(names[columns], lambda _: f"{table.source}, header", options, report)
    return columns.tolist(), times[None]


def numbered_columns(table: Table, times: Times) -> tuple[list[int], Times, bool]:
    """The 24 hours of daily rows, the 31 days of monthly ones or the 12 months of yearly ones.

    Returns the columns, each cell's time, and whether the names say more than a bare number.
    """
    if times.dtype.kind != "M" or (times != times.astype("M8[D]")).any():
        return [], times, False
    series: dict[tuple[str, str], dict[int, int]] = {}
    for column, name in enumerate(map(key, table.names)):
        if found := _NUMBERED.fullmatch(name):
            series.setdefault((found[1] or "", found[3] or ""), {})[int(found[2])] = column
        for number, month in enumerate(MONTHS, 1):
            if re.fullmatch(f"({month})[a-z]{{0,6}}", name):
                series.setdefault(("month name", ""), {}).setdefault(number, column)
    start = times[:, None]
    for affixes, columns in series.items():
        numbers = np.array(list(columns))
        shape = (len(numbers), numbers.min(), numbers.max())
        if shape in ((24, 0, 23), (24, 1, 24)):
            cells = start + numbers.astype("m8[h]")
        elif shape == (31, 1, 31) and (times == times.astype("M8[M]")).all():
            cells = start + (numbers - 1).astype("m8[D]")
            cells[cells.astype("M8[M]") != start.astype("M8[M]")] = np.datetime64("NaT")
        elif shape == (12, 1, 12) and (times == times.astype("M8[Y]")).all():
            cells = (start.astype("M8[M]") + (numbers - 1)).astype("M8[us]")
        else:
            continue
        return list(columns.values()), cells, any(affixes) or len(numbers) != 24
    return [], times, False
