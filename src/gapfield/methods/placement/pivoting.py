"""Greedy choice of rows, without touching every row at every step.

A row x scores x' W x, where W starts as the identity. Taking the best row changes W to W - d d':

    d = W x / sqrt(noise + x' W x)

With noise 0 this is pivoted QR; with noise 1 it is the greedy growth of a determinant. Either
way each score falls by (x . d)^2 and never rises, which allows three economies.

1. A shortlist of the best rows can be pivoted alone, for as long as its winner beats the last
   known score of every row outside. The others then catch up in one matrix product. Shortlists
   have shortlists of their own, down to one that fits in the processor's cache.
2. Scores are tracked in single precision, as ceilings with room for its error. The few rows
   that might be the best are scored again in double precision, and that decides.
3. With noise 0, most rows cannot win until about half are chosen. They then catch up by projection
   on the dimensions that are left, which costs less and makes every row shorter from there on.

Threads share out runs of rows. BLAS's own would meet at each of a thousand small products, and
all would wait whenever the system held up one.
"""

from collections.abc import Callable
from contextlib import nullcontext

import numpy as np

from gapfield.core.arrays import Floats, Ints
from gapfield.core.pod import site_blocks
from gapfield.core.workers import Each, in_turn, workers

_SHRINK = 10  # a shortlist holds one in this many of its parent's rows
_SHORTEST = 1500  # rows that need no shortlist
_SLACK = 1e-4  # of a row's first score: some hundreds of times the error of single precision
_ASLEEP = 0.65  # the share of rows, the lowest, that wait for the second stage
_RUN = 2048  # rows that a thread takes at a time
_THREADED = 2**21  # numbers, for threads to be worth starting


def pivot(
    rows: Floats,
    count: int,
    *,
    axes: Floats | None = None,
    noise: float = 0,
    taken: Ints | None = None,
) -> Ints:
    """The first `count` choices among `rows @ axes`, passing over those already `taken`."""
    with workers() if rows.size > _THREADED else nullcontext(in_turn) as each:
        search = _Search(rows, count, axes, noise, each)
        scores = np.empty(len(rows))

        def score(part: slice) -> None:
            block = search.exact(part)
            scores[part] = np.einsum("ij,ij->i", block, block)

        search.in_runs(score, len(rows))
        search.slack = _SLACK * scores
        if taken is not None:
            scores[taken] = -np.inf
        search.in_stages(scores + search.slack)
    return np.array(search.chosen)


class _Search:
    slack: Floats

    def __init__(
        self, rows: Floats, count: int, axes: Floats | None, noise: float, each: Each
    ) -> None:
        self.rows, self.count, self.axes, self.noise = rows, count, axes, noise
        self.each = each
        self.chosen: list[int] = []
        self.directions = np.empty((count, rows.shape[1]))
        self.basis: Floats | None = None  # of the rough rows, once they are projected

    def in_runs(self, work: Callable[[slice], None], size: int) -> None:
        runs = site_blocks(size, _RUN)
        (self.each if len(runs) > 1 else in_turn)(work, runs, "Sites")

    def in_stages(self, ceilings: Floats) -> None:
        every = np.arange(len(ceilings))
        if self.noise == 0 and len(every) > _SHORTEST:
            outside = np.quantile(ceilings, _ASLEEP, method="lower")
            if (awake := np.flatnonzero(ceilings > outside)).size:
                self.among(awake, self.rough(awake), ceilings[awake], outside)
            if len(self.chosen) == self.count:
                return
        if not self.chosen:
            return self.among(every, self.rough(every), ceilings, -np.inf)
        done = len(self.chosen)
        self.basis = np.linalg.qr(self.directions[:done].T, mode="complete")[0][:, done:]
        rough = self.rough(every)
        ceilings = np.where(
            ceilings < 0, ceilings, np.einsum("ij,ij->i", rough, rough) + self.slack
        )
        ceilings[self.chosen] = -np.inf
        self.among(every, rough, ceilings, -np.inf)

    def rough(self, sites: Ints) -> Floats:
        basis = None if self.basis is None else self.basis.astype(np.float32)
        rough = np.empty((len(sites), (self.rows if basis is None else basis).shape[1]), np.float32)

        def convert(part: slice) -> None:
            block = self.exact(part if len(sites) == len(self.rows) else sites[part])
            if basis is None:
                rough[part] = block
            else:
                np.matmul(block.astype(np.float32), basis, out=rough[part])

        self.in_runs(convert, len(sites))
        return rough

    def exact(self, sites: Ints | slice) -> Floats:
        rows = np.asarray(self.rows[sites], float)
        return rows if self.axes is None else rows @ self.axes

    def among(self, sites: Ints, rough: Floats, ceilings: Floats, rival: float) -> None:
        """Choose from these sites (ascending) until one outside, at most `rival`, might win."""
        while True:
            start = len(self.chosen)
            if len(sites) > _SHORTEST:
                cut = len(sites) - len(sites) // _SHRINK
                outside = max(rival, np.partition(ceilings, cut)[cut])
                if (short := np.flatnonzero(ceilings > outside)).size:
                    self.among(sites[short], rough[short], ceilings[short], outside)
            if len(self.chosen) == start:
                surely = (ceilings - 2 * self.slack[sites]).max()
                if surely <= rival:
                    return
                self.take_best(sites[ceilings >= surely])
            if len(self.chosen) == self.count:
                return
            self.catch_up(rough, ceilings, start)
            ceilings[np.searchsorted(sites, self.chosen[start:])] = -np.inf

    def catch_up(self, rough: Floats, ceilings: Floats, start: int) -> None:
        directions = self.directions[start : len(self.chosen)]
        directions = directions if self.basis is None else directions @ self.basis
        columns = directions.astype(np.float32).T

        def lower(part: slice) -> None:
            falls = rough[part] @ columns
            ceilings[part] -= np.einsum("ij,ij->i", falls, falls)

        self.in_runs(lower, len(rough))

    def take_best(self, contenders: Ints) -> None:
        rows, earlier = self.exact(contenders), self.directions[: len(self.chosen)]
        along = rows @ earlier.T
        scores = np.square(rows).sum(axis=1) - np.square(along).sum(axis=1)
        best = scores.argmax()
        direction = rows[best] - along[best] @ earlier
        length = self.noise + scores[best]  # nothing is left of a row if the modes are dependent
        self.directions[len(self.chosen)] = direction / np.sqrt(length) if length > 0 else 0
        self.chosen.append(int(contenders[best]))
