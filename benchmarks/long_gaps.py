"""How often `auto`'s 90% bounds hold Beijing's NO2 in long gaps, over many such gaps.

The cells of one gap err together, so a single record says little. Here each 60 days of the year
lose a copy of their own gaps, a block at each of several stations, and nearly all of one more.
"""

import numpy as np
import pandas as pd

from benchmarks.timing import record
from gapfield.api.records import as_stations
from gapfield.core.bootstrap import block_interval
from gapfield.core.gaps import run_lengths, shifted_cells
from gapfield.datasets.loading import load
from gapfield.methods.stations import auto
from gapfield.studies.benchmark.stations.tasks import Task

HOURS, BLOCKS = 60 * 24, 5
BLOCK_HOURS, KEPT_HOURS = (25, 1000), (30, 300)
LENGTHS = {"1 to 24": 24, "25 to 168": 168, "169 to 720": 720, "721 or more": HOURS}


def stretch(lengths, rng):
    """Some hours on end; their number is even on a logarithmic scale."""
    length = int(np.exp(rng.uniform(*np.log(lengths))))
    since = np.arange(HOURS) - rng.integers(HOURS - length)
    return (since >= 0) & (since < length)


def hidden(observed, rng):
    cells, (young, *others) = shifted_cells(observed, rng), rng.permutation(observed.shape[1])
    cells[:, young] |= ~stretch(KEPT_HOURS, rng)
    for station in others[:BLOCKS]:
        cells[:, station] |= stretch(BLOCK_HOURS, rng)
    return cells & observed


def outcomes(array, period):
    whole = as_stations(array[period * HOURS : (period + 1) * HOURS])
    task = Task.hiding(whole, hidden(whole.observed, np.random.default_rng(period)), "")
    lower, upper = (end[task.scored] for end in map(auto.fill(task.record).quantile, (0.05, 0.95)))
    cells = {
        "series": period * whole.values.shape[1] + np.nonzero(task.scored)[1],
        "hours": run_lengths(task.record.wanted)[task.scored],
        "inside": 1.0 * ((lower <= task.truth) & (task.truth <= upper)),
        "width": upper - lower,
    }
    return pd.DataFrame(cells)


def main():
    no2, rows = load("beijing_pollutants", "real", 0)["no2"], []
    cells = pd.concat(outcomes(no2, period) for period in range(len(no2) // HOURS))
    classes = pd.cut(cells["hours"], [0, *LENGTHS.values()], labels=list(LENGTHS))
    for hours, part in cells.groupby(classes, observed=True):
        row = {"gap_hours": hours, "series": part["series"].nunique(), "cells": len(part)}
        shares = block_interval(part["inside"].to_numpy(), part["series"].to_numpy())
        row |= zip(("coverage", "coverage_low", "coverage_high"), shares)
        rows.append(row | {"width": part["width"].mean()})
    record("long_gaps", rows)


if __name__ == "__main__":
    main()
