"""The conditional mean of a stack of any size, in bounded memory and time in step with its area.

Scales longer than a tile's overlap are solved once for the whole image, on block means. Tiles
solve for what is left, which reaches only a short way, so neighbouring tiles agree where they meet.
"""

from itertools import product

import numpy as np
from scipy import ndimage

from gapfield.core.arrays import Bools, Floats
from gapfield.core.workers import Each, in_turn
from gapfield.methods.rasters.field.covariance import Covariance
from gapfield.methods.rasters.field.pyramid import block_means, enlarge
from gapfield.methods.rasters.field.solver import conditional_mean

TILE, OVERLAP = 720, 40  # cells
DATES, DATE_OVERLAP = 30, 6
BLOCK = 4
SHORT = 10.0  # the longest scale left to the tiles, in cells


def tiled_mean(
    values: Floats,
    times: Floats,
    model: Covariance,
    tile: int = TILE,
    wanted: Bools | None = None,
    each: Each = in_turn,
) -> Floats:
    """Right at the `wanted` gaps, by default all."""
    wanted = np.isnan(values) if wanted is None else wanted
    if values[0].size <= tile * tile and max(values.shape[1:]) <= 4 * tile:
        return _in_windows(values, wanted, times, model, max(values.shape[1:]), each)
    means, counts = block_means(values, BLOCK)
    # A sliver of a block at a cloud's edge would pass for the whole block.
    means[2 * counts < ndimage.maximum_filter(counts, (1, 3, 3))] = np.nan
    broad = tiled_mean(means, times, model.of_block_means(BLOCK), tile, each=each)
    broad = enlarge(broad, BLOCK, values.shape)
    broad += _in_windows(values - broad, wanted, times, model.up_to(SHORT), tile, each)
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


def _in_windows(
    values: Floats, wanted: Bools, times: Floats, model: Covariance, tile: int, each: Each
) -> Floats:
    in_space = (windows(size, tile, OVERLAP) for size in values.shape[1:])
    parts = list(product(windows(len(values), DATES, DATE_OVERLAP), *in_space))

    def solve(part: tuple[tuple[slice, Floats], ...]) -> Floats:
        (t, by_t), (y, by_y), (x, by_x) = part
        if wanted[t, y, x].any():
            mean = conditional_mean(values[t, y, x], times[t], model, wanted=wanted[t, y, x])
        else:
            mean = np.nan_to_num(values[t, y, x])
        return by_t[:, None, None] * by_y[:, None] * by_x * mean

    if len(parts) == 1:
        return solve(parts[0])
    filled = np.zeros(values.shape, np.float32)
    for part, mean in zip(parts, each(solve, parts, "Tiles")):
        filled[tuple(run for run, _ in part)] += mean
    return filled
