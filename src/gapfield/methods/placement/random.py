"""Random placement: the yardstick for the other methods."""

import numpy as np

from gapfield.core.arrays import Floats, Ints
from gapfield.methods.placement.budget import check_budget


def choose(modes: Floats, n: int, *, seed: int = 0) -> Ints:
    """n distinct sites, all equally likely. A larger n extends the same draw."""
    check_budget(modes, n)
    return np.random.default_rng(seed).permutation(len(modes))[:n]
