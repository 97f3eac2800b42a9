"""The Gaussian likelihood of many small groups, compiled so that vector lanes hold groups."""

import numpy as np

from gapfield.core.arrays import Floats, Ints
from gapfield.core.compiling import compiled

LANES = 32


@compiled(fastmath={"contract", "reassoc"}, error_model="numpy")
def misfit_and_slope(
    table: Floats, pairs: Ints, values: Floats, sizes: Ints, slope: Floats
) -> float:
    """Sum over groups of log det C + y' C^-1 y, where C = table[pairs] and y is `sizes` long.

    Its derivative in the table is added to `slope`. Sweeping every pivot of [[C, y], [y', 0]]
    leaves [[-C^-1, C^-1 y], [., -y' C^-1 y]].
    """
    count, n = values.shape
    lower, column = np.empty((n + 1, n + 1, LANES)), np.empty((n + 1, LANES))
    scaled, total = np.empty((n + 1, LANES)), 0.0
    for first in range(0, count, LANES):
        lanes = min(LANES, count - first)
        for lane in range(lanes):
            group = first + lane
            for i in range(n):
                for j in range(i + 1):
                    lower[i, j, lane] = table[pairs[group, i, j]] if i < sizes[group] else i == j
                lower[i, i, lane] += 1e-9
                lower[n, i, lane] = values[group, i]
            lower[n, n, lane] = 0
        for k in range(n):
            for i in range(n + 1):
                row, place = max(i, k), min(i, k)
                for lane in range(lanes):
                    column[i, lane] = lower[row, place, lane]
                    scaled[i, lane] = lower[row, place, lane] / lower[k, k, lane]
            for i in range(n + 1):
                for j in range(i + 1):
                    for lane in range(lanes):
                        lower[i, j, lane] -= scaled[i, lane] * column[j, lane]
            for i in range(n + 1):
                row, place = max(i, k), min(i, k)
                for lane in range(lanes):
                    lower[row, place, lane] = scaled[i, lane]
            for lane in range(lanes):
                lower[k, k, lane] = -1 / column[k, lane]
                total += np.log(column[k, lane])
        for lane in range(lanes):
            group = first + lane
            total -= lower[n, n, lane]
            for i in range(sizes[group]):
                for j in range(i + 1):
                    term = lower[i, j, lane] + lower[n, i, lane] * lower[n, j, lane]
                    slope[pairs[group, i, j]] -= term if i == j else 2 * term
    return total
