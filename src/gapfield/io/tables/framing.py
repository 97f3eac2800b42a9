"""Cells to a table: telling title rows, the header, the body and footers apart.

The body is known by its anchor, the column that holds a date, or failing that a number, in every
row of data. The header is the row above it that looks most like names.
"""

import re
from pathlib import Path

import numpy as np

from gapfield.core.arrays import Bools, Ints
from gapfield.core.errors import InputError
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report, counted
from gapfield.io.tables.cells import Cells, Kind
from gapfield.io.tables.headers import read_header
from gapfield.io.tables.table import Table
from gapfield.io.vocabulary import COORDINATES, STATION_ROLES, TIME_ROLES, is_unit, key, role

_SUMMARY = re.compile(
    r"(grand )?(totals?|sum|summe|mean|average|avg|(min|max)(imum)?|count|mittel\w*|moyenne|media)"
    "|合计|合計|平均"
)
_TOP = 500  # title rows and header lie within this many rows


def frame(
    cells: Cells, path: Path, options: ReadOptions, report: Report, *, timed: bool = True
) -> Table:
    kinds = cells.text_kinds[cells.codes]
    written = np.flatnonzero(kinds.any(axis=1))
    if not (kinds >= Kind.NUMBER).any():
        raise InputError(f"{path} holds no data; export it again")
    anchor, anchored = _anchor(kinds, timed)
    names, start = _top(cells, kinds, anchor, anchored, path, options)
    below = written[written >= start]
    body = _body(cells, kinds, below, anchored, names, path, report)
    header, about, shift = read_header(cells, written[written < start], names, body)
    _check_lengths(cells, body, names, shift, path, report)
    if names is None:
        report.note("header", "none")
    else:
        report.note("header", f"{'line' if cells.separator else 'row'} {cells.lines[names]}")
    return Table.of(cells, body, header, path, about)


def _anchor(kinds: Ints, timed: bool) -> tuple[int, Bools]:
    """The anchor column, and the rows in which it holds what it should."""
    dates, numbers = kinds == Kind.DATE, kinds == Kind.NUMBER
    across = (dates.sum(axis=1) > np.maximum(1, numbers.sum(axis=1))) & (
        dates.sum(axis=0).max() < 2
    )
    dates[across] = False  # a header of dates
    most = numbers.sum(axis=0).max()
    if timed and dates.any() and 3 * dates.sum(axis=0).max() > most:
        column = int(np.argmax(dates.sum(axis=0) >= 0.8 * dates.sum(axis=0).max()))
        return column, dates[:, column]
    counts = numbers.sum(axis=0)
    column = int(np.argmax(counts >= max(1, min(0.8 * most, most - 2))))
    return column, numbers[:, column]


def _top(
    cells: Cells, kinds: Ints, anchor: int, anchored: Bools, path: Path, options: ReadOptions
) -> tuple[int | None, int]:
    """The row of names, if any, and the first row of the body."""
    filled = (kinds[:_TOP] > Kind.BLANK).sum(axis=1)
    if options.header_row == 0:
        return None, int(anchored.argmax())
    if options.header_row:
        names: int | None = int(np.searchsorted(cells.lines, int(options.header_row)))
        names = 0 if cells.lines[0] == 0 else names  # Parquet names its own columns
        if names is None or names >= len(kinds) or not kinds[names].any():
            raise InputError(f"{path}: line {options.header_row} is empty; check --header-row")
    elif cells.lines[0] == 0:
        names = 0
    else:
        names = _names_row(cells, kinds, filled, anchor, anchored)
    if names is None:
        first = int(anchored.argmax())
        while (
            first and (kinds[first - 1] == Kind.NUMBER).any() and kinds[first - 1].max() < Kind.TEXT
        ):
            first -= 1
        return None, first
    labels = [label for label in cells.row(names) if label]
    repeats = (
        len(set(labels)) < len(labels) or len(labels) < kinds[names + 1 : _TOP].any(0).sum() - 1
    )
    start = names + 1
    while start < len(kinds) and not anchored[start]:
        label = next((text for text in cells.row(start) if text), "")
        is_fact = role(label) in (*COORDINATES, *STATION_ROLES[:2])
        holds_data = np.isin(kinds[start], (Kind.NUMBER, Kind.DATE)).any()
        if holds_data and not is_fact and not (repeats and kinds[start, anchor] == Kind.BLANK):
            break
        start += 1
    return names, start


