"""Which rows to read, and the time of each: from its columns, its file's name or its position."""

import datetime as dt
import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.errors import InputError
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report, listed
from gapfield.io.sources import stamp_in_name
from gapfield.io.tables.calendars import Parts, fits
from gapfield.io.tables.cells import Kind, matches
from gapfield.io.tables.dates import Times, are_days, not_a_time
from gapfield.io.tables.numbers import loosely
from gapfield.io.tables.table import Table
from gapfield.io.tables.time_columns import time_parts
from gapfield.io.tables.time_values import read_times
from gapfield.io.vocabulary import STATION_ROLES
from gapfield.io.zones import to_utc, zone_named

_ZONE = re.compile(r"[A-Z]{3,4}|(UTC|GMT)[-+][\d:]+|([-+]0\d|\+1\d|-1\d:):?[03]0")


def selected(table: Table, options: ReadOptions, report: Report) -> Table:
    """The rows that `--where` keeps. Several values for one column are alternatives."""
    allowed: dict[int, list[str]] = {}
    for name, value in options.conditions:
        allowed.setdefault(table.find(name, "--where"), []).append(value.casefold())
    for column, values in allowed.items():
        texts, positions = table.distinct(column)
        numbers = loosely(pd.Series(values, dtype="str"))
        kept = np.array([text.casefold() in values for text in texts]) | np.isin(
            loosely(texts), numbers
        )
        if not kept.any():
            name = table.names[column]
            raise InputError(
                f"{table.source}: --where leaves no row; {name!r} holds {listed(texts)}"
            )
        report.note("rows kept", f"{kept[positions].sum():,} of {len(positions):,}")
        table = table.rows(kept[positions])
    return table


@dataclass(frozen=True)
class Rows:
    """A table with the time of each row, and the columns that are spoken for."""

    table: Table
    times: Times  # NaT if there is no such time
    taken: set[int]
    time_columns: tuple[int, ...] = ()
    in_utc: bool = False

    @cached_property
    def moments(self) -> Ints:
        """A number for each row, shared by those of one time."""
        numbers = pd.factorize(self.times)[0]
        unknown = numbers < 0
        numbers[unknown] = numbers.max() + 1 + np.arange(unknown.sum())
        return numbers

    def keeping(self, kept: Bools) -> "Rows":
        return replace(self, table=self.table.rows(kept), times=self.times[kept])

    def check_times(self, values: Floats, report: Report) -> None:
        """A row of no time, such as 30 February, may only pad the table: it must hold no value."""
        if not (unknown := pd.isna(self.times)).any():
            return
        if (faulty := unknown & np.isfinite(values).any(axis=1)).any():
            row = int(faulty.argmax())
            texts = self.table.texts.iloc[self.table.codes[row, list(self.time_columns)]]
            raise not_a_time(self.table.place(row), " ".join(texts))
        report.note("rows of no time", f"{unknown.sum():,}, with no value, left out")


def timed_rows(table: Table, options: ReadOptions, report: Report) -> Rows:
    parts = time_parts(table, options)
    stamps = [stamp_in_name(file) or "" for file in table.files]
    lists = table.having(*STATION_ROLES) or len(table.files) > 1
    if all(stamps) and (_is_clock(table, parts) or (not parts and lists)):
        table = table.with_column("the date in the file's name", stamps)
        finer = dict(zip(("hour", "minute", "second"), parts.values()))
        parts = {"date": len(table.names) - 1, **finer}
    if not parts:
        return Rows(table, _positions(table, report), set())
    columns = tuple(parts.values())
    table = _carried_down(table, columns[:-1])
    if table.tally[: Kind.NUMBER, columns[0]].any():
        kinds = table.text_kinds[table.codes]
        table = table.rows(
            (kinds[:, columns[0]] > Kind.ABSENT) | (kinds == Kind.NUMBER).any(axis=1)
        )
    names = " + ".join(table.names[c] or f"column {c + 1}" for c in columns)
    report.note("time columns", names)
    if table.header.named and not options.time_column:
        _doubt_hour(table, parts, report)
    own = Report()
    times = read_times(table, parts, options, own)
    report.include(own)
    zone = own.reading.get("time zone", "") + " " + names
    in_utc = bool(re.search(r"(?i)(?<![a-z])(utc|gmt)(?![a-z]| ?[-+] ?0?[1-9])", zone))
    rows = Rows(table, times, set(columns), columns, in_utc)
    if pd.isna(times).mean() > 0.5:  # these are no times at all, whatever stands beside them
        rows.check_times(np.ones((len(times), 1)), report)
    return _with_zone_column(rows, options, report)


