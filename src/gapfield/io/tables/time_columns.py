"""Which columns tell the time."""

import re

import numpy as np
import pandas as pd

from gapfield.io.options import ReadOptions
from gapfield.io.tables.cells import Kind, matches
from gapfield.io.tables.dates import (
    PACKED,
)
from gapfield.io.tables.numbers import loosely
from gapfield.io.tables.table import Table
from gapfield.io.vocabulary import CLOCK_PARTS, STATION_ROLES, key

Parts = dict[str, int]  # "date", "clock", "year" and so on, to their columns
_CALENDAR = ("year", "month", "day", *CLOCK_PARTS)
_RANGES = {"year": (1700, 2200), "month": (1, 12), "day": (1, 31), "hour": (0, 24)}
_RANGES |= {"minute": (0, 59), "second": (0, 60), "yearday": (1, 366)}
_VAGUE = ("t", "ts", "dt", "data", "h", "hr", "mm", "dd", "min", "an", "valid")  # also variables
_CLOCK = (
    r"(?i)((1899|190[04])-\S+ )?([01]?\d|2[0-4])"
    r"(:\d\d.*|\.[0-5]\d\.[0-5]\d| ?[ap]m|h(\d\d)?|\d\d ?(utc|z)|[時时])"
)


def time_parts(table: Table, options: ReadOptions) -> Parts:
    """The columns that make up the time; empty if there are none."""
    if options.time_column:
        return _given(table, [table.find(name, "--time-column") for name in options.time_column])
    calendar = _named_calendar(table)
    dated = [_with_clock(table, column) for column in _date_columns(table)]
    if dated:
        best = max(dated, key=lambda parts: _merit(table, parts))
        if not (calendar and _fits(table, calendar["year"], "year")):
            return best
        # Columns of year, month and day are never ambiguous.
        finer = "day" in calendar and _count(table, calendar) >= _count(table, best)
        return calendar if finer or _count(table, calendar) > 2 * _count(table, best) else best
    if calendar := calendar or _unnamed_calendar(table):
        return calendar
    named = table.having("time", "day", "yearday", "hour", "month", "minute", "second")
    named = [c for c in named if key(table.names[c]) not in _VAGUE or c == 0]
    return _with_clock(table, named[0]) if named else {}


def _given(table: Table, columns: list[int]) -> Parts:
    first = table.distinct(columns[0])[0]
    if _fits(table, columns[0], "year") or (len(columns) > 2 and matches(first, r"\d\d?").all()):
        by_yearday = len(columns) > 1 and table.roles[columns[1]] == "yearday"
        return dict(zip(("year", "yearday", *CLOCK_PARTS) if by_yearday else _CALENDAR, columns))
    return dict(zip(("date", *CLOCK_PARTS), columns))


def _fits(table: Table, column: int, part: str) -> bool:
    if column >= len(table.names) or table.tally[Kind.NUMBER, column] < len(table.codes):
        return False
    values, (low, high) = loosely(table.distinct(column)[0]), _RANGES[part]
    return bool(((values >= low) & (values <= high) & (values % 1 == 0)).all())


def _count(table: Table, parts: Parts) -> int:
    """How many different times the columns tell."""
    return len(pd.DataFrame(table.codes[:, list(parts.values())]).drop_duplicates()) if parts else 0


def _merit(table: Table, parts: Parts) -> tuple[bool, int, bool, bool]:
    """A complete column of many times; then one in UTC; then the start of a period."""
    name = key(table.names[parts["date"]])
    complete = table.tally[: Kind.NUMBER, parts["date"]].sum() < 0.1 * len(table.codes)
    clerical = re.search("last|modif|updat|change|creat|result|insert|open|clos", name)
    return (
        complete and not clerical,
        round(np.log2(_count(table, parts) + 1) / 2),
        bool(re.search(r"\b(utc|gmt)\b", name)),
        not re.search(r"\b(end|to|fin|ende|bis)\b", name),
    )


def _date_columns(table: Table) -> list[int]:
    columns = [int(c) for c in np.flatnonzero(table.mostly(Kind.DATE))]
    columns = columns[:1] + [c for c in columns[1:] if not _is_clock_column(table, c)]
    for column in map(int, np.flatnonzero(table.mostly(Kind.NUMBER))[:12]):
        if table.roles[column] in (*STATION_ROLES, "value"):
            continue
        named = table.roles[column] in ("time", "day", "month", "hour")
        if not named and not re.match(PACKED, table.texts.iloc[table.codes[0, column]]):
            continue
        texts = table.distinct(column)[0].str.removesuffix(".0")
        packed = matches(texts, PACKED)
        if packed.mean() > 0.5 if named else packed.all() and (column < 2 or len(texts[0]) > 6):
            columns.append(column)
    return sorted(columns)


