"""Which columns tell the time."""

import re

import numpy as np

from gapfield.io.options import ReadOptions
from gapfield.io.tables.calendars import (
    RANGES,
    Parts,
    Ticking,
    count_times,
    counted_calendar,
    fits,
    is_decimal_year,
    ticking,
)
from gapfield.io.tables.cells import Kind, matches
from gapfield.io.tables.dates import PACKED, have_clocks
from gapfield.io.tables.table import Table
from gapfield.io.vocabulary import CLOCK_PARTS, STATION_ROLES, key

_CALENDAR = ("year", "month", "day", *CLOCK_PARTS)
_VAGUE = ("t", "ts", "dt", "data", "h", "hr", "mm", "dd", "min", "an", "valid")  # also variables
_CLOCK = (
    r"(?i)((1899|190[04])-\S+ )?([01]?\d|2[0-4])"
    r"(:\d\d.*|\.[0-5]\d\.[0-5]\d| ?[ap]m|h(\d\d)?|\d\d ?(utc|z)|[時时시]|-\d\d?h?)"
)


def time_parts(table: Table, options: ReadOptions) -> Parts:
    """The columns that make up the time; empty if there are none."""
    if options.time_column:
        return _given(table, [table.find(name, "--time-column") for name in options.time_column])
    dated = [_with_clock(table, column) for column in _date_columns(table)]
    calendar = _calendar(table, bool(dated))
    if dated:
        best = max(dated, key=lambda parts: _merit(table, parts))
        if not (calendar and fits(table, calendar["year"], "year")):
            return best
        # Columns of year, month and day are never ambiguous.
        finer = "day" in calendar and count_times(table, calendar) >= count_times(table, best)
        return (
            calendar
            if finer or count_times(table, calendar) > 2 * count_times(table, best)
            else best
        )
    if calendar:
        return calendar
    named = table.having("time", "day", "yearday", "hour", "month", "minute", "second")
    named = [c for c in named if key(table.names[c]) not in _VAGUE or c == 0]
    if not named and is_decimal_year(table, 0):
        return {"date": 0}
    return _with_clock(table, named[0]) if named else {}


def _given(table: Table, columns: list[int]) -> Parts:
    first = table.distinct(columns[0])[0]
    if fits(table, columns[0], "year") or (len(columns) > 2 and matches(first, r"\d\d?").all()):
        by_yearday = len(columns) > 1 and (
            table.roles[columns[1]] == "yearday"
            or (fits(table, columns[1], "yearday") and not fits(table, columns[1], "month"))
        )
        return dict(zip(("year", "yearday", *CLOCK_PARTS) if by_yearday else _CALENDAR, columns))
    return dict(zip(("date", *CLOCK_PARTS), columns))


