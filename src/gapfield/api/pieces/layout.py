"""How a stack is cut into overlapping pieces, and how their fills are joined.

Along each axis, piece i covers block i and the first cells of block i + 1, where the two fade into
one another. So a block is complete once its own piece and those before it are filled.
"""

import math
from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np

from gapfield.api.filling.globe import MARGIN
from gapfield.core.arrays import Floats, Ints
from gapfield.io.rasters.windows import Box
from gapfield.methods.contract import Seam

Index = tuple[int, ...]
NARROWEST, FEWEST_DATES = 96, 16  # of a piece, however little memory there is
ROUND = (2, 8, 8)  # blocks are multiples of these, so that a file's chunks can divide them


@dataclass(frozen=True)
class Axis:
    size: int
    step: int
    overlap: int
    period: int = 0  # of an axis that goes round the globe

    @classmethod
    def cut(cls, size: int, most: int, overlap: int, multiple: int, period: int = 0) -> Self:
        """Into as few pieces of about `most` cells as will do, all alike."""
        if size <= most:
            return cls(size, size, 0, period)
        overlap = max(min(overlap, most // 3), 1)
        count = math.ceil((size - overlap) / (most - overlap))
        return cls(size, multiple * math.ceil((size - overlap) / count / multiple), overlap, period)

    def __len__(self) -> int:
        return math.ceil((self.size - self.overlap) / self.step)

    def block(self, n: int) -> slice:
        return slice(n * self.step, self.size if n == len(self) - 1 else (n + 1) * self.step)

    def reach(self, n: int) -> range:
        """What the piece sees. The last is as long as the others, and a globe has no ends."""
        stop = min((n + 1) * self.step + self.overlap, self.size)
        start, margin = max(stop - self.step - self.overlap, 0), min(MARGIN, self.period // 2)
        return range(start - margin * (n == 0), stop + margin * (stop == self.size))

    def cells(self, n: int) -> Ints:
        cells = np.array(self.reach(n))
        return np.where((cells < 0) | (cells >= self.size), cells % (self.period or 1), cells)

    def runs(self, n: int) -> list[slice]:
        cells = self.cells(n)
        runs = np.split(cells, np.flatnonzero(np.diff(cells) != 1) + 1)
        return [slice(int(run[0]), int(run[-1]) + 1) for run in runs]

    def part(self, n: int, block: int) -> slice:
        """Where in piece n lie the cells that it gives to its own block, or to the next."""
        cells, origin = self.block(block), self.reach(n).start
        stop = cells.stop if block == n else cells.start + self.overlap
        return slice(cells.start - origin, stop - origin)

    def weights(self, n: int, block: int) -> Floats:
        """Of those cells. The weights that pieces give to a cell sum to one."""
        rising = np.sin(np.pi / 2 * (np.arange(self.overlap) + 0.5) / max(self.overlap, 1)) ** 2
        if block > n:
            return 1 - rising
        weights = np.ones(self.block(n).stop - self.block(n).start)
        weights[: self.overlap] = rising if n else 1
        return weights


@dataclass(frozen=True)
class Layout:
    axes: tuple[Axis, ...]  # time, y and x

    @classmethod
    def of(
        cls, shape: tuple[int, ...], cells: int, dates: int | None, margin: int, seam: Seam | None
    ) -> "Layout":
        """Pieces of about `cells`, which overlap by `dates` and `margin`, with least work twice.

        With no `dates`, every piece has all layers.
        """
        count, height, width = shape
        periods = [seam.period if seam and seam.axis == axis else 0 for axis in (-2, -1)]

        def with_dates(most: int) -> "Layout":
            time = Axis.cut(count, most, dates or 0, ROUND[0])
            area = max(cells // len(time.reach(0)), NARROWEST**2)
            y = Axis.cut(height, max(math.isqrt(area), area // width), margin, ROUND[1], periods[0])
            across = max(area // len(y.reach(0)), NARROWEST)
            return cls((time, y, Axis.cut(width, across, margin, ROUND[2], periods[1])))

        if dates is None:
            return with_dates(count)
        longest = min(count, max(cells // min(NARROWEST**2, height * width), FEWEST_DATES))
        shortest = min(longest, max(3 * dates, FEWEST_DATES))
        options = np.unique(np.geomspace(longest, shortest, 24).round().astype(int))[::-1]
        return min((with_dates(int(most)) for most in options), key=lambda layout: layout.work)

    @property
    def work(self) -> int:
        """The cells of all pieces together."""
        return math.prod(sum(len(a.reach(n)) for n in range(len(a))) for a in self.axes)

    @property
    def counts(self) -> tuple[int, ...]:
        return tuple(map(len, self.axes))

    def indexes(self) -> list[Index]:
        return list(product(*map(range, self.counts)))

    def block(self, index: Index) -> Box:
        return tuple(axis.block(n) for axis, n in zip(self.axes, index))

    def givers(self, block: Index) -> list[Index]:
        """The pieces that cover some of a block, its own first."""
        return list(product(*((n, n - 1) if n else (n,) for n in block)))

    def takers(self, piece: Index) -> list[Index]:
        """The blocks that a piece covers some of, its own first."""
        return list(product(*(range(n, min(n + 2, len(a))) for a, n in zip(self.axes, piece))))

    def part(self, piece: Index, block: Index) -> Box:
        return tuple(axis.part(n, b) for axis, n, b in zip(self.axes, piece, block))

    def weights(self, piece: Index, block: Index) -> Floats:
        each = (a.weights(n, b).astype(np.float32) for a, n, b in zip(self.axes, piece, block))
        by_time, by_y, by_x = np.ix_(*each)
        return by_time * by_y * by_x
