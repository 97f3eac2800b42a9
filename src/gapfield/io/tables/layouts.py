"""A table to a block of values, each with its time and its station."""

from dataclasses import replace

import numpy as np
import pandas as pd

from gapfield.core.arrays import Floats
from gapfield.core.errors import InputError
from gapfield.core.words import tells_amount
from gapfield.io.assembling import unit_key
from gapfield.io.block import Block
from gapfield.io.coordinates import lists_stations
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report, SeveralVariablesError, listed
from gapfield.io.tables import labels
from gapfield.io.tables.across import dated_columns, numbered_columns
from gapfield.io.tables.cells import Kind
from gapfield.io.tables.choosing import (
    Choice,
    check_stations,
    choose_one,
    choose_stations,
    name_of,
    unit_of,
)
from gapfield.io.tables.dates import Times
from gapfield.io.tables.flags import apply_flags, with_flags
from gapfield.io.tables.identities import with_stations
from gapfield.io.tables.meanings import Subject
from gapfield.io.tables.numbers import read_numbers
from gapfield.io.tables.rows import Rows, selected, timed_rows
from gapfield.io.tables.table import Table
from gapfield.io.vocabulary import is_unit, matching, pick, quantity
from gapfield.io.zones import in_utc


def interpret(table: Table, variable: str | None, options: ReadOptions, report: Report) -> Block:
    table = selected(table, options, report)
    across, cell_times = dated_columns(table, options, report)
    if across:
        rows = Rows(table, np.zeros(len(table.codes)), set(across))
    else:
        rows = timed_rows(table, options, report)
    table = with_flags(rows.table, rows.taken)
    stations = [table.find(name, "--station-column") for name in options.station_column]
    if not stations and options.layout != "wide":
        stations = labels.station_column(table, rows.taken, rows.moments)
    naming = labels.variable_columns(
        table, {*rows.taken, *stations}, stations, rows.moments, options
    )
    rows = replace(rows, table=table, taken={*rows.taken, *naming})
    named, offer = None, []
    if naming:
        offer = table.distinct(naming[0])[0].iloc[:200].tolist()
        rows, named, variable = _one_variable(rows, naming, variable, report)
    table = rows.table

    if not across and options.layout in (None, "across"):
        labelled = bool(stations or options.layout or naming) or len(table.having("flag")) > 11
        taken = {*rows.taken, *stations}
        across, cell_times = numbered_columns(table, rows.times, taken, labelled, report)
    if options.layout == "across" and not across:
        raise InputError(
            f"{table.source}: the columns are not dates, hours, days or months; drop --layout"
        )
    if not options.station_column and options.layout != "wide":
        taken = {*rows.taken, *across}
        stations = labels.completed_ids(table, stations, taken, rows.moments, report)
    if guessed := [column for column in stations if table.found_roles.get(column) == "flag"]:
        rows = replace(rows, table=(table := table.with_roles(dict.fromkeys(guessed, "place"))))
    if across:
        choice = Choice(across, variable)
    else:
        choice = _choose(rows, stations, bool(naming), variable, options, report)
        cell_times = rows.times[:, None]
    choice = replace(choice, variable=named or choice.variable)
    values = _values(
        replace(rows, taken={*rows.taken, *stations}), choice, cell_times, offer, options, report
    )
    rows.check_times(values, report)

    layout = "across" if across else "wide" if choice.stations else "long" if stations else ""
    report.note("layout", layout or "one station")
    if choice.stations and choice.variable is None:
        check_stations(table, rows.taken, choice, values, options, report)
    units = _units(table, choice.columns, values)
    block = Block(values, cell_times, np.zeros(0), [], table.place, choice.variable, units)
    block = with_stations(replace(block, local=not rows.in_utc), table, stations, choice, report)
    return in_utc(block, options.timezone, table.file_of, report) if options.timezone else block


def _values(
    rows: Rows,
    choice: Choice,
    times: Times,
    others: list[str],
    options: ReadOptions,
    report: Report,
) -> Floats:
    """The chosen columns' numbers, as the variable's name, the legend and the flags have them."""
    table, columns = rows.table, choice.columns
    names = {choice.variable or "", *(table.names[c] for c in columns if len(columns) == 1)}
    legend = table.legend_for(names, others)
    words = choice.variable or _amount_in([table.files[0].stem, *table.legend[:100]])
    steps = np.diff(np.unique(times[:200]))
    frequent = times.dtype.kind == "M" and bool((steps <= np.timedelta64(1, "D")).any())
    subject = Subject.of(words, unit_of(table, columns[0]) or "", legend, frequent)
    values = read_numbers(table, columns, options, report, subject)
    if table.having("flag"):
        numeric = labels.numeric_columns(table, rows.taken)
        beside = [column for column in numeric if labels.is_measurement(table, column, True)]
        apply_flags(table, columns, beside, values, subject, options, report)
    return values


