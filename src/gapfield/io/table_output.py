"""A DataFrame to text, a workbook or Parquet, with every digit kept and names left as text."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import xlsxwriter

from gapfield.core.calendars import calendar_of
from gapfield.core.errors import InputError
from gapfield.io.provenance import NAME, Record

SEPARATORS = {".csv": ",", ".txt": ",", ".tsv": "\t"}
SUFFIXES = (*SEPARATORS, ".xlsx", ".parquet")
_SHEET_ROWS, _SHEET_COLUMNS, _CELL_LETTERS = 1_048_575, 16_384, 30_000
_BATCH_CELLS = 2_000_000


def _guarded(texts: Iterable[Any], separator: str) -> pa.Array:
    """Quoted where need be. What a spreadsheet would run as a formula gets a leading apostrophe."""
    plain = pd.Series([str(text) for text in texts], dtype="str")
    plain = plain.mask(
        plain.str.match(r"'*[-=+@]|[\t\r]") & ~plain.str.fullmatch(r"-\d+(\.\d+)?"), "'" + plain
    )
    quoted = '"' + plain.str.replace('"', '""') + '"'
    return pa.array(
        plain.mask(plain.str.contains(f'["\r\n;{separator}]'), quoted).tolist(), pa.string()
    )


def _iso(times: pd.Index) -> list[str]:
    values = times.tz_convert(None).to_numpy() if getattr(times, "tz", None) else times.to_numpy()
    coarse = (values.astype(f"M8[{unit}]") for unit in ("D", "s", "ms"))
    shortest = next((each for each in coarse if (each == values).all()), values)
    return [text.replace("T", " ") for text in np.datetime_as_string(shortest)]


def _as_text(column: pd.Series, separator: str) -> pa.Array:
    if column.dtype.kind in "fiu":
        return pa.array(
            column.to_numpy(na_value=np.nan) if column.hasnans else column.to_numpy(),
            from_pandas=True,
        )
    codes, distinct = pd.factorize(column)
    texts = _guarded(_iso(distinct) if column.dtype.kind == "M" else distinct, separator)
    return pa.DictionaryArray.from_arrays(pa.array(codes, mask=codes < 0), texts)


def write_text(frame: pd.DataFrame, path: Path, separator: str, header: bool = True) -> None:
    columns = [_as_text(column, separator) for _, column in frame.items()]
    rows = max(_BATCH_CELLS // max(len(columns), 1), 1)
    with path.open("w", encoding="utf-8", newline="") as file:
        if header:
            file.write(separator.join(_guarded(frame.columns, separator).to_pylist()) + "\n")
        for start in range(0, len(frame), rows):
            cells = [c.slice(start, rows).cast(pa.string()).fill_null("") for c in columns]
            file.write("\n".join(pc.binary_join_element_wise(*cells, separator).to_pylist()) + "\n")


def write_parquet(frame: pd.DataFrame, path: Path, made: Record | None = None) -> None:
    dates = [name for name, column in frame.items() if calendar_of(column[:1].to_numpy())]
    frame = frame.astype(dict.fromkeys(dates, str))  # Parquet knows one calendar
    table = pa.Table.from_pandas(frame.rename(columns=str), preserve_index=False)
    plain = [
        f.with_type(f.type.value_type) if pa.types.is_dictionary(f.type) else f
        for f in table.schema
    ]
    metadata = {NAME: json.dumps(made)} if made else None
    pq.write_table(table.cast(pa.schema(plain, metadata)), path)


class _Exact(float):
    """XlsxWriter formats numbers to 16 digits, and a double needs 17."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).upper()


def check_sheet(shape: tuple[int, ...], path: Path) -> None:
    rows, columns = shape
    if rows > _SHEET_ROWS or columns > _SHEET_COLUMNS:
        raise InputError(
            f"{path}: {rows:,} rows of {columns:,} columns do not fit a sheet; "
            "write .csv or .parquet, or try --wide"
        )


def write_workbook(frame: pd.DataFrame, path: Path, made: Record | None = None) -> None:
    settings = {"strings_to_formulas": False, "strings_to_urls": False, "constant_memory": True}
    settings |= {"nan_inf_to_errors": True, "remove_timezone": True}
    with xlsxwriter.Workbook(
        path, {**settings, "default_date_format": "yyyy-mm-dd hh:mm:ss"}
    ) as book:
        sheet = book.add_worksheet("data")
        sheet.freeze_panes(1, 0)
        sheet.set_column(0, 0, 19)
        _write_row(sheet, 0, [str(name) for name in frame.columns])
        for number, row in enumerate(zip(*(_as_cells(column) for _, column in frame.items())), 1):
            _write_row(sheet, number, row)
        if made:
            sheet = book.add_worksheet(NAME)
            for number, (name, value) in enumerate(made.items()):
                text = json.dumps(value, separators=(",", ":"))
                pieces = (text[n : n + _CELL_LETTERS] for n in range(0, len(text), _CELL_LETTERS))
                _write_row(sheet, number, [name, *pieces])


def _write_row(sheet: Any, number: int, cells: Iterable[Any]) -> None:
    for column, cell in enumerate(cells):
        if isinstance(cell, str):
            sheet.write_string(number, column, cell)
        elif isinstance(cell, float):
            sheet.write_number(number, column, _Exact(cell))
        elif cell is not None:
            sheet.write(number, column, cell)


def _as_cells(column: pd.Series) -> list[Any]:
    if column.dtype.kind == "M" and (column.dt.year.min() <= 1900 or column.dt.microsecond.any()):
        return _iso(pd.Index(column))  # beyond what a spreadsheet's dates can hold
    cells = column.astype(object).where(column.notna(), None).tolist()
    if column.dtype.kind in "fiubM":
        return cells
    return [cell if cell is None or isinstance(cell, int | float) else str(cell) for cell in cells]
