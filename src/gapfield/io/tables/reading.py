"""Station tables, in one file or many, to blocks of values."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from gapfield.core.progress import track
from gapfield.io.block import Block
from gapfield.io.options import ReadOptions
from gapfield.io.provenance import COLUMNS
from gapfield.io.report import NoSuchVariableError, Report, SeveralVariablesError
from gapfield.io.tables.cells import Kind
from gapfield.io.tables.layouts import interpret
from gapfield.io.tables.loading import (
    Loaded,
    as_frame,
    full_sheets,
    is_station_list,
    load,
    with_sheet_chosen,
)
from gapfield.io.tables.naming import name_stations
from gapfield.io.tables.table import Table, stacked
from gapfield.io.tables.time_columns import time_parts
from gapfield.io.vocabulary import matching


def load_files(
    files: list[Path], variable: str | None, options: ReadOptions, report: Report
) -> list[Loaded]:
    """Every file, parsed once for all of its variables, whichever `variable` is."""
    if len(files) == 1:
        return [load(files[0], options, report)]
    loaded = [load(file, options, report) for file in track(files, "Reading")]
    if all(file.record for file in loaded):
        return loaded
    for file in loaded:
        if file.record:
            report.warn(f"{file.tables[0].source} is an output of gapfield, and is left out")
    return [file for file in loaded if not file.record]


def is_grid(file: Loaded) -> bool:
    """A matrix of numbers with no times, and no names but those that R makes up."""
    table, options = file.tables[0], file.options
    if options.layout:
        return options.layout == "grid"
    unnamed = not table.header.named or all(re.fullmatch(r"V\d+", name) for name in table.names)
    numeric = len(table.names) > 1 and not table.tally[Kind.DATE :].any()
    return unnamed and numeric and not time_parts(table, options)


def variables_in(loaded: list[Loaded]) -> list[str]:
    """The names that `read_blocks` accepts; none if there is one variable, with no name."""
    file = loaded[0]
    if file.options.sheet != "*" and len(sheets := full_sheets(file)) > 1:
        return sheets
    try:
        blocks, _ = read_blocks(loaded, None, Report())
    except SeveralVariablesError as error:
        return error.variables
    return list(dict.fromkeys(block.variable for block in blocks if block.variable))


def read_blocks(
    loaded: list[Loaded], variable: str | None, report: Report
) -> tuple[list[Block], list[pd.DataFrame]]:
    """The blocks, and any lists of stations found beside them."""
    alike: dict[object, list[tuple[Table, Loaded]]] = {}
    loaded = [with_sheet_chosen(file, variable, report) for file in loaded]
    for file in loaded:
        for table in file.tables:
            alike.setdefault((table.header, table.separator, file.options), []).append(
                (table, file)
            )
    lists = [table for file in loaded for table in file.station_lists]
    blocks, absences = [], []
    for members in alike.values():
        table, file = stacked([table for table, _ in members]), members[0][1]
        if len(alike) > 1 and is_station_list(table):
            report.note("stations file", table.source)
            lists.append(as_frame(table))
            continue
        try:
            blocks.append(_block(table, file, variable, report))
        except NoSuchVariableError as error:
            absences.append((table.source, error))
    if not blocks and absences:
        raise absences[0][1]
    if not blocks:
        blocks.append(_block(table, file, variable, report))  # fails, saying that times are lacking
    for source, _ in absences:
        report.warn(f"{source}: left out, for want of {variable!r}")
    return name_stations(blocks, variable is not None, report), lists


def _block(table: Table, file: Loaded, variable: str | None, report: Report) -> Block:
    options, name = file.options, file.sheet_variable or file.record.get("variable")
    columns = tuple(n for n in table.names if n != "variable")
    if columns == COLUMNS:  # an output of ours, even if its sidecar is lost
        options = replace(options, missing=options.missing or ("none",), valid=("all",))
    if name and variable and matching(variable, [str(name)]) and variable not in table.names:
        variable = None
    block = interpret(table, variable, options, report)
    record = file.record.get("variables", {}).get(block.variable, file.record)
    units = record.get("units") if record else block.units
    return replace(block, variable=block.variable or name, units=units)
