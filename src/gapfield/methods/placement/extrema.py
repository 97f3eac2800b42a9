"""Sensors at the maxima and minima of the modes (Yildirim, Chryssostomidis and Karniadakis 2009).

K modes have at most 2K global extrema, so local ones join the pool: sites that no neighbour
exceeds, or that none falls below. Sensors are drawn from the pool, in which a site stands once
for each mode that peaks there.
"""

import numpy as np
from scipy.spatial import KDTree

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.distances import cartesian_km
from gapfield.core.pod import site_blocks
from gapfield.methods.placement.budget import check_budget


def choose(
    modes: Floats,
    n: int,
    *,
    neighbours: Ints | None = None,
    strongest_first: bool = False,
    seed: int = 0,
) -> Ints:
    """n sensors from the pool, then from the other sites if it runs dry.

    `neighbours` comes from `grid_neighbours` or `nearest_neighbours`; without it only global
    extrema are pooled. `strongest_first` ranks by the height of the peak instead of drawing.
    """
    check_budget(modes, n)
    peaks = find_extrema(modes, neighbours)
    if not strongest_first:
        return draw(peaks.sum(axis=1), n, seed)
    heights = np.abs(modes)
    return np.lexsort((-heights.max(axis=1), -heights.max(axis=1, where=peaks, initial=0)))[:n]


def find_extrema(modes: Floats, neighbours: Ints | None = None) -> Bools:
    """(site, K): whether the mode has a maximum or a minimum at the site."""
    peaks = (modes == modes.max(axis=0)) | (modes == modes.min(axis=0))
    if neighbours is not None:
        for part in site_blocks(len(modes), 64):
            around = modes[neighbours[part]]
            higher, lower = around.max(axis=1) > modes[part], around.min(axis=1) < modes[part]
            peaks[part] |= higher != lower  # neither, on a plateau or with no neighbours
    return peaks


def draw(entries: Ints, n: int, seed: int) -> Ints:
    """n distinct sites, drawn in proportion to their entries in the pool; those with none last."""
    waits = np.random.default_rng(seed).exponential(size=len(entries))
    waits /= np.maximum(entries, 1e-30)
    first = np.argpartition(waits, n - 1)[:n]
    return first[np.argsort(waits[first])]


def grid_neighbours(cells: Bools) -> Ints:
    """(site, 8) neighbours of a grid's True cells, in row order. A site stands in for any lost."""
    rows, columns = np.nonzero(cells)
    sites = np.arange(rows.size)
    padded = np.full(np.add(cells.shape, 2), -1)
    padded[rows + 1, columns + 1] = sites
    steps = [(down, across) for down in range(3) for across in range(3) if (down, across) != (1, 1)]
    around = np.column_stack([padded[rows + down, columns + across] for down, across in steps])
    return np.where(around < 0, sites[:, None], around)


def nearest_neighbours(lon: Floats, lat: Floats, count: int = 8) -> Ints:
    """Each scattered site with its `count` nearest. One with no position has only itself."""
    located = np.flatnonzero(np.isfinite(lon + lat))
    ranks = np.arange(min(count + 1, max(located.size, 1))) + 1
    neighbours = np.repeat(np.arange(len(lon))[:, None], ranks.size, axis=1)
    if located.size:
        points = cartesian_km(lon[located], lat[located])
        neighbours[located] = located[KDTree(points).query(points, ranks)[1]]
    return neighbours
