"""The sites' positions, in units of the distance over which their correlation fades."""

import numpy as np
from scipy.spatial.distance import cdist

from gapfield.core.arrays import Floats
from gapfield.methods.placement.history import blocks

MOST_SITES = 400


def matern(distance: Floats) -> Floats:
    """The Matérn correlation of smoothness 3/2."""
    return (1 + distance) * np.exp(-distance)


def scaled_places(points: Floats | None, shapes: Floats) -> Floats | None:
    """None unless most sites have a position. The others borrow that of their closest likeness."""
    if points is None:
        return None
    varies, located = shapes.any(axis=1), np.isfinite(points).all(axis=1)
    known, lost = np.flatnonzero(varies & located), np.flatnonzero(varies & ~located)
    sample = np.random.default_rng(0).permutation(known)[:MOST_SITES]
    distances = cdist(points[sample], points[sample])
    if len(known) <= len(lost) or not distances.any():
        return None
    correlations = shapes[sample] @ shapes[sample].T
    lengths = distances.max() * np.geomspace(1 / 300, 2, 20)
    length = min(lengths, key=lambda x: np.square(matern(distances / x) - correlations).sum())
    places = np.nan_to_num(points / length)
    for part in blocks(len(lost), len(shapes)):
        places[lost[part]] = places[known[(shapes[lost[part]] @ shapes.T)[:, known].argmax(axis=1)]]
    return places
