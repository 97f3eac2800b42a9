"""The time of each row, from the columns that tell it."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from gapfield.core.arrays import Floats
from gapfield.core.errors import InputError
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report
from gapfield.io.tables.calendars import Parts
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
from gapfield.io.vocabulary import key

_ORDERS = {"ymd": "(yy|aa)mm(dd|jj)", "dmy": "(dd|tt|jj)mm(yy|aa|jj)", "mdy": "mmddyy"}
_PACKED_DAY_FIRST = r"[0-3]?\d[0-3]\d(19|20)\d\d"
_PACKED_SHORT_YEAR = r"\d\d(0[1-9]|1[0-2])[0-3]\d[0-2]\d[0-5]\d"  # and so no count of seconds


def read_times(table: Table, parts: Parts, options: ReadOptions, report: Report) -> Times:
    """NaT for a time that does not exist, such as 30 February."""
    if options.date_format and len(options.time_column) > 1:
        columns = [table.texts.iloc[table.codes[:, c]].to_numpy() for c in parts.values()]
        positions, texts = pd.factorize(pd.Series(map(" ".join, zip(*columns)), dtype="str"))
        place = table.place_among(positions)
        return parse_dates(pd.Series(texts), place, options, report)[positions]
    if "date" in parts:
        times = _dates(table, parts["date"], options, report)
        if "day" in parts:
            months = times.astype("M8[M]").view(np.int64)
            times = compose(1970 + months // 12, months % 12 + 1, _numbers(table, parts["day"]))
    elif "month and day" in parts:
        texts, positions = table.distinct(parts["month and day"])
        pairs = (
            texts.str.replace(r"^(\d+)(\d\d)$", r"\1-\2", regex=True)
            .str.extract(r"(\d+)\D(\d+)")
            .to_numpy(float)
        )
        month, day = pairs.T[:: -1 if pairs[:, 0].max() > 12 or options.date_order == "dmy" else 1]
        times = compose(_numbers(table, parts["year"]), month[positions], day[positions])
    else:
        year = full_years(_numbers(table, parts["year"]), report)
        month, day = (_numbers(table, parts[p]) if p in parts else 1 for p in ("month", "day"))
        times = compose(year, month, day)
        if "month" not in parts and "yearday" in parts:
            days = _numbers(table, parts["yearday"])
            moved = later(times, np.round((days - 1) * 86400))
            times = np.where(moved.astype("M8[Y]") == times, moved, np.datetime64("NaT"))
        if "week" in parts:  # the first week of a year is that of 4 January
            monday = np.busday_offset(times.astype("M8[D]") + 3, 0, "backward", "Mon")
            times = later(monday, (_numbers(table, parts["week"]) - 1) * 7 * 86400)
    seconds = np.zeros(len(times))
    if "hour" in parts:
        seconds += _time_of_day(table, parts["hour"], report)
    for part, length in (("minute", 60), ("second", 1)):
        if part in parts:
            seconds += length * _numbers(table, parts[part])
    if "half" in parts:
        texts, positions = table.distinct(parts["half"])
        seconds = seconds % 43200 + 43200 * matches(texts, "(?i)pm")[positions]
    if times.dtype.kind == "M":
        times = later(times, seconds)
    elif "hour" in parts:
        times = times * 24 + seconds / 3600
    return times


def _numbers(table: Table, column: int) -> Floats:
    texts, positions = table.distinct(column)
    values = loosely(texts)
    for number, name in enumerate(MONTHS if np.isnan(values).any() else (), 1):
        values[matches(texts, rf"(?i)({name})\pL*\.?|0?{number}[月월]")] = number
    return values[positions]


def _dates(table: Table, column: int, options: ReadOptions, report: Report) -> Times:
    texts, positions = table.distinct(column)
    if table.mostly(Kind.NUMBER)[column] and not options.date_format:
        texts = texts.str.removesuffix(".0")
        packed = matches(texts, PACKED).mean() > 0.5
        if not packed and matches(texts, _PACKED_DAY_FIRST).all():
            texts = texts.str.replace(r"^(\d\d?)(\d\d)(\d{4})$", r"\1/\2/\3", regex=True)
        elif not packed and matches(texts, r"\d\d[0-3]\d[0-3]\d").all():
            texts = texts.str.replace(r"^(\d\d)(\d\d)", r"\1/\2/", regex=True)
        elif not packed and len(texts) > 3 and matches(texts, _PACKED_SHORT_YEAR).all():
            texts = texts.str.replace(r"^(\d\d)(\d\d)(\d\d)", r"\1/\2/\3 ", regex=True)
            options = replace(options, date_order="ymd")
        elif not packed:
            return _counted_times(loosely(texts), table, column, report)[positions]
    place, name = table.place_among(positions), key(table.names[column]).replace(" ", "")
    order = next((order for order, form in _ORDERS.items() if re.search(form, name)), None)
    if order and not options.date_order:
        named = replace(options, date_order=order)
        # A spreadsheet may have moved the parts since the column was named.
        if not np.isnat(parse_dates(texts, place, named, Report())).any():
            options = named
    return parse_dates(texts, place, options, report)[positions]


def _counted_times(values: Floats, table: Table, column: int, report: Report) -> Times:
    """Times written as one number: since 1970, as a spreadsheet counts, in years, as a year and
    its day, or in steps."""
    if np.isnan(values).all():
        return values
    low, high = np.nanmin(values), np.nanmax(values)
    epoch, name = np.datetime64("1970-01-01", "us"), table.names[column]
    for unit, per_second in (("seconds", 1), ("milliseconds", 1e3), ("nanoseconds", 1e9)):
        if low >= 1e8 * per_second and high < 5e9 * per_second:
            report.note("time zone", f"UTC, from {unit} since 1970")
            return later(epoch, values / per_second)
    if low >= 10_000 and high < 80_000:
        report.warn(f"{table.source}: {name!r} is read as spreadsheet dates, in days from 1900")
        return later(np.datetime64("1899-12-30", "us"), np.round(values * 86400))
    if low >= 1700 and high <= 2200:
        return later(compose(values // 1, 1, 1), np.round(values % 1 * 365.25 * 86400))
    if low >= 1_700_001 and high <= 2_200_366 and (np.abs(values % 1000 - 183.5) < 183).all():
        return later(compose(values // 1000, 1, 1), (values % 1000 - 1) * 86400)
    if (high >= 80_000 and low > 0.01 * high) or max(high, -low) > 1e9:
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
