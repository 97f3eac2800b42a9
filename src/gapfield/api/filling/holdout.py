"""Hide observed cells in the shapes of a record's own gaps, to try methods on."""

import numpy as np
from numpy.random import Generator
from scipy import ndimage

from gapfield.api.filling.running import Record
from gapfield.core.arrays import Bools, Ints
from gapfield.core.gaps import block_cells, steps_since_observed
from gapfield.methods.contract import Stations

FEWEST, MOST = 0.05, 0.2  # shares of the observed cells
ROUNDS = 30
WITHIN_IMAGE = np.pad(np.ones((1, 3, 3)), ((1, 1), (0, 0), (0, 0)))


def hidden_cells(record: Record, seed: int) -> Bools:
    """Moved copies of the gaps, until 5% of the values are hidden; no series is hidden whole.

    A record with hardly a gap of its own gets plain short ones instead.
    """
    rng, observed = np.random.default_rng(seed), record.observed
    hidden = np.zeros(observed.shape, bool)
    own = _moved_runs if isinstance(record, Stations) else _moved_holes
    for attempt in range(2 * ROUNDS):
        shapes = own if attempt < ROUNDS and record.wanted.any() else _plain_gaps
        hidden |= observed & shapes(record, rng)
        if isinstance(record, Stations):
            hidden &= (observed & ~hidden).any(axis=0)
        else:
            hidden &= (observed & ~hidden).any(axis=(1, 2), keepdims=True)
        if hidden.sum() >= FEWEST * observed.sum():
            break
    return hidden


def gap_sizes(record: Record) -> Ints:
    """For stations the steps in each cell's gap; for rasters its distance from data, in cells."""
    missing = ~record.observed
    if not isinstance(record, Stations):
        depths = [ndimage.distance_transform_cdt(image) for image in missing]
        return np.where(np.array(depths) < 0, max(missing.shape), depths)  # -1: an empty image
    # Counted on the clock, since an absent row lengthens a gap too.
    steps = np.diff(record.hours)
    ticks = np.cumsum(
        [0, 1, *np.maximum(1, np.round(steps / np.median(steps if steps.size else 1))), 1]
    )
    rows = np.arange(1, len(missing) + 1)[:, None]
    before = rows - steps_since_observed(missing)
    after = rows + steps_since_observed(missing[::-1])[::-1]
    return np.where(missing, ticks[after] - ticks[before] - 1, 0).astype(int)


def _moved_runs(record: Record, rng: Generator) -> Bools:
    """One shift for all stations keeps network-wide outages whole, and so does the thinning."""
    steps = len(record.values)
    moved = np.roll(record.wanted, rng.integers(steps), axis=0)
    first_row = np.arange(steps)[:, None] - np.maximum(steps_since_observed(moved) - 1, 0)
    return moved & (rng.random(steps) < _kept_share(moved, record))[first_row]


def _moved_holes(record: Record, rng: Generator) -> Bools:
    moved = np.roll(record.wanted, rng.integers(record.wanted.shape), axis=(0, 1, 2))
    labels, count = ndimage.label(moved, WITHIN_IMAGE)
    return moved & (rng.random(count + 1) < _kept_share(moved, record))[labels]


def _kept_share(moved: Bools, record: Record) -> float:
    return float(MOST * record.observed.sum() / max(1, (moved & record.observed).sum()))


def _plain_gaps(record: Record, rng: Generator) -> Bools:
    """Runs of 1, 3 and 12 steps, or squares of as many cells a side, where they fit."""
    shape = record.values.shape
    room = shape[0] if isinstance(record, Stations) else min(shape[1:])
    gaps = np.zeros(shape, bool)
    for size in (1, 3, 12):
        if size > max(1, room // 5):
            break
        if isinstance(record, Stations):
            gaps |= block_cells(record.observed, 0.025, size, rng)
        else:
            gaps |= ndimage.maximum_filter(rng.random(shape) < 0.025 / size**2, (1, size, size))
    return gaps
