"""Which columns tell the time, and the time of each row."""

import re

import numpy as np
import pandas as pd

from gapfield.core.arrays import Floats
from gapfield.core.errors import InputError
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report
from gapfield.io.tables.cells import Kind, matches
from gapfield.io.tables.dates import (
    MONTHS,
    PACKED,
    Times,
    compose,
    full_years,
    later,
    parse_clocks,
    parse_dates,
)
from gapfield.io.tables.numbers import loosely
from gapfield.io.tables.table import Table
from gapfield.io.vocabulary import CLOCK_PARTS, STATION_ROLES, key

Parts = dict[str, int]  # "date", "clock", "year" and so on, to their columns
_CALENDAR = ("year", "month", "day", *CLOCK_PARTS)
_RANGES = {"year": (1700, 2200), "month": (1, 12), "day": (1, 31), "hour": (0, 24)}
_RANGES |= {"minute": (0, 59), "second": (0, 60), "yearday": (1, 366)}
_VAGUE = ("t", "ts", "dt", "data", "h", "hr", "mm", "dd", "min", "an", "valid")  # also variables
_CLOCK = r"(?i)(\S+-\S+ )?\d\d?(:\d\d.*|\.\d\d\.\d\d| ?[ap]m|h\d\d|\d\d ?(utc|z))"


def time_parts(table: Table, options: ReadOptions) -> Parts:
    """The columns that make up the time; empty if there are none."""
    if options.time_column:
        return _given(table, [table.find(name, "--time-column") for name in options.time_column])
    calendar = _named_calendar(table) or _unnamed_calendar(table)
    dated = [_with_clock(table, column) for column in _date_columns(table)]
    if dated:
        best = max(dated, key=lambda parts: _merit(table, parts))
        # Columns of year, month and day are never ambiguous.
        finer = "day" in calendar and _count(table, calendar) >= _count(table, best)
        return calendar if finer or _count(table, calendar) > 2 * _count(table, best) else best
    if calendar:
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
    columns = [
        c for c in columns if not re.match("1899-|190[04]-01-0", _first(table, c))
    ] or columns
    for column in np.flatnonzero(table.mostly(Kind.NUMBER))[:12]:
        named = table.roles[column] in ("time", "day", "month", "hour")
        if table.roles[column] in (*STATION_ROLES, "value") or not _first(table, column)[5:]:
            continue
        texts = table.distinct(column)[0].str.removesuffix(".0")
        packed = matches(texts, PACKED)
        if packed.mean() > 0.5 if named else packed.all() and (column < 2 or len(texts[0]) > 6):
            columns.append(int(column))
    return sorted(columns)


def _first(table: Table, column: int) -> str:
    return table.texts.iloc[table.codes[0, column]]


def _with_clock(table: Table, date: int) -> Parts:
    """A date column, with the columns that give its time of day if it has none itself."""
    texts = table.distinct(date)[0].iloc[:500]
    clocks = texts.str.extract(r"[ T](\d\d?[:.]\d\d[\d:.]*)", expand=False).dropna()
    if clocks.str.contains("[1-9]").any() or matches(texts, r"\d{10,}").all():
        return {"date": date}
    return {"date": date, **_clock(table, date, {date})}


def _clock(table: Table, beside: int, taken: set[int]) -> Parts:
    nearest = sorted(range(len(table.names)), key=lambda c: abs(c - beside - 0.6))
    for column in [c for c in nearest[:40] if c not in taken]:
        part, adjacent = table.roles[column], abs(column - beside) == 1
        if part not in ("hour", "time") and not (adjacent and table.mostly(Kind.TEXT)[column]):
            if not (adjacent and not table.header.named and _is_hour_column(table, column)):
                continue
            part = "hour"
        texts = table.distinct(column)[0]
        if matches(texts, _CLOCK).mean() > 0.5:
            if table.mostly(Kind.DATE)[column] and not re.match("1899|190", texts[0]):
                continue
            if adjacent or table.header.named:
                return {"hour": column}
        name = key(table.names[column])
        if name in ("h", "hr", "t", "ts", "dt"):  # also humidity, height and temperature
            if name[0] != "h" or not (adjacent and _is_hour_column(table, column)):
                continue
        elif part != "hour" and not (part == "time" and len(name.split()) < 3 and adjacent):
            continue
        elif table.mostly(Kind.DATE)[column] or matches(texts, PACKED).all():
            continue
        parts = {"hour": column}
        for offset, finer in enumerate(CLOCK_PARTS[1:], 1):
            after = column + offset
            if not _fits(table, after, finer) or table.roles[after] not in (finer, "month"):
                break
            parts[finer] = after
        return parts
    return {}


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


