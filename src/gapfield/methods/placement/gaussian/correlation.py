"""The model's correlations from the sample's, in place and in either precision.

A large plan has some 10^8 of them, so each is touched as seldom as can be.
"""

import numpy as np

from gapfield.core.arrays import Floats
from gapfield.core.compiling import compiled

_CELLS = 2**16  # at a time, so that they stay in the processor's cache
_FAR = 50  # no correlation is left so far off, and smaller numbers are slow to multiply


def taper(r: Floats, blend: float, strength: float) -> Floats:
    """(1 - blend) r [1 - strength + strength ((1 + r) / 2)^3]"""
    terms = (1, (1 - blend) * (1 - strength), (1 - blend) * strength / 8)
    _taper(r.reshape(-1), *map(r.dtype.type, terms))
    return r


def add_matern(c: Floats, blend: float, rows: Floats, columns: Floats) -> None:
    """Add `blend` (1 + d) exp(-d), for the distances d between those (site, axis) places."""
    step = max(1, _CELLS // max(len(columns), 1))
    across = np.ascontiguousarray(columns.T, float)
    minus_d, fading = np.empty((2, step, len(columns)), c.dtype)
    for start in range(0, len(rows), step):
        count = len(places := np.ascontiguousarray(rows[start : start + step], float))
        _negative_distances(places, across, minus_d)
        np.exp(minus_d[:count], out=fading[:count])  # numpy's is vectorised, and numba's is not
        flat = (array.reshape(-1) for array in (c[start : start + step], minus_d, fading))
        _add(*flat, c.dtype.type(blend))


@compiled
def _taper(r: Floats, one: float, plain: float, cubic: float) -> None:
    for n in range(len(r)):
        near = r[n] + one
        r[n] *= near * near * near * cubic + plain


@compiled
def _negative_distances(rows: Floats, across: Floats, out: Floats) -> None:
    for row in range(len(rows)):
        line = out[row]
        line[:] = 0
        for axis in range(len(across)):
            here, there = rows[row, axis], across[axis]
            for n in range(len(line)):
                step = out.dtype.type(there[n] - here)
                line[n] += step * step
        for n in range(len(line)):
            line[n] = -min(np.sqrt(line[n]), out.dtype.type(_FAR))


@compiled
def _add(c: Floats, minus_d: Floats, fading: Floats, blend: float) -> None:
    for n in range(len(c)):
        c[n] += (blend - blend * minus_d[n]) * fading[n]
