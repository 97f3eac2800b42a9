"""Each time on its own, as a draw from one Gaussian, fitted by EM (Dempster et al. 1977).

It suits small tables whose stations are tied to each other but not to their past, and recovers
one of low rank exactly.
"""

import numpy as np

from gapfield.core.arrays import Floats

ROUNDS, TOLERANCE = 100, 1e-5


def affordable(steps: int, count: int) -> bool:
    return count > 1 and steps >= 3 * count and steps * count**2 <= 50_000


def expected(values: Floats) -> Floats:
    """The table with each gap at its mean given the rest of its row."""
    mean, spread = np.nanmean(values, axis=0), np.nanstd(values, axis=0)
    spread = np.where(spread > 0, spread, 1)
    missing, z = np.isnan(values), np.nan_to_num((values - mean) / spread)
    patterns, pattern, repeats = np.unique(missing, axis=0, return_inverse=True, return_counts=True)
    pairs, identity = patterns[:, :, None] & patterns[:, None], np.eye(z.shape[1])
    doubt = np.diag(missing.sum(axis=0))
    for _ in range(ROUNDS):
        anomalies = z - z.mean(axis=0)
        precision = np.linalg.inv((anomalies.T @ anomalies + doubt) / len(z) + 1e-9 * identity)
        among_gaps = np.linalg.inv(np.where(pairs, precision, identity)) * pairs
        step = np.einsum("tij,tj->ti", among_gaps[pattern], anomalies @ precision)
        z, doubt = z - step, np.tensordot(repeats, among_gaps, 1)
        if np.abs(step).max() < TOLERANCE:
            break
    return z * spread + mean
