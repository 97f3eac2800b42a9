"""Whether a table's columns of numbers are stations or variables, and which of them to read."""

import re
from dataclasses import dataclass

import numpy as np

from gapfield.core.arrays import Floats
from gapfield.core.errors import InputError
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report, SeveralVariablesError, listed
from gapfield.io.tables.cells import Kind
from gapfield.io.tables.likeness import are_serial, unlikeness
from gapfield.io.tables.table import Table
from gapfield.io.vocabulary import STATION_ROLES, key, matching, pick, quantity, unit_in

_IF_STATIONS = "; if these are stations, give --layout wide"
_STATISTIC = re.compile(r"(?:\b|^t)(max|min|mean|avg|med|moy|mittel|std)(?:im\w*|i[ao]|enne)?\b")


@dataclass(frozen=True)
class Choice:
    columns: list[int]
    variable: str | None = None
    stations: list[str] | None = None  # one for each column, if the header names them


def name_of(table: Table, column: int) -> str:
    return table.names[column] or f"column {column + 1}"


def unit_of(table: Table, column: int) -> str | None:
    units = table.header.units
    return (units[column] if units else None) or unit_in(table.names[column])


def choose_one(
    table: Table, columns: list[int], spare: list[int], variable: str | None, report: Report
) -> Choice:
    """One of several variables. The `spare` columns, such as flags, are read only if named."""
    written = [c for c in columns if table.tally[Kind.NUMBER :, c].any()] or columns
    names = _full_names(table, columns + spare)
    offer = [names[c] for c in written]
    report.note("variables", listed(offer, 60))
    if variable is None:
        plain = [c for c in written if table.roles[c] == "value"]
        if len(written) > 1 and len(plain) != 1:
            raise SeveralVariablesError(table.source, offer)
        column = (plain or written)[0]
    else:
        exact = matching(variable, list(names.values()), whole=True)
        name = pick(variable, exact or offer, table.source, "--variable")
        column = next(c for c in names if names[c] == name)
    return Choice([column], None if table.roles[column] == "value" else names[column])


def _full_names(table: Table, columns: list[int]) -> dict[int, str]:
    """Names made distinct, where they are not, by the other header rows or by position."""
    names = {column: name_of(table, column) for column in columns}
    for level in (*table.header.levels, [f"({n + 1})" for n in range(len(table.names))]):
        seen = list(names.values())
        if len(set(seen)) < len(seen):
            names = {
                c: f"{n} {level[c]}".strip() if seen.count(n) > 1 else n for c, n in names.items()
            }
    return names


def choose_stations(
    table: Table,
    columns: list[int],
    spare: list[int],
    variable: str | None,
    options: ReadOptions,
    report: Report,
) -> Choice:
    """For rows that name no station: the columns are stations, variables, or both at once."""
    names = [name_of(table, column) for column in columns]
    if levels := _two_levels(table, columns, variable):
        variables, stations = levels
        offer = list(dict.fromkeys(variables))
        report.note("variables", listed(offer, 60))
        if variable is None and len(offer) > 1:
            raise SeveralVariablesError(table.source, offer)
        name = offer[0] if variable is None else pick(variable, offer, table.source, "--variable")
        kept = [n for n, label in enumerate(variables) if label == name]
        return _wide(table, [columns[n] for n in kept], name, [stations[n] for n in kept])
    if variable is not None:
        found = matching(variable, names)
        shared = len(found) == len(names) > 1 and len({quantity(name) for name in names}) == 1
        if len(found) > 1 and (shared or options.layout == "wide"):
            return _wide(table, [c for c, n in zip(columns, names) if n in found], variable, None)
        if len(found) > 1:
            pick(
                variable,
                names,
                table.source,
                "--variable",
                ", or add --layout wide if they are stations",
            )
        return choose_one(table, columns, spare, variable, report)
    if options.layout == "wide" or (len(columns) > 1 and not _are_variables(table, columns)):
        return _wide(table, columns, None, None)
    try:
        return choose_one(table, columns, spare, None, report)
    except SeveralVariablesError as error:
        raise SeveralVariablesError(table.source, error.variables, _IF_STATIONS) from None


def _wide(table: Table, columns: list[int], variable: str | None, ids: list[str] | None) -> Choice:
    ids = ids or [name_of(table, column) for column in columns]
    if len(set(ids)) < len(ids):
        twice = next(name for name in ids if ids.count(name) > 1)
        raise InputError(f"{table.source}: two columns are named {twice!r}; rename or drop one")
    return Choice(columns, variable, ids)


def check_stations(
    table: Table,
    taken: set[int],
    choice: Choice,
    values: Floats,
    options: ReadOptions,
    report: Report,
) -> None:
    """Say which columns of a wide table are not read, and refuse stations that are variables."""
    used, names = {*taken, *choice.columns}, choice.stations or []
    if unread := [name for c, name in enumerate(table.names) if name and c not in used]:
        report.note("columns not read", listed(unread))
    if options.layout or len(names) > 60:
        return
    unlike = 0 if table.header.named and are_serial(names) else unlikeness(values)
    if unlike >= 0.5 and len(values) > 40:
        report.note("variables", listed(names, 60))
        raise SeveralVariablesError(table.source, names, _IF_STATIONS)
    sizes = np.nansum(np.abs(values), axis=0) / np.maximum(1, np.isfinite(values).sum(axis=0))
    sizes = sizes[sizes > 0]
    if unlike >= 0.25 or (sizes.size and sizes.max() > 30 * sizes.min()):
        report.warn(
            f"{table.source}: the columns are read as stations, yet differ greatly; "
            "if they are variables, choose one with --variable"
        )


def _are_variables(table: Table, columns: list[int]) -> bool:
    """By well-known names, by differing units, or by title rows that place one station."""
    known = [found for column in columns if (found := quantity(table.names[column]))]
    units = {unit_of(table, column) for column in columns} - {None}
    by_name = len(set(known)) > 1 and 5 * len(known) >= len(columns)
    by_name |= 0 < len(known) < len(columns) <= 4 * len(known)
    statistics = {word for c in columns for word in _STATISTIC.findall(key(table.names[c]))[:1]}
    by_name |= len(statistics) > 1 and len(columns) < 20
    plain = any(table.roles[column] == "value" for column in columns)
    return by_name or plain or len(units) > 1 or "lat" in table.about[0]


def _two_levels(
    table: Table, columns: list[int], variable: str | None
) -> tuple[list[str], list[str]] | None:
    """Each column's variable and station, where one header row gives each."""
    names = [name_of(table, column) for column in columns]
    facts = dict(table.header.facts)
    for fact in STATION_ROLES:
        if fact in facts:
            return names, [facts[fact][column] for column in columns]
    for level in table.header.levels:
        other = [level[column] for column in columns]
        distinct = len(set(zip(names, other))) == len(columns)
        groups = len({quantity(label) for label in other} - {None}) > 1
        if all(other) and distinct and (len(set(names)) < len(names) or groups):
            first, second = sorted((names, other), key=lambda labels: _oddness(labels, variable))
            return first, second
    return None


def _oddness(labels: list[str], variable: str | None) -> tuple[bool, bool, int]:
    """Least for the row that is more likely to name variables."""
    asked = variable is not None and bool(matching(variable, labels))
    return not asked, not any(map(quantity, labels)), len(set(labels))
