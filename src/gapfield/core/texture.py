"""The direction and strength of a raster's texture, from its known pixels alone."""

import numpy as np
from scipy.ndimage import correlate

from gapfield.core.arrays import Floats

SCHARR = np.outer([3, 10, 3], [-1, 0, 1]) / 32  # a gradient that favours no direction


def structure_tensor(image: Floats) -> Floats:
    """(3, y, x): gx², gy² and gx gy, with y upward; zero where a gradient would touch a gap."""
    image = np.asarray(image, float)
    gx, gy = (correlate(image, k, mode="constant", cval=np.nan) for k in (SCHARR, -SCHARR.T))
    gx, gy = np.where(np.isfinite(gx) & np.isfinite(gy), [gx, gy], 0.0)
    return np.array([gx * gx, gy * gy, gx * gy])


def direction(tensor: Floats) -> Floats:
    """The direction of least change in a summed tensor: radians anticlockwise from the x axis.

    >>> ramp = np.add.outer(np.arange(5.0), np.arange(5.0))
    >>> round(float(np.degrees(direction(structure_tensor(ramp).sum((1, 2))))))
    45
    """
    xx, yy, xy = tensor
    return (np.arctan2(2 * xy, xx - yy) / 2 + np.pi / 2) % np.pi


def coherence(tensor: Floats) -> Floats:
    """From 0 where the texture has no direction to 1 for perfect stripes."""
    xx, yy, xy = tensor
    return np.hypot(xx - yy, 2 * xy) / np.maximum(xx + yy, np.finfo(float).tiny)
