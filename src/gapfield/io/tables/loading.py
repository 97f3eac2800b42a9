"""Files to tables: any format, the right sheet, and gapfield's own outputs as they were written."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd

from gapfield.core.errors import InputError
from gapfield.io import provenance
from gapfield.io.coordinates import lists_stations
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report, listed
from gapfield.io.sources import format_of, stamp_in_name
from gapfield.io.tables.cells import Cells, Kind
from gapfield.io.tables.delimited import read_delimited
from gapfield.io.tables.framing import frame
from gapfield.io.tables.table import Table
from gapfield.io.tables.time_columns import time_parts
from gapfield.io.tables.typed import read_parquet, read_sheets
from gapfield.io.vocabulary import matching


@dataclass(frozen=True)
class Loaded:
    tables: list[Table]
    options: ReadOptions  # completed by the record, if there is one
    record: provenance.Record = field(default_factory=dict)
    station_lists: list[pd.DataFrame] = field(default_factory=list)
    sheet_variable: str | None = None  # the sheet that `--variable` chose
    sheets: dict[str, Report] = field(default_factory=dict)  # one for each table, if to choose from
    others: tuple[str, ...] = ()  # the sheets that hold no data


def read_cells(path: Path, options: ReadOptions, report: Report) -> dict[str, Cells]:
    """By sheet; a file that is not a workbook has one, with no name."""
    form = format_of(path)
    report.note("format", form)
    if form == "workbook":
        every = replace(options, sheet=None) if options.sheet == "*" else options
        if not (sheets := read_sheets(path, every, report)):
            raise InputError(f"{path} holds no data; export it again")
        return sheets
    if form not in ("Parquet", "text"):
        raise InputError(f"{path} is {form}, not a table; give a CSV, workbook or Parquet file")
    return {"": read_parquet(path) if form == "Parquet" else read_delimited(path, options, report)}


def load(path: Path, options: ReadOptions, report: Report) -> Loaded:
    record = provenance.recorded(path, format_of(path))
    if record and format_of(path) == "text":
        options = replace(options, encoding="utf-8", separator=record.get("separator"))
    sheets = read_cells(path, options, report)
    if provenance.NAME in sheets:
        record = provenance.checked(_sheet_record(sheets.pop(provenance.NAME)), path)
    if record:
        report.note("written by", f"gapfield {record.get('gapfield_version', '')}".strip())
        options = _as_written(options, record)
    if len(sheets) == 1:
        name, cells = sheets.popitem()
        if name:
            report.note("sheet", name)
        lists = (
            [pd.DataFrame(record["stations"]).fillna("").astype(str)]
            if "stations" in record
            else []
        )
        return Loaded([frame(cells, path, options, report)], options, record, lists)
    return replace(_among_sheets(sheets, path, options), record=record)


def _sheet_record(cells: Cells) -> provenance.Record | None:
    with suppress(ValueError, IndexError):
        rows = map(cells.row, range(len(cells.codes)))
        return {row[0]: json.loads("".join(row[1:])) for row in rows}
    return None


def _as_written(options: ReadOptions, record: provenance.Record) -> ReadOptions:
    """Nothing in an output of ours needs a guess."""
    layout = record.get("layout")
    if "variables" in record:
        options = replace(options, variable_column="variable", value_column="value")
    return replace(
        options,
        layout=layout,
        header_row=0 if layout == "grid" else 1,
        decimal=".",
        time_column=() if layout == "grid" else ("time",),
        station_column=("station",) if layout == "long" else (),
        missing=options.missing or ("none",),
    )


def _among_sheets(sheets: dict[str, Cells], path: Path, options: ReadOptions) -> Loaded:
    """The sheets that have times and values. Notes are skipped; a list of stations is used."""
    data, lists = {}, []
    for name, cells in sheets.items():
        with suppress(InputError):
            table = frame(cells, path, ReadOptions(), Report(), timed=False)
            if is_station_list(table):
                lists.append(as_frame(table))
                continue
        with suppress(InputError):  # --sheet brings out what is wrong with a sheet
            own = Report()
            table = frame(cells, path / name if options.sheet == "*" else path, options, own)
            if time_parts(table, options) and table.mostly(Kind.NUMBER).any():
                data[name] = table, own
    if not data:
        raise _sheet_error(path, list(sheets))
    tables, reports = [table for table, _ in data.values()], {n: r for n, (_, r) in data.items()}
    others = tuple(name for name in sheets if name not in data)
    return Loaded(tables, options, station_lists=lists, sheets=reports, others=others)


def _sheet_error(path: Path, names: list[str]) -> InputError:
    offer = listed(names, 30)
    return InputError(f"{path}: choose a sheet with --sheet: {offer}; or --sheet '*' for all")


def full_sheets(file: Loaded) -> list[str]:
    """The sheets to choose from, less those of a row or two beside longer ones."""
    largest = max(len(table.codes) for table in file.tables)
    return [n for n, t in zip(file.sheets, file.tables) if len(t.codes) > min(2, largest - 1)]


def with_sheet_chosen(file: Loaded, variable: str | None, report: Report) -> Loaded:
    """The one sheet of data, or the one that is named after the variable."""
    if not file.sheets:
        return file
    tables = dict(zip(file.sheets, file.tables))
    chosen = matching(variable, list(tables)) if variable and len(tables) > 1 else []
    names = chosen or full_sheets(file)
    if len(names) > 1 and file.options.sheet != "*":
        raise _sheet_error(file.tables[0].files[0], names)
    if others := [name for name in (*file.others, *tables) if name not in names]:
        report.note("other sheets", listed(others))
    for name in names:
        report.note("sheet", name)
        report.include(file.sheets[name])
    kept = [tables[name] for name in names]
    return replace(file, tables=kept, sheet_variable=chosen[0] if chosen else None, sheets={})


def is_station_list(table: Table) -> bool:
    """Coordinates with no times, in the table or in its name."""
    if not lists_stations(table.names) or stamp_in_name(table.files[0]):
        return False
    dates = any(re.match(r"X?\d{4}\W?\d\d|\d\d?\W\d\d?\W\d\d", name) for name in table.names)
    return not dates and not time_parts(table, ReadOptions())


def as_frame(table: Table) -> pd.DataFrame:
    texts = np.asarray(table.texts, object)[table.codes]
    return pd.DataFrame(texts, columns=list(table.names))


def read_station_list(path: Path, options: ReadOptions, report: Report) -> pd.DataFrame:
    """The table in a file of coordinates. Of the data's options only the encoding may apply."""
    own = Report()
    sheets = read_cells(path, ReadOptions(), own)
    if own.warnings and options.encoding:
        own = Report()
        sheets = read_cells(path, ReadOptions(encoding=options.encoding), own)
    tables = []
    for cells in sheets.values():
        try:
            tables.append(frame(cells, path, ReadOptions(), own, timed=False))
        except InputError:
            if len(sheets) == 1:
                raise
    if not tables:
        raise InputError(f"{path}: no sheet lists stations; give columns of id, lon and lat")
    for warning in own.warnings:
        report.warn(warning)
    return as_frame(max(tables, key=lambda table: lists_stations(table.names)))
