"""Moving a (time, y, x) stack between resolutions, and measuring how deep its gaps are."""

import numpy as np
from scipy.special import ndtr

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.compiling import compiled

UNSEEN = 1e9  # the depth in an image with no observed cell
TAPS = 5  # blocks along an axis that reach a cell


def depths(gaps: Bools) -> Floats:
    """Each cell's distance from the nearest observed cell of its own image."""
    depth = np.zeros(gaps.shape, np.float32)
    _distances(np.ascontiguousarray(gaps), depth)
    return depth


def block_means(values: Floats, side: int) -> tuple[Floats, Floats]:
    """The mean of each block's observed cells, and their count."""
    dates, rows, columns = values.shape
    sums, counts = np.zeros((2, dates, -(-rows // side), -(-columns // side)), np.float32)
    _add_up(
        np.ascontiguousarray(values, np.float32), np.arange(columns) // side, side, sums, counts
    )
    return sums / np.where(counts > 0, counts, np.nan), counts


def enlarge(coarse: Floats, side: int, shape: tuple[int, ...], mode: str = "nearest") -> Floats:
    """Back from blocks to cells, blurred just enough to hide the blocks."""
    cells = np.zeros(shape, np.float32)
    down, across = (_taps(size, side, mode) for size in shape[1:])
    _stretch(np.ascontiguousarray(coarse, np.float32), *down, *across, cells)
    return cells


def rough_fill(values: Floats, mode: str = "nearest") -> Floats:
    """Gaps take their values from ever coarser block means; an empty image becomes zero."""
    gaps = np.isnan(values)
    if not gaps.any() or values[0].size == 1:
        return np.nan_to_num(values)
    coarse = rough_fill(block_means(values, 2)[0], mode)
    return np.where(gaps, enlarge(coarse, 2, values.shape, mode), values)


def _taps(size: int, side: int, mode: str) -> tuple[Ints, Floats]:
    """(cell, tap) blocks, and the share of a bell round the cell that falls in each."""
    place = (np.arange(size)[:, None] + 0.5) / side
    blocks = place.astype(int) + np.arange(TAPS) - TAPS // 2
    shares = ndtr((blocks + 1 - place) / 0.6) - ndtr((blocks - place) / 0.6)
    count = -(-size // side)
    blocks = blocks % count if mode == "wrap" else blocks.clip(0, count - 1)
    return blocks.astype(np.uint32), (shares / shares.sum(axis=1, keepdims=True)).astype(np.float32)


@compiled
def _stretch(
    coarse: Floats, rows: Ints, by_row: Floats, columns: Ints, by_column: Floats, cells: Floats
) -> None:
    wide = np.empty((coarse.shape[1], len(columns)), np.float32)
    for date in range(len(coarse)):
        for y in range(len(wide)):
            for x in range(len(columns)):
                total = np.float32(0)
                for tap in range(TAPS):
                    total += by_column[x, tap] * coarse[date, y, columns[x, tap]]
                wide[y, x] = total
        for y in range(len(rows)):
            for tap in range(TAPS):
                share, row = by_row[y, tap], rows[y, tap]
                for x in range(len(columns)):
                    cells[date, y, x] += share * wide[row, x]


@compiled
def _add_up(values: Floats, blocks: Ints, side: int, sums: Floats, counts: Floats) -> None:
    for date in range(len(values)):
        for y in range(values.shape[1]):
            row = y // side
            for x in range(len(blocks)):
                if np.isfinite(values[date, y, x]):
                    sums[date, row, blocks[x]] += values[date, y, x]
                    counts[date, row, blocks[x]] += 1


@compiled(error_model="numpy")
def _distances(gaps: Bools, depth: Floats) -> None:
    """Exact, by Felzenszwalb and Huttenlocher's lower envelope, and several times scipy's pace."""
    dates, rows, columns = gaps.shape
    apex, height, start = np.empty(columns), np.empty(columns), np.empty(columns)
    for date in range(dates):
        image = depth[date]
        for y in range(rows):
            for x in range(columns):
                image[y, x] = gaps[date, y, x] * (image[y - 1, x] + 1 if y else UNSEEN)
        for y in range(rows - 2, -1, -1):
            for x in range(columns):
                image[y, x] = min(image[y, x], image[y + 1, x] + 1)
        for y in range(rows):
            line, count = image[y], 0
            for x in range(columns):
                beside = line[x] + line[max(x - 1, 0)] + line[min(x + 1, columns - 1)]
                if beside == 0 or line[x] >= UNSEEN:
                    continue
                level, crossing = np.float64(line[x]) ** 2, -np.inf
                while count:
                    rise = level - height[count - 1] + x * x - apex[count - 1] ** 2
                    crossing = rise / (2 * (x - apex[count - 1]))
                    if crossing > start[count - 1]:
                        break
                    count -= 1
                apex[count], height[count], start[count] = x, level, crossing
                count += 1
            lowest = 0
            for x in range(columns if count else 0):
                if line[x]:
                    while lowest + 1 < count and start[lowest + 1] < x:
                        lowest += 1
                    line[x] = np.sqrt(height[lowest] + (x - apex[lowest]) ** 2)
