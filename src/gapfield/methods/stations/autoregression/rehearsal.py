"""Gaps whose values are known: copies of the record's own, moved to where it has data."""

import numpy as np

from gapfield.core.arrays import Bools

LEAST, MOST = 0.12, 0.4  # the share of cells that a rehearsal hides


def copied_gaps(gaps: Bools, seen: Bools, rng: np.random.Generator) -> Bools:
    """Seen cells to hide. Runs keep their lengths, and stations that fail together still do.

    Rare gaps are copied many times over, and of very common ones only some runs are kept. Half
    the copies stay at their own stations; the rest move, since a poor station has little to hide.
    """
    steps, count = gaps.shape
    station, step = np.nonzero(gaps.T)
    ratio = np.clip(gaps.mean(), LEAST, MOST) / gaps.mean()
    if ratio < 1:
        run = np.cumsum(np.diff(station * (steps + 1) + step, prepend=-2) > 1) - 1
        kept = (rng.random(run[-1] + 1) < ratio)[run]
        station, step = station[kept], step[kept]
    copies = (max(1, round(ratio)), 1)
    later = rng.integers(1, steps, copies)
    aside = rng.integers(count, size=copies) * (rng.random(copies) < max(0.5, 1 - 1 / ratio))
    hidden = np.zeros_like(gaps)
    hidden[(step + later) % steps, (station + aside) % count] = True
    hidden &= seen
    return hidden & ((seen & ~hidden).sum(axis=0) >= 2)
