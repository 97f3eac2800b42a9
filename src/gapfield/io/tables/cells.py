"""A sheet of cells as text, whatever the format that it came in.

Each distinct text is held once and cells point to it. Dates, ids and rounded values repeat a
great deal, so whatever is done to the texts is cheap, and the rest is indexing.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gapfield.core.arrays import Bools, Ints
from gapfield.io import limits
from gapfield.io.tables.dates import looks_like_dates

_NUMBER = (
    r"([<>] ?)?[-+\x{2212}]?([.,]?\p{Nd}+|\p{Nd}+[.,]\p{Nd}*"
    r"|\d{1,3}([., '\x{202f}]\d{3})+([.,]\d*)?)"
    r"([eE][-+]?\d+)?[*#]?"
)
_ABSENT = (
    r"(?i)n[./]?[adr]\.?|nan|nat|null|none|nil|missing|miss|no ?data|m|mm|mq|x|<na>|\\n|欠測|缺测"
    r"|[-+]?inf(inity)?|#n/a|#[a-z/\d]+[!?]|[-*/?._#\x{d7}\x{2013}\x{2014}\x{2026}]+"
)
_ONES = bytes.maketrans(b"0123456789", b"1" * 10)


class Kind(IntEnum):
    BLANK = 0
    ABSENT = 1  # a usual word for no value
    NUMBER = 2
    DATE = 3
    TEXT = 4


def matches(texts: pd.Series, pattern: str) -> Bools:
    """Which texts match the whole of a pattern, in the syntax of RE2."""
    if texts.empty:  # compiling a pattern takes longer than most searches
        return np.zeros(0, bool)
    found = pc.match_substring_regex(pa.array(texts, pa.large_string()), f"^(?:{pattern})$")
    return np.array(found, bool)


def kinds_of(texts: pd.Series) -> Ints:
    """Judged once for each shape of text, since the digits themselves make no difference."""
    flat = pa.array(texts, pa.large_string())
    flat = flat.combine_chunks() if isinstance(flat, pa.ChunkedArray) else flat
    nulls, offsets, data = flat.buffers()
    ones = pa.py_buffer(data.to_pybytes().translate(_ONES))
    shapes = pa.Array.from_buffers(flat.type, len(flat), [nulls, offsets, ones], offset=flat.offset)
    encoded = shapes.fill_null("").dictionary_encode()
    return _kinds(pd.Series(encoded.dictionary, dtype="str"))[encoded.indices.to_numpy()]


def _kinds(texts: pd.Series) -> Ints:
    kinds = np.where(matches(texts, _NUMBER), Kind.NUMBER, Kind.TEXT).astype(np.int8)
    rest = np.flatnonzero(kinds == Kind.TEXT)
    if not rest.size:
        return kinds
    words = texts.iloc[rest]
    tests = [matches(words, ""), matches(words, _ABSENT), looks_like_dates(words)]
    kinds[rest] = np.select(tests, [Kind.BLANK, Kind.ABSENT, Kind.DATE], Kind.TEXT)
    return kinds


@dataclass(frozen=True)
class Cells:
    codes: Ints  # (row, column): positions in `texts`
    texts: pd.Series  # distinct; the first is the blank
    lengths: Ints  # how many cells each row had
    lines: Ints  # each row's number in the file
    separator: str | None = None

    @classmethod
    def of(
        cls, flat: list[pa.Array], lengths: Ints, lines: Ints, source: object, separator: str | None
    ) -> Self:
        """From all the cells, row after row, in any number of pieces."""
        width = int(lengths.max(initial=0))
        what = f"{source} has {{}} cells"
        limits.check_size(len(lengths) * width, limits.TABLE_CELLS, what, "split it")
        pieces = [piece.cast(pa.large_string()) for piece in (pa.array([""]), *flat)]
        encoded = pa.chunked_array(pieces).dictionary_encode()
        raw = encoded.chunks[-1].dictionary
        positions = np.concatenate([chunk.indices.to_numpy() for chunk in encoded.chunks])[1:]
        tidy = _tidy(raw, guarded=separator is not None)
        if not tidy.equals(raw):
            merged = tidy.dictionary_encode()
            tidy, positions = merged.dictionary, merged.indices.to_numpy()[positions]
        codes = np.zeros((len(lengths), width), np.int32)
        codes[np.arange(width) < lengths[:, None]] = positions
        return cls(codes, pd.Series(tidy, dtype="str"), lengths, lines, separator)

    @cached_property
    def text_kinds(self) -> Ints:
        return kinds_of(self.texts)

    def row(self, index: int) -> list[str]:
        return self._arrow.take(self.codes[index]).to_pylist()

    def spelt(self, rows: Iterable[int], start: int = 0) -> list[str]:
        """Each row as one line of text, from a column on."""
        return [" ".join(filter(None, self.row(row)[start:])) for row in rows]

    @cached_property
    def _arrow(self) -> pa.Array:
        return pa.array(self.texts, pa.large_string())


def _tidy(texts: pa.Array, guarded: bool) -> pa.Array:
    """Without padding, with accents composed, and without quotes that guard a formula or a date."""
    texts = pc.utf8_trim(texts, " \t\r\n\0\xa0\u3000\ufeff")
    if not pc.all(pc.string_is_ascii(texts)).as_py():
        texts = pa.array(pd.Series(texts, dtype="str").str.normalize("NFC"), pa.large_string())
        texts = pc.replace_substring(texts, "\xa0", " ")
    if guarded and pc.any(pc.starts_with(texts, "'")).as_py():
        texts = pc.replace_substring_regex(texts, r"^'('*[-=+@])|^'([\d.:/ -]+)'$", r"\1\2")
    return texts
