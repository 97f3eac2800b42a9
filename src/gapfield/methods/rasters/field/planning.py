"""The cheapest way to the conditional mean, so that its cost follows the gaps.

Where gaps are few, small holes are kriged one by one, and the rest are solved in boxes round them.
"""

import numpy as np
from scipy import ndimage

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.workers import Each, in_turn
from gapfield.methods.rasters.field.covariance import Covariance
from gapfield.methods.rasters.field.holes import Holes, Kriging
from gapfield.methods.rasters.field.tiling import DATE_OVERLAP, TILE, tiled_mean

FEW = 0.08  # the largest share of gaps for which there can be a cheaper way than the whole stack
PER_CELL, PER_BOX = 1.0, 20_000  # microseconds of conjugate gradients, roughly
BORDER = 16  # the least cells between a hole and its box

Box = tuple[slice, ...]


def planned_mean(
    values: Floats,
    wanted: Bools,
    times: Floats,
    model: Covariance,
    tile: int = TILE,
    each: Each = in_turn,
) -> Floats:
    """A stack that holds the field's mean at the wanted gaps, at least."""
    cheap = len(values) == 1 and values.size <= 2 * TILE**2  # and a whole image sees further
    if cheap or not 0 < np.count_nonzero(wanted) <= FEW * wanted.size:
        return tiled_mean(values, times, model, tile, wanted, each)
    holes, kriging = Holes.of(wanted), Kriging(values, times, model)
    rim, (low, high) = kriging.rim(), holes.corners
    neighbours = holes.neighbours(rim, len(values))
    small = np.isfinite(neighbours)
    boxes = boxes_round(low[~small], high[~small], values.shape)
    cost = np.sum(10 + neighbours[small] ** 2 / 100 + neighbours[small] ** 3 / 60_000)
    if (
        cost + sum(PER_BOX + PER_CELL * values[box].size for box in boxes)
        > PER_BOX + PER_CELL * values.size
    ):
        return tiled_mean(values, times, model, tile, wanted, each)

    filled, chosen = values.copy(), np.flatnonzero(small)
    by_date = np.split(chosen, np.flatnonzero(np.diff(low[chosen, 0])) + 1) if small.any() else []
    each(lambda some: kriging.fill(holes, some, rim, filled), by_date, "Holes")
    left = np.isnan(filled[tuple(holes.cells[holes.starts[:-1]].T)])
    for box in boxes_round(low[left], high[left], values.shape):
        cells = wanted[box] & np.isnan(filled[box])
        mean = tiled_mean(values[box], times[box[0]], model, tile, cells, each)
        np.copyto(filled[box], mean, where=cells)
    return filled


def boxes_round(low: Ints, high: Ints, shape: tuple[int, ...]) -> list[Box]:
    """Boxes that hold those holes with room to spare; any that would touch are joined."""
    if not len(low):
        return []
    step = np.array([1, 8, 8])
    border = np.maximum((high - low).max(axis=1) // 2, BORDER)
    room = np.column_stack([np.full(len(low), DATE_OVERLAP), border, border])
    marked = np.zeros(-(-np.array(shape) // step), bool)
    for start, stop in zip(np.maximum(low - room, 0) // step, (high + room) // step + 1):
        marked[tuple(map(slice, start, stop))] = True
    while True:  # the bounds of one cluster can take in part of another
        found = ndimage.find_objects(ndimage.label(marked)[0])
        if all(marked[box].all() for box in found):
            return [
                tuple(slice(s.start * n, s.stop * n) for s, n in zip(box, step)) for box in found
            ]
        for box in found:
            marked[box] = True
