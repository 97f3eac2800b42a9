"""Readings that exist only to follow the paper. The methods that users call are sounder.

**MCN's shortcut** ranks each site alone by kappa(M), with M = phi phi' of rank one. That kappa is
infinite but for rounding error, so rounding error chooses the sensors.

**Fewer sensors than modes** leave M b = f (Eq. 9) singular, and the paper names no solver:

    basic       keep the P modes that pivoted QR of Theta takes first, and set the rest to 0
    lu          hand the singular M to an LU solver; rounding error decides
    shortest    the b of least norm

`basic` is the default because it fits Section 3.2, so it is forensic.
"""

import numpy as np
from scipy.linalg import lapack, qr

from gapfield.core.arrays import Floats, Ints
from gapfield.core.pod import site_blocks
from gapfield.methods.placement.gappy import coefficients

SOLVERS = {
    "basic": "basic solution (forensic)",
    "lu": "Eq. 9 by LU, as printed",
    "shortest": "minimum norm",
}
_BATCH = 2**20  # numbers in the matrices that are decomposed at once


def literal_mcn(modes: Floats) -> Ints:
    """Every site, from the least kappa. It costs a K x K decomposition for each."""
    kappas = np.full(len(modes), np.inf)
    for part in site_blocks(len(modes), max(1, _BATCH // modes.shape[1] ** 2)):
        rows = modes[part]
        levels = np.linalg.svd(rows[:, :, None] * rows[:, None, :], compute_uv=False)
        with np.errstate(over="ignore"):
            np.divide(levels[:, 0], levels[:, -1], out=kappas[part], where=levels[:, -1] > 0)
    return np.argsort(kappas, kind="stable")


def solve(theta: Floats, readings: Floats, ridge: float = 0.0, solver: str = "basic") -> Floats:
    """(time, K) coefficients; NaN if LU meets a pivot of exactly 0. With P >= K, least squares."""
    sensors, count = theta.shape
    if sensors >= count or ridge or solver == "shortest":
        return coefficients(theta, readings, ridge)
    if solver == "lu":
        *_, solved, singular = lapack.dgesv(theta.T @ theta, (readings @ theta).T)
        return np.full((len(readings), count), np.nan) if singular else solved.T
    kept = qr(theta, mode="r", pivoting=True, check_finite=False)[1][:sensors]
    fitted = np.zeros((len(readings), count))
    fitted[:, kept] = coefficients(theta[:, kept], readings)
    return fitted
