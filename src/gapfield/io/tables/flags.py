"""Columns that flag the quality of values: which they are, and which values they make gaps."""

import re
from itertools import groupby

import numpy as np
import pandas as pd

from gapfield.core.arrays import Floats
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report, counted, listed
from gapfield.io.tables.cells import Kind
from gapfield.io.tables.legend import Sense, sense_of
from gapfield.io.tables.meanings import Subject, chosen, means_nil
from gapfield.io.tables.table import Table
from gapfield.io.vocabulary import key

_AFFIXES = ("q", "f", "v", "cd", "code", "flg", "qf", "ql", "sym", "symbol", "ind")
_HARMLESS = re.compile(r"(?i)([vapegtyc]|va|true|yes)\b.*")  # valid, approved, estimated...


def with_flags(table: Table, taken: set[int]) -> Table:
    """With the role of flag for columns that lack the name: by their place and their content."""
    width = len(table.names)
    found = _alternating(table, taken)
    names = [key(name).replace(" ", "") for name in table.names]
    worded = table.mostly(Kind.TEXT)
    sparse = 2 * table.tally[Kind.BLANK] > len(table.codes)
    for column in range(1, width):
        if table.roles[column] or worded[column - 1] or {column, column - 1} & taken:
            continue
        before, name = names[column - 1 : column + 1]
        if before and before in name and name.replace(before, "", 1) in _AFFIXES:
            found += [column] * _holds_flags(table, column, r"-?\d{1,3}|\D{0,8}")
        elif table.tally[Kind.TEXT, column] and not table.tally[Kind.NUMBER, column]:
            found += [column] * _are_verdicts(table.few(column))
        elif sparse[column] and not table.header.named:
            found += [column] * _holds_flags(table, column, r"\d?")
    return table.with_roles(dict.fromkeys(found, "flag"))


def _alternating(table: Table, taken: set[int]) -> list[int]:
    """The longest run of every other column that is a flag for each value."""
    least, width = 8 if table.header.named else 3, len(table.names)
    if width < 2 * least:
        return []
    flagging = [
        c not in taken and _holds_flags(table, c, r"-?\d|-99|[^\W\d]{0,2}") for c in range(width)
    ]
    runs = [
        list(run)
        for start in (0, 1)
        for is_flag, run in groupby(range(start, width, 2), key=flagging.__getitem__)
        if is_flag
    ]
    found = max(runs, key=len, default=[])
    between = [not flagging[column + 1] for column in found[:-1]]
    return found if len(found) >= least and np.mean(between) > 0.5 else []


def _are_verdicts(texts: list[str]) -> bool:
    """Single letters other than the wind's quarters, or words such as valid and invalid."""
    words = set(texts) - {""}
    letters = all(len(word) == 1 for word in words) and not words <= set("NESWO")
    return bool(words) and (letters or set(map(sense_of, words)) == {Sense.KEEP, Sense.GAP})


def _holds_flags(table: Table, column: int, pattern: str) -> bool:
    texts = table.few(column)
    return bool(texts) and all(re.fullmatch(pattern, text) for text in texts)


def _flags_of(table: Table, columns: list[int], values: list[int]) -> list[list[int]]:
    """For each column its flags: those named after it, those beside it, or those of its row."""
    flags = [c for c in table.having("flag") if c not in values and c not in columns]
    if not flags:
        return []
    places = np.array(sorted({*values, *columns}))
    names = {c: key(table.names[c]) for c in places}
    owners: dict[int, list[int]] = {}
    leading = flags[0] < places[0] and flags[-1] < places[-1]
    for flag in flags:
        name = f" {key(table.names[flag])} "
        side = places[places > flag][:1] if leading else places[places < flag][-1:]
        near = [*places[places < flag][::-1][: 1 if len(places) > 100 else None], *side]
        named = [c for c in near if names[c] and f" {names[c]} " in name]
        number = re.findall(r"\d+", name)
        twins = [c for c in (flag - 1, flag + 1) if number == re.findall(r"\d+", names.get(c, ""))]
        if named:
            own = [max(named, key=lambda c: len(names[c]))]
        elif number and len(twins) == 1:  # as V01 goes with H01
            own = twins
        elif len(places) == 1 or (len(flags) == 1 and flag - 1 not in places[:-1]):
            own = list(places)
        else:
            own = list(side)
        for column in own:
            owners.setdefault(column, []).append(flag)
    return [owners.get(column, []) for column in columns]


