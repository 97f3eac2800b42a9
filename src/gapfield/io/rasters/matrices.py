"""Rasters kept as a matrix of numbers in a text file or a sheet."""

from pathlib import Path

import numpy as np
import xarray as xr

from gapfield.core.errors import InputError
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report
from gapfield.io.sentinels import blank_codes
from gapfield.io.tables.cells import Kind
from gapfield.io.tables.loading import read_cells
from gapfield.io.tables.numbers import read_numbers
from gapfield.io.tables.table import Header, Table


def read_matrix(path: Path, options: ReadOptions, report: Report) -> xr.DataArray:
    """Every row below the header counts, even one that is all gaps."""
    cells = next(iter(read_cells(path, options, report).values()))
    kinds = cells.text_kinds[cells.codes]
    blank = (kinds == Kind.BLANK).all(axis=1)
    empty = blank & (cells.lengths < min(2, kinds.shape[1]))  # a line, and no row of gaps
    worded = (kinds > Kind.NUMBER).any(axis=1) | empty
    start = int(np.argmin(worded))
    if start and not empty[start - 1] and kinds[start - 1, -1] == Kind.BLANK:
        start = int(np.argmin(worded | blank))  # a sheet's title, and the space below it
    start = start if options.header_row is None else int(options.header_row)
    rows = np.flatnonzero(~empty)
    if not (rows := rows[rows >= start]).size:
        raise InputError(f"{path} holds no matrix of numbers; check --header-row and --layout")
    width = cells.lengths[rows[0]]
    if (uneven := cells.lengths[rows] != width).any():
        line = cells.lines[rows[uneven.argmax()]]
        raise InputError(f"{path}, line {line}: not {width} cells, as in the first row; mend it")
    header = Header(tuple(str(n + 1) for n in range(width)), named=False)
    table = Table.of(cells, rows, header, path, {})
    values = read_numbers(table, list(range(width)), options, report)
    blank_codes(values, str(path), options, report)
    coords = {"y": np.arange(len(rows)), "x": np.arange(width)}
    return xr.DataArray(values, coords, ("y", "x"), "value")
