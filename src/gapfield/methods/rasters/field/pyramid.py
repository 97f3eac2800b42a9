"""Moving a (time, y, x) stack between resolutions, and measuring how deep its gaps are."""

import numpy as np
from scipy import ndimage

from gapfield.core.arrays import Bools, Floats

UNSEEN = 1e9  # the depth in an image with no observed cell


def depths(gaps: Bools) -> Floats:
    """Each cell's distance from the nearest observed cell of its own image."""
    depth = np.full(gaps.shape, UNSEEN, np.float32)
    for date in np.flatnonzero(~gaps.all(axis=(1, 2))):
        depth[date] = ndimage.distance_transform_edt(gaps[date])
    return depth


def block_means(values: Floats, side: int) -> tuple[Floats, Floats]:
    """The mean of each block's observed cells, and their count."""
    dates, rows, columns = values.shape
    sums = np.zeros((dates, -(-rows // side), -(-columns // side)), np.float32)
    counts = sums.copy()
    for y, x in np.ndindex(side, side):
        part = values[:, y::side, x::side]
        seen = np.isfinite(part)
        sums[:, : part.shape[1], : part.shape[2]] += np.where(seen, part, 0)
        counts[:, : part.shape[1], : part.shape[2]] += seen
    return sums / np.where(counts > 0, counts, np.nan), counts


def enlarge(coarse: Floats, side: int, shape: tuple[int, ...], mode: str = "nearest") -> Floats:
    """Back from blocks to cells, blurred just enough to hide the blocks."""
    cells = coarse.repeat(side, axis=1).repeat(side, axis=2)[:, : shape[1], : shape[2]]
    return ndimage.gaussian_filter(cells, 0.6 * side, mode=mode, axes=(1, 2), truncate=3)


def rough_fill(values: Floats, mode: str = "nearest") -> Floats:
    """Gaps take their values from ever coarser block means; an empty image becomes zero."""
    gaps = np.isnan(values)
    if not gaps.any() or values[0].size == 1:
        return np.nan_to_num(values)
    coarse = rough_fill(block_means(values, 2)[0], mode)
    return np.where(gaps, enlarge(coarse, 2, values.shape, mode), values)
