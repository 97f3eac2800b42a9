"""Inverse distance weighting of the known pixels round each hole.

    estimate = sum_j z_j d_j^-p / sum_j d_j^-p

over the pixels j within `reach` rows and columns of the hole. Both sums are convolutions, so the
cost follows the area of the hole's bounding box, not the number of pairs of pixels.
"""

import numpy as np
from scipy import fft, ndimage

from gapfield.core.arrays import Bools, Floats
from gapfield.core.errors import InputError
from gapfield.core.progress import track
from gapfield.methods.contract import Estimate, Grid

LARGEST_BOX = 4_000_000  # pixels; about 700 MB of transforms
ALL_BOXES = 60_000_000  # pixels in one image; about a minute
STEEPEST = 4  # beyond this power, distant weights are lost in the transforms' rounding error


def fill(data: Grid, *, power: float = 2.0, reach: int = 7) -> Estimate:
    if not 0 <= power <= STEEPEST:
        raise InputError(f"power is {power}; give a number from 0 to {STEEPEST}")
    if reach not in range(1, 1001):
        raise InputError(f"reach is {reach}; give a whole number of pixels from 1 to 1000")
    value = data.values.copy()
    for image, filled, wanted in zip(data.values, value, data.wanted):
        holes, _ = ndimage.label(wanted, np.ones((3, 3)))
        boxes = [
            tuple(slice(max(side.start - reach, 0), side.stop + reach) for side in box)
            for box in ndimage.find_objects(holes)
        ]
        areas = [image[box].size for box in boxes]
        if max(areas, default=0) > LARGEST_BOX or sum(areas) > ALL_BOXES:
            raise InputError("the holes are too large or too many for idw; crop, or use auto")
        for number, box in enumerate(track(boxes, "IDW"), start=1):
            hole = holes[box] == number
            filled[box][hole] = _weighted_means(image[box].astype(float), hole, power, reach)
    return Estimate(value)


def _weighted_means(window: Floats, hole: Bools, power: float, reach: int) -> Floats:
    rim = ndimage.maximum_filter(hole, 2 * reach + 1) & np.isfinite(window)
    if not rim.any():
        return np.full(hole.sum(), np.nan)
    shape = [fft.next_fast_len(2 * side, real=True) for side in window.shape]
    dy, dx = (fft.fftfreq(side, 1 / side) for side in shape)
    kernel = fft.rfft2(np.maximum(dy[:, None] ** 2 + dx**2, 1) ** (-power / 2))
    level = window[rim].mean()
    sums, weights = (
        fft.irfft2(fft.rfft2(layer, shape) * kernel, shape)[hole.nonzero()]
        for layer in (np.where(rim, window, level) - level, rim.astype(float))
    )
    return level + sums / weights
