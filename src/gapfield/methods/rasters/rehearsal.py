"""Observed cells to test on, hidden under moved copies of the raster's own gaps."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.methods.contract import Grid
from gapfield.methods.rasters.seasons import YEAR, spans_a_year

IMAGE_SIDE = 720  # cells: the most in one rehearsal of a single image
FEWEST_CELLS, MOST_CELLS = 50_000, 400_000  # in one of a stack, which has a cell for each gap
DATES, NARROWEST = 96, 32
LEAST, MOST = 0.03, 0.4  # shares of the observed cells to hide


@dataclass
class Trial:
    """One rehearsal, with its estimate so far."""

    truth: Floats
    data: Grid
    scored: Bools
    value: Floats

    @property
    def errors(self) -> Floats:
        return self.value[self.scored] - self.truth[self.scored]


def rehearsals(samples: Sequence[Grid], rng: np.random.Generator) -> Iterator[tuple[Grid, Bools]]:
    """Parts of the samples, each with the cells to hide in it."""
    samples = [data for data in samples if data.wanted.any()]
    gaps = sum(np.count_nonzero(data.wanted) for data in samples)
    cells = int(np.clip(gaps, FEWEST_CELLS, MOST_CELLS))
    count = 0 if not samples else 4 if len(samples[0].values) == 1 else 2
    for turn in range(max(count, len(samples))):
        data = samples[turn % len(samples)]
        part = part_round_a_gap(data, part_shape(data, cells * 2 // max(len(samples), 2)), rng)
        hidden = moved_gaps(part, data.wanted, rng)
        if hidden.any() and (part.observed & ~hidden).any():
            yield part, hidden


def part_shape(data: Grid, cells: int) -> Ints:
    """Wide enough for clouds, and long enough for modes or for an annual cycle."""
    dates, rows, columns = data.values.shape
    if dates == 1:
        cells = IMAGE_SIDE**2
    else:
        length = max(min(DATES, cells // 64**2), 16, min(3 * DATES, cells // (rows * columns)))
        if spans_a_year(data):
            length = max(length, int(6 * YEAR * dates / np.ptp(data.hours)))
        dates = min(dates, length)
    area = max(cells // dates, NARROWEST**2)
    height = min(rows, max(int(np.sqrt(area)), area // columns))
    return np.array([dates, height, min(columns, area // height)])


def part_round_a_gap(data: Grid, size: Ints, rng: np.random.Generator) -> Grid:
    """A box round the observed cell that follows a random gap, or else the last before it."""
    shape, observed = np.array(data.values.shape), data.observed.ravel()
    gap = rng.choice(np.flatnonzero(data.wanted))
    centre = (
        gap + observed[gap:].argmax() if observed[gap:].any() else gap - observed[gap::-1].argmax()
    )
    corner = np.clip(np.unravel_index(centre, shape) - size // 2, 0, shape - size)
    box = tuple(slice(start, start + length) for start, length in zip(corner, size))
    return Grid(data.values[box], data.wanted[box], data.hours[box[0]])


def moved_gaps(part: Grid, gaps: Bools, rng: np.random.Generator) -> Bools:
    """Other dates' gaps if there are any, then `gaps` from anywhere until enough is hidden."""
    observed, dates = part.observed, len(part.values)
    hidden = np.zeros_like(observed)
    if dates > 1:
        # Most dates stay as they are, so that a hidden cell's neighbours in time are typical.
        some = rng.permutation(dates)[: -(-dates // 3)]
        hidden[some] = (observed & np.roll(part.wanted, rng.integers(1, dates), axis=0))[some]
    for turn in range(200):
        if np.count_nonzero(hidden) >= LEAST * np.count_nonzero(observed):
            break
        moved = gaps if turn < 100 else part.wanted  # rare gaps are sure to be found in the part
        for axis, (size, whole) in enumerate(zip(hidden.shape, moved.shape)):
            moved = moved.take(rng.integers(whole) + np.arange(size), axis, mode="wrap")
        hidden |= observed & moved
    excess = hidden.sum() - int(MOST * observed.sum())
    if excess > 0:
        hidden.flat[np.flatnonzero(hidden)[:: rng.choice([-1, 1])][:excess]] = False
    return hidden
