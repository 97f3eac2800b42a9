"""The order in which patches visit a raster's gaps, and the way each patch faces.

A patch's frame is two unit vectors in (y, x): one down its columns, one along its rows. The gap
is the patch's last entry, so the patch lies behind the gap along both.
"""

from itertools import cycle, islice
from typing import NamedTuple

import numpy as np
from scipy.ndimage import distance_transform_cdt

from gapfield.core.arrays import Bools, Floats, Ints

# The frames met by turning the picture anticlockwise: the patch lies to the north-west,
# north-east, south-east and south-west of its gap.
TURNS = np.array([[[1, 0], [0, 1]], [[0, -1], [1, 0]], [[-1, 0], [0, -1]], [[0, 1], [-1, 0]]])
BATCH_ENTRIES = 50_000  # patch entries handled at once, few enough to stay in the cache


class Visits(NamedTuple):
    pixels: Ints  # (n, 2), in the order of filling
    frames: Floats  # (n, 2, 2)


def patch_points(pixels: Ints, frames: Floats, steps: Ints) -> Floats:
    """(2, n, size, size): the y and x of each patch's entries, `steps` away along its frame."""
    down, along = frames.transpose(1, 2, 0)[..., None, None]
    return pixels.T[..., None, None] + down * steps[:, None] + along * steps


def batches(gaps: Ints, size: int) -> list[Ints]:
    return np.array_split(gaps, max(1, -(-gaps.size * size**2 // BATCH_ENTRIES)))


def inward(known: Bools, wanted: Bools, frames: Floats, size: int) -> Visits:
    """Ring by ring from each hole's edge, and within a ring from the corners.

    Each gap takes, of its four `frames`, the one whose patch is fullest when its ring is reached.
    In a square hole that is the nearest corner's, and all the patch's other entries are known.
    """
    pixels = np.argwhere(wanted)
    frames = np.broadcast_to(frames, (len(pixels), 4, 2, 2))
    depth = distance_transform_cdt(~known)
    ring, never, margin = depth[wanted], depth.max() + 1, 2 * size
    depth = np.pad(np.where(known | wanted, depth, never), margin, constant_values=never)
    fullness = np.zeros((len(pixels), 4), int)
    for batch in batches(np.arange(len(pixels)), size):
        own = ring[batch, None, None]
        for k in range(4):
            points = patch_points(pixels[batch] + margin, frames[batch, k], np.arange(1 - size, 1))
            rings = depth[tuple(points.round().astype(int))]
            fullness[batch, k] = size**2 * (rings < own).sum((1, 2)) + (rings == own).sum((1, 2))
    corner = fullness.argmax(axis=1)
    chosen = frames[np.arange(len(pixels)), corner]
    from_corner = (pixels * chosen.sum(axis=1)).sum(axis=1).round(6)
    order = np.lexsort((from_corner, corner, ring))
    return Visits(pixels[order], chosen[order])


def across_picture(wanted: Bools, turns: int, frames: Ints = TURNS) -> Visits:
    """Fill the picture's first gap, reading down its columns; turn the picture; repeat.

    The first `turns` of the `frames` take turns. The sweeps start from the picture's corners, not
    the hole's, so even with four most holes are crossed by only one.
    """
    pixels = np.argwhere(wanted)
    queues = [iter(np.lexsort(frame @ pixels.T).tolist()) for frame in frames[:turns]]
    turn_of: dict[int, int] = {}
    for turn in islice(cycle(range(turns)), len(pixels)):
        turn_of[next(gap for gap in queues[turn] if gap not in turn_of)] = turn
    return Visits(pixels[list(turn_of)], frames[list(turn_of.values())])
