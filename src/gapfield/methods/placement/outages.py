"""Snapshots grouped by which sensors were working, so that each group needs one solve."""

from collections import defaultdict

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints


def outages(readings: Floats) -> list[tuple[Ints, Bools]]:
    """The rows of each group and its working sensors. Rows with no reading are in no group."""
    working = np.isfinite(readings)
    groups = defaultdict(list)
    for row in np.flatnonzero(working.any(axis=1)):
        groups[working[row].tobytes()].append(row)
    return [(np.array(rows), working[rows[0]]) for rows in groups.values()]
