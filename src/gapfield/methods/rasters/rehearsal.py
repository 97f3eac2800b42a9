"""Observed cells to test on, hidden under moved copies of the raster's own gaps."""

from collections.abc import Iterator

import numpy as np

from gapfield.core.arrays import Bools
from gapfield.methods.contract import Grid

CELLS, SIDE, DATES = 640_000, 720, 96  # the most in one rehearsal
LEAST, MOST = 0.03, 0.4  # shares of the observed cells to hide


def rehearsals(data: Grid, rng: np.random.Generator) -> Iterator[tuple[Grid, Bools]]:
    """Parts of the stack, each with the cells to hide in it."""
    for _ in range(4 if len(data.values) == 1 else 2):
        part = part_round_a_gap(data, rng)
        hidden = moved_gaps(part, rng)
        if hidden.any() and (part.observed & ~hidden).any():
            yield part, hidden


def part_round_a_gap(data: Grid, rng: np.random.Generator) -> Grid:
    """All of a small stack; of a large one, a box round the observed cell next to a random gap."""
    shape = np.array(data.values.shape)
    dates = min(shape[0], DATES)
    height = min(shape[1], SIDE, int(np.sqrt(CELLS / dates)))
    size = np.array([dates, height, min(shape[2], CELLS // (dates * height))])
    size[2] = min(size[2], SIDE * SIDE // height)
    gap, observed = rng.choice(np.flatnonzero(data.wanted)), np.flatnonzero(data.observed)
    centre = observed[min(np.searchsorted(observed, gap), len(observed) - 1)]
    corner = np.clip(np.unravel_index(centre, shape) - size // 2, 0, shape - size)
    box = tuple(slice(start, start + length) for start, length in zip(corner, size))
    return Grid(data.values[box], data.wanted[box], data.hours[box[0]])


def moved_gaps(data: Grid, rng: np.random.Generator) -> Bools:
    """Other dates' gaps if there are any, then gaps moved in space until enough is hidden."""
    observed, dates = data.observed, len(data.values)
    hidden = np.zeros_like(observed)
    if dates > 1:
        # Most dates stay as they are, so that a hidden cell's neighbours in time are typical.
        some = rng.permutation(dates)[: -(-dates // 3)]
        hidden[some] = (observed & np.roll(data.wanted, rng.integers(1, dates), axis=0))[some]
    for _ in range(100):
        if hidden.sum() >= LEAST * observed.sum():
            break
        hidden |= observed & np.roll(data.wanted, rng.integers(observed.shape), axis=(0, 1, 2))
    excess = hidden.sum() - int(MOST * observed.sum())
    if excess > 0:
        hidden.flat[np.flatnonzero(hidden)[:: rng.choice([-1, 1])][:excess]] = False
    return hidden