def _carried_down(table: Table, columns: tuple[int, ...]) -> Table:
    """A date or a year may be written only where it changes, as a merged cell is."""
    for column in columns:
        written = table.codes[:, column] > 0
        if written[0] and 2 * written.sum() <= len(written):
            codes = table.codes.copy()
            codes[:, column] = codes[written, column][np.cumsum(written) - 1]
            table = replace(table, codes=codes)
    return table


def _doubt_hour(table: Table, parts: Parts, report: Report) -> None:
    """Under an unknown name, the numbers 1 to 24 may yet be those of stations."""
    hour = parts.get("hour", -1)
    if not table.roles[hour] and fits(table, hour, "hour"):
        report.warn(
            f"{table.source}: {table.names[hour]!r} is taken for the hour; "
            "if not, set --time-column and --station-column"
        )


def _with_zone_column(rows: Rows, options: ReadOptions, report: Report) -> Rows:
    """In UTC, if a column gives the rows different offsets. A single clock stays as written."""
    table, times = rows.table, rows.times
    found = table.having("zone") or [
        c for c in range(len(table.names))[:40] if _holds_zones(table, c)
    ]
    if not found or times.dtype.kind != "M":
        return rows
    rows = replace(rows, table=table.with_roles({found[0]: "zone"}), taken={*rows.taken, found[0]})
    names, positions = table.distinct(found[0])
    zones = [zone_named(name) for name in names]
    if (
        rows.in_utc
        or are_days(times)
        or (not all(zones) and (options.timezone or len(set(names) - {""}) < 2))
    ):
        return rows
    converted, series = times.copy(), table.groups(table.having(*STATION_ROLES))
    for number, zone in enumerate(zones):
        own = np.flatnonzero(positions == number)
        if zone is None:
            raise InputError(
                f"{table.place(own[0])}: the zone {names[number]!r} is unknown; "
                "name the clock's zone with --timezone"
            )
        moved, unsure = to_utc(times[own], series[own], zone)
        converted[own] = np.where(unsure, np.datetime64("NaT"), moved)
    offsets = (converted - times)[~np.isnat(times)]
    if np.isnat(offsets).any() or not np.ptp(offsets):  # or the times are not of that zone
        report.note("clock", f"{listed(names)}, kept as written")
        return rows
    report.note("time zone", f"{listed(names)}, converted to UTC")
    report.warn(f"{table.source}: times are in {listed(names)}, and are converted to UTC")
    return replace(rows, times=converted, in_utc=True)


def _holds_zones(table: Table, column: int) -> bool:
    """The winter and the summer time of one place, under any name."""
    names = [] if table.roles[column] or table.tally[Kind.ABSENT, column] else table.few(column, 2)
    if not names or not all(map(_ZONE.fullmatch, names)):
        return False
    zones = map(zone_named, names)
    offsets = [zone.utcoffset(None) for zone in zones if isinstance(zone, dt.timezone)]
    return len(offsets) == len(names) and np.ptp(np.array(offsets)) <= dt.timedelta(hours=1)


def _is_clock(table: Table, parts: Parts) -> bool:
    if "date" not in parts:
        return False
    texts = table.distinct(parts["date"])[0]
    return table.roles[parts["date"]] == "hour" or bool(matches(texts, r"\d\d?:\d\d.*").all())


def _positions(table: Table, report: Report) -> Times:
    if table.mostly(Kind.TEXT).any() or len(table.files) > 1 or table.having("lat"):
        raise InputError(
            f"{table.source}: no times were found in {listed(table.names)}; "
            "set --time-column and --date-format, or check --separator and --header-row"
        )
    report.warn(f"{table.source}: no times were found, so rows count as hours; see --time-column")
    return (table.lines - table.lines[0]).astype(float)
