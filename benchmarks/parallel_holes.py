"""The gain from filling independent holes together: in batches, and then in two processes."""

from functools import partial
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter
from threadpoolctl import threadpool_limits

from benchmarks.timing import record, timed
from gapfield.methods.contract import Grid
from gapfield.methods.rasters import pca_order, pca_patch, pca_rotated
from gapfield.studies.pca_raster.holes import Holes

BATCHED = pca_order.BATCH_ENTRIES


def picture(holes: int) -> Grid:
    rng = np.random.default_rng(0)
    side = 30 * int(np.sqrt(holes) + 2)
    truth = gaussian_filter(rng.normal(size=(side, side)), 2)
    return Grid.of(Holes.punched(truth, holes, rng).observed)


def run(method: Any, grid: Grid, workers: int = 1, batch: int = BATCHED) -> np.ndarray:
    pca_order.BATCH_ENTRIES = batch
    return method.fill(grid, workers=workers).value


def compare(method: Any, holes: int, change: str, before: dict, after: dict) -> dict[str, Any]:
    grid = picture(holes)
    (slow, expected), (fast, result) = (
        timed(partial(run, method, grid, **settings), repeats=2) for settings in (before, after)
    )
    return {
        "method": method.__name__.rpartition(".")[2],
        "holes": holes,
        "change": change,
        "seconds_before": slow,
        "seconds_after": fast,
        "speedup": slow / fast,
        "identical": np.array_equal(expected, result),
    }


if __name__ == "__main__":
    with threadpool_limits(1):
        rows = [compare(pca_patch, 20, "batches", {"batch": 7 * 7}, {})]
        for method, holes in ((pca_patch, 20), (pca_patch, 3000), (pca_rotated, 3000)):
            rows.append(compare(method, holes, "two_workers", {}, {"workers": 2}))
    record("parallel_holes", rows)
