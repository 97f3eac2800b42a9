"""A grid that goes round the globe is filled with a margin borrowed from its far side."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gapfield.methods.contract import Estimate, Grid, Seam

MARGIN, MARGIN_SHARE = 36, 1 / 8  # the larger of so many cells and so much of the way round


def _margin(seam: Seam) -> int:
    return min(seam.period // 2, max(MARGIN, int(MARGIN_SHARE * seam.period)))


def widened(cells: NDArray[Any], seam: Seam) -> NDArray[Any]:
    size, margin = cells.shape[seam.axis], _margin(seam)
    before, after = np.arange(-margin, 0), np.arange(size, size + margin)
    return cells.take(np.r_[before % seam.period, :size, after % seam.period], seam.axis)


def cropped(cells: NDArray[Any], seam: Seam) -> NDArray[Any]:
    margin = _margin(seam)
    return cells.take(np.arange(margin, cells.shape[seam.axis] - margin), seam.axis)


def across(
    seam: Seam | None, work: Callable[[NDArray[Any]], NDArray[Any]], cells: NDArray[Any]
) -> NDArray[Any]:
    """`work(cells)`, with the cells on the two sides of any seam as neighbours."""
    return work(cells) if seam is None else cropped(work(widened(cells, seam)), seam)


def fill_across(fill: Callable[[Grid], Estimate], grid: Grid) -> Estimate:
    seam = grid.seam
    if seam is None:
        return fill(grid)
    values, wanted = widened(grid.values, seam), widened(grid.wanted, seam)
    wide = fill(replace(grid, values=values, wanted=wanted, seam=None))
    bound = wide.quantile
    return Estimate(
        cropped(wide.value, seam),
        None if bound is None else lambda level: cropped(bound(level), seam),
        wide.chosen | {"wraps": "round the globe"},
    )
