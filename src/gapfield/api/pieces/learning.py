"""What is learnt once, from a few boxes of a stack, so that all its pieces are filled alike."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import cycle, islice

import dask
import numpy as np
import xarray as xr

from gapfield.api.filling import exclusions
from gapfield.api.filling.holdout import hidden_cells
from gapfield.api.inputs import in_memory
from gapfield.api.records import as_grid
from gapfield.io.rasters.windows import Box, Cells
from gapfield.methods.contract import Estimate, Grid
from gapfield.methods.rasters import auto
from gapfield.methods.registry import Method
from gapfield.quantities import Quantity

BOX, NARROWEST, MOST_DATES = 500_000, 64, 400  # of a box: its cells, its side and its dates
LOOKED_AT, LEARNT_FROM = 12, 4  # boxes
TELLING = 0.05  # the share of a box that is observed, for it to be among the first choices


@dataclass(frozen=True)
class Taught(Method):
    """`auto` with its models, one for each of the fields that a quantity has filled in turn."""

    models: tuple[auto.Model, ...] = ()

    def for_one_piece(self) -> Method:
        return _Replay(self.kind, self.name, self.summary, turns=cycle(self.models))


@dataclass(frozen=True)
class _Replay(Method):
    turns: Iterator[auto.Model] = field(kw_only=True)

    def load(self) -> Callable[..., Estimate]:
        return lambda grid, **_: auto.apply(next(self.turns), grid)


def boxes_of(array: xr.DataArray, cells: int, seed: int) -> list[xr.DataArray]:
    """A few that hold values, from all over it; the whole, if that is within `cells`."""
    whole = [(slice(None),) * array.ndim]
    boxes = iter(
        whole if array.size <= cells else _shuffled_boxes(array.shape, min(BOX, cells), seed)
    )
    source, found = Cells.behind(array), list[xr.DataArray]()
    while batch := list(islice(boxes, LOOKED_AT - len(found))):
        # Together, so that a chunk which several boxes touch is computed once.
        values = (
            [source[b] for b in batch] if source else dask.compute(*(array.data[b] for b in batch))
        )
        parts = [array[box].copy(data=own) for box, own in zip(batch, values)]
        found += [part for part in parts if not np.isnan(part.values).all()]
    return [in_memory(box) for box in found or parts]  # which refuses what has no value at all


def _shuffled_boxes(shape: tuple[int, ...], cells: int, seed: int) -> Iterator[Box]:
    """Boxes of one size that cover it all."""
    *layers, height, width = shape
    dates = [min(count, MOST_DATES) for count in layers]
    area = max(cells // math.prod(dates), NARROWEST**2)
    rows = min(height, max(math.isqrt(area), area // width))
    size = np.array([*dates, rows, min(width, area // rows)])
    counts = -(-np.array(shape) // size)
    for number in np.random.default_rng(seed).permutation(counts.prod()):
        corner = np.minimum(np.unravel_index(number, counts) * size, shape - size)
        yield tuple(slice(int(n), int(n + length)) for n, length in zip(corner, size))


def side_by_side(boxes: list[xr.DataArray]) -> xr.DataArray:
    """As one array with the name and attributes of the whole, to tell its quantity by."""
    first = boxes[0]
    values = np.concatenate([box.values for box in boxes], axis=-2)
    return xr.DataArray(values, dims=first.dims, name=first.name, attrs=first.attrs)


def grids_of(boxes: list[xr.DataArray], seed: int) -> list[Grid]:
    """Those with most to teach. If all the gaps lie elsewhere, they get some to rehearse."""
    grids = sorted(map(_as_grid, boxes), key=_is_telling, reverse=True)[:LEARNT_FROM]
    if any(grid.wanted.any() for grid in grids):
        return grids
    return [grid.hiding(hidden_cells(grid, seed)) for grid in grids]


def taught(method: Method, grids: list[Grid], quantity: Quantity, seed: int) -> Taught:
    fields = zip(*(fields_of(grid, quantity) for grid in grids))
    models = tuple(auto.learn(samples, seed=seed) for samples in fields)
    return Taught(method.kind, method.name, method.summary, models=models)


def fields_of(grid: Grid, quantity: Quantity) -> list[Grid]:
    """What the quantity asks `auto` to fill: the values, their logarithms, their sines..."""
    asked: list[Grid] = []
    quantity.best(grid, partial(_noted, asked), seed=0)
    return asked


def _noted(asked: list[Grid], grid: Grid) -> Estimate:
    asked.append(grid)
    return Estimate(np.zeros_like(grid.values))


def _as_grid(box: xr.DataArray) -> Grid:
    grid = as_grid(box)
    for land in exclusions.land(box).values():
        grid = replace(grid, wanted=grid.wanted & ~land)
    return replace(grid, seam=None)


def _is_telling(grid: Grid) -> tuple[bool, bool]:
    return bool(grid.wanted.any()), bool(grid.observed.mean() >= TELLING)
