"""Small holes, each kriged from the cells round it, at a cost that follows the gaps alone.

A hole's footprint is the hole and a rim. Each pixel of it offers its value on the hole's own date,
a weighted mean of the two adjacent dates, and one of the dates beyond. Where an adjacent date is
missing too, the nearest observed before and after stand in for the first mean.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import ndimage

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.compiling import compiled
from gapfield.methods.rasters.field.covariance import Covariance

REACH = 12  # dates either way
RIMS = (2.3, 3.0, 4.0, 5.0, 7.0)  # cells; on other dates the rim is narrower by one
GROWTH = 0.3  # of the rim on a hole's own date, with its side
SLACK = 0.01  # the share of squared error that a narrower rim may add
MOST_NEIGHBOURS, WIDEST = 1600, 64


@dataclass(frozen=True)
class Holes:
    """The connected gaps of each image."""

    cells: Ints  # (cell, 3) dates, rows and columns, hole by hole
    starts: Ints  # of each hole in `cells`, and the end of the last

    @classmethod
    def of(cls, wanted: Bools) -> Self:
        within_image = np.pad(np.ones((1, 3, 3)), [(1, 1), (0, 0), (0, 0)])
        flat = np.flatnonzero(wanted)
        labels = ndimage.label(wanted, within_image)[0].take(flat)
        cells = np.column_stack(
            np.unravel_index(flat[np.argsort(labels, kind="stable")], wanted.shape)
        )
        return cls(cells, np.bincount(labels, minlength=1).cumsum())

    @property
    def corners(self) -> tuple[Ints, Ints]:
        """(hole, 3) first and last date, row and column."""
        first = self.starts[:-1]
        return np.minimum.reduceat(self.cells, first), np.maximum.reduceat(self.cells, first)

    def neighbours(self, rim: float, dates: int) -> Floats:
        """About how many values each is kriged from; infinite if it is too large."""
        low, high = self.corners
        inside, sides = np.diff(self.starts), (high - low)[:, 1:]

        def round_about(width: float | Floats) -> Floats:
            return np.pi * width**2 + 2 * width * sides.sum(axis=1)

        count = round_about(rim + GROWTH * (np.sqrt(inside) - 1)) + min(dates - 1, 2) * (
            inside + round_about(rim - 1)
        )
        return np.where((count < MOST_NEIGHBOURS) & (sides.max(axis=1) < WIDEST), count, np.inf)


class Kriging:
    """Tables of one covariance, for one stack."""

    def __init__(self, values: Floats, times: Floats, model: Covariance) -> None:
        self.values, self.times, self.model = values, times, model
        most = min(WIDEST + 2 * int(RIMS[-1] + GROWTH * WIDEST), max(*values.shape[1:], 16))
        dy, dx = np.mgrid[-most : most + 1, -most : most + 1]
        self.space = model.in_space(dy.ravel(), dx.ravel()).T.reshape(*dy.shape, -1).copy()

    def rim(self) -> float:
        """The narrowest that serves a lone gap about as well as the widest. Noise widens it."""
        side, date = 2 * int(RIMS[-1]) + 1, len(self.times) // 2
        window, weights, table = self._in_time(date)
        full = np.zeros((window.stop - window.start, side, side), np.float32)
        gap = np.array([[date - window.start, side // 2, side // 2]])
        full[tuple(gap[0])] = np.nan
        left = []
        for rim in RIMS:
            places = _neighbours(full, weights, gap, rim)[0]
            cross = _covariances(places, gap, self.space, table)[:, 0]
            matrix = _covariances(places, places, self.space, table) + 1e-9 * np.eye(len(places))
            left.append(self.model.variances.sum() - cross @ np.linalg.solve(matrix, cross))
        return next(
            rim for rim, error in zip(RIMS, left) if error <= left[-1] + SLACK * abs(left[-1])
        )

    def fill(self, holes: Holes, chosen: Ints, rim: float, filled: Floats) -> None:
        """Write the means of those holes, which share a date, into `filled`."""
        date = holes.cells[holes.starts[chosen[0]], 0]
        window, weights, table = self._in_time(date)
        runs = np.column_stack([holes.starts[chosen], holes.starts[chosen + 1]])
        _krige(
            self.values[window],
            weights,
            window.start,
            holes.cells,
            runs,
            rim,
            self.space,
            table,
            filled[date],
        )

    def _in_time(self, date: int) -> tuple[slice, Floats, Floats]:
        """The dates in reach, their shares in each mean, and (date, date, scale) correlations.

        The two means come last. Their shares are those by which fine detail is best predicted.
        """
        window = slice(max(date - REACH, 0), min(date + REACH + 1, len(self.times)))
        times, apart = self.times[window], np.abs(np.arange(window.start, window.stop) - date)
        table = self.model.in_time(np.subtract.outer(times, times).ravel())
        table = table.reshape(-1, len(times), len(times))
        detail = np.tensordot(self.model.variances / (1 + 4 * self.model.lengths**2) ** 2, table, 1)
        precision = np.linalg.solve(detail + 1e-3 * detail[0, 0] * np.eye(len(times)), apart == 0)
        shares = (np.maximum(-precision, 0) + 1e-4 * precision.max()) * np.array(
            [apart == 1, apart > 1]
        )
        shares /= shares.sum(axis=1, keepdims=True) + 1e-300
        mixing = np.vstack([np.eye(len(times)), shares])
        return window, shares, (mixing @ table @ mixing.T).transpose(1, 2, 0).copy()


@compiled
def _krige(
    values: Floats,
    shares: Floats,
    first: int,
    cells: Ints,
    runs: Ints,
    rim: float,
    space: Floats,
    time: Floats,
    image: Floats,
) -> None:
    # How far one date strays from the mean, which is in doubt by that if dates are missing.
    middle, doubt = len(space) // 2, 0.0
    for k in range(space.shape[2]):
        doubt += space[middle, middle, k] * (1 - time[-1, -1, k])
    for run in range(len(runs)):
        hole = cells[runs[run, 0] : runs[run, 1]].copy()
        for cell in range(len(hole)):
            hole[cell, 0] -= first
        places, known, missing = _neighbours(values, shares, hole, rim)
        if len(places) == 0:
            continue
        matrix = _covariances(places, places, space, time)
        for i in range(len(places)):
            matrix[i, i] += 1e-8 + doubt * missing[i]
        weights = _solve(np.linalg.cholesky(matrix), known)
        cross = _covariances(hole, places, space, time)
        for cell in range(len(hole)):
            image[hole[cell, 1], hole[cell, 2]] = np.dot(cross[cell], weights)


@compiled
def _neighbours(
    values: Floats, shares: Floats, hole: Ints, rim: float
) -> tuple[Ints, Floats, Floats]:
    """Their places, values and squared missing shares; none if most of the rim is unobserved."""
    dates, rows, columns = values.shape
    date, wider = hole[0, 0], rim + GROWTH * (np.sqrt(len(hole)) - 1)
    reach = int(wider)
    top, left, bottom, right = rows, columns, 0, 0
    for _, y, x in hole:
        top, bottom = min(top, max(y - reach, 0)), max(bottom, min(y + reach + 1, rows))
        left, right = min(left, max(x - reach, 0)), max(right, min(x + reach + 1, columns))
    squares = np.full((bottom - top, right - left), np.inf)
    for _, row, column in hole:
        for y in range(max(row - reach, 0), min(row + reach + 1, rows)):
            for x in range(max(column - reach, 0), min(column + reach + 1, columns)):
                square = (y - row) ** 2 + (x - column) ** 2
                squares[y - top, x - left] = min(squares[y - top, x - left], square)

    places = np.empty((4 * squares.size, 3), np.int64)
    known, missing = np.empty(len(places)), np.zeros(len(places))
    count, in_rim, seen_in_rim = 0, 0, 0
    for y in range(top, bottom):
        for x in range(left, right):
            square = squares[y - top, x - left]
            if square > wider**2:
                continue
            before, after, adjacent, near, beyond, far = -1, -1, 0.0, 0.0, 0.0, 0.0
            for other in range(dates if square <= (rim - 0.8) ** 2 else 0):
                value = values[other, y, x]
                if other != date and np.isfinite(value):
                    adjacent, near = adjacent + shares[0, other], near + shares[0, other] * value
                    beyond, far = beyond + shares[1, other], far + shares[1, other] * value
                    before = other if other < date else before
                    after = other if other > date and after < 0 else after
            own = date if np.isfinite(values[date, y, x]) else -1
            in_rim, seen_in_rim = in_rim + (square > 0), seen_in_rim + (own >= 0)
            if adjacent > 1 - 1e-9:
                before, after = dates, -1
            for other in (own, before, after, dates + 1 if beyond > 0.6 else -1):
                if other >= 0:
                    places[count, 0], places[count, 1], places[count, 2] = other, y, x
                    if other > dates:
                        known[count], missing[count] = far / beyond, (1 - beyond) ** 2
                    else:
                        known[count] = near if other == dates else values[other, y, x]
                    count += 1
    count *= 3 * seen_in_rim > in_rim
    return places[:count], known[:count], missing[:count]


@compiled(fastmath=True)
def _covariances(these: Ints, those: Ints, space: Floats, time: Floats) -> Floats:
    matrix, middle = np.empty((len(these), len(those))), len(space) // 2
    for i in range(len(these)):
        date, y, x = these[i, 0], these[i, 1] + middle, these[i, 2] + middle
        for j in range(len(those)):
            other, dy, dx = (
                np.uint64(those[j, 0]),
                np.uint64(y - those[j, 1]),
                np.uint64(x - those[j, 2]),
            )
            total = 0.0
            for k in range(space.shape[2]):
                total += space[dy, dx, k] * time[date, other, k]
            matrix[i, j] = total
    return matrix


@compiled
def _solve(lower: Floats, x: Floats) -> Floats:
    """(L L')^-1 x, in place."""
    for i in range(len(x)):
        for j in range(i):
            x[i] -= lower[i, j] * x[j]
        x[i] /= lower[i, i]
    for i in range(len(x) - 1, -1, -1):
        for j in range(i + 1, len(x)):
            x[i] -= lower[j, i] * x[j]
        x[i] /= lower[i, i]
    return x
