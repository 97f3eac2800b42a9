"""A quick first pick of each series' best-correlated others, which the fine step ranks exactly."""

import numpy as np

from gapfield.core.arrays import Floats, Ints
from gapfield.core.compiling import compiled
from gapfield.core.progress import track
from gapfield.methods.stations.two_step.weights import FEWEST_PAIRS, ROUNDING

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
    columns = np.ascontiguousarray(scores.T)
    terms, column_terms = _terms(scores), _terms(columns)
    wanted = np.flatnonzero(np.isin(usable, targets))
    size = max(16, _PAIRS_AT_ONCE // len(usable))
    for first in track(range(0, len(wanted), size), "Ranking neighbours"):
        rows = wanted[first : first + size]
        plain = complete if rows[-1] < complete else 0  # without gaps, one product will do
        r = np.empty((len(rows), len(usable)), np.float32)
        np.matmul(scores[rows], columns[:, :plain], out=r[:, :plain])
        x, y = terms[:, rows], column_terms[:, :, plain:]
        sums = (x[i] @ y[j] for i, j in ((0, 0), (1, 0), (0, 1), (2, 0), (0, 2), (1, 1)))
        r[:, plain:] = _pairwise(x[0].sum(axis=1), *sums)
        listed[usable[rows]] = usable[_largest(r, SHORTLIST)]
    return listed


def _standardised(series: Floats) -> Floats:
    """Rows of mean 0 and length 1, for which single precision is ample."""
    centred = series - np.nanmean(series, axis=1, keepdims=True)
    length = np.sqrt(np.nansum(centred**2, axis=1, keepdims=True))
    varies = length > ROUNDING * np.sqrt(np.nansum(series**2, axis=1, keepdims=True))
    return (centred / np.where(varies, length, np.inf)).astype(np.float32)


def _terms(scores: Floats) -> Floats:
    """The powers 0, 1 and 2 of each value, with 0 at the gaps."""
    return np.nan_to_num(np.stack([np.isfinite(scores), scores, scores**2]))


@compiled(error_model="numpy")
def _pairwise(
    own: Floats, n: Floats, sx: Floats, sy: Floats, sxx: Floats, syy: Floats, sxy: Floats
) -> Floats:
    """Correlations from sums over the n shared places; -2 if n is under half of a row's own."""
    r, tiny = np.empty_like(n), np.float32(1e-6)
    for i in range(len(n)):
        fewest = max(own[i] / 2, FEWEST_PAIRS)
        for j in range(n.shape[1]):
            count, x, y = n[i, j], sx[i, j], sy[i, j]
            spread = (count * sxx[i, j] - x * x) * (count * syy[i, j] - y * y)
            value = (count * sxy[i, j] - x * y) / np.sqrt(max(spread, tiny))
            r[i, j] = value if count >= fewest else -2
    return r


@compiled
def _largest(r: Floats, count: int) -> Ints:
    """The columns of each row's largest values; several times quicker than `argpartition`."""
    columns = np.zeros((len(r), count), np.int64)
    for i in range(len(r)):
        best, where = np.full(count, -np.inf, np.float32), columns[i]
        for j in range(r.shape[1]):
            value, k = r[i, j], count - 1
            if value > best[k]:
                while k > 0 and best[k - 1] < value:
                    best[k], where[k], k = best[k - 1], where[k - 1], k - 1
                best[k], where[k] = value, j
    return columns
