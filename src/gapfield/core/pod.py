"""Proper orthogonal decomposition: the leading singular vectors of a set of snapshots.

With snapshots as the rows of X, the method of snapshots (Sirovich 1987) solves the small problem
X X' v = s^2 v and takes each mode as X' v / s. Two matrix products replace the tall SVD.
"""

from collections.abc import Iterator

import numpy as np

from gapfield.core.arrays import Floats
from gapfield.core.decompositions import descending_eigh
from gapfield.core.errors import InputError

# Squaring costs digits: a mode with this share of the first's energy is still good to 1e-7.
_FAINTEST = 1e-9


def pod_modes(snapshots: Floats, count: int) -> Floats:
    """Orthonormal (site, K) modes of uncentred (time, site) snapshots; K is capped at the rank.

    >>> pod_modes(np.array([[3.0, 4.0], [6.0, 8.0]]), 2).round(2).tolist()
    [[0.6], [0.8]]
    """
    if count < 1 or not snapshots.size:
        raise InputError("modes need at least one snapshot, one site and a count of 1 or more")
    if not np.isfinite(snapshots.sum(dtype=float)):
        raise InputError("the snapshots have gaps; fill them, or leave out the sites that do")
    times, sites = snapshots.shape
    if times < sites:
        gram = sum((block @ block.T for _, block in _blocks(snapshots)), np.zeros((times, times)))
        energy, courses = descending_eigh(gram)
        energy, courses = energy[:count], courses[:, :count]
        if energy[-1] > _FAINTEST * energy[0]:
            modes, weights = np.empty((sites, energy.size)), courses / np.sqrt(energy)
            for part, block in _blocks(snapshots):
                np.matmul(block.T, weights, out=modes[part])
            return modes
    return _by_svd(snapshots, count)


def site_blocks(sites: int, size: int = 4096) -> list[slice]:
    """Runs of sites, so that work on a large field needs no temporary array of its size."""
    return [slice(start, start + size) for start in range(0, sites, size)]


def _blocks(snapshots: Floats) -> Iterator[tuple[slice, Floats]]:
    for part in site_blocks(snapshots.shape[1]):
        yield part, np.asarray(snapshots[:, part], float)


def _by_svd(snapshots: Floats, count: int) -> Floats:
    """For more snapshots than sites, and for modes too faint to survive squaring."""
    modes, strengths, courses = np.linalg.svd(np.asarray(snapshots.T, float), full_matrices=False)
    rank = np.sum(strengths > strengths[0] * max(snapshots.shape) * np.finfo(float).eps)
    kept = np.arange(min(count, rank))
    signs = np.sign(courses[kept, np.abs(courses[kept]).argmax(axis=1)])  # as descending_eigh
    return modes[:, : kept.size] * signs
