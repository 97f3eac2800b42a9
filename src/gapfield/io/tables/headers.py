"""What the rows above a table's body say: names, units, groups, and facts about stations."""

import re

import numpy as np

from gapfield.core.arrays import Ints
from gapfield.io.tables.cells import Cells, Kind
from gapfield.io.tables.table import Header
from gapfield.io.vocabulary import COORDINATES, STATION_ROLES, TIME_ROLES, is_unit, role

_FACTS = (*COORDINATES, *STATION_ROLES[:2])


def read_header(
    cells: Cells, above: Ints, names_row: int | None, body: Ints, most: int
) -> tuple[Header, dict[str, str], int]:
    """The header, the facts that hold for the whole file, and 1 if row labels have no name."""
    used = int(np.flatnonzero(cells.codes[body, :most].any(axis=0)).max()) + 1
    about, facts = read_facts(cells, above[above != names_row])
    if names_row is None:
        return Header(tuple(f"column {n + 1}" for n in range(used)), named=False), about, 0
    names = [" ".join(name.split("\n")) for name in cells.row(names_row)[:most]]
    names[0] = names[0].removeprefix("# ")
    if role(names[0].lstrip("#")):
        names[0] = names[0].lstrip("#")
    # Row labels and years may be unnamed, and a space parts a date from its time under one name.
    first = cells.text_kinds[cells.codes[body[0], 0]]
    counts_rows = cells.row(body[0])[0] == "1" and role(names[0]) != "counter"
    yearly = re.fullmatch(r"(1[6-9]|20)\d\d", cells.row(body[0])[0]) and not role(names[0])
    labelled = (
        counts_rows
        or bool(yearly)
        or (first == Kind.DATE and (cells.separator == " " or not role(names[0])))
    )
    shift = int(labelled and (cells.lengths[body] == cells.lengths[names_row] + 1).all())
    shift *= used > cells.lengths[names_row]
    width = max(used, max(n + 1 for n, name in enumerate(names) if name))

    def aligned(labels: list[str]) -> tuple[str, ...]:
        return tuple(([""] * shift + labels + [""] * width)[:width])

    units: tuple[str, ...] = ()
    levels = []
    for row in above[above > names_row]:
        if cells.separator == " " and cells.lengths[row] != cells.lengths[names_row]:
            continue  # nothing tells which column each word belongs to
        labels = [n for n in cells.row(row)[1:] if n and (is_unit(n) or role(n) not in TIME_ROLES)]
        if not units and 2 * sum(map(is_unit, labels)) >= len(labels) > 0:
            units = aligned([unit.strip("[]()") for unit in cells.row(row)])
        elif labels:
            levels.append(aligned(cells.row(row)))
    if levels:  # a merged cell is written only in its first column
        spread = _spread(names)
        names = [spread[n] if label else names[n] for n, label in enumerate(levels[0][shift:])]
    for row in above[above < names_row][:-3:-1]:
        if cells.separator == " " or Kind.DATE in cells.text_kinds[cells.codes[row]]:
            break
        if any(cells.row(row)[1:]) and role(cells.row(row)[0]) not in COORDINATES:
            levels.append(aligned(_spread(cells.row(row))))
    unique = [name for name in names if name]
    if len(set(unique)) == len(unique):  # groups matter only below; titles differ from file to file
        levels = [level for level in levels if len(set(level[1:]) - {""}) > 1]
    by_column = tuple((fact, aligned(labels)) for fact, labels in facts.items())
    return Header(aligned(names), True, units, tuple(levels), by_column), about, shift


def _spread(labels: list[str]) -> list[str]:
    """Each blank takes the label to its left."""
    last = ""
    return [last := label or last for label in labels]


def read_facts(cells: Cells, rows: Ints) -> tuple[dict[str, str], dict[str, list[str]]]:
    """Rows such as "Latitude: 52.1": those with one value, and those with one for each column."""
    about: dict[str, str] = {}
    facts: dict[str, list[str]] = {}
    for row in rows:
        texts = cells.row(row)
        label, *values = [text for text in texts if text]
        roles = [role(text) for text in texts[:40]]
        if {"lon", "lat"} <= set(roles) and cells.separator != " ":  # a table of one place
            place = zip(roles, cells.row(row + 1))
            about = {name: text for name, text in place if name in COORDINATES and text} | about
            continue
        if cells.separator == " " and values and (label.endswith(":") or values[0] in ":="):
            values = [" ".join(values).lstrip(":= ")]
        elif cells.separator == " " and len(values) > 1 and len(values) + 1 < len(texts):
            continue  # a sentence
        if not values:
            label, *values = (part.strip() for part in re.split("[:=\uff1a]", label, maxsplit=1))
        fact = role(label)
        if fact not in _FACTS or not any(values):
            continue
        if len(values) == 1:
            about.setdefault(fact, values[0])
        else:
            facts.setdefault(fact, _spread(["" if text == label else text for text in texts]))
    return about, facts
