"""Gaps from pixels that have behaved alike on other dates, as those of one field or crop do.

Each image is a Gaussian process over its pixels. Its mean is what the other dates predict. Its
covariance comes from their departures from that mean, weighted toward dates that are near, or at
the same time of year, and clear:

    K(a, b) = F_a . F_b + likeness(|F_a - F_b|) + nearness(|a - b|) + level + contrast + noise.

The first term regresses the image on the others; the second borrows from similar pixels.
"""

from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np
from scipy.linalg import lapack

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.compiling import compiled
from gapfield.core.workers import Each, in_turn
from gapfield.methods.contract import Grid
from gapfield.methods.rasters.field.pyramid import depths, rough_fill
from gapfield.methods.rasters.field.tiling import windows
from gapfield.methods.rasters.seasons import YEAR

BLOCK, FADE = 20, 4  # cells: the side of a block of gaps, and its overlap with the next
REACH = 32  # cells round a block in which its neighbours lie
NEIGHBOURS, OTHERS = 256, 64  # pixels and dates that speak for a block
RECORD = 800  # the most dates that are compared
# The numbers in this file were chosen on Landsat scenes and masks other than the benchmark's, and
# on synthetic vegetation. Those of K are in units of the features' variance.
LIKENESS, NEARNESS, LEVEL, CONTRAST, NOISE = map(np.float32, [0.66, 0.22, 2.2, 0.05, 0.03])
LIKE_WITHIN, NEAR_WITHIN = np.float32(75), np.float32(3)  # cells


