"""Text to numbers: decimal marks, thousands, and words for a missing value."""

from fnmatch import translate

import numpy as np
import pandas as pd
import pyarrow as pa

from gapfield.core.arrays import Bools, Floats
from gapfield.core.errors import InputError
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report, counted, listed
from gapfield.io.tables.cells import Kind, matches
from gapfield.io.tables.table import Table

_PLAIN = r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"
_EITHER = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"  # 1,234 is a thousand and more, or one and a bit
_WITH_QUALITY = r"[-+]?\d{4,5},[0-9A-Z]"
_WITH_UNIT = r"^([-+]?[\d.,]*\d) ?([%°\pL][^\d\s]*[23]?)$"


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
    """Without typographic forms, a quality digit after each value, or a unit after each."""
    if not matches(texts, "[[:ascii:]]*").all():
        texts = texts.str.normalize("NFKC").str.replace("\u2212", "-")
    if matches(texts, _WITH_QUALITY).all() and matches(table.texts, r"[-+]0\d{3},\w").any():
        report.note("values", "each is followed by a quality code, which is dropped")
        return texts.str.slice(stop=-2)
    if matches(texts.iloc[:5], _WITH_UNIT).all():
        units = texts.str.replace(_WITH_UNIT, r"\2", regex=True)
        if units.nunique() == 1 and len(texts) > 1:
            report.note("values", f"each is followed by {units.iloc[0]!r}, which is dropped")
            return texts.str.replace(_WITH_UNIT, r"\1", regex=True)
    return texts


def to_floats(texts: pd.Series, mark: str = ".") -> Floats:
    """NaN where a text is not a number."""
    plain = matches(texts, _PLAIN) if mark == "." else np.zeros(len(texts), bool)
    values = np.full(len(texts), np.nan)
    values[plain] = np.array(pa.array(texts[plain]).cast(pa.float64()))
    rest = np.flatnonzero(~plain)
    rest = rest[matches(texts.iloc[rest], _written_with(mark))]
    if rest.size:
        bare = texts.iloc[rest].str.replace(f"[{',' if mark == '.' else '.'} ']", "", regex=True)
        bare = bare.str.replace(",", ".", regex=False)
        sound = matches(bare, _PLAIN)
        values[rest[sound]] = np.array(pa.array(bare[sound]).cast(pa.float64()))
    return values


def loosely(texts: pd.Series) -> Floats:
    """Numbers that have no thousands, such as hours and degrees, with either decimal mark."""
    values = to_floats(texts.str.normalize("NFKC").str.replace(",", ".").str.replace("\u2212", "-"))
    return np.where(np.abs(values) < 1e19, values, np.nan)


def read_numbers(table: Table, columns: list[int], options: ReadOptions, report: Report) -> Floats:
    """(row, column) values. Text that is neither a number nor a code for a gap is an error."""
    codes = table.codes[:, columns]
    counts = np.bincount(codes.ravel(), minlength=len(table.texts))
    absent = table.text_kinds <= Kind.ABSENT
    for code in options.missing:
        pattern = translate(code).removesuffix(r"\Z").removesuffix(r"\z")
        absent |= (table.text_kinds > Kind.NUMBER) & table.texts.str.fullmatch(pattern).to_numpy()
    present = np.flatnonzero((counts > 0) & ~absent)
    texts = _bare(table.texts.iloc[present], table, report) if present.size else table.texts[:0]

    def refuse(faulty: Bools, problem: str) -> InputError:
        row, column = np.argwhere(np.isin(codes, present[faulty]))[0]
        text, name = table.texts.iloc[codes[row, column]][:40], table.names[columns[column]]
        return InputError(f"{table.place(row)}, column {name!r}: {text!r} {problem}")

    mark = options.decimal or _decimal_mark(texts, table, report)
    if mark is None:
        raise refuse(matches(texts, _EITHER), "is ambiguous; give --decimal , or --decimal .")
    if table.separator or mark == ",":
        report.note("decimal mark", "point" if mark == "." else "comma")
    values = np.full(len(table.texts), np.nan)
    values[present] = to_floats(texts, mark)
    if (unread := np.isnan(values[present])).any():
        # A word that recurs is a code, such as "Calib". One that stands alone may be a slip.
        words = unread & matches(texts, r"\D*") & (counts[present] > 1) & (not options.missing)
        if (unread & ~words).any():
            raise refuse(unread & ~words, "is not a number; mend it, or set --missing or --decimal")
        report.warn(f"{table.source}: {listed(map(repr, texts[words]))} read as gaps, not values")
        absent[present[words]] = True
    for code in np.flatnonzero(absent & (counts > 0))[:20]:
        if code:
            found = f"{table.texts.iloc[code]} ({counted(int(counts[code]), 'cell')})"
            report.note("missing-value codes", found)
    return values[codes]
