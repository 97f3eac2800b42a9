"""Text to numbers: decimal marks, thousands, and whatever else stands beside the figures."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa

from gapfield.core.arrays import Bools, Floats
from gapfield.core.errors import InputError
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report
from gapfield.io.tables.cells import Kind, matches
from gapfield.io.tables.legend import sense_of
from gapfield.io.tables.meanings import Meanings, Subject
from gapfield.io.tables.table import Table
from gapfield.io.vocabulary import is_unit

_PLAIN = r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"
_EITHER = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"  # 1,234 is a thousand and more, or one and a bit
_WITH_QUALITY = r"[-+]?\d{4,5},[0-9A-Z]"
# No figures; a code such as ERR01; or a sentence, which logs an event.
_WORDS = re.compile(
    r"\D*|[^\W\d]{2,}[-_]?\d+|.*[^\W\d]{3}.* .*[^\W\d]{3}.*|[^\W\d]{4}.* .* .*", re.DOTALL
)
_MARKED = re.compile(
    r"([<>\u2264\u2265]=?|[*#~(\[]|[eE](?= ?\d))? ?([-+]?[\d.,]*\d) ?"
    r"([^\d\s.,:][^\d\s]*[23]?|\(\D+\))?"
)


def _written_with(mark: str) -> str:
    group = rf"[{',' if mark == '.' else '.'} ']"
    whole = rf"(\d*|[1-9]\d{{0,2}}({group}\d{{3}})+)"
    return rf"[-+]?{whole}([{mark}]\d*)?([eE][-+]?\d+)?"


def _evidence(texts: pd.Series) -> dict[str, Bools]:
    """For each decimal mark, the texts that are numbers with it and not with the other."""
    point, comma = (matches(texts, _written_with(mark)) for mark in ".,")
    return {".": point & ~comma, ",": comma & ~point}


def _decimal_mark(texts: pd.Series, table: Table, report: Report) -> str | None:
    """The mark that these texts show, or else the rest of the table; None if nothing tells."""
    either = matches(texts, _EITHER)
    commas = texts.str.contains(",", regex=False).to_numpy()
    if not commas.any() and (table.separator in (",", None) or not either.any()):
        return "."
    for pool in (texts, table.texts[table.text_kinds == Kind.NUMBER]):
        counts = {mark: found.sum() for mark, found in _evidence(pool).items()}
        if counts["."] != counts[","] and (pool is texts or not all(counts.values())):
            return max(counts, key=counts.__getitem__)
    if (either & commas).any():
        return None
    if table.separator == ";" and matches(texts, r"\d{1,3}").any():
        report.warn(
            f"{table.source}: the point in {texts[either].iloc[0]} is read as the decimal "
            "mark; if it marks thousands, give --decimal ,"
        )
    return "."


def _bare(texts: pd.Series, table: Table, report: Report) -> pd.Series:
    """Without typographic forms, or a quality digit after each value."""
    if not matches(texts, "[[:ascii:]]*").all():
        texts = texts.str.normalize("NFKC").str.replace("\u2212", "-")
    if matches(texts, _WITH_QUALITY).all() and matches(table.texts, r"[-+]0\d{3},\w").any():
        report.note("values", "each is followed by a quality code, which is dropped")
        return texts.str.slice(stop=-2)
    return texts


def _is_mark(text: str) -> bool:
    if text == "-":  # a minus, perhaps
        return False
    return 0 < len(text) <= 3 or text.startswith("(") or bool(sense_of(text))


def _unmarked(texts: pd.Series) -> tuple[pd.Series, dict[int, str], dict[int, str]]:
    """The figures alone; the marks beside them, by position; and likewise their one unit."""
    odd = np.flatnonzero(~matches(texts, r"[-+]?[\d.,]+([eE][-+]?\d+)?")).tolist()
    parts = {
        at: found for at, text in zip(odd, texts.iloc[odd]) if (found := _MARKED.fullmatch(text))
    }
    marks = {at: (found[1] or "") + (found[3] or "") for at, found in parts.items()}
    kinds = set(marks.values())
    everywhere = len(kinds) == 1 and len(marks) == len(texts) > 1
    names = {m for m in kinds if (everywhere and m[:1].isalpha()) or (len(m) > 1 and is_unit(m))}
    names = (names | kinds & {"%", "°"}) - {"()", "[]"}
    units = {at: mark for at, mark in marks.items() if mark in names and len(names) == 1}
    marks = {at: mark for at, mark in marks.items() if _is_mark(mark) and mark not in names}
    if changed := [*units, *marks]:
        texts = texts.copy()
        texts.iloc[changed] = [parts[at][2] for at in changed]
    return texts, marks, units


def to_floats(texts: pd.Series, mark: str = ".") -> Floats:
    """NaN where a text is not a number."""
    plain = matches(texts, _PLAIN) if mark == "." else np.zeros(len(texts), bool)
    values = np.full(len(texts), np.nan)
    values[plain] = np.array(pa.array(texts[plain]).cast(pa.float64()))
    if not (rest := np.flatnonzero(~plain)).size:
        return values
    rest = rest[matches(texts.iloc[rest], _written_with(mark))]
    if rest.size:
        bare = texts.iloc[rest].str.replace(f"[{',' if mark == '.' else '.'} ']", "", regex=True)
        bare = bare.str.replace(",", ".", regex=False)
        sound = matches(bare, _PLAIN)
        values[rest[sound]] = np.array(pa.array(bare[sound]).cast(pa.float64()))
    return values


def loosely(texts: pd.Series) -> Floats:
    """Numbers that have no thousands, such as hours and degrees, with either decimal mark."""
    if not matches(texts, r"[-\d.]*").all():
        texts = texts.str.normalize("NFKC").str.replace(",", ".").str.replace("\u2212", "-")
    values = to_floats(texts)
    return np.where(np.abs(values) < 1e19, values, np.nan)


def read_numbers(
    table: Table,
    columns: list[int],
    options: ReadOptions,
    report: Report,
    subject: Subject | None = None,
) -> Floats:
    """(row, column) values. Given their subject, codes among the numbers are read as well."""
    cells = table.codes[:, columns]
    counts = np.bincount(cells.ravel(), minlength=len(table.texts))
    values = np.full(len(table.texts), np.nan)
    meanings = Meanings(cells, counts, values, subject or Subject(), table.source, options, report)
    present = np.flatnonzero(counts)
    odd = present[~matches(table.texts.iloc[present], r"[-+]?[\d.,]*\d")]
    usual = table.text_kinds == Kind.ABSENT
    words = {
        at: text
        for at, text in zip(odd, table.texts.iloc[odd])
        if usual[at]
        or (_WORDS.fullmatch(text) and not _MARKED.fullmatch(text))
        or meanings.given(text)
    }
    present = np.setdiff1d(present, list(words), assume_unique=True)
    texts = _bare(table.texts.iloc[present], table, report) if present.size else table.texts[:0]
    texts, marks, units = _unmarked(texts)

    def refuse(faulty: Bools, problem: str) -> InputError:
        row, column = np.argwhere(np.isin(cells, present[faulty]))[0]
        text, name = table.texts.iloc[cells[row, column]][:40], table.names[columns[column]]
        return InputError(f"{table.place(row)}, column {name!r}: {text!r} {problem}")

    mark = options.decimal or _decimal_mark(texts, table, report)
    if mark is None:
        raise refuse(matches(texts, _EITHER), "is ambiguous; give --decimal , or --decimal .")
    if table.separator or mark == ",":
        report.note("decimal mark", "point" if mark == "." else "comma")
    values[present] = to_floats(texts, mark)
    if (unread := np.isnan(values[present])).any():
        raise refuse(unread, "is not a number; mend it, or set --missing or --decimal")
    for at, unit in units.items():
        report.count("marks dropped", unit, counts[present[at]])
    meanings.read_marks(present[list(marks)], list(marks.values()))
    if subject:
        meanings.read_codes()
    # NR may be "no rain" as well as "not recorded", so it is never passed over in silence.
    usual[[at for at, text in words.items() if text.upper() == "NR"]] = False
    meanings.read_words(words, usual | (table.text_kinds == Kind.BLANK))
    return values[cells]
