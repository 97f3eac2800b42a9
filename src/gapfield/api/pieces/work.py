"""The work on one piece, which any thread or machine can do, and the joining of the results."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import threadpool_limits

from gapfield.api.filling.estimating import estimated, value_and_bounds
from gapfield.api.inputs import refuse_infinite
from gapfield.api.pieces.layout import Index, Layout
from gapfield.api.pieces.learning import Taught
from gapfield.core.arrays import Bools, Floats
from gapfield.io.rasters.windows import Cells
from gapfield.methods.contract import Grid
from gapfield.methods.registry import Method
from gapfield.quantities.classes import Classes
from gapfield.quantities.direction import Direction
from gapfield.quantities.plain import Positive, Quantity

OBSERVED, FILLED, UNFILLED, LEFT = range(4)  # the reasons for leaving a gap count on from LEFT
BORROWED = 4  # dates from either side, for a piece with no value


class Filled(NamedTuple):
    fields: Floats  # (3, time, y, x): value, lower and upper
    codes: NDArray[np.int8]


def window(array: Any, layout: Layout, index: Index, dates: slice | None = None) -> NDArray[Any]:
    """A piece's cells of a stack, or of one image that holds for all dates."""
    times, rows, columns = (axis.runs(n) for axis, n in zip(layout.axes, index))
    when = (dates or times[0] if array.shape[0] > 1 else slice(None),) * (array.ndim - 2)
    cells = np.block([[np.asarray(array[*when, y, x]) for x in columns] for y in rows])
    return cells.reshape(-1, *cells.shape[-2:])


@dataclass(frozen=True, eq=False)
class Work:
    layout: Layout
    hours: Floats
    source: Cells | None  # with one, a piece reads its own values
    method: Method
    settings: dict[str, Any]
    quantity: Quantity
    own_floor: bool  # the lower limit was not given, so a piece may know better than the sample
    coverage: float
    seed: int

    def fill(self, index: Index, values: Floats | None, *left: Bools) -> dict[Index, Filled]:
        """What the piece gives to each block that it covers."""
        values = window(self.source, self.layout, index) if values is None else values
        refuse_infinite(values)
        codes = np.isnan(values) * np.int8(UNFILLED)
        for code, cells in enumerate(left, LEFT):
            codes[cells & (codes == UNFILLED)] = code
        grid = Grid(values, codes == UNFILLED, self.hours[self.layout.axes[0].cells(index[0])])
        estimates = self._estimates(grid, index)
        fields = np.stack([values] * 3)
        for field, estimate in zip(fields, estimates):
            field[grid.wanted] = estimate
        codes[grid.wanted & np.isfinite(fields[0])] = FILLED
        parts = {block: self.layout.part(index, block) for block in self.layout.takers(index)}
        return {b: Filled(fields[:, *box].copy(), codes[box].copy()) for b, box in parts.items()}

    def _estimates(self, grid: Grid, index: Index) -> Sequence[Floats]:
        if not grid.wanted.any():
            return []
        grid = grid if grid.observed.any() else self._with_nearest_dates(grid, index)
        if not grid.observed.any():
            return []
        method, quantity = self.method, self.quantity
        if isinstance(quantity, Classes):  # a sample may lack a class that is common here
            quantity = replace(quantity, codes=Classes.of(grid.values, "").codes)
        least = float(np.nanmin(grid.values))
        if self.own_floor and type(quantity) in (Quantity, Positive) and least < quantity.low:
            quantity = replace(quantity, low=least / 2 if least >= 0 else -np.inf)
        method = method.for_one_piece() if isinstance(method, Taught) else method
        with _one_thread():
            estimate = estimated(method, grid, quantity, self.settings, self.seed)
            confine = quantity.confiner(grid)
            return [confine(f)[grid.wanted] for f in value_and_bounds(estimate, self.coverage)]

    def _with_nearest_dates(self, grid: Grid, index: Index) -> Grid:
        """As in a polar night, or a sensor's long failure."""
        if self.source is None or self.source.ndim == 2:
            return grid
        own, images = self.layout.axes[0].reach(index[0]), dict[int, Floats]()
        for dates in (range(own.start - 1, -1, -1), range(own.stop, len(self.hours))):
            enough = len(images) + BORROWED
            for date in dates:
                image = window(self.source, self.layout, index, slice(date, date + 1))
                if np.isfinite(image).any():
                    images[date] = image[0]
                if len(images) == enough:
                    break
        images |= dict(zip(own, grid.values))
        order = sorted(images)
        wanted = np.zeros((len(order), *grid.wanted.shape[1:]), bool)
        wanted[np.isin(order, own)] = grid.wanted
        return Grid(np.array([images[date] for date in order]), wanted, self.hours[order])

    def join(self, block: Index, *parts: Filled) -> Filled:
        """From what the block's givers gave, in their order."""
        quantity, givers = self.quantity, self.layout.givers(block)
        circle = quantity if isinstance(quantity, Direction) else None
        fields, codes = parts[0].fields.copy(), parts[0].codes.copy()
        held = self.layout.weights(block, block) * (codes == FILLED)
        for piece, part in zip(givers[1:], parts[1:]):
            box, cells = tuple(map(slice, part.codes.shape)), part.codes == FILLED
            weight, before = self.layout.weights(piece, block)[cells], held[box][cells]
            old, new = fields[:, *box][:, cells], part.fields[:, cells]
            if quantity.smooth or circle:
                mixed = old + weight / (weight + before) * quantity.difference(new, old)
                mixed = circle.wrapped(mixed) if circle else _in_order(mixed, old, new)
                held[box][cells] = weight + before
            else:  # nothing lies between two classes, nor between rain and none
                mixed = np.where(weight > before, new, old)
                held[box][cells] = np.maximum(weight, before)
            fields[:, *box][:, cells] = np.where(before > 0, mixed, new)
            codes[box][cells] = FILLED
        return Filled(fields, codes)


def _in_order(mixed: Floats, one: Floats, other: Floats) -> Floats:
    """Rounding must not take a mixture beyond a limit, nor a bound past its value."""
    value, lower, upper = np.clip(mixed, np.minimum(one, other), np.maximum(one, other))
    return np.array([value, np.minimum(lower, value), np.maximum(upper, value)])


_limit, _users, _turn = ExitStack(), list[None](), threading.Lock()


@contextmanager
def _one_thread() -> Iterator[None]:
    """BLAS has one setting for the process, so only the last piece to end may restore it."""
    with _turn:
        if not _users:
            _limit.enter_context(threadpool_limits(1))
        _users.append(None)
    try:
        yield
    finally:
        with _turn:
            _users.pop()
            if not _users:
                _limit.close()
