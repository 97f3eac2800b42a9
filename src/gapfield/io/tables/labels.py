"""Which columns label a row with its station and its variable, and which hold measurements."""

import re

import numpy as np
import pandas as pd

from gapfield.core.arrays import Floats, Ints
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report
from gapfield.io.tables.cells import Kind, matches
from gapfield.io.tables.numbers import loosely
from gapfield.io.tables.table import Table
from gapfield.io.tables.time_columns import is_calendar
from gapfield.io.vocabulary import COORDINATES, STATION_ROLES, TIME_ROLES, key, quantity

_QUALIFIER = re.compile(
    r"\b(code|id|num|number|poc|state|province|county|region|country|network)\b"
)
_FIGURES = re.compile(r"[<>]? ?[-+]?[\d.,]*\d( ?[^\d:]{0,6}[23]?)?")
_MAY_BE_EMPTY = (None, "value", "station", "place", "kind", *TIME_ROLES)  # as a station may be


def _repeats(table: Table, columns: list[int], moments: Ints) -> int:
    """How many rows have the time and the labels of an earlier row."""
    return len(moments) - len(pd.unique(table.groups(columns, moments)))


def _is_label(table: Table, column: int) -> bool:
    """Written in nearly every row, in words or whole numbers."""
    if table.tally[Kind.BLANK, column] > 0.1 * len(table.codes) or table.mostly(Kind.DATE)[column]:
        return False
    if table.mostly(Kind.TEXT)[column] or not table.tally[Kind.NUMBER, column]:
        return bool(table.tally[Kind.TEXT, column] or table.roles[column] in STATION_ROLES)
    return not matches(
        table.texts.iloc[table.codes[:1000, column]], r"-.*|\d*[.,]\d*[1-9]\d*"
    ).any()


def station_column(table: Table, taken: set[int], moments: Ints) -> list[int]:
    """The column that is named like station ids, if there is one."""
    shared = _repeats(table, [], moments)
    named = [c for c in table.having(*STATION_ROLES) if c not in taken and _is_label(table, c)]
    found = [column for column in named if _holds_ids(table, column, moments, shared)][:8]
    if not found:
        return []
    # "Network site" may come before "Site", so take the first that tells rows apart.
    repeats = {column: _repeats(table, [column], moments) for column in found}
    least = min(repeats.values())
    best = next(c for c in found if repeats[c] <= least + 0.1 * max(shared - least, shared / 2))
    if repeats[best] > 2 and table.roles[best] != "station id":
        # Two stations may share a name. Their ids are a column that splits only a few names.
        names = table.groups([best]).max() + 1
        for column in set(range(min(len(table.names), 20))) - taken - {best}:
            if table.roles[column] not in (*COORDINATES, "flag") and _is_label(table, column):
                count = table.groups([column]).max() + 1
                if names < count <= 1.2 * names and count == table.groups([column, best]).max() + 1:
                    return [column]
    return [best]


