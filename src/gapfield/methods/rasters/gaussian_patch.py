"""Small holes in texture, from a Gaussian model of the patches round about.

A hole m and the ring o round it form a patch. Every shifted copy of that window nearby is a
sample, weighted by how near it lies and how much it looks like the patch. Then

    x_m = mu_m + C_mo (C_oo + ridge)^-1 (x_o - mu_o),

with the weighted mean mu and covariance C. The samples already run along edges and stripes, so
nothing needs turning. Each quarter of a hole has its own weights, and a second pass can also
compare the samples with the first pass's estimate. Wide gaps keep the values of `gmrf`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage
from threadpoolctl import threadpool_limits

from gapfield.core.arrays import Bools, Floats
from gapfield.core.errors import InputError
from gapfield.core.progress import track
from gapfield.methods.contract import Estimate, Grid
from gapfield.methods.rasters import gmrf
from gapfield.methods.rasters.field.pyramid import depths

WIDEST = 21  # cells: a hole thicker than this holds more than its ring can tell
RING = 2
SAMPLES, FEWEST_SAMPLES = 2000, 50
SHARPNESS = 3.0  # a sample's weight falls as this power of its mean squared mismatch
RIDGE = 25.0  # times the ring's variance, over the effective number of samples
TRUST = 0.5  # in an estimated cell, beside an observed one, when patches are compared


@dataclass(frozen=True)
class Piece:
    """A hole, or a stretch of a long thin one."""

    date: int
    rows: slice
    columns: slice
    cells: Bools  # within those rows and columns

    @property
    def cost(self) -> int:
        """Roughly in microseconds."""
        height, width = self.cells.shape
        return 1000 + (height + 2 * RING) * (width + 2 * RING) * (height + width) * 12


def fill(data: Grid, *, passes: int = 2, seed: int = 0) -> Estimate:
    if passes < 1:
        raise InputError(f"passes is {passes}; give 1 or more")
    pieces = list(small_holes(data))
    value = redraw(gmrf.fill(data, seed=seed).value, data.observed, pieces, passes)
    by_patch = sum(int(piece.cells.sum()) for piece in pieces)
    chosen = {"cells_by_patch": by_patch, "cells_by_gmrf": int(data.wanted.sum()) - by_patch}
    return Estimate(value, chosen=chosen)


def small_holes(data: Grid) -> Iterator[Piece]:
    depth = depths(~data.observed)
    for date, wanted in enumerate(data.wanted):
        labels, _ = ndimage.label(wanted)
        for label, box in enumerate(ndimage.find_objects(labels), start=1):
            deepest = depth[date][box][labels[box] == label].max()
            if 2 * deepest - 1 > WIDEST:
                continue
            side = int(np.clip(3 * deepest, 8, WIDEST))
            for rows, columns in product(*(_split(run, side) for run in box)):
                cells = labels[rows, columns] == label
                if cells.any():
                    yield Piece(date, rows, columns, cells)


def redraw(first: Floats, observed: Bools, pieces: Sequence[Piece], passes: int = 2) -> Floats:
    """A copy of a first fill, with those pieces estimated again from patches."""
    filled = first.copy()
    with threadpool_limits(1):
        for turn, piece in track(list(product(range(passes), pieces)), "Holes"):
            image = filled[piece.date]
            estimate = estimate_piece(image, observed[piece.date], piece, TRUST if turn else 0)
            image[piece.rows, piece.columns][piece.cells] = estimate
    return filled


def estimate_piece(image: Floats, observed: Bools, piece: Piece, trust: float) -> Floats:
    box = (piece.rows, piece.columns)
    window = _widen(box, RING, image.shape)
    hole: Bools = np.zeros(image[window].shape, bool)
    hole[_within(box, window)] = piece.cells
    ring = observed[window]
    reach = 12 + 2 * max(piece.cells.shape)
    nearest = 1 if hole.sum() < 9 else 3  # a copy any nearer would hold little but the hole itself
    samples, remoteness = nearby_patches(image, observed, window, reach, nearest)
    if len(samples) < FEWEST_SAMPLES or not ring.any():
        return image[window][hole]

    # Patches are compared and modelled as departures from the level of their rings.
    level = image[window][ring].mean()
    unit = max(samples.max() - samples.min(), np.finfo(np.float32).tiny)
    samples = ((samples - level) / unit).astype(np.float32)
    patch = np.nan_to_num((image[window] - level) / unit).astype(np.float32).ravel()
    distance = ndimage.distance_transform_edt(~hole)[ring]
    ring, hole = ring.ravel(), hole.ravel()
    levels = samples @ (ring / ring.sum()).astype(np.float32)
    samples -= levels[:, None]

    foci = quarters(box, window)
    attention = (foci * np.where(ring, 1, trust * hole)).astype(np.float32)
    mismatch = attention @ np.square(samples - patch).T / attention.sum(axis=1, keepdims=True)
    scores = -SHARPNESS * np.log(mismatch + 0.1 * levels**2 + 1e-8) - remoteness
    rings, holes = samples[:, ring], samples[:, hole]
    estimates = [
        regress(rings, holes, patch[ring], score, distance**2 / (focus[ring] + 0.05))
        for score, focus in zip(scores, foci)
    ]
    return level + unit * np.average(estimates, axis=0, weights=foci[:, hole])


def nearby_patches(
    image: Floats, observed: Bools, window: tuple[slice, ...], reach: int, nearest: int
) -> tuple[Floats, Floats]:
    """Shifted copies of the window as rows, and how much each is marked down whatever its look."""
    region = _widen(window, reach, image.shape)
    shape = image[window].shape
    patches = sliding_window_view(image[region], shape)
    dy, dx = (
        shift - own.start
        for shift, own in zip(np.indices(patches.shape[:2]), _within(window, region))
    )
    whole = _window_means(~np.isfinite(image[region]), shape) == 0
    usable = whole & (np.maximum(abs(dy), abs(dx)) >= nearest)
    remoteness = (dy**2 + dx**2) / (2 * (0.8 * reach) ** 2)
    remoteness += 2 * _window_means(~observed[region], shape)
    return patches[usable].reshape(-1, shape[0] * shape[1]), remoteness[usable]


def quarters(box: tuple[slice, ...], window: tuple[slice, ...]) -> Floats:
    """Bell-shaped weights over the window, a row for each part of the hole."""
    bells = []
    for run, frame in zip(box, window):
        size = run.stop - run.start
        position = np.arange(frame.start, frame.stop) - (run.start + run.stop - 1) / 2
        centres = np.array([-1 / 3, 1 / 3] if size > 5 else [0]) * size
        bells.append(np.exp(-0.5 * ((position - centres[:, None]) / max(0.4 * size, 3)) ** 2))
    return np.array([np.outer(down, across).ravel() for down, across in product(*bells)])


def regress(rings: Floats, holes: Floats, ring: Floats, scores: Floats, doubt: Floats) -> Floats:
    """The conditional mean of the hole; `doubt` scales the ridge on each cell of the ring."""
    best = np.argsort(-scores, kind="stable")[:SAMPLES]
    # The cap keeps a few near twins from taking all the weight.
    weights = np.exp(np.clip(scores[best] - scores[best[20]], -20, 1)).astype(np.float32)
    weights /= weights.sum()
    rings, centre = rings[best], weights @ rings[best]
    rings -= centre
    weighted = rings.T * weights
    covariance = (weighted @ rings).astype(float)
    ridge = RIDGE * (weights @ weights) * covariance.diagonal().mean() + 1e-10
    pull = np.linalg.solve(covariance + np.diag(ridge * doubt), ring - centre)
    return (weights + pull.astype(np.float32) @ weighted) @ holes[best]


def _split(run: slice, side: int) -> list[slice]:
    edges = np.linspace(run.start, run.stop, 1 - (run.start - run.stop) // side).astype(int)
    return [slice(*ends) for ends in pairwise(edges)]


def _widen(box: tuple[slice, ...], by: int, shape: tuple[int, ...]) -> tuple[slice, ...]:
    return tuple(slice(max(r.start - by, 0), min(r.stop + by, n)) for r, n in zip(box, shape))


def _within(box: tuple[slice, ...], frame: tuple[slice, ...]) -> tuple[slice, ...]:
    return tuple(slice(r.start - f.start, r.stop - f.start) for r, f in zip(box, frame))


def _window_means(marked: Bools, shape: tuple[int, ...]) -> Floats:
    down = sliding_window_view(marked, shape[0], axis=0).mean(axis=-1)
    return sliding_window_view(down, shape[1], axis=1).mean(axis=-1)
