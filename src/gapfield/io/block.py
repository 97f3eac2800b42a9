"""Station values as they lie in a file, before they are put on one time axis."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from gapfield.core.arrays import Floats, Ints
from gapfield.io.tables.dates import Place, Times


@dataclass(frozen=True)
class Block:
    """`times` and `stations` are 2-D, and broadcast against `values`."""

    values: Floats  # (row, column)
    times: Times  # NaT for a cell of no date, such as 30 February
    stations: Ints  # positions in `ids`
    ids: list[str]
    place: Place  # of a row
    variable: str | None = None
    units: str | None = None
    coordinates: pd.DataFrame = field(default_factory=pd.DataFrame)  # indexed by id
    nameless: bool = False  # the ids are only the paths of files
    local: bool = False  # the times are of an unknown zone, whose clocks may change
    about: dict[str, Any] = field(default_factory=dict)  # such as its standard name


def place_of(blocks: list[Block], time: object, station: int | None = None) -> str:
    """The last row that holds a time, for a station or for any."""
    for block in reversed(blocks):
        found = (block.times == time) & (station is None or block.stations == station)
        if (rows := np.flatnonzero(found.any(axis=1))).size:
            return block.place(int(rows[-1]))
    return blocks[0].place(0)


def spelt(time: object) -> str:
    return (
        str(pd.Timestamp(time)).removesuffix(":00")
        if isinstance(time, np.datetime64)
        else f"{time:g}"
    )
