"""The discrete empirical interpolation method (Chaturantabut and Sorensen 2010).

Sensor l goes where mode l is worst interpolated from the modes and sensors before it:

    Phi[S, :l] c = phi_l[S],    r = phi_l - Phi[:, :l] c,    next sensor = argmax |r|

That r is what Gaussian elimination leaves in column l, so the sensors are the pivot rows of one
LU factorisation.
"""

import numpy as np
from scipy.linalg.lapack import dgetrf

from gapfield.core.arrays import Floats, Ints
from gapfield.core.errors import InputError
from gapfield.methods.placement.budget import check_budget


def choose(modes: Floats, n: int) -> Ints:
    """One sensor for each of the first n modes."""
    check_budget(modes, n)
    if n > modes.shape[1]:
        raise InputError(
            f"DEIM places one sensor a mode, and there are {modes.shape[1]} modes; "
            f"ask for fewer than {n} sensors or use qr"
        )
    _, swaps, _ = dgetrf(modes[:, :n])
    order = np.arange(len(modes))
    for step, row in enumerate(swaps):
        order[[step, row]] = order[[row, step]]
    return order[:n]
