"""The conditional mean of the gaps m given the observed cells o, by conjugate gradients:

    Q_mm x_m = -Q_mo x_o,    Q = C^-1.

The stack is padded with further gaps into a torus, where Q is diagonal after a Fourier transform
in space and a change of basis in time. The preconditioner imitates the covariance that remains
once the observed cells are known: each band of scales acts only where the gap is deep enough to
hold it. That takes some 20 steps where the plain circulant preconditioner takes over 100.
"""

from collections.abc import Callable

import numpy as np
from scipy import fft, ndimage

from gapfield.core.arrays import Floats
from gapfield.methods.rasters.field.covariance import OFFSET, Covariance
from gapfield.methods.rasters.field.pyramid import depths, rough_fill

Operator = Callable[[Floats], Floats]

TOLERANCE = 1e-5  # squared error left in the mean, as a share of the conditional variance
BAND_CONTRAST = 60.0


def conditional_mean(
    values: Floats, times: Floats, model: Covariance, tolerance: float = TOLERANCE
) -> Floats:
    """The (time, y, x) stack with its gaps filled; the field's mean is zero."""
    _, rows, columns = values.shape
    gaps = np.isnan(values)
    if gaps.all() or not gaps.any():
        return np.nan_to_num(values)
    # Opposite edges must lie further apart than a gap is deep, or than the field reaches.
    reach = min(depths(gaps).max(), model.lengths[-2], max(rows, columns) / 5)
    margin = int(12 + 3 * reach)
    height, width = (fft.next_fast_len(n + margin, real=True) for n in (rows, columns))
    torus = np.full((len(values), height, width), np.nan, np.float32)
    torus[:, :rows, :columns] = values
    free = np.isnan(torus)

    basis, strengths = modes_in_time(times, model)
    spectra = model.spectra((height, width))
    precision = _filter(1 / np.tensordot(strengths, spectra, 1), basis)
    wrapped = np.pad(free, [(0, 0), (margin, margin), (margin, margin)], "wrap")
    depth = depths(wrapped)[:, margin:-margin, margin:-margin]
    # Observed dates pin a gap too, so the preconditioner keeps only half the coupling in time.
    loosened = np.sqrt(strengths / np.mean(1 / strengths, axis=0))
    bands = [
        (
            free * _taper(depth, float(model.lengths[band[0]])) if band[0] else free,
            _filter(np.tensordot(loosened[:, band], spectra[band], 1), basis),
        )
        for band in bands_of_scales(model, depth.max())
    ]
    solution = conjugate_gradients(
        lambda x: free * precision(x),
        lambda r: np.add.reduce([taper * spread(taper * r) for taper, spread in bands]),
        rough_fill(torus, "wrap"),
        enough=tolerance * free.sum(),
        steps=min(80 + 5_000_000 // free.size, 300),
    )
    return solution[:, :rows, :columns]


def modes_in_time(times: Floats, model: Covariance) -> tuple[Floats, Floats]:
    """One basis that nearly diagonalises every scale's correlation, and (mode, scale) variances."""
    lags = np.abs(times[:, None] - times)
    basis = np.linalg.eigh(10 + np.exp(-lags / 3))[1]
    correlations = model.in_time(lags.ravel()).reshape(-1, *lags.shape)
    strengths = np.einsum("tj,ktj->jk", basis, correlations @ basis)
    return basis.astype(np.float32), np.maximum(strengths, 1e-4)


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


def conjugate_gradients(
    gradient: Operator, precondition: Operator, x: Floats, enough: float, steps: int
) -> Floats:
    """Descend from `x` to where the linear function `gradient` vanishes."""
    residual = -gradient(x)
    direction, before = np.zeros_like(x), 1.0
    for _ in range(steps):
        guess = precondition(residual)
        size = float(np.vdot(residual, guess))
        if size <= enough:
            break
        direction = guess + size / before * direction
        change = gradient(direction)
        step = size / float(np.vdot(direction, change))
        x += step * direction
        residual -= step * change
        before = size
    return x


def _taper(depth: Floats, length: float) -> Floats:
    """Rises smoothly from zero at the observed cells to one where a scale has room."""
    waves = fft.rfft2((depth > 0.7 * length).astype(np.float32))
    waves = ndimage.fourier_gaussian(waves, (0, 0.7 * length, 0.7 * length), depth.shape[-1])
    return np.square(np.square(fft.irfft2(waves, depth.shape[1:]).round(3)))


def _filter(spectrum: Floats, basis: Floats) -> Operator:
    """Multiplication by the matrix that has these eigenvalues."""
    gains = spectrum.astype(np.float32)

    def in_basis(matrix: Floats, stack: Floats) -> Floats:
        return stack if len(stack) == 1 else np.tensordot(matrix, stack, 1)

    def apply(stack: Floats) -> Floats:
        waves = fft.rfft2(in_basis(basis.T, stack))
        waves *= gains
        return in_basis(basis, fft.irfft2(waves, stack.shape[1:], overwrite_x=True))

    return apply