def _merit(table: Table, parts: Parts) -> tuple[bool, int, bool, bool]:
    """A complete column of many times; then one in UTC; then the start of a period."""
    name = key(table.names[parts["date"]])
    complete = table.tally[: Kind.NUMBER, parts["date"]].sum() < 0.1 * len(table.codes)
    clerical = re.search("last|modif|updat|change|creat|result|insert|open|clos", name)
    return (
        complete and not clerical,
        round(np.log2(count_times(table, parts) + 1) / 2),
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
    if have_clocks(texts) or matches(texts, r"\d{10,}").all():
        return {"date": date}
    parts = {"date": date}
    if date + 1 in table.having("day") and matches(texts, r"\d{4}\D?\d\d").all():
        parts["day"] = date + 1
    return parts | _clock(table, parts, Ticking.ROUND)


def _clock(table: Table, coarser: Parts, needed: Ticking) -> Parts:
    """The nearest column that tells the hour, with any minutes and seconds that follow it.

    One without the name for it must be their neighbour, and tick as `needed`.
    """
    beside = max(coarser.values())
    nearest = sorted(range(len(table.names)), key=lambda c: abs(c - beside - 0.6))
    free = [column for column in nearest[:40] if column not in coarser.values()]
    hour = next((c for c in free if _tells_hour(table, c, coarser)), None)
    if hour is None:
        sides = {beside + 1: needed, min(coarser.values()) - 1: Ticking.ROUND}
        hour = next(
            (c for c in sides if c >= 0 and ticking(table, c, coarser, "hour") >= sides[c]), None
        )
    if hour is None:
        of_day = beside + 1 in table.having("minute") and key(table.names[beside + 1]) not in _VAGUE
        return {"minute": beside + 1} if of_day else {}
    parts = {"hour": hour}
    for after, finer in enumerate(CLOCK_PARTS[1:], parts["hour"] + 1):
        if not fits(table, after, finer):
            break
        named = table.roles[after] in (finer, "month")  # "mm" after an hour is the minute
        bare = fits(table, after - 1, "hour" if finer == "minute" else "minute")
        if not (named or (bare and ticking(table, after, coarser | parts, finer) >= needed)):
            break
        parts[finer] = after
    after = max(parts.values()) + 1
    if after < len(table.names) and matches(table.distinct(after)[0], "(?i)[ap]m").all():
        parts["half"] = after
    return parts


def _tells_hour(table: Table, column: int, coarser: Parts) -> bool:
    part, name = table.roles[column], key(table.names[column])
    adjacent = column in (min(coarser.values()) - 1, max(coarser.values()) + 1)
    if not table.mostly(Kind.NUMBER)[column]:
        if part == "hour" and adjacent and len(name) > 2 and table.mostly(Kind.TEXT)[column]:
            return True  # better to fail on its form than to drop it
        is_candidate = adjacent or part in ("hour", "time")
        return is_candidate and _is_clock_column(table, column)
    if name in ("h", "hr") or not table.header.named:  # or else height, or humidity
        return adjacent and ticking(table, column, coarser, "hour") >= Ticking.EVENLY
    if name in _VAGUE:
        return False
    named = part == "hour" or (part == "time" and adjacent and len(name.split()) < 3)
    return named and not matches(table.distinct(column)[0], r"\d{7,}.*").any()


def _calendar(table: Table, dated: bool) -> Parts:
    """Columns of year, month and so on: by name, or if nothing else is `dated`, by content."""
    parts = {part: found[0] for part in ("year", "month", "day") if (found := table.having(part))}
    if "year" in parts and matches(table.distinct(parts["year"])[0], r".*[.,]0*[1-9]\d*").any():
        del parts["year"]  # the year's mean, or a date in itself
    needed = Ticking.ROUND
    if len(parts) == 3:
        pass
    elif "year" in parts and table.having("yearday"):
        parts = {"year": parts["year"], "yearday": table.having("yearday")[0]}
    elif list(parts) == ["year"] and table.having("week") and not dated:
        parts["week"] = table.having("week")[0]
    elif list(parts) == ["year"] and _holds_month_and_day(table, parts["year"] + 1):
        parts["month and day"] = parts["year"] + 1
    elif not dated and (counted := counted_calendar(table, parts)):
        parts, needed = counted, Ticking.ROUND if "year" in parts else Ticking.FITS
    elif "year" not in parts:
        return {}
    elif "day" in parts:
        parts = {"year": parts["year"], "yearday": parts["day"]}
    daily = {"day", "yearday", "month and day"} & set(parts)
    return parts | (_clock(table, parts, needed) if daily else {})


def _holds_month_and_day(table: Table, column: int) -> bool:
    if column >= len(table.names):
        return False
    packed = key(table.names[column]) in ("mmdd", "moda", "date", "月日")
    pattern = r"\d\d?[-/]\d\d?" + r"|(0?[1-9]|1[0-2])[0-3]\d" * packed
    return bool(matches(table.distinct(column)[0], pattern).all())


def is_calendar(table: Table, column: int) -> bool:
    """Whether a column of numbers only repeats the time, or a part of it."""
    part = table.roles[column]
    if part is None or key(table.names[column]) in _VAGUE:
        return False
    if part == "time":
        texts = table.distinct(column)[0].iloc[:100]
        return bool(matches(texts, r"\d{5,}(\.\d+)?|\d{4}\.\d+").all())
    plain = len(key(table.names[column])) > 2 or bool(table.having("year"))  # MO may be Missouri
    return plain and part in RANGES and fits(table, column, part)
