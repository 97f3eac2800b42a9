"""ST-2SMR's fine step (window, FS and FT) over the whole Beijing matrix, against a per-cell loop.

The loop is timed on a random sample of cells and scaled to all of them.
"""

import numpy as np

from benchmarks.timing import record, timed
from gapfield.api.records import as_stations
from gapfield.datasets.loading import load
from gapfield.methods.stations.idw_ses import coarse
from gapfield.methods.stations.two_step import fine, windows
from tests.literal import st2smr as literal

SAMPLE = 3000
TOLERANCE = 1e-6  # µg/m³


def at_once(c):
    window, cells = windows.dynamic(c), np.ones(c.shape, bool)
    return np.dstack([step(c, cells, window).value for step in (fine.spatial, fine.temporal)])


def cell_by_cell(c, cells):
    return np.array([literal.fine(c, t, s, *literal.window(c, t)) for t, s in cells])


def main():
    c = coarse(as_stations(load("beijing_aqi36", "real", 0)["pm25"]))
    sample = np.random.default_rng(0).choice(list(np.ndindex(c.shape)), SAMPLE, replace=False)
    at_once(c[:50])  # compiles
    seconds, fast = timed(lambda: at_once(c), repeats=2)
    sample_seconds, slow = timed(lambda: cell_by_cell(c, sample), repeats=2)
    fast, loop_seconds = fast[tuple(sample.T)], sample_seconds * c.size / SAMPLE
    row = {
        "cells": c.size,
        "loop_cells": SAMPLE,
        "seconds": seconds,
        "loop_seconds": loop_seconds,
        "ratio": loop_seconds / seconds,
        "largest_difference": np.nanmax(np.abs(fast - slow)),
        "agree": np.allclose(fast, slow, rtol=0, atol=TOLERANCE, equal_nan=True),
    }
    record("st2smr_fine", [row])


if __name__ == "__main__":
    main()
