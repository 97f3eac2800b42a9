"""A stationary covariance in space and time, as a sum over scales that double in length.

    C(h, t) = sum_k  v_k  exp(-h' H_k h / 2 l_k^2)  (s_k + (1 - s_k) exp(-|t| / m_k))

Each scale l_k has its own variance v_k, its own direction and elongation H_k, a share s_k that
lasts for ever and a memory m_k for the rest. Such sums come close to any Matern covariance, and
also to fields whose fine grain runs one way and whose broad features run another. The first scale
is white noise, and the last is an offset of the whole image.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import fft
from scipy.special import expit

from gapfield.core.arrays import Floats

NOISE, FINEST, OFFSET = 0.05, 0.6, 1e7  # lengths in cells


@dataclass(frozen=True)
class Covariance:
    lengths: Floats
    # A column for each scale. Rows: log v, elongation along the axes and along the diagonals,
    # logit s, log m.
    parameters: Floats

    @property
    def variances(self) -> Floats:
        return np.exp(self.parameters[0])

    @property
    def metrics(self) -> Floats:
        """(3, scale): the yy, yx and xx entries of H, whose determinant is one."""
        axial, diagonal = self.parameters[1:3]
        middle = np.sqrt(1 + axial**2 + diagonal**2)
        return np.array([middle + axial, diagonal, middle - axial])

    def in_space(self, dy: Floats, dx: Floats) -> Floats:
        """(scale, lag) covariances within one image."""
        squares = self.metrics.T @ np.array([dy * dy, 2 * dy * dx, dx * dx], float)
        exponents = np.minimum(squares / (2 * self.lengths[:, None] ** 2), 60)
        return self.variances[:, None] * np.exp(-exponents)

    def in_time(self, dt: Floats) -> Floats:
        """(scale, lag) correlations at one place."""
        lasting, memory = expit(self.parameters[3, :, None]), np.exp(self.parameters[4, :, None])
        return lasting + (1 - lasting) * np.exp(-np.abs(dt) / memory)

    def spectra(self, shape: tuple[int, int]) -> Floats:
        """(scale, y, x) eigenvalues on a torus of that shape, laid out as by `rfft2`."""
        wy, wx = 2 * np.pi * fft.fftfreq(shape[0])[:, None], 2 * np.pi * fft.rfftfreq(shape[1])
        spectra = np.zeros((len(self.lengths), len(wy), len(wx)))
        for k, (length, (yy, yx, xx)) in enumerate(zip(self.lengths[:-1], self.metrics.T)):
            elongation = np.sqrt(yy + xx)
            if length > 2 * elongation:
                squares = length**2 * (xx * wy**2 - 2 * yx * wy * wx + yy * wx**2)
                density = 2 * np.pi * length**2 * np.exp(-np.minimum(squares / 2, 60))
                spectra[k] = self.variances[k] * density
            else:  # too narrow for the continuous transform, which ignores aliasing
                reach = int(6 * length * elongation) + 1
                dy, dx = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
                kernel = np.zeros(shape)
                np.add.at(kernel, (dy % shape[0], dx % shape[1]), self.in_space(dy, dx)[k])
                spectra[k] = np.maximum(fft.rfft2(kernel).real, 0)
        spectra[-1, 0, 0] = self.variances[-1] * shape[0] * shape[1]
        return spectra

    def of_block_means(self, side: int) -> Self:
        """Roughly the covariance of means over side x side blocks, in units of blocks."""
        widened = self.lengths**2 + (side**2 - 1) / 6
        parameters = self.parameters.copy()
        parameters[0] += np.log(np.maximum(self.lengths**2 / widened, side**-2.0))
        parameters[1:3] *= self.lengths**2 / widened
        lengths = np.where(self.lengths < side / 4, NOISE, np.sqrt(widened) / side)
        lengths[-1] = OFFSET
        return replace(self, lengths=lengths, parameters=parameters)

    def up_to(self, length: float) -> Self:
        """Without the longer scales, and with next to no offset."""
        kept = (self.lengths <= length) | (self.lengths == OFFSET)
        parameters = self.parameters[:, kept]
        parameters[0, -1] = parameters[0, 0] - 20
        return replace(self, lengths=self.lengths[kept], parameters=parameters)

    def unexplained(self, distances: Floats, waits: Floats) -> Floats:
        """(distance, wait) variances left by one cell that far off and one that long ago."""
        in_space = 1 - np.exp(-np.minimum((distances[:, None] / self.lengths) ** 2, 60))
        in_time = np.where(np.isfinite(waits), 1 - self.in_time(waits) ** 2, 1)
        return (in_space * self.variances) @ in_time