def read_times(table: Table, parts: Parts, options: ReadOptions, report: Report) -> Times:
    if options.date_format and len(options.time_column) > 1:
        columns = [table.texts.iloc[table.codes[:, c]].to_numpy() for c in parts.values()]
        positions, texts = pd.factorize(pd.Series(map(" ".join, zip(*columns)), dtype="str"))
        place = table.place_among(positions)
        return parse_dates(pd.Series(texts), place, options, report)[positions]
    if "date" in parts:
        times = _dates(table, parts["date"], options, report)
    else:
        year = full_years(_numbers(table, parts["year"]), report)
        month, day = (_numbers(table, parts[p]) if p in parts else 1 for p in ("month", "day"))
        times = compose(year, month, day)
        if "yearday" in parts:
            days = _numbers(table, parts["yearday"])
            times = later(times, np.where((days >= 1) & (days < 367), days - 1, np.nan) * 86400)
    seconds = np.zeros(len(times))
    if "hour" in parts:
        seconds += _time_of_day(table, parts["hour"], report)
    for part, length in (("minute", 60), ("second", 1)):
        if part in parts:
            seconds += length * _numbers(table, parts[part])
    if times.dtype.kind == "M":
        times = later(times, seconds)
    elif "hour" in parts:
        times = times * 24 + seconds / 3600
    if (unknown := pd.isna(times)).any():
        row = int(unknown.argmax())
        text = " ".join(table.texts.iloc[table.codes[row, list(parts.values())]])
        raise InputError(
            f"{table.place(row)}: {text[:40]!r} is not a time; mend it, or set --time-column"
        )
    return times


def _numbers(table: Table, column: int) -> Floats:
    texts, positions = table.distinct(column)
    values = loosely(texts)
    for number, name in enumerate(MONTHS, 1):
        values[matches(texts, rf"(?i)({name})\pL*\.?")] = number
    return values[positions]


def _dates(table: Table, column: int, options: ReadOptions, report: Report) -> Times:
    texts, positions = table.distinct(column)
    if table.mostly(Kind.NUMBER)[column] and not options.date_format:
        texts = texts.str.removesuffix(".0")
        if matches(texts, PACKED).mean() <= 0.5:
            return _counted_times(loosely(texts), table, column, report)[positions]
    return parse_dates(texts, table.place_among(positions), options, report)[positions]


def _counted_times(values: Floats, table: Table, column: int, report: Report) -> Times:
    """Times written as one number: since 1970, as a spreadsheet counts, in years, or in steps."""
    low, high = np.nanmin(values), np.nanmax(values)
    epoch, name = np.datetime64("1970-01-01", "us"), table.names[column]
    for unit, per_second in (("seconds", 1), ("milliseconds", 1e3), ("nanoseconds", 1e9)):
        if low >= 1e8 * per_second and high < 5e9 * per_second:
            report.note("time zone", f"UTC, from {unit} since 1970")
            return later(epoch, values / per_second)
    if low >= 10_000 and high < 80_000:
        report.warn(f"{table.source}: {name!r} is read as spreadsheet dates, in days from 1900")
        return later(np.datetime64("1899-12-30", "us"), np.round(values * 86400))
    if low >= 1700 and high <= 2200 and not (values % 1).any():
        return compose(values, 1, 1)
    if high >= 80_000 and low > 0.01 * high:
        raise InputError(
            f"{table.place(0)}: {name!r} holds dates of no known form; set --date-format"
        )
    report.warn(f"{table.source}: {name!r} holds plain numbers, not dates; they count as hours")
    return values


def _time_of_day(table: Table, column: int, report: Report) -> Floats:
    """In seconds, from a clock, hours, hhmm, hhmmss, or a fraction of a day."""
    texts, positions = table.distinct(column)
    values = loosely(texts)
    whole = not (values % 1).any()
    if np.isnan(values).any() or (not whole and matches(texts, r"\d\d?\.[0-5]\d").all()):
        return parse_clocks(texts, table.place_among(positions), report)[positions]
    if whole and (
        np.median(values) > 24 or values.max() >= 100 or matches(texts, r"0\d{3,}").any()
    ):
        digits = 6 if values.max() > 2400 else 4
        clocks = pd.Series([f"{value:0{digits}.0f}" for value in values], dtype="str")
        return parse_clocks(clocks, table.place_among(positions), report)[positions]
    if values.max() == 24:
        report.note("hour 24", "read as 00:00 of the next day")
    hours = (
        values * 24 if not whole and values.max() <= 1 and table.roles[column] != "hour" else values
    )
    return np.where((hours >= 0) & (hours <= 24), np.round(hours * 3600), np.nan)[positions]


def is_calendar(table: Table, column: int) -> bool:
    """Whether a column of numbers only repeats the time, or a part of it."""
    part = table.roles[column]
    if part is None or key(table.names[column]) in _VAGUE:
        return False
    if part == "time":
        texts = table.distinct(column)[0].iloc[:100]
        return bool(matches(texts, r"\d{5,}(\.\d+)?|\d{4}\.\d+").all())
    return part in _RANGES and _fits(table, column, part)
