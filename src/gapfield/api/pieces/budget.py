"""How much memory a fill takes, and so how large its pieces are and how many run at once."""

import os
import re

import numpy as np
from numpy.typing import DTypeLike

from gapfield.core.errors import InputError
from gapfield.io import limits

PIECE = 500_000_000  # bytes. More memory runs more pieces at once, and so changes no result
BYTES = 150  # for a cell in single precision, at the peak of `auto`
FURTHER_FIELD = 0.25  # of that, for each further field that a quantity has filled
FEWEST_CELLS = 150_000
_UNITS = {"": 0, "k": 1, "m": 2, "g": 3, "t": 4}


def bytes_in(text: str) -> int:
    """
    >>> bytes_in("1.5GB"), bytes_in("2 KiB")
    (1500000000, 2048)
    """
    found = re.fullmatch(r"(\d+\.?\d*|\.\d+) ?([kmgt]?)(i?)(b?)", text.strip().lower())
    if found:
        size = float(found[1]) * (1024 if found[3] else 1000) ** _UNITS[found[2]]
        if size >= (2 if found[2] or found[4] else 1e6):  # a bare 8 is hardly meant as bytes
            return int(size)
    raise InputError(f"--memory cannot be {text!r}; write it like 500MB or 4GB")


def half_of_free() -> int:
    """Within any limit that a container or a batch system has set."""
    import psutil
    from distributed.system import memory_limit

    return min(psutil.virtual_memory().available, memory_limit()) // 2


def cells_within(memory: int, dtype: DTypeLike = "f4", fields: int = 1) -> int:
    each = BYTES * (1 + FURTHER_FIELD * (fields - 1)) * (1.4 if np.dtype(dtype).itemsize > 4 else 1)
    return max(int(memory / each), FEWEST_CELLS)


def bytes_for(cells: int) -> int:
    return cells * BYTES


def fits(cells: int, memory: int) -> bool:
    """Whether so many cells may be read and filled whole."""
    return bytes_for(cells) <= memory and cells <= limits.RASTER_CELLS


def for_one_piece(memory: int) -> int:
    return min(PIECE, memory // 2)


def pieces_at_once(memory: int, piece: int) -> int:
    from dask.system import CPU_COUNT

    allowed = os.environ.get("OMP_NUM_THREADS", "")
    cores = int(allowed) if allowed.isdigit() else CPU_COUNT
    return max(1, min(cores, memory // max(piece, 1)))
