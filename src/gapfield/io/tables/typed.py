"""Workbooks and Parquet files to cells. Their numbers become text that reads back exactly."""

import datetime as dt
import zipfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from python_calamine import CalamineError, CalamineWorkbook

from gapfield.core.errors import InputError
from gapfield.io import limits
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report, reason
from gapfield.io.tables.cells import Cells
from gapfield.io.vocabulary import pick


def read_sheets(path: Path, options: ReadOptions, report: Report) -> dict[str, Cells]:
    """The chosen sheet, or else every sheet that holds anything."""
    try:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                size = sum(member.file_size for member in archive.infolist())
            limits.check_size(size, limits.TEXT_BYTES, f"{path} unpacks to {{}} bytes", "split it")
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        names = book.sheet_names
        if (wanted := options.sheet) is not None:
            numbered = wanted not in names and wanted.isdigit() and 0 < int(wanted) <= len(names)
            names = [names[int(wanted) - 1] if numbered else pick(wanted, names, path, "--sheet")]
        sheets = {name: _sheet(book, name, path) for name in names}
    except (CalamineError, zipfile.BadZipFile, OSError) as error:
        raise InputError(f"cannot read {path} ({reason(error)}); save it again") from error
    return {name: cells for name, cells in sheets.items() if cells.codes.any()}


def _sheet(book: CalamineWorkbook, name: str, path: Path) -> Cells:
    sheet = book.get_sheet_by_name(name)
    what = f"{path}: the sheet {name!r} spans {{}} cells"
    size = (sheet.total_height + 1) * (sheet.total_width + 1)
    limits.check_size(size, limits.TABLE_CELLS, what, "delete its stray cells")
    rows = sheet.to_python(skip_empty_area=False) if sheet.height else []
    flat = pa.array([_spelt(cell) for row in rows for cell in row], pa.large_string())
    lengths = np.array([len(row) for row in rows], int)
    return Cells.of([flat], lengths, np.arange(1, len(rows) + 1), path, None)


def _spelt(cell: object) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, dt.datetime):  # a fraction of a day seldom falls on the second
        return str((cell + dt.timedelta(seconds=0.005)).isoformat(" ", "milliseconds"))[:-1]
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(cell)


def read_parquet(path: Path) -> Cells:
    try:
        with pq.ParquetFile(path) as file:
            size = file.metadata.num_rows * file.metadata.num_columns
            limits.check_size(size, limits.TABLE_CELLS, f"{path} has {{}} cells", "split it")
            table = file.read()
        columns = [
            pa.chunked_array(
                [[name], *column.cast(pa.large_string()).fill_null("").chunks], pa.large_string()
            )
            for name, column in zip(table.column_names, table.columns)
            if not (pa.types.is_nested(column.type) or pa.types.is_binary(column.type))
        ]
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"cannot read {path} ({reason(error)}); export it again") from error
    height = table.num_rows + 1
    flat = [chunk for column in columns for chunk in column.chunks]
    turned = Cells.of(flat, np.full(len(columns), height), np.arange(len(columns)), path, None)
    return Cells(turned.codes.T, turned.texts, np.full(height, len(columns)), np.arange(height))