def _in_runs(table: Table, column: int) -> bool:
    """Whether each text fills one stretch of rows, as where stations follow one another."""
    runs = 1 + np.count_nonzero(np.diff(table.codes[:, column]))
    return bool(runs == len(table.distinct(column)[0]) <= max(1, len(table.codes) // 2))


def _holds_ids(table: Table, column: int, moments: Ints, shared: int) -> bool:
    """Not the values of a station called "North site", and not a number for each row."""
    count, rows = len(table.distinct(column)[0]), len(moments)
    if shared and count == rows and moments.any():
        return False
    qualified = table.roles[column] == "station" and " " in key(table.names[column])
    orderly = (_in_runs(table, column) and not qualified) or shared > 0.2 * rows
    plain = key(table.names[column]) in ("station", "station id", "site", "stn")
    return bool(orderly or plain or not table.mostly(Kind.NUMBER)[column])


def variable_columns(
    table: Table, taken: set[int], stations: list[int], moments: Ints, options: ReadOptions
) -> list[int]:
    """The columns that name each row's variable, words before codes."""
    if options.variable_column:
        return [table.find(options.variable_column, "--variable-column")]
    named = [c for c in table.having("variable") if c not in taken and _is_label(table, c)]
    if named:
        return sorted(
            named, key=lambda c: (table.mostly(Kind.NUMBER)[c], "code" in key(table.names[c]))
        )
    repeats = _repeats(table, stations, moments)
    for column in map(int, np.flatnonzero(table.mostly(Kind.TEXT))):
        if column in taken or table.roles[column] not in (None, "kind", "place"):
            continue
        texts = table.distinct(column)[0]
        known = [quantity(text) for text in texts[:50] if len(text) < 25]
        familiar = len(texts) < 200 and 3 * sum(map(bool, known)) >= len(texts[:50])
        if not (familiar or table.roles[column] == "kind"):
            continue
        # Remarks such as "Rain" name quantities too, but do not tell simultaneous rows apart.
        parts = _repeats(table, [*stations, column], moments) < (0.9 if familiar else 0.5) * repeats
        if (parts and _is_label(table, column)) or (familiar and len(texts) == 1):
            return [column]
    return []


def completed_ids(
    table: Table, stations: list[int], taken: set[int], moments: Ints, report: Report
) -> list[int]:
    """With further columns, while they tell apart rows that would be one station at one time.

    A site's number may be unique only within its county, and ids may stand under any name.
    """
    guessing, stations = not stations, list(stations)
    places = table.having("lon", "lat")

    def clashes(columns: list[int]) -> int:
        moved = table.groups(columns + places).max() - table.groups(columns).max()
        return _repeats(table, columns, moments) + 3 * int(moved) * bool(columns or shared)

    shared = _repeats(table, [], moments)
    while (before := clashes(stations)) > (0.2 * len(moments) if guessing else 2):
        candidates = _id_candidates(table, {*taken, *stations}, moments, guessing)
        after = {column: clashes([*stations, column]) for column in candidates}
        near = stations[0] if stations else 0
        best = min(after, key=lambda c: (after[c], abs(c - near)), default=None)
        # Whole numbers may be measurements, so they must settle nearly every clash.
        if best is None or after[best] > before * (
            0.02 if guessing and table.mostly(Kind.NUMBER)[best] else 0.9
        ):
            break
        stations.append(best)
    if not stations and shared and len(places) == 2:
        stations = places
    if not stations and not table.header.named:
        stations = [
            c
            for c in np.flatnonzero(table.mostly(Kind.TEXT))[:1]
            if c not in taken and _is_label(table, c) and (shared or _in_runs(table, c))
        ]
    if guessing and stations:
        names = " + ".join(repr(table.names[column]) for column in stations)
        report.warn(
            f"{table.source}: {names} is taken for the station; if not, set --station-column"
        )
    return sorted(stations)


def _id_candidates(table: Table, taken: set[int], moments: Ints, any_name: bool) -> list[int]:
    most = 3 * np.bincount(moments).max()
    numeric = set(np.flatnonzero(table.mostly(Kind.NUMBER))) - taken
    return [
        column
        for column, role in enumerate(table.roles[:60])
        if column not in taken
        and numeric != {column}
        and (role in (None, "kind", *STATION_ROLES) or table.found_roles.get(column) == "flag")
        and (any_name or role in STATION_ROLES or _QUALIFIER.search(key(table.names[column])))
        and _is_label(table, column)
        and len(table.distinct(column)[0]) <= most
    ]


def numeric_columns(table: Table, taken: set[int]) -> list[int]:
    """Those with numbers, if only here and there, and those with nothing but a name."""
    numbers, written = table.tally[Kind.NUMBER], table.tally[Kind.NUMBER :].sum(axis=0)
    return [
        column
        for column in range(len(table.names))
        if column not in taken
        and (numbers[column] or not written[column] or _mostly_figures(table, column))
        and (written[column] or (table.header.named and table.roles[column] in _MAY_BE_EMPTY))
        and (5 * numbers[column] >= written[column] or _mostly_figures(table, column))
    ]


def _mostly_figures(table: Table, column: int) -> bool:
    """As in "12 mm" or "<0.5"; or a few numbers among many copies of one word for a gap."""
    if table.mostly(Kind.DATE)[column]:
        return False
    codes = pd.unique(table.codes[:, column])[:200]
    texts = table.spelt(codes[table.text_kinds[codes] > Kind.ABSENT])
    return 2 * sum(bool(_FIGURES.fullmatch(text)) for text in texts) > len(texts)


def _steps(table: Table, column: int) -> Floats:
    return np.diff(loosely(table.texts.iloc[table.codes[:200, column]]))


def is_steady(table: Table, column: int) -> bool:
    """Constant, or rising by one in each row."""
    return bool(not np.ptp(table.codes[:, column]) or (_steps(table, column) == 1).all())


def is_measurement(table: Table, column: int, located: bool) -> bool:
    """Not a coordinate, a part of the date, a flag, an id or a row's number."""
    role, name = table.roles[column], key(table.names[column])
    if role in COORDINATES:
        return not located
    if role in ("variable", "station id", "zone"):
        return False
    if role == "flag":
        texts = table.distinct(column)[0]
        varied = len(texts) > 12 or matches(texts, r".*[.,]\d*[1-9]\d*").any()
        return bool(varied and table.mostly(Kind.NUMBER)[column])
    if (role == "counter" or name == "id") and (column == 0 or len(name) > 2):
        steps = _steps(table, column)
        return bool(np.mean(steps == 1) <= 0.9 if steps.size else name)
    return not is_calendar(table, column)
