"""Where in a sheet the table lies: the longest block of records under one heading.

A record is known by its anchor, the column that holds a date, or failing that a number, in every
row of data. Lines of words cut the records into runs, and runs under one heading are one table.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.io.tables.cells import Cells, Kind
from gapfield.io.vocabulary import COORDINATES, TIME_ROLES, is_unit, role

_NEAR = 8  # rows of units, groups and ids may lie between the names and the data


@dataclass(frozen=True)
class Run:
    names: int | None  # the row of its heading
    top: int  # the first row after the run before
    first: int
    last: int


@dataclass(frozen=True)
class Sheet:
    """Cells, and what a record among them looks like."""

    cells: Cells
    kinds: Ints
    anchor: int
    anchored: Bools
    dated: bool  # the anchor holds dates

    @classmethod
    def of(cls, cells: Cells, timed: bool, below: int | None = None) -> "Sheet":
        """Judged by all rows, or by the paragraph below a given header."""
        kinds = cells.text_kinds[cells.codes]
        seen = kinds if below is None else _paragraph(kinds[below + 1 :])
        if (
            cells.separator == " "
            and (terse := ~is_prose(seen) & has_figures(seen).any(1)).sum() > 5
        ):
            seen = seen[terse]
        dates, numbers = seen == Kind.DATE, seen == Kind.NUMBER
        if dates.sum(axis=0).max(initial=0) < 2:  # a header of dates anchors nothing
            dates[dates.sum(axis=1) > np.maximum(1, numbers.sum(axis=1))] = False
        days, counts = dates.sum(axis=0), numbers.sum(axis=0)
        most = counts.max()
        if dated := bool(timed and 3 * days.max() > most):
            anchor = int(np.argmax(days >= 0.8 * days.max()))
        else:
            anchor = int(np.argmax(counts >= max(1, min(0.8 * most, most - 2))))
        anchored = kinds[:, anchor] == (Kind.DATE if dated else Kind.NUMBER)
        anchored[: 0 if below is None else below + 1] = False
        return cls(cells, kinds, anchor, anchored, dated)

    @cached_property
    def filled(self) -> Ints:
        return np.count_nonzero(self.kinds, axis=1)

    @cached_property
    def steady(self) -> Ints:
        """The columns in which records have figures."""
        rows = np.flatnonzero(self.anchored)
        kinds = self.kinds[rows[:: len(rows) // 1000 + 1]]
        figures = has_figures(kinds).sum(axis=0)
        words = (kinds == Kind.TEXT).sum(axis=0)
        return np.flatnonzero((figures > 4 * words) & (2 * figures >= len(kinds)))

    @cached_property
    def strays(self) -> Floats:
        """In each row, the share of those columns that hold words, or that it does not reach."""
        words = (self.kinds[:, self.steady] == Kind.TEXT).sum(axis=1)
        unreached = len(self.steady) - np.searchsorted(self.steady, self.cells.lengths)
        return (words + unreached) / max(1, len(self.steady))

    @cached_property
    def clean(self) -> Bools:
        return self.anchored & (self.strays <= 0.25)

    def tells_time(self, row: int) -> bool:
        return any(role(label) in TIME_ROLES for label in self.cells.row(row)[:40] if label)


def has_figures(kinds: Ints) -> Bools:
    return (kinds == Kind.NUMBER) | (kinds == Kind.DATE)


def is_prose(kinds: Ints) -> Bools:
    """Of rows that spaces part into cells."""
    return (kinds == Kind.TEXT).sum(axis=-1) > 2 * has_figures(kinds).sum(axis=-1)


def _paragraph(kinds: Ints) -> Ints:
    """Up to the first blank line that follows a few rows of figures."""
    ends = ~kinds.any(axis=1) & (np.cumsum(has_figures(kinds).any(axis=1)) > 5)
    return kinds[: ends.argmax()] if ends.any() else kinds


def find_tables(sheet: Sheet, names: int | None) -> list[list[Run]]:
    """The runs of each table, in order. The first run is under the row `names`, if given."""
    records = np.flatnonzero(sheet.anchored)
    worded = ~sheet.anchored & (sheet.kinds == Kind.TEXT).any(axis=1)
    worded &= (sheet.strays > 0.5) | (sheet.kinds[:, sheet.anchor] == Kind.TEXT)
    cuts = np.flatnonzero(np.diff(np.cumsum(worded)[records])) + 1
    tables: dict[bytes, list[Run]] = {}
    labels: set[int] = set()
    heading, top = b"", 0
    for rows in np.split(records, cuts):
        clean = rows[sheet.clean[rows]]
        if not clean.size and sheet.clean.any() and (tables or names is None):
            if not tables:
                top = rows[-1] + 1
            continue  # a title or a footer, unless records follow it
        clean = clean if clean.size else rows
        found = names if names is not None and not tables else _names_row(sheet, top, clean)
        if tables and found is not None and not _opens_table(sheet, found, labels):
            found = None
        if found is None and names is None and _outgrows(sheet, clean, tables.get(heading, [])):
            heading = b"below %d" % top
        if found is not None:
            heading = sheet.cells.codes[found].tobytes()
            labels.add(int(sheet.cells.codes[found, sheet.anchor]))
        last = _last(sheet, rows[rows >= clean[-1]])
        tables.setdefault(heading, []).append(Run(found, top, int(clean[0]), last))
        top = last + 1
    return list(tables.values())


def _opens_table(sheet: Sheet, row: int, labels: set[int]) -> bool:
    """Whether words amid records are a heading, and not a remark."""
    if has_figures(sheet.kinds[row, sheet.steady]).all() or sheet.filled[row] < 2:
        return False
    label = int(sheet.cells.codes[row, sheet.anchor])
    named = role(sheet.cells.texts.iloc[label]) in TIME_ROLES
    apart = not sheet.filled[max(0, row - 3) : row].all() and sheet.strays[row] == 1
    return named or apart or (label in labels and (label > 0 or sheet.strays[row] > 0.25))


def _outgrows(sheet: Sheet, records: Ints, runs: list[Run]) -> bool:
    """Whether records have another form than the few above, which then belong to the title."""
    if not runs or 10 * (runs[-1].last + 1 - runs[0].first) > len(records):
        return False
    forms = [
        (sheet.cells.lengths[row], ":" in sheet.cells.row(row)[sheet.anchor])
        for row in (runs[-1].last, records[0], records[-1])
    ]
    return forms[0] not in forms[1:]


def _last(sheet: Sheet, rows: Ints) -> int:
    """Of a clean record and the doubtful ones after it, the last that is no part of a footer."""
    for before, row in pairwise(rows):
        prose = (sheet.kinds[row] == Kind.TEXT).sum() > has_figures(sheet.kinds[row]).sum()
        bare = sheet.filled[row] == 1 or prose
        if bare and (row > before + 1 or not sheet.dated):
            return int(before)
    return int(rows[-1])


def _names_row(sheet: Sheet, top: int, records: Ints) -> int | None:
    """The row that looks most like names, among those just above the records."""
    cells, kinds, anchor = sheet.cells, sheet.kinds, sheet.anchor
    sample = records[:500]
    used = int((2 * np.count_nonzero(kinds[sample], axis=0) >= len(sample)).sum())
    length = int(np.median(cells.lengths[sample]))
    best, chosen, passed = None, None, 0
    for row in range(records[0] - 1, top - 1, -1):
        filled, words = sheet.filled[row], int((kinds[row] == Kind.TEXT).sum())
        dates = int((kinds[row] == Kind.DATE).sum())
        figures = has_figures(kinds[row]).any()
        if best and chosen is not None:
            # Above good names, figures or a blank line belong to a title or another table.
            plain = not has_figures(kinds[chosen]).any()
            if (figures and (best[0] or plain)) or (not filled and best[0]):
                break
        if not filled or sheet.anchored[row]:
            continue
        uneven = figures and words and cells.lengths[row] != length
        passed += _NEAR if dates == 1 and words else _NEAR // 2 if uneven else 1
        if filled + (kinds[row, anchor] == Kind.BLANK) < min(max(2, 0.6 * used), used):
            continue
        if not words and (kinds[row, anchor] == Kind.ABSENT or (row and not kinds[row, anchor])):
            continue
        if cells.separator == " " and not used - 1 <= filled <= length:
            continue  # a sentence, or names that cannot be matched to columns
        if filled > length + 2 and 2 * words < filled:
            continue  # more figures than there are columns to name
        labels = [label for label in cells.row(row) if label]
        timely = sheet.tells_time(row) and not (dates == 1 and filled <= 3)
        fact = labels[0].endswith(":") or (role(labels[0]) in COORDINATES and words < 2)
        far = passed > _NEAR or (dates == 1 and filled <= 3 and words)
        if (fact and not timely) or (far and not (timely and filled >= used and not figures)):
            continue
        score = (timely, len({name for name in labels if role(name) or not is_unit(name)}))
        if best is None or score > best or (score == best and has_figures(kinds[chosen]).any()):
            best, chosen = score, row
    return chosen