def refine(data: Grid, first: Floats, each: Each = in_turn, cells: Bools | None = None) -> Floats:
    """Improve on a first fill, at `cells` or at every wanted gap. Empty images stay as they are."""
    cells = data.wanted if cells is None else cells
    value, observed = first.copy(), data.observed
    shown = np.flatnonzero(observed.any(axis=(1, 2)))
    for dates in np.array_split(shown, -(-len(shown) // RECORD)):
        if len(dates) > 2:
            record = Record.of(first[dates], observed[dates], data.hours[dates])

            def redraw(index: int, record: Record = record, dates: Ints = dates) -> None:
                gaps = cells[dates[index]]
                value[dates[index]][gaps] = record.image(index, gaps)[gaps]

            each(redraw, np.flatnonzero(cells[dates].any(axis=(1, 2))).tolist(), "Images")
    return value


@dataclass(frozen=True)
class Record:
    """Complete images, and what each has to say about every other."""

    images: Floats  # less their levels, over the unit
    observed: Bools
    levels: Floats
    unit: float
    expected: Floats  # each image as the others predict it, in the same terms
    weights: Floats  # (date, date): of the others in each image's covariance

    @classmethod
    def of(cls, first: Floats, observed: Bools, hours: Floats) -> Self:
        first, used = np.where(np.isinf(first), np.nan, first), observed.any(axis=0)
        levels = np.nanmean(first[:, used], axis=1, dtype=float)
        images = first - levels[:, None, None].astype(first.dtype)
        unit = float(np.nanstd(images[:, used])) or 1.0
        images = rough_fill((images / unit).astype(np.float32))

        lags, steps = np.abs(hours[:, None] - hours), np.abs(np.diff(hours))
        apart = lags / (np.median(steps[steps > 0]) if steps.any() else 1)
        off_season = 2 * np.sin(np.pi * lags / YEAR) ** 2
        in_time = 1 + np.exp(-4 * off_season) + 5 * np.exp(-apart / 5)
        counts = observed.sum(axis=(1, 2))
        clear, oddness = counts / used.sum(), np.ones(len(hours))
        for _ in range(2):  # haze, snow and missed clouds show as images that are hard to predict
            precision = np.linalg.inv(in_time + np.diag(0.5 * oddness / clear**2))
            kriging = np.eye(len(hours)) - precision / precision.diagonal()[:, None]
            expected = np.tensordot(kriging.astype(np.float32), images, 1)
            misfit = (np.square(images - expected) * observed).sum(axis=(1, 2)) / counts + 1e-9
            oddness = np.maximum(misfit / np.median(misfit), 0.5)
        expected += ((kriging @ (levels - levels.mean()) + levels.mean() - levels) / unit)[
            :, None, None
        ]
        weights = 0.06 + np.exp(-10 * off_season) + 6 * np.exp(-apart / 24)
        weights *= clear**4 / oddness * (1 - np.eye(len(hours)))
        return cls(images, observed, levels, unit, expected, weights)

    def image(self, date: int, gaps: Bools) -> Floats:
        """That date's estimate, at those gaps."""
        others = np.argsort(-self.weights[date], kind="stable")[: min(OTHERS, len(self.images) - 1)]
        shares = np.sqrt(self.weights[date, others] / self.weights[date, others].sum()).astype(
            np.float32
        )
        expected, total = self.expected[date], np.zeros(gaps.shape)
        for (rows, by_row), (columns, by_column) in product(
            *(windows(n, BLOCK, FADE) for n in gaps.shape)
        ):
            y, x = np.nonzero(gaps[rows, columns])
            if not len(y):
                continue
            fade, y, x = by_row[y] * by_column[x], y + rows.start, x + columns.start
            v, u = neighbours(self.observed[date], y, x)
            estimate = self.images[date, y, x]
            if len(v):
                places = np.array([np.append(v, y), np.append(u, x)])
                flat = places[0] * gaps.shape[1] + places[1]
                mean = expected.take(flat)
                histories = self.images.take(others[:, None] * gaps.size + flat)
                estimate = krige(histories, shares, mean, places, self.images[date, v, u])
            total[y, x] += fade * estimate
        return self.levels[date] + self.unit * total


def neighbours(observed: Bools, y: Ints, x: Ints) -> tuple[Ints, Ints]:
    """Observed cells for those gaps: most that are close, and ever fewer further off."""
    top, left = max(y.min() - REACH, 0), max(x.min() - REACH, 0)
    v, u = np.nonzero(observed[top : y.max() + REACH + 1, left : x.max() + REACH + 1])
    count = min(NEIGHBOURS, 100 + 6 * len(y))
    if len(v) > count:
        gaps = np.zeros((1, y.max() + REACH + 1 - top, x.max() + REACH + 1 - left), bool)
        gaps[0, y - top, x - left] = True
        distance = depths(~gaps)[0, v, u]
        # The lot is fixed by position, so that adjoining blocks draw much the same cells.
        lot = ((v + top) * 0.7548776662 + (u + left) * 0.5698402910) % 1
        kept = np.sort(np.argpartition((0.05 + lot) * (3 + distance) ** 2, count)[:count])
        v, u = v[kept], u[kept]
    return v + top, u + left


def krige(histories: Floats, shares: Floats, mean: Floats, places: Ints, known: Floats) -> Floats:
    """The conditional mean of the later pixels, given the values of the first."""
    count, shape = len(known), mean - mean.mean()
    features = histories - mean
    features -= features.mean(axis=1, keepdims=True)
    features *= shares[:, None]
    features /= np.sqrt(np.vdot(features, features) / len(mean)) + 1e-12
    matrix = features.T @ features[:, :count]
    _covariances(
        matrix,
        np.square(features).sum(axis=0),
        shape / (shape.std() + 1e-12),
        places.astype(np.float32),
    )
    matrix[range(count), range(count)] += NOISE
    weights = lapack.sposv(matrix[:count], known - mean[:count], lower=True)[1]
    return mean[count:] + matrix[count:] @ weights


@compiled(fastmath=True, error_model="numpy")
def _covariances(products: Floats, squares: Floats, shape: Floats, places: Floats) -> None:
    """Turn the features' inner products into covariances, in place."""
    for a in range(len(products)):
        for b in range(products.shape[1]):
            inner = products[a, b]
            far = np.sqrt((places[0, a] - places[0, b]) ** 2 + (places[1, a] - places[1, b]) ** 2)
            unlike = np.sqrt(
                abs(squares[a] + squares[b] - inner - inner + CONTRAST * (shape[a] - shape[b]) ** 2)
            )
            products[a, b] = (
                inner
                + LIKENESS * _fading(unlike + far / LIKE_WITHIN)
                + NEARNESS * _fading(far / NEAR_WITHIN)
                + LEVEL
                + CONTRAST * shape[a] * shape[b]
            )


@compiled(fastmath=True, error_model="numpy", inline="always")
def _fading(distance: np.float32) -> np.float32:
    """A correlation much like exp(-distance), but quick to compute."""
    root = np.float32(1) / (np.float32(1) + np.float32(0.25) * distance)
    return (root * root) * (root * root)
