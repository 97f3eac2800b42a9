"""Features are many, so they are squashed into a short range and kept as 16-bit integers."""

import numpy as np

from gapfield.core.arrays import Floats, Ints
from gapfield.core.compiling import compiled

GRAIN = np.float32(1 / 1024)
LARGEST = np.float32(31)


def packed(features: Floats) -> Ints:
    return (np.clip(features, -LARGEST, LARGEST) / GRAIN).astype(np.int16)


def unpacked(features: Ints) -> Floats:
    return np.multiply(features, GRAIN, dtype=np.float32)


@compiled(error_model="numpy")
def squashed(ratio: Floats) -> Floats:
    """Much like arcsinh, at a fraction of its cost, and never beyond 5."""
    return np.float32(5) * ratio / (np.float32(4) + np.abs(ratio))
