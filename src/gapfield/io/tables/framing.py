"""Cells to a table: the header and the body, apart from titles, footers and notes beside them."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from gapfield.core.arrays import Ints
from gapfield.core.errors import InputError
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report, counted
from gapfield.io.tables.cells import Cells, Kind
from gapfield.io.tables.finding import Run, Sheet, find_tables, has_figures, is_prose
from gapfield.io.tables.headers import read_facts, read_header
from gapfield.io.tables.table import Table
from gapfield.io.vocabulary import COORDINATES, STATION_ROLES, key, role

_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])")  # and not a spreadsheet's error
_SUMMARY = re.compile(
    r"(grand )?(totals?|sum|summe|mean|average|avg|(min|max)(imum)?|count|mittel\w*|moyenne|media)"
    "|合计|合計|平均"
)


def frame(
    cells: Cells, path: Path, options: ReadOptions, report: Report, *, timed: bool = True
) -> Table:
    if not (cells.text_kinds >= Kind.NUMBER).any():
        raise InputError(f"{path} holds no data; export it again")
    given = _given_names(cells, path, options)
    sheet = Sheet.of(cells, timed, given)
    runs = _longest(sheet, given, path, report)
    if options.header_row == 0:
        runs = [replace(run, names=None) for run in runs]
    names = runs[0].names
    sections = _sections(sheet, runs, path, report)
    body = np.concatenate([rows for _, rows in sections])
    if not body.size:
        raise InputError(f"{path} has no rows of data below its header; export it again")
    written = np.flatnonzero(sheet.filled)
    width = _width(sheet, body, names)
    header, about, shift = read_header(cells, written[written < body[0]], names, body, width)
    width = _check_lengths(sheet, body, names, shift, width, path, report)
    header = header.first(width)

    word = "line" if cells.separator else "row"
    report.note("header", "none" if names is None else f"{word} {cells.lines[names]}")
    report.note("data", f"{word}s {cells.lines[body[0]]:,} to {cells.lines[body[-1]]:,}")
    outside = np.setdiff1d(written, body, assume_unique=True)
    if skipped := outside[outside > body[0]].tolist():
        rows = counted(len(skipped), "row")
        report.note("skipped", f"{rows} of text or totals, from line {cells.lines[skipped[0]]}")
    beside = body[sheet.kinds[body, width:].any(axis=1)]
    if beside.size:
        report.note("notes beside the data", f"in {counted(len(beside), 'row')}, not read")
    texts = cells.spelt(outside[outside != names]) + cells.spelt(beside[:200], width)
    table = replace(Table.of(cells, body, header, path, about), legend=tuple(texts))

    # Stations may follow one another, each under its own title.
    abouts = [about, *(read_facts(cells, title)[0] for title, _ in sections[1:])]
    if len(abouts) > 1 and all(set(facts) & set(STATION_ROLES) for facts in abouts):
        section = np.repeat(np.arange(len(abouts)), [len(rows) for _, rows in sections])
        return replace(table, files=[path] * len(abouts), file_of=section, about=abouts)
    return table


def _given_names(cells: Cells, path: Path, options: ReadOptions) -> int | None:
    if cells.lines[0] == 0:  # Parquet names its own columns
        return 0
    if not options.header_row:
        return None
    names = int(np.searchsorted(cells.lines, int(options.header_row)))
    if names >= len(cells.codes) or not cells.codes[names].any():
        raise InputError(f"{path}: line {options.header_row} is empty; check --header-row")
    return names


def _longest(sheet: Sheet, given: int | None, path: Path, report: Report) -> list[Run]:
    """The table under the given names, or else the one with the most records."""
    if not sheet.anchored.any():  # nothing but words, so the first of them are the names
        names = int(sheet.filled.astype(bool).argmax()) if given is None else given
        return [Run(names, 0, names + 1, len(sheet.kinds) - 1)]
    tables = find_tables(sheet, given)
    sizes = [sum(sheet.anchored[r.first : r.last + 1].sum() for r in runs) for runs in tables]
    chosen = 0 if given is not None else len(sizes) - 1 - int(np.argmax(sizes[::-1]))
    for n, (runs, size) in enumerate(zip(tables, sizes)):
        if given is None and n != chosen and (size > 2 or n > chosen):
            line = sheet.cells.lines[runs[0].first if runs[0].names is None else runs[0].names]
            remedy = "" if runs[0].names is None else f"; --header-row {line} reads it instead"
            rows = counted(int(size), "row")
            report.warn(f"{path}, line {line}: another table, of {rows}, is left out{remedy}")
    return tables[chosen]


def _sections(sheet: Sheet, runs: list[Run], path: Path, report: Report) -> list[tuple[Ints, Ints]]:
    """For each time that the heading appears: the rows of its title, and those of its data."""
    sections: list[tuple[Ints, list[Ints]]] = []
    for run in runs:
        start = run.top
        if run.names is not None or not sections:
            start = _start(sheet, run)
            title = np.arange(run.top, start if run.names is None else run.names)
            sections.append((title[sheet.filled[title] > 0], []))
        stop = _stop(sheet, run.last, path, report) if run is runs[-1] else run.last + 1
        rows = np.arange(start, stop)
        sections[-1][1].append(_records(sheet, rows[sheet.filled[rows] > 0]))
    return [(title, np.concatenate(rows)) for title, rows in sections]


def _start(sheet: Sheet, run: Run) -> int:
    """The first row of data, which may be one with a fault."""
    cells, kinds = sheet.cells, sheet.kinds
    if run.names is None:
        start = run.first
        while start > run.top and cells.lengths[start - 1] == cells.lengths[run.first]:
            above = kinds[start - 1]
            numeric = (above == Kind.NUMBER).any() and above.max() < Kind.TEXT
            stamps = [cells.row(row)[sheet.anchor] for row in (start - 1, start)]
            alike = sheet.dated or len(stamps[0]) == len(stamps[1]) > 3
            if not (numeric or (alike and sheet.anchored[start - 1])):
                break
            start -= 1
        return start
    labels = [label for label in cells.row(run.names) if label]
    used = kinds[run.first : run.first + 500].any(axis=0).sum()
    grouped = len(set(labels)) < len(labels) or len(labels) < used - 1  # ids may follow
    for row in range(run.names + 1, run.first):
        label = next((text for text in cells.row(row) if text), "")
        is_fact = role(label) in (*COORDINATES, *STATION_ROLES[:2]) or _COMMENT.match(label)
        is_ids = grouped and kinds[row, sheet.anchor] == Kind.BLANK
        is_loose = cells.separator == " " and cells.lengths[row] != cells.lengths[run.first]
        figures = has_figures(kinds[row]).any()
        if sheet.anchored[row] or (figures and not (is_fact or is_ids or is_loose)):
            return row
    return run.first


def _stop(sheet: Sheet, last: int, path: Path, report: Report) -> int:
    """The row at which the footer starts. Figures that lack only their time are no footer."""
    for row in (last + 1 + np.flatnonzero(sheet.filled[last + 1 :])).tolist():
        first = next(text for text in sheet.cells.row(row) if text)
        worded = sheet.kinds[row].max() == Kind.TEXT and not re.match(r"\d", first)
        if sheet.anchored[row] or worded or sheet.strays[row] > 0.5:
            like_data = sheet.kinds[row, sheet.steady] == Kind.NUMBER
            if 2 * like_data.sum() >= max(1, len(like_data)) and not _SUMMARY.fullmatch(key(first)):
                line = sheet.cells.lines[row]
                report.warn(f"{path}, line {line}: {first[:40]!r} is taken for a footer")
            return int(row)
    return len(sheet.kinds)


def _records(sheet: Sheet, rows: Ints) -> Ints:
    """Without comments, remarks and summaries."""
    ending = rows[-3:][sheet.kinds[rows[-3:]].max(axis=1, initial=0) == Kind.TEXT]
    dropped = []
    for row in np.union1d(rows[~sheet.anchored[rows]][:10_000], ending):
        kinds = sheet.kinds[row]
        first = next(text for text in sheet.cells.row(row) if text)
        words = (
            [key(first)] if sheet.anchored[row] else key(sheet.cells.spelt([row])[0]).split()[:2]
        )
        summary = not (kinds == Kind.DATE).any() and any(map(_SUMMARY.fullmatch, words))
        figures = has_figures(kinds).sum()
        prose = sheet.cells.separator == " " and is_prose(kinds)
        remark = (prose or not figures) and sheet.anchored.any() and not re.match(r"\d", first)
        if summary or (not sheet.anchored[row] and (remark or _COMMENT.match(first))):
            dropped.append(row)
    return np.setdiff1d(rows, dropped, assume_unique=True)


def _width(sheet: Sheet, body: Ints, names: int | None) -> int:
    """How many columns lie left of any notes, which an empty column parts from the data."""
    counts = np.count_nonzero(sheet.kinds[body], axis=0)
    last = int(np.flatnonzero(2 * counts >= min(len(body), counts.max())).max())
    empty = (counts == 0) & (True if names is None else sheet.kinds[names] == Kind.BLANK)
    for column in last + np.flatnonzero(empty[last:]):
        beyond = sheet.kinds[body, column:]
        if names is not None and (beyond == Kind.TEXT).any():
            return int(column)
    return len(counts)


def _check_lengths(
    sheet: Sheet, body: Ints, names: int | None, shift: int, width: int, path: Path, report: Report
) -> int:
    """The table's width. A row of the wrong length may have its values under the wrong names."""
    cells, lengths = sheet.cells, sheet.cells.lengths[body]
    usual = int(np.bincount(lengths).argmax())
    parted = width < cells.codes.shape[1]
    width = min(width, usual if names is None else cells.lengths[names] + shift)
    if not parted and (long := sheet.kinds[body, width:].any(axis=1)).any():
        # A remark starts with a word, and has pushed no number into a column of words.
        kinds = sheet.kinds[body]
        numeric = np.isin(kinds[~long, :width], (Kind.ABSENT, Kind.NUMBER)).any(axis=0) | long.all()
        pushed = (kinds[:, :width][:, ~numeric] == Kind.NUMBER).any(axis=1)
        if (faulty := long & (has_figures(kinds[:, width]) | pushed)).any():
            row = body[faulty.argmax()]
            raise InputError(
                f"{path}, line {cells.lines[row]}: {cells.lengths[row]} cells where {width} are "
                "expected; mend the line, or set --separator or --header-row"
            )
    if (short := lengths < min(usual, width)).any():
        problem = f"{path}, line {cells.lines[body[short.argmax()]]}: fewer cells than columns"
        if cells.separator == " " and short[:-1].any():
            raise InputError(f"{problem}; write NA in blank cells, or set --separator")
        report.warn(f"{problem} ({counted(int(short.sum()), 'such line')}); the rest are gaps")
    return int(width)
