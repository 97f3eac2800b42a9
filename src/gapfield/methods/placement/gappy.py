"""Gappy POD (Everson and Sirovich 1995): a whole field from a few readings.

With Theta = Phi[S] and readings y, the modes' coefficients solve

    (Theta' Theta + ridge I) b = Theta' y

and the field is Phi b, except that a sensor keeps its reading. Where the readings do not fix b,
as with fewer sensors than modes, the shortest b is taken.
"""

import numpy as np
from scipy.linalg import lapack, lstsq

from gapfield.core.arrays import Floats, Ints
from gapfield.core.errors import InputError

_TRUSTED = 1e-9  # the least reciprocal condition number at which a direct solution is used


def reconstruct(modes: Floats, sensors: Ints, readings: Floats, ridge: float = 0.0) -> Floats:
    """(time, site) fields from (time, sensor) readings; a NaN reading is a sensor out of service.

    >>> reconstruct(np.array([[0.6], [0.8]]), np.array([0]), np.array([[3.0]])).round(9).tolist()
    [[3.0, 4.0]]
    """
    if readings.ndim != 2 or readings.shape[1] != len(sensors):
        raise InputError(f"readings must be (time, {len(sensors)} sensors), not {readings.shape}")
    working = np.isfinite(readings)
    weights = np.full((len(readings), modes.shape[1]), np.nan)
    patterns, pattern_at = np.unique(working, axis=0, return_inverse=True)
    for number, up in enumerate(patterns):
        if up.any():
            times = pattern_at == number
            weights[times] = coefficients(modes[sensors][up], readings[times][:, up], ridge)
    fields = weights @ modes.T
    fields[:, sensors] = np.where(working, readings, fields[:, sensors])
    return fields


def coefficients(theta: Floats, readings: Floats, ridge: float = 0.0) -> Floats:
    """(time, K) coefficients from the modes at the sensors and complete (time, sensor) readings."""
    if ridge < 0:
        raise InputError(f"ridge must be 0 or more, not {ridge}")
    sensors, count = theta.shape
    if sensors == count and not ridge:
        solved = _solve(theta, readings.T)
    elif sensors >= count:
        solved = _solve_gram(theta.T, ridge, (readings @ theta).T)
    else:
        dual = _solve_gram(theta, ridge, readings.T)
        solved = None if dual is None else theta.T @ dual
    if solved is None:  # ten times slower, but it does not square the condition number
        stacked = np.vstack([theta, np.sqrt(ridge) * np.eye(count)])
        solved = lstsq(stacked, np.pad(readings.T, ((0, count), (0, 0))), cond=1e-12)[0]
    return solved.T


def _solve(square: Floats, right: Floats) -> Floats | None:
    """None if the system is too ill-conditioned to trust."""
    factors, swaps, singular = lapack.dgetrf(square)
    if singular or lapack.dgecon(factors, np.abs(square).sum(axis=0).max())[0] < _TRUSTED:
        return None
    return lapack.dgetrs(factors, swaps, right)[0]


def _solve_gram(rows: Floats, ridge: float, right: Floats) -> Floats | None:
    """The same for rows rows' + ridge I, whose symmetry halves the work."""
    gram = rows @ rows.T
    gram[np.diag_indices_from(gram)] += ridge
    norm = np.abs(gram).sum(axis=0).max()
    factor, singular = lapack.dpotrf(gram.T, clean=False, overwrite_a=True)
    if singular or lapack.dpocon(factor, norm)[0] < _TRUSTED:
        return None
    return lapack.dpotrs(factor, right)[0]
