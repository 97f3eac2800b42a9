"""The conditional mean of a stack of any size, in bounded memory and time in step with its area.

Scales longer than a tile's overlap are solved once for the whole image, on block means. Tiles
solve for what is left, which reaches only a short way, so neighbouring tiles agree where they meet.
"""

from itertools import product

import numpy as np
from scipy import ndimage

from gapfield.core.arrays import Floats
from gapfield.core.progress import track
from gapfield.methods.rasters.field.covariance import Covariance
from gapfield.methods.rasters.field.pyramid import block_means, enlarge
from gapfield.methods.rasters.field.solver import conditional_mean

TILE, OVERLAP = 720, 40  # cells
DATES, DATE_OVERLAP = 24, 6
BLOCK = 4
SHORT = 10.0  # the longest scale left to the tiles, in cells


def tiled_mean(values: Floats, times: Floats, model: Covariance, tile: int = TILE) -> Floats:
    if values[0].size <= tile * tile and max(values.shape[1:]) <= 4 * tile:
        return _in_windows(values, times, model, max(values.shape[1:]))
    means, counts = block_means(values, BLOCK)
    # A sliver of a block at a cloud's edge would pass for the whole block.
    means[2 * counts < ndimage.maximum_filter(counts, (1, 3, 3))] = np.nan
    broad = tiled_mean(means, times, model.of_block_means(BLOCK), tile)
    broad = enlarge(broad, BLOCK, values.shape)
    broad += _in_windows(values - broad, times, model.up_to(SHORT), tile)
    return broad


def windows(size: int, most: int, overlap: int) -> list[tuple[slice, Floats]]:
    """Overlapping runs that cover an axis, with weights that cross-fade and sum to one."""
    count = 1 if size <= most else -(-(size - overlap) // (most - overlap))
    starts = np.linspace(0, size - overlap, count + 1).astype(int)
    fade = np.sin(np.pi / 2 * (np.arange(overlap) + 0.5) / overlap) ** 2
    runs = []
    for index in range(count):
        run = slice(starts[index], starts[index + 1] + overlap)
        weights = np.ones(run.stop - run.start, np.float32)
        if index > 0:
            weights[:overlap] *= fade
        if index < count - 1:
            weights[-overlap:] *= fade[::-1]
        runs.append((run, weights))
    return runs


def _in_windows(values: Floats, times: Floats, model: Covariance, tile: int) -> Floats:
    in_space = (windows(size, tile, OVERLAP) for size in values.shape[1:])
    parts = list(product(windows(len(values), DATES, DATE_OVERLAP), *in_space))
    filled = np.zeros(values.shape, np.float32)
    for (t, by_t), (y, by_y), (x, by_x) in track(parts, "Tiles") if len(parts) > 1 else parts:
        weights = by_t[:, None, None] * by_y[:, None] * by_x
        filled[t, y, x] += weights * conditional_mean(values[t, y, x], times[t], model)
    return filled
