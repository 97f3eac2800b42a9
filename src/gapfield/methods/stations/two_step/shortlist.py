"""A quick first pick of each series' best-correlated others, which the fine step ranks exactly."""

import numpy as np

from gapfield.core.arrays import Floats, Ints
from gapfield.core.progress import track
from gapfield.methods.stations.two_step.weights import FEWEST_PAIRS

SHORTLIST = 64
_PAIRS_AT_ONCE = 400_000


def shortlist(series: Floats, targets: Ints) -> Ints:
    """For each row among the targets, up to SHORTLIST rows, itself included; -1 pads."""
    usable = np.flatnonzero(np.isfinite(series).sum(axis=1) >= FEWEST_PAIRS)
    if len(usable) <= SHORTLIST:
        return np.tile(usable, (len(series), 1))
    listed = np.full((len(series), SHORTLIST), -1)
    scores = _standardised(series[usable])
    gappy = np.isnan(scores).any(axis=1)
    order = np.argsort(gappy, kind="stable")
    usable, scores, complete = usable[order], scores[order], np.count_nonzero(~gappy)
    terms = _terms(scores)
    wanted = np.flatnonzero(np.isin(usable, targets))
    size = max(16, _PAIRS_AT_ONCE // len(usable))
    for first in track(range(0, len(wanted), size), "Ranking neighbours"):
        rows = wanted[first : first + size]
        plain = complete if rows[-1] < complete else 0  # without gaps, one product will do
        quick = scores[rows] @ scores[:plain].T
        r = np.hstack([quick, _pairwise(terms[:, rows], terms[:, plain:])])
        listed[usable[rows]] = usable[np.argpartition(r, -SHORTLIST, axis=1)[:, -SHORTLIST:]]
    return listed


def _standardised(series: Floats) -> Floats:
    """Rows of mean 0 and length 1, for which single precision is ample."""
    centred = series - np.nanmean(series, axis=1, keepdims=True)
    length = np.sqrt(np.nansum(centred**2, axis=1, keepdims=True))
    return (centred / np.where(length > 0, length, 1)).astype(np.float32)


def _terms(scores: Floats) -> Floats:
    """The powers 0, 1 and 2 of each value, with 0 at the gaps."""
    return np.nan_to_num(np.stack([np.isfinite(scores), scores, scores**2]))


def _pairwise(x: Floats, y: Floats) -> Floats:
    """Correlations over the places that both rows have; -2 if that is under half of x's."""
    n, sx, sy = np.maximum(x[0] @ y[0].T, 1), x[1] @ y[0].T, x[0] @ y[1].T
    spread = (n * (x[2] @ y[0].T) - sx * sx) * (n * (x[0] @ y[2].T) - sy * sy)
    r = (n * (x[1] @ y[1].T) - sx * sy) / np.sqrt(np.maximum(spread, 1e-6))
    r[n < np.maximum(x[0].sum(axis=1, keepdims=True) / 2, FEWEST_PAIRS)] = -2
    return r