def apply_flags(
    table: Table,
    columns: list[int],
    others: list[int],
    values: Floats,
    subject: Subject,
    options: ReadOptions,
    report: Report,
) -> None:
    """Make gaps, in place, of the values flagged invalid. `others` hold values too."""
    flags = _flags_of(table, columns, others)
    asked = {table.find(name, "--where") for name, _ in options.conditions}
    for rank in range(max(map(len, flags), default=0)):
        pairs = [(n, own[rank]) for n, own in enumerate(flags) if len(own) > rank]
        if not (pairs := [pair for pair in pairs if pair[1] not in asked]):
            continue
        at, beside = map(list, zip(*pairs))
        flagged = values[:, at]
        _apply(table, beside, flagged, subject, options, report)
        values[:, at] = flagged


def _apply(
    table: Table,
    columns: list[int],
    values: Floats,
    subject: Subject,
    options: ReadOptions,
    report: Report,
) -> None:
    cells, held = table.codes[:, columns], np.isfinite(values)
    for code in pd.unique(cells[~held])[:50] if subject.amount else ():
        if means_nil(flag := table.texts.iloc[code]):
            report.count("read as 0", f"flagged {flag}", np.sum(blank := ~held & (cells == code)))
            values[blank] = 0
    counts = np.bincount(cells[held], minlength=1)
    if not 0 < np.count_nonzero(counts) <= 50:
        return
    groups = {code: values[held & (cells == code)] for code in np.flatnonzero(counts)}
    # The flag of sound values is the one whose values vary most.
    sound = max(groups, key=lambda code: (len(pd.unique(groups[code][:5000])), counts[code]))
    name, usual = table.names[columns[0]], table.texts.iloc[sound]
    legend = table.legend_for({table.names[column] for column in columns})
    validity = bool(re.search(r"\b(is ?)?(valid|gultig|geldig|giltig|gyldig)", key(name)))
    paired = len(columns) > 11 or not table.header.named
    validity |= usual in ("V", "VA") or (paired and usual in ("1", "2", "3"))
    doubtful = []
    for code, flagged in groups.items():
        flag = table.texts.iloc[code]
        entry = legend.entry(flag) if flag else None
        sense = chosen(flag, options) or (entry and entry.sense) or sense_of(flag)
        denies = validity and re.fullmatch(r"(?i)[0nif]|-\d\d?|no|non|nein|false|nv", flag)
        if not sense and ((denies and not entry) or _is_filler(flagged, groups[sound], subject)):
            sense = Sense.GAP
        if sense is Sense.GAP:
            values[cells == code] = np.nan
            report.count("flagged invalid", flag or "no flag", len(flagged))
            if flag not in options.invalid:
                report.warn(
                    f"{table.source}: {counted(len(flagged), 'value')} flagged {flag!r} in "
                    f"{name!r} are invalid, and read as gaps; --valid={flag} keeps them"
                )
        elif flag and (code != sound or sense is Sense.DOUBT):
            report.count("flagged but kept", flag, len(flagged))
            if sense is Sense.DOUBT or not (sense or _HARMLESS.fullmatch(flag)):
                doubtful.append(f"{flag!r} ({counted(len(flagged), 'value')})")
    if doubtful:
        report.warn(
            f"{table.source}: values flagged {listed(doubtful)} in {name!r} are kept; "
            "--invalid FLAG makes them gaps"
        )


def _is_filler(flagged: Floats, sound: Floats, subject: Subject) -> bool:
    """Whether a flag's values are all one number that sound values never reach, such as 0."""
    filler = flagged[0]
    if len(flagged) < 3 or len(sound) < 10 or np.ptp(flagged):
        return False
    if filler == 0:
        return not (subject.amount or subject.depth) and np.mean(sound == 0) < 0.02
    return bool(max(sound.min() - filler, filler - sound.max()) > np.ptp(sound))
