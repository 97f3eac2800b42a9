"""The conditional mean of the gaps m given the observed cells o, by conjugate gradients:

    Q_mm x_m = -Q_mo x_o,    Q = C^-1.

The stack is padded with further gaps into a torus, where Q is diagonal after a Fourier transform
in space and a change of basis in time. The preconditioner imitates the covariance that remains
once the observed cells are known: each scale acts only where the gap is deep enough to hold it,
and on a grid no finer than it needs. That takes 10 to 40 steps where the plain circulant
preconditioner takes over 100. A very smooth field with next to no noise still takes hundreds.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy import fft, ndimage

from gapfield.core.arrays import Bools, Floats
from gapfield.methods.rasters.field.covariance import OFFSET, Covariance
from gapfield.methods.rasters.field.pyramid import depths, rough_fill

Operator = Callable[[Floats], Floats]

# The mean square of the last third of the way, as a share of the fill's expected squared error.
# One image is cheap, and often one wide cloud holds most of its error.
TOLERANCE, IMAGE_TOLERANCE = 0.007, 0.002
# While the start's kinks are smoothed out, a very smooth field hardly moves, though it is far off.
# So the error's energy x'Qx must be small too: a draw from the field has 1 for each gap.
ENERGY = 0.01
# Only such fields reach the cap, which is the higher for a small torus.
LEAST_CAP, MOST_CAP, CAP_IN_CELLS = 200, 1000, 50_000_000
COARSEST = 8  # cells to a step of the coarsest grid
ROOM = 0.35  # the depth, in lengths, from which a scale acts
COUPLING = 0.3  # observed dates pin a gap too, so the preconditioner keeps this power of it in time
BAND_CONTRAST = 40.0


def conditional_mean(
    values: Floats,
    times: Floats,
    model: Covariance,
    tolerance: float | None = None,
    wanted: Bools | None = None,
) -> Floats:
    """The (time, y, x) stack with its gaps filled; the field's mean is zero."""
    dates, rows, columns = values.shape
    gaps = np.isnan(values)
    if gaps.all() or not gaps.any():
        return np.nan_to_num(values)
    # Opposite edges must lie further apart than a gap is deep, or than the field reaches.
    # In a stack, other dates hold the edges in place.
    reach = min(depths(gaps).max(), model.lengths[-2], max(rows, columns) / 5)
    margin = int(12 + 3 * reach if dates == 1 else max(9, 6 + 0.7 * reach))
    shape = tuple(
        COARSEST * fft.next_fast_len(-(-(n + margin) // COARSEST), real=True)
        for n in (rows, columns)
    )
    torus = np.full((dates, *shape), np.nan, np.float32)
    torus[:, :rows, :columns] = values
    free = np.isnan(torus)
    depth = depths(np.pad(free, [(0, 0), (0, 4), (0, 4)], "wrap"))[:, :-4, :-4]

    basis, strengths = modes_in_time(times, model)
    spectra = model.spectra(shape).astype(np.float32)
    precision = 1 / np.tensordot(strengths, spectra, 1)
    loosened = strengths**COUPLING / np.mean(1 / strengths, axis=0) ** (1 - COUPLING)
    fine, *broad = bands_of_scales(model, depth.max())
    fine_gains = np.tensordot(loosened[:, fine], spectra[fine], 1)
    bands = [Band.of(model.lengths[k[0]], loosened[:, k], spectra[k], depth) for k in broad]

    def gradient(x: Floats) -> Floats:
        return free * _cells(_filter(fft.rfft2(x), precision, basis))

    def precondition(residual: Floats) -> Floats:
        waves = fft.rfft2(residual)
        spread = _filter(waves, fine_gains, basis)
        for band in bands:
            band.add(waves, basis, spread)
        return free * _cells(spread)

    watched = np.zeros_like(free)
    watched[:, :rows, :columns] = gaps if wanted is None else wanted
    cells = np.flatnonzero(watched)
    cells = cells[:: 1 + len(cells) // 20_000]
    tolerance = tolerance or (IMAGE_TOLERANCE if dates == 1 else TOLERANCE)
    enough = tolerance * expected_error(model, depth.take(cells), np.mean(1 / strengths, axis=0))
    solution = first_guess(torus)
    del torus, depth, watched
    path = [solution.take(cells)]
    cap = min(LEAST_CAP + CAP_IN_CELLS // free.size, MOST_CAP)
    calm = ENERGY * np.count_nonzero(free)
    for energy in islice(conjugate_gradients(gradient, precondition, solution), cap):
        path.append(solution.take(cells))
        # Single steps can be short while the goal is far; the last third of the way cannot.
        moved = np.square(path[-1] - path[max(len(path) - 1 - max(4, len(path) // 3), 0)]).mean()
        if len(path) > 5 and moved < enough and energy < calm:
            break
    return solution[:, :rows, :columns]


def modes_in_time(times: Floats, model: Covariance) -> tuple[Floats, Floats]:
    """One basis that nearly diagonalises every scale's correlation, and (mode, scale) variances."""
    lags = np.abs(times[:, None] - times)
    basis = np.linalg.eigh(10 + np.exp(-lags / 3))[1]
    correlations = model.in_time(lags.ravel()).reshape(-1, *lags.shape)
    strengths = np.einsum("tj,ktj->jk", basis, correlations @ basis)
    return basis.astype(np.float32), np.maximum(strengths, 1e-4).astype(np.float32)


def bands_of_scales(model: Covariance, deepest: float) -> list[list[int]]:
    """Runs of scales that can share one taper, leaving out those too long for any gap."""
    bands = [[0, 1]]
    for k in range(2, np.searchsorted(model.lengths, 2 * deepest)):
        first = max(bands[-1][0], 2)
        contrast = model.variances[k] / model.variances[:first].sum()
        contrast *= (model.lengths[k] / model.lengths[first - 1]) ** 2
        if contrast > BAND_CONTRAST or model.lengths[k] == OFFSET:
            bands.append([])
        bands[-1].append(k)
    return bands


def expected_error(model: Covariance, depth: Floats, pinning: Floats) -> float:
    """A low guess at the fill's mean squared error: as if all other dates were observed."""
    loose = 1 - np.exp(-np.minimum(np.square(depth[:, None] / model.lengths), 60))
    return float(loose.mean(axis=0) @ (model.variances / pinning))


def first_guess(torus: Floats) -> Floats:
    """The usual image, plus each date's departure from it, carried into the gaps."""
    if len(torus) == 1:
        return rough_fill(torus, "wrap")
    seen = np.isfinite(torus)
    known = np.where(seen, torus, 0)
    levels = known.sum(axis=(1, 2)) / np.maximum(seen.sum(axis=(1, 2)), 1).astype(np.float32)
    counts = seen.sum(axis=0).astype(np.float32)
    usual = (known.sum(axis=0) - np.tensordot(levels, seen, 1)) / np.where(counts, counts, np.nan)
    usual = rough_fill(usual[None], "wrap")
    return np.where(seen, torus, usual + rough_fill(torus - usual, "wrap"))


@dataclass(frozen=True)
class Band:
    """Some scales' part of the preconditioner, on a grid that keeps only the long waves."""

    taper: Floats  # rises smoothly from zero at the observed cells to one where the scale has room
    gains: Floats

    @classmethod
    def of(cls, length: float, strengths: Floats, spectra: Floats, depth: Floats) -> "Band":
        stride = int(np.clip(2 ** np.floor(np.log2(length / 1.19)), 1, COARSEST))
        deep = np.clip((depth[:, ::stride, ::stride] - ROOM * length) / stride + 0.5, 0, 1)
        blur = ROOM * length / stride
        waves = ndimage.fourier_gaussian(
            fft.rfft2(deep.astype(np.float32)), (0, blur, blur), deep.shape[2]
        )
        taper = np.square(np.square(fft.irfft2(waves, deep.shape[1:]).round(3)))
        gains = np.tensordot(strengths, _long_waves(spectra, *deep.shape[1:]), 1)
        return cls(taper, gains)

    def add(self, waves: Floats, basis: Floats, total: Floats) -> None:
        shape = self.taper.shape[1:]
        tapered = fft.rfft2(self.taper * fft.irfft2(_long_waves(waves, *shape), shape))
        spread = fft.irfft2(_filter(tapered, self.gains, basis), shape, overwrite_x=True)
        part = fft.rfft2(self.taper * spread)
        up, down, across = (shape[0] + 1) // 2, (shape[0] - 1) // 2, (shape[1] + 1) // 2
        total[:, :up, :across] += part[:, :up, :across]
        total[:, total.shape[1] - down :, :across] += part[:, shape[0] - down :, :across]


def conjugate_gradients(gradient: Operator, precondition: Operator, x: Floats) -> Iterator[float]:
    """Move `x`, in place, toward where the linear function `gradient` vanishes, step by step.

    Each step yields about the energy that the error had before it.
    """
    residual = -gradient(x)
    direction, before = np.zeros_like(x), 1.0
    while (size := float(np.vdot(residual, guess := precondition(residual)))) > 1e-12:
        direction *= size / before
        direction += guess
        change = gradient(direction)
        length = size / float(np.vdot(direction, change))
        residual -= np.multiply(change, length, out=change)
        x += np.multiply(direction, length, out=change)
        before = size
        yield size


def _long_waves(waves: Floats, rows: int, columns: int) -> Floats:
    """Those that a grid of that shape holds, laid out as by its `rfft2`, less the very shortest."""
    up, down, across = (rows + 1) // 2, (rows - 1) // 2, (columns + 1) // 2
    kept = np.zeros((len(waves), rows, columns // 2 + 1), waves.dtype)
    kept[:, :up, :across] = waves[:, :up, :across]
    kept[:, rows - down :, :across] = waves[:, waves.shape[1] - down :, :across]
    return kept


def _filter(waves: Floats, gains: Floats, basis: Floats) -> Floats:
    """Multiplication by the matrix that has these eigenvalues."""
    if len(waves) == 1:
        return waves * gains
    modes = basis.T @ waves.reshape(len(waves), -1).view(np.float32)
    modes.view(np.complex64)[:] *= gains.reshape(len(waves), -1)
    return (basis @ modes).view(np.complex64).reshape(waves.shape)


def _cells(waves: Floats) -> Floats:
    return fft.irfft2(waves, overwrite_x=True)
