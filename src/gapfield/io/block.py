"""Station values as they lie in a file, before they are put on one time axis."""

from dataclasses import dataclass, field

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
