"""Text to cells: finding the separator, and splitting rows of any length."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gapfield.core.errors import InputError
from gapfield.io import limits
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report
from gapfield.io.tables.aligned import is_figures, parted_by_position, records_among, sampled
from gapfield.io.tables.cells import Cells
from gapfield.io.tables.decoding import read_text

# A tie goes to the earlier: commas also occur in numbers.
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
_DECIMAL_COMMAS = re.compile(r"[^,]*[^ ,] +-?\d+,\d+( +([^ ,]+|-?\d+,\d+))* *")
_BATCH = 1 << 18


def read_delimited(path: Path, options: ReadOptions, report: Report) -> Cells:
    text = read_text(path, options, report)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    separator = _given(options.separator) if options.separator else _guess(text)
    names = {mark: name for name, mark in SEPARATORS.items()}
    report.note("separator", names.get(separator, separator))
    what = f"{path} has {{}} cells"
    limits.check_size(
        text.count(separator) * (separator != " "), limits.TABLE_CELLS, what, "split it"
    )
    if separator == " ":
        text = parted_by_position(text)
    return (_split if '"' in text else _split_unquoted)(text, separator, path)


def _given(separator: str) -> str:
    mark = {**SEPARATORS, "\\t": "\t"}.get(separator, separator)
    if len(mark) != 1 or mark in '"\r\n':
        raise InputError(f"--separator cannot be {separator!r}; give one character, tab or space")
    return mark


def _blocks(text: str) -> Iterator[str]:
    """Whole lines, a few megabytes at a time."""
    start = 0
    while start < len(text):
        stop = text.find("\n", start + (1 << 22)) + 1 or len(text)
        yield text[start:stop]
        start = stop


def _reader(lines: Iterable[str], separator: str) -> Any:
    if separator == " ":
        lines = (line.replace("\t", " ").strip().removeprefix("#").lstrip() for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _guess(text: str) -> str:
    """The mark that parts most lines of figures, and gives most lines the same length."""
    if declared := re.match(r'"?sep=(.)', text):
        return declared[1]
    lines = sampled(text, 200)
    records = records_among(lines) or lines
    bare = [re.sub('"[^"]*"', "", line) for line in records] if '"' in text else records
    agreement = {}
    for mark in "\t;|,":
        counts = Counter(line.count(mark) for line in bare)
        if 2 * counts.pop(0, 0) < len(bare):
            agreement[mark] = max(counts.values())
            if len(lines) <= 20:  # so few that the header has a say
                agreement[mark] += sum(line.count(mark) in counts for line in lines)
    if not agreement:
        return " " if any(len(line.split()) > 1 for line in lines) else ","
    if list(agreement) == [","] and _has_decimal_commas(
        [*text[:5000].split("\n")[:-1], *lines], bare
    ):
        return " "
    most = max(agreement.values())
    return next(mark for mark, count in agreement.items() if count >= most - 0.05 * len(bare))


def _has_decimal_commas(lines: list[str], records: list[str]) -> bool:
    """Whether commas lie only within numbers that spaces part, and in no header."""
    within = [bool(_DECIMAL_COMMAS.fullmatch(line)) for line in records if "," in line]
    if np.mean(within) <= 0.9:
        return False
    headed = any("," in line and not is_figures(line) for line in lines)
    return not headed or any(re.search(r",\d+ ", line) for line in records)


def _split_unquoted(text: str, separator: str, path: Path) -> Cells:
    """As `_split` would, several times faster."""
    pieces, lengths = [], [np.zeros(0, int)]
    for block in _blocks(text):
        lines = pc.split_pattern(
            pa.array([block.removesuffix("\n")], pa.large_string()), "\n"
        ).values
        if separator == " ":
            lines = pc.replace_substring_regex(pc.utf8_trim_whitespace(lines), r"^#\s*", "")
        lines = pc.if_else(pc.equal(lines, ""), None, lines)
        rows = (
            pc.ascii_split_whitespace(lines)
            if separator == " "
            else pc.split_pattern(lines, separator)
        )
        pieces.append(rows.flatten())
        lengths.append(np.array(pc.list_value_length(rows).fill_null(0), int))
    counts = np.concatenate(lengths)
    return Cells.of(pieces, counts, np.arange(1, len(counts) + 1), path, separator)


def _split(text: str, separator: str, path: Path) -> Cells:
    reader = _reader(chain.from_iterable(map(io.StringIO, _blocks(text))), separator)
    pieces, lines = [], []
    lengths: list[int] = []
    batch: list[str] = []
    line = 0
    try:
        for row in reader:
            line += 1
            lines.append(line)
            if reader.line_num != line:
                # A cell may hold a line break, but not whole rows.
                if "".join(row).count(separator) >= max([2, *lengths[-1:]]) - 1:
                    raise csv.Error
                line = reader.line_num
            lengths.append(len(row))
            batch += row
            if len(batch) > _BATCH:
                pieces.append(pa.array(batch, pa.large_string()))
                batch = []
    except csv.Error:
        place = line if lines and len(lines) > len(lengths) else line + 1
        raise InputError(f"{path}, line {place}: a quotation mark is not closed; mend it") from None
    pieces.append(pa.array(batch, pa.large_string()))
    return Cells.of(pieces, np.array(lengths, int), np.array(lines, int), path, separator)
