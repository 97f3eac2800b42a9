"""Tables in which time runs along the row: a column for each hour, day, month or date."""

import re

import numpy as np
import pandas as pd

from gapfield.io.options import ReadOptions
from gapfield.io.report import Report
from gapfield.io.tables.cells import Kind, kinds_of, matches
from gapfield.io.tables.dates import (
    MONTHS,
    PACKED,
    Times,
    are_days,
    later,
    not_a_time,
    parse_clocks,
    parse_dates,
)
from gapfield.io.tables.numbers import loosely
from gapfield.io.tables.table import Table
from gapfield.io.vocabulary import TIME_ROLES, key, role

_NUMBERED = re.compile(r"(\D*?) ?(\d\d?)(?: \d\d?)? ?(\D*)")
_CLOCK_NAME = r"\d\d?:\d\d(:00)?( ?[-\x{2013}~] ?\d\d?:\d\d)?( ?[AaPp][Mm])?"
_MONTH_NAMES = [re.compile(rf"({month})[^\W\d]{{0,6}}") for month in MONTHS]
_ANY = "any names"  # those of months, perhaps, in a language that is not known
_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"]


def dated_columns(table: Table, options: ReadOptions, report: Report) -> tuple[list[int], Times]:
    """The columns whose names are dates, and those dates as a row. Years count if asked for."""
    figured = sum(bool(re.search(r"\d\D*\d\D*\d", name)) for name in table.names)
    if options.layout not in (None, "across") or figured < 2:
        return [], np.empty((1, 0))
    names = pd.Series(table.names, dtype="str").str.replace(r"^X(?=\d{4})", "", regex=True)
    if options.layout == "across":
        names = names.str.replace(r"^(\d{4})$", r"\1-01", regex=True)
    columns = np.flatnonzero((kinds_of(names) == Kind.DATE) | matches(names, PACKED))
    if 2 * len(columns) < table.mostly(Kind.NUMBER).sum() or len(columns) < 2:
        return [], np.empty((1, 0))
    times = parse_dates(names[columns], lambda _: f"{table.source}, header", options, report)
    if np.isnat(times).any():
        raise not_a_time(f"{table.source}, header", table.names[columns[np.isnat(times).argmax()]])
    return columns.tolist(), times[None]


def numbered_columns(
    table: Table, times: Times, taken: set[int], labelled: bool, report: Report
) -> tuple[list[int], Times]:
    """The hours of daily rows, the days of monthly ones or the months of yearly ones.

    Bare numbers may be those of stations, unless the rows are `labelled` with their own.
    Returns the columns, and each cell's time.
    """
    if times.dtype.kind != "M" or not are_days(times):
        return [], times
    free = [c for c, found in enumerate(table.roles) if c not in taken and found != "flag"]
    names = pd.Series([table.names[column] for column in free], dtype="str")
    if (clocks := matches(names, _CLOCK_NAME)).sum() > 1:
        seconds = parse_clocks(names[clocks], lambda _: f"{table.source}, header", report)
        seconds[-1] += 86400 * (seconds[-1] == 0)
        if (np.diff(seconds) > 0).all():
            return np.array(free)[clocks].tolist(), later(times[:, None], seconds)
    for affix, numbered in _series(table, free).items():
        columns, numbers = list(numbered.values()), np.array(list(numbered))
        if (cells := _cell_times(times[:, None], numbers, affix == "month name")) is None:
            continue
        said = affix in ("month name", "d", "m", "val", "value") or role(affix) in TIME_ROLES
        usual = not affix and len(columns) != 24
        if (labelled and affix != _ANY) or (affix and said) or (usual and table.header.named):
            return columns, cells
        found = f"{table.source}: the {len(columns)} columns are read as"
        if usual or _runs_on(table, columns):
            report.warn(f"{found} times; if they are stations, give --layout wide")
            return columns, cells
        if affix != _ANY:
            report.warn(f"{found} stations; if time runs along them, give --layout across")
    return [], times


def _series(table: Table, columns: list[int]) -> dict[str, dict[int, int]]:
    """Columns by number, for each word that goes with the numbers."""
    if not table.header.named:
        columns = [column for column in columns if not table.mostly(Kind.TEXT)[column]]
        return {"": dict(enumerate(columns, len(columns) != 24))} if columns else {}
    series: dict[str, dict[int, int]] = {}
    for column in columns:
        name = key(table.names[column])
        if found := _NUMBERED.fullmatch(name):
            series.setdefault(found[1] + found[3], {}).setdefault(int(found[2]), column)
            continue
        for number, (month, roman) in enumerate(zip(_MONTH_NAMES, _ROMAN), 1):
            if name == roman or month.fullmatch(name):
                series.setdefault("month name", {}).setdefault(number, column)
    if len(columns) == 12 and not any(len(found) == 12 for found in series.values()):
        series[_ANY] = dict(enumerate(columns, 1))
    return {affix: found for affix, found in series.items() if len(found) in (12, 24, 31)}


def _cell_times(starts: Times, numbers: np.ndarray, by_name: bool) -> Times | None:
    shape, known = (len(numbers), numbers.min(), numbers.max()), starts[~np.isnat(starts)]
    months, years = known.astype("M8[M]"), known.astype("M8[Y]")
    if shape in ((24, 0, 23), (24, 1, 24)):
        return starts + numbers.astype("m8[h]")
    first = starts.astype("M8[M]")
    if shape == (31, 1, 31) and (known == months).all():
        cells = starts + (numbers - 1).astype("m8[D]")
    elif shape == (12, 1, 12) and ((months if by_name else known) == years).all():
        # In a yearbook each row is a day of the month, which has been read as one of January.
        cells = (first + (numbers - 1)).astype("M8[us]") + (starts - first)
        first = first + (numbers - 1)
    else:
        return None
    return np.where(cells.astype("M8[M]") == first, cells, np.datetime64("NaT"))


def _runs_on(table: Table, columns: list[int]) -> bool:
    """Whether neighbours are alike, even from one row's end to the next row's start."""
    positions, codes = pd.factorize(table.codes[:400, columns].ravel())
    series, width = loosely(table.texts.iloc[codes])[positions], len(columns)
    far = np.abs(series[width // 3 :] - series[: -(width // 3)])
    near = np.abs(np.diff(series))[: len(far)]
    ends = np.arange(len(far)) % width == width - 1
    closer, further = near < far, near > far
    return all(closer[at].sum() > 2 * further[at].sum() + 2 for at in (ends, ~ends))
