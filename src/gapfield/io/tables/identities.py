"""Each value's station, and each station's place."""

from dataclasses import replace

import numpy as np
import pandas as pd

from gapfield.core.errors import InputError
from gapfield.io.block import Block
from gapfield.io.coordinates import as_coordinates, lists_stations
from gapfield.io.report import Report
from gapfield.io.tables.cells import Kind
from gapfield.io.tables.choosing import Choice
from gapfield.io.tables.table import Table
from gapfield.io.vocabulary import COORDINATES, STATION_ROLES


def with_stations(
    block: Block, table: Table, stations: list[int], choice: Choice, report: Report
) -> Block:
    """Ids and coordinates: from the header, from columns, or else from each file's title rows."""
    if choice.stations:
        facts = {name: row for name, row in table.header.facts if name in COORDINATES}
        texts = {name: [row[c] for c in choice.columns] for name, row in facts.items()}
        if len(choice.stations) == 1:
            texts |= {name: [text] for name, text in table.about[0].items() if name in COORDINATES}
        places = as_coordinates(texts, choice.stations, table.source, report)
        positions = np.arange(len(choice.columns))[None]
        return replace(block, stations=positions, ids=choice.stations, coordinates=places)
    inline = (
        {n: found[0] for n in COORDINATES if (found := table.having(n))}
        if lists_stations(table.names)
        else {}
    )
    sites = table.groups([*stations, *inline.values()], table.file_of)
    first = np.unique(sites, return_index=True)[1]
    about = [table.about[file] for file in table.file_of[first]]
    texts = {n: [facts.get(n, "") for facts in about] for n in COORDINATES if n in about[0]}
    texts |= {name: table.texts.iloc[table.codes[first, c]].tolist() for name, c in inline.items()}
    titled = [next((facts[r] for r in STATION_ROLES if r in facts), "") for facts in about]
    if stations:
        report.note("station column", " + ".join(table.names[column] for column in stations))
        blank = (table.text_kinds[table.codes[:, stations]] == Kind.BLANK).all(axis=1)
        if blank.any():
            raise InputError(f"{table.place(int(blank.argmax()))}: no station is named; name one")
        parts = (table.texts.iloc[table.codes[first, column]].tolist() for column in stations)
        ids = ["-".join(part) for part in zip(*parts)]
    else:
        ids = titled if all(titled) else [str(table.files[file]) for file in table.file_of[first]]
    positions, distinct = pd.factorize(np.array(ids, object))
    return replace(
        block,
        stations=positions[np.searchsorted(sites[first], sites)][:, None],
        ids=distinct.tolist(),
        coordinates=as_coordinates(texts, ids, table.source, report),
        nameless=not stations and not all(titled),
    )