def _names_row(cells: Cells, kinds: Ints, filled: Ints, anchor: int, anchored: Bools) -> int | None:
    data = np.flatnonzero(anchored)
    used = int(kinds[data[:_TOP]].any(axis=0).sum()) if data.size else int(filled.max())
    best, chosen = None, None
    fullest_data = 0
    for row in range(min(data[-1] if data.size else 1, _TOP)):
        if anchored[row]:
            fullest_data = max(fullest_data, filled[row])
            continue
        words = int((kinds[row] == Kind.TEXT).sum())
        if filled[row] + (kinds[row, anchor] == Kind.BLANK) < min(max(2, 0.6 * used), used):
            continue
        # Rows that pass for data may lie above the header only as short notes: "Exported, 1 May".
        if fullest_data and (filled[row] <= fullest_data or 2 * words <= filled[row]):
            continue
        if not words and (kinds[row, anchor] == Kind.ABSENT or (row and not kinds[row, anchor])):
            continue
        labels = [label for label in cells.row(row) if label]
        if not labels or (role(labels[0]) in COORDINATES and words < 2):
            continue
        tells_time = any(role(label) in TIME_ROLES for label in labels[:40])
        is_note = filled[row] == 2 and kinds[row].tolist().count(Kind.DATE) == 1
        score = (tells_time and not is_note, len({n for n in labels if role(n) or not is_unit(n)}))
        if best is None or score > best or (score == best and words == filled[row]):
            best, chosen = score, row
    return chosen


def _body(
    cells: Cells,
    kinds: Ints,
    rows: Ints,
    anchored: Bools,
    names: int | None,
    path: Path,
    report: Report,
) -> Ints:
    """The rows of data: not comments, repeated headers, summaries or footers."""
    last = rows[anchored[rows]].max(initial=-1)
    doubtful = np.union1d(rows[~anchored[rows]], rows[-3:][kinds[rows[-3:]].max(1) == Kind.TEXT])
    dropped = []
    for row in doubtful[:10_000]:
        texts = [text for text in cells.row(row) if text]
        figures = np.isin(kinds[row], (Kind.NUMBER, Kind.DATE)).any()
        summary = not (kinds[row] == Kind.DATE).any() and _SUMMARY.fullmatch(key(texts[0]))
        repeated = names is not None and (cells.codes[row] == cells.codes[names]).all()
        footnote = row > last and kinds[row].max() == Kind.TEXT and not re.match(r"\d", texts[0])
        if anchored[row] and not (summary and row >= last):
            continue
        if summary or repeated or texts[0].startswith("#") or (not figures and len(texts) < 2):
            dropped.append(row)
        elif footnote and last >= 0:
            dropped.append(row)
            if figures:
                report.warn(
                    f"{path}, line {cells.lines[row]}: {texts[0][:40]!r} is taken for a footer"
                )
    if dropped:
        first = cells.lines[dropped[0]]
        report.note(
            "skipped", f"{counted(len(dropped), 'row')} of text or totals, from line {first}"
        )
    body = np.setdiff1d(rows, dropped, assume_unique=True)
    if not body.size:
        raise InputError(f"{path} has no rows of data below its header; export it again")
    return body


def _check_lengths(
    cells: Cells, body: Ints, names: int | None, shift: int, path: Path, report: Report
) -> None:
    """A row of the wrong length may have its values under the wrong names."""
    lengths = cells.lengths[body]
    usual = int(np.bincount(lengths).argmax())
    width = usual if names is None else cells.lengths[names] + shift
    if (long := cells.codes[body, width:].any(axis=1)).any():
        row = body[long.argmax()]
        raise InputError(
            f"{path}, line {cells.lines[row]}: {cells.lengths[row]} cells where {width} are "
            "expected; mend the line, or set --separator or --header-row"
        )
    if (short := lengths < min(usual if cells.separator != " " else width, width)).any():
        problem = f"{path}, line {cells.lines[body[short.argmax()]]}: fewer cells than columns"
        if cells.separator == " ":
            raise InputError(f"{problem}; write NA in blank cells, or set --separator")
        report.warn(f"{problem} ({counted(int(short.sum()), 'such line')}); the rest are gaps")