def _amount_in(titles: list[str]) -> str:
    """A table of one variable may name it only in its title, or in the file's name."""
    naming = [title for title in titles if tells_amount(title) or quantity(title)]
    return naming[0] if naming and all(map(tells_amount, naming)) else ""


def _one_variable(
    rows: Rows, naming: list[int], variable: str | None, report: Report
) -> tuple[Rows, str, str | None]:
    """The rows of one variable, its name, and `variable` if it has yet to choose a column."""
    table = rows.table
    offers = {}
    for column in naming:
        texts = table.distinct(column)[0]
        offers[column] = texts[~_folded(texts).duplicated() & (texts != "")].tolist()
    column = naming[0]
    if not offers[column]:
        raise InputError(
            f"{table.source}: {table.names[column]!r} is empty; check --variable-column"
        )
    report.note("variable column", table.names[column])
    report.note("variables", listed(offers[column], 60))
    if variable is not None:
        exact = [c for c in naming if matching(variable, offers[c], whole=True)]
        column = (exact or [c for c in naming if matching(variable, offers[c])] or naming)[0]
        if len(offers[column]) == 1 and not exact and matching(variable, table.names):
            return rows, offers[column][0], variable
    elif len(offers[column]) > 1:
        raise SeveralVariablesError(table.source, offers[column])
    name = pick(variable or offers[column][0], offers[column], table.source, "--variable")
    texts, positions = table.distinct(column)
    kept = _folded(texts) == _folded(texts[texts == name]).iloc[0]
    return rows.keeping(kept.to_numpy()[positions]), name, None


def _folded(names: pd.Series) -> pd.Series:
    return names.str.normalize("NFKC").str.lower().str.rstrip(".")


def _choose(
    rows: Rows,
    stations: list[int],
    named: bool,
    variable: str | None,
    options: ReadOptions,
    report: Report,
) -> Choice:
    table = rows.table
    if options.value_column:
        column = table.find(options.value_column, "--value-column")
        return Choice([column], None if named else table.names[column])
    numeric = labels.numeric_columns(table, {*rows.taken, *stations})
    located = lists_stations(table.names)
    columns = [c for c in numeric if labels.is_measurement(table, c, located)]
    # Before the time, a number that never changes is the station's, and one that counts the row's.
    ahead = [c for c in columns if c < min(rows.time_columns, default=0) and len(table.codes) > 5]
    columns = [c for c in columns if c not in ahead or not labels.is_steady(table, c)] or columns
    if options.layout == "wide" and options.time_column:  # nothing is left to guess
        columns = [
            c
            for c, name in enumerate(table.names)
            if c in numeric
            or (name and c not in rows.taken and not table.tally[Kind.NUMBER :, c].any())
        ]
    if not columns:
        raise InputError(
            f"{table.source}: no column holds values; "
            "set --value-column, --separator or --header-row"
        )
    spare = [column for column in numeric if column not in columns]
    has_value = any(table.roles[column] == "value" for column in columns)
    if not (stations or options.layout == "long" or (named and has_value)):
        if named and variable is None and len(columns) > 1:
            options = replace(options, layout="wide")
        return choose_stations(table, columns, spare, variable, options, report)
    if not named:
        return choose_one(table, columns, spare, variable, report)
    if not table.header.named:  # a value follows the name of its variable
        columns = [c for c in columns if c > max(rows.taken)][:1] or columns
    if variable is None and not has_value:  # leave out what only describes a station
        count = table.groups(stations).max()
        columns = [c for c in columns if table.groups([*stations, c]).max() > count] or columns
    try:
        choice = choose_one(table, columns, spare, variable, Report())
    except SeveralVariablesError as error:
        offer = listed(error.variables, 30)
        raise InputError(f"{table.source}: name the values with --value-column: {offer}") from None
    report.note("value column", name_of(table, choice.columns[0]))
    return choice


def _units(table: Table, columns: list[int], values: Floats) -> str | None:
    given = {unit_of(table, column) for column in columns}
    if len(given) == 1 and None not in given:
        return given.pop()
    for column in [c for c in table.having("unit") if table.mostly(Kind.TEXT)[c]][:1]:
        texts = table.texts.iloc[pd.unique(table.codes[np.isfinite(values).any(axis=1), column])]
        units = {unit_key(text): text for text in texts if text}
        if len(units) > 1 and any(map(is_unit, units.values())):
            raise InputError(
                f"{table.source}: the values are in {listed(units.values())}; keep one unit "
                f"with --where '{table.names[column]}={texts.iloc[0]}'"
            )
        if len(units) == 1:
            return units.popitem()[1]
    return None