def _is_clock_column(table: Table, column: int) -> bool:
    """Also 18.00.00, which has the look of a date, and a spreadsheet's times on its day zero."""
    return bool(matches(table.distinct(column)[0].iloc[:500], _CLOCK).mean() > 0.8)


def _with_clock(table: Table, date: int) -> Parts:
    """A date column, with the columns that give its time of day if it has none itself."""
    texts = table.distinct(date)[0].iloc[:500]
    clocks = texts.str.extract(r"[ T](\d\d?[:.]\d\d[\d:.]*)", expand=False).dropna()
    if clocks.str.contains("[1-9]").any() or matches(texts, r"\d{10,}").all():
        return {"date": date}
    return {"date": date, **_clock(table, date, {date})}


def _clock(table: Table, beside: int, taken: set[int]) -> Parts:
    """The nearest column that tells the hour, with any minutes and seconds that follow it."""
    nearest = sorted(range(len(table.names)), key=lambda c: abs(c - beside - 0.6))
    for column in nearest[:40]:
        if column not in taken and _tells_hour(table, column, abs(column - beside) == 1):
            parts = {"hour": column}
            for after, finer in enumerate(CLOCK_PARTS[1:], column + 1):
                # "mm" after an hour is the minute.
                if not _fits(table, after, finer) or table.roles[after] not in (finer, "month"):
                    break
                parts[finer] = after
            after = max(parts.values()) + 1
            if after < len(table.names) and matches(table.distinct(after)[0], "(?i)[ap]m").all():
                parts["half"] = after
            return parts
    return {}


def _tells_hour(table: Table, column: int, adjacent: bool) -> bool:
    part, name = table.roles[column], key(table.names[column])
    if not table.mostly(Kind.NUMBER)[column]:
        if part == "hour" and adjacent and len(name) > 2 and table.mostly(Kind.TEXT)[column]:
            return True  # better to fail on its form than to drop it
        is_candidate = adjacent or part in ("hour", "time")
        return is_candidate and _is_clock_column(table, column)
    if name in ("h", "hr") or not table.header.named:  # or else height, or humidity
        return adjacent and _is_hour_column(table, column)
    if name in _VAGUE:
        return False
    named = part == "hour" or (part == "time" and adjacent and len(name.split()) < 3)
    return named and not matches(table.distinct(column)[0], r"\d{7,}.*").any()


def _is_hour_column(table: Table, column: int) -> bool:
    """Whole numbers to 24 that mostly rise by one step, as hours do and measurements do not."""
    if not _fits(table, column, "hour"):
        return False
    steps = np.diff(loosely(table.texts.iloc[table.codes[:2000, column]])) % 24
    steps = steps[steps != 0]
    return steps.size > 1 and bool(np.mean(steps == np.median(steps)) > 0.7)


def _named_calendar(table: Table) -> Parts:
    parts = {part: found[0] for part in ("year", "month", "day") if (found := table.having(part))}
    if "year" not in parts:
        return {}
    if "month" not in parts or "day" not in parts:
        if ordinal := table.having("yearday") or ("month" not in parts and table.having("day")):
            parts = {"year": parts["year"], "yearday": ordinal[0]}
        else:
            return parts
    return parts | _clock(table, max(parts.values()), set(parts.values()))


def _unnamed_calendar(table: Table) -> Parts:
    """Neighbouring columns whose values are those of a year, a month, a day and an hour."""
    for start in range(min(4, len(table.names) - 2)):
        if _fits(table, start, "year") and _fits(table, start + 1, "month"):
            parts = {"year": start, "month": start + 1}
            for column, part in enumerate(_CALENDAR[2:5], start + 2):
                told = _count(table, parts) == len(table.codes)
                if told or column + 1 >= len(table.names) or not _fits(table, column, part):
                    break
                parts[part] = column
            return parts
    return {}


def is_calendar(table: Table, column: int) -> bool:
    """Whether a column of numbers only repeats the time, or a part of it."""
    part = table.roles[column]
    if part is None or key(table.names[column]) in _VAGUE:
        return False
    if part == "time":
        texts = table.distinct(column)[0].iloc[:100]
        return bool(matches(texts, r"\d{5,}(\.\d+)?|\d{4}\.\d+").all())
    plain = len(key(table.names[column])) > 2 or bool(table.having("year"))  # MO may be Missouri
    return plain and part in _RANGES and _fits(table, column, part)
