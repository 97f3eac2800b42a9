"""Sizes beyond which input is refused, before memory is taken for it."""

from gapfield.core.errors import InputError

TEXT_BYTES = 2_000_000_000  # of one table, once unpacked
TABLE_CELLS = 250_000_000  # rows x columns of one table
STATION_CELLS = 200_000_000  # times x stations
RASTER_CELLS = 500_000_000  # layers x rows x columns, if they are read whole
SPARSE_ROWS = 20_000  # of a time axis that is 99% absent rows, unless --step asks for it
FILES = 100_000
IN_PIECES = 'crop it; only `gapfield fill` and read(chunks="auto") take any size'


def check_size(size: int, limit: int, what: str, remedy: str) -> None:
    """`what` names the input and has a `{}` for the size, at its end or near it."""
    if size > limit:
        before, _, after = what.rpartition("{}")
        raise InputError(f"{before}{size:,}{after}, over the limit of {limit:,}; {remedy}")
