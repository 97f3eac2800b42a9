"""Which rows to read, and the time of each: from its columns, its file's name or its position."""

import numpy as np
import pandas as pd

from gapfield.core.errors import InputError
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report, listed
from gapfield.io.sources import stamp_in_name
from gapfield.io.tables.cells import Kind, matches
from gapfield.io.tables.dates import Times
from gapfield.io.tables.numbers import loosely
from gapfield.io.tables.table import Table
from gapfield.io.tables.time_columns import Parts, time_parts
from gapfield.io.tables.time_values import read_times
from gapfield.io.vocabulary import STATION_ROLES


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


def row_times(table: Table, options: ReadOptions, report: Report) -> tuple[Table, Times, set[int]]:
    """The table, less rows with neither time nor value; the times; and the columns they use."""
    parts = time_parts(table, options)
    stamps = [stamp_in_name(file) or "" for file in table.files]
    lists = table.having(*STATION_ROLES) or len(table.files) > 1
    if all(stamps) and (_is_clock(table, parts) or (not parts and lists)):
        table = table.with_column("the date in the file's name", stamps)
        finer = dict(zip(("hour", "minute", "second"), parts.values()))
        parts = {"date": len(table.names) - 1, **finer}
    if not parts:
        return table, _positions(table, report), set()
    columns = list(parts.values())
    if table.tally[: Kind.NUMBER, columns[0]].any():
        kinds = table.text_kinds[table.codes]
        table = table.rows(
            (kinds[:, columns[0]] > Kind.ABSENT) | (kinds == Kind.NUMBER).any(axis=1)
        )
    report.note("time columns", " + ".join(table.names[c] or f"column {c + 1}" for c in columns))
    return table, read_times(table, parts, options, report), set(columns)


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
