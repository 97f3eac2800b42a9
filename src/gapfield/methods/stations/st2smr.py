"""ST-2SMR (Cheng and Lu 2017): a coarse fill, then two fine estimates fused by a network.

    C = coarse(V)                          idw_ses
    FS, FT = fine(C, dynamic window)       two_step.windows, two_step.fine
    estimate = network(FS, FT)             two_step.fusion

The paper trains the network on cells whose values helped to make their own FS and FT, which no gap
can do. Here it learns from observations that were hidden before the coarse step, in the pattern of
the record's own gaps. A gap that lacks FS or FT keeps its coarse value.
"""

import numpy as np

from gapfield.core.arrays import Bools, Floats
from gapfield.core.gaps import scattered_cells, shifted_cells
from gapfield.methods.contract import Estimate, Stations
from gapfield.methods.stations.idw_ses import coarse
from gapfield.methods.stations.two_step import fine, fusion, windows

_ENOUGH_SAMPLES = 500


def fill(
    record: Stations,
    *,
    power: float = 4.0,
    smoothing: float = 0.85,
    reach: int = 14,
    min_half_width: int = windows.MIN_HALF_WIDTH,
    spatial_neighbours: int = 10,
    temporal_neighbours: int = 10,
    ridge: float = fine.RIDGE,
    hidden_units: int = 10,
    learning_rate: float = 0.01,
    seed: int = 0,
) -> Estimate:
    def two_steps(seen: Stations, cells: Bools) -> tuple[Floats, Floats]:
        c = coarse(seen, power, smoothing, reach)
        window = windows.dynamic(c, min_half_width)
        fs = fine.spatial(c, cells, window, spatial_neighbours, ridge).value
        ft = fine.temporal(c, cells, window, temporal_neighbours, ridge).value
        return c, np.column_stack([fs[cells], ft[cells]])

    practice = practice_cells(record, np.random.default_rng(seed))
    _, examples = two_steps(record.hiding(practice), practice)
    network = fusion.train(examples, record.values[practice], hidden_units, learning_rate, seed)
    value, inputs = two_steps(record, record.wanted)
    fused = network(inputs) if network else np.full(len(inputs), np.nan)
    value[record.wanted] = np.where(np.isnan(fused), value[record.wanted], fused)
    chosen = {"training_cells": int(practice.sum()), "gaps_fused": int(np.isfinite(fused).sum())}
    return Estimate(value, chosen=chosen | fine.caps(len(record.lon)))


def practice_cells(record: Stations, rng: np.random.Generator) -> Bools:
    """Observations to hide and learn from; scattered ones make up for a record with few gaps."""
    cells = shifted_cells(record.observed, rng)
    if cells.sum() < _ENOUGH_SAMPLES:
        order = np.lexsort((record.lon, record.lat))  # the same cells in any order of stations
        cells[:, order] |= scattered_cells(record.observed[:, order], 0.1, rng)
    return cells
