"""The EOF residual check: does a value fit the patterns that its station shares with others?

Shen et al. only cite their check, so this is a reconstruction of the idea, not of their code:

1. Take departures from the background, if there is one, and from each station's median.
2. For each station, find the leading EOFs of the stations that correlate best with it. It takes
   no part in them, so its faults cannot become a mode.
3. Regress it on their principal components, and divide the residuals by their usual size.
"""

import numpy as np

from gapfield.core.arrays import Floats, Ints
from gapfield.core.decompositions import descending_eigh
from gapfield.core.progress import track

PEERS = 12
MODES = 3
FEWEST_PEERS = 3
FEWEST_VALUES = 24
CHUNK = 512  # stations whose correlations are held at once


def residual_scores(values: Floats, background: Floats | None = None) -> Floats:
    """Signed residuals in robust standard deviations; NaN where there is nothing to go by.

    Where fewer than three peers report, the departure from the background is the residual.
    """
    departures = values if background is None else values - background
    scores = np.full(values.shape, np.nan)
    usable = np.flatnonzero(np.isfinite(departures).sum(axis=0) >= FEWEST_VALUES)
    usable = usable[np.nanstd(departures[:, usable], axis=0) > 0] if usable.size else usable
    if not usable.size:
        return scores
    centred = departures[:, usable] - np.nanmedian(departures[:, usable], axis=0)
    spread = np.nanmean(np.abs(centred), axis=0)
    standard = centred / spread
    peers = _best_correlated(standard)
    for i in track(range(usable.size), "EOF check"):
        series, own = values[:, usable[i]], standard[:, i]
        residual, unrest = _unexplained(own, standard[:, peers[i]])
        score = _scaled(series, residual * spread[i], unrest * spread[i])
        if background is not None:
            score = np.where(np.isnan(score), _scaled(series, centred[:, i], 0 * own), score)
        scores[:, usable[i]] = score
    return scores / _heaviness(scores)


def row_medians(table: Floats) -> Floats:
    """Each row's median, or NaN if it holds fewer than three values."""
    count = np.isfinite(table).sum(axis=1, keepdims=True)
    ordered = np.sort(np.column_stack([table, np.full(len(table), np.nan)]), axis=1)
    middle = np.take_along_axis(ordered, np.hstack([(count - 1) // 2, count // 2]), axis=1)
    return np.where(count[:, 0] >= FEWEST_PEERS, middle.mean(axis=1), np.nan)


def _best_correlated(standard: Floats) -> Ints:
    tamed = np.nan_to_num(np.clip(standard, -4, 4))
    tamed /= np.linalg.norm(tamed, axis=0)
    count = tamed.shape[1]
    peers = np.empty((count, min(PEERS, count - 1)), int)
    for first in range(0, count, CHUNK):
        unlike = -tamed[:, first : first + CHUNK].T @ tamed
        np.fill_diagonal(unlike[:, first:], np.inf)
        order = np.argpartition(unlike, peers.shape[1], axis=1)
        peers[first : first + CHUNK] = order[:, : peers.shape[1]]
    return peers


def _unexplained(own: Floats, peers: Floats) -> tuple[Floats, Floats]:
    """The residual from the peers' leading EOFs, and how much the peers differ at each time."""
    middle = row_medians(peers)[:, None]
    unrest = 1.48 * row_medians(np.abs(peers - middle))
    rows = np.isfinite(own) & np.isfinite(unrest)
    residual = np.full(own.size, np.nan)
    if rows.sum() >= FEWEST_VALUES:
        reach = 3 * unrest[rows, None]  # a peer's own faults are clipped; its gaps take the median
        sound = middle[rows] + np.nan_to_num(np.clip((peers - middle)[rows], -reach, reach))
        sound -= sound.mean(axis=0)
        components = sound @ descending_eigh(sound.T @ sound)[1][:, :MODES]
        first_guess = (own - middle[:, 0])[rows]
        residual[rows] = _robust_residual(own[rows], components, first_guess)
    return residual, unrest


def _robust_residual(own: Floats, components: Floats, residual: Floats) -> Floats:
    """Least squares twice over, each time without the rows that the last fit missed by far."""
    design = np.column_stack([np.ones(own.size), components])
    for _ in range(2):
        kept = np.abs(residual) <= 5 * np.median(np.abs(residual))
        residual = own - design @ np.linalg.lstsq(design[kept], own[kept], rcond=1e-8)[0]
    return residual


def _scaled(series: Floats, residual: Floats, unrest: Floats) -> Floats:
    """Over the largest of: the usual residual, that at this level, and the peers' disagreement."""
    known = np.isfinite(residual)
    if not known.any():
        return residual
    expected, size = series - residual, np.abs(residual)
    order = np.flatnonzero(known)[np.argsort(expected[known], kind="stable")]
    finest = np.diff(np.unique(series[known])).min(initial=np.inf)
    variation = _deviation(np.abs(expected[order] - np.median(expected[order])))
    floor = max(finest, variation / 20)  # or a near-perfect fit would make rounding suspect
    scale = np.fmax(max(_deviation(size[order]), floor), unrest)
    bins = np.array_split(order, np.clip(order.size // 200, 1, 20))
    if len(bins) > 1:  # errors in concentrations and the like grow with the level
        levels = [expected[rows].mean() for rows in bins]
        scale = np.fmax(scale, np.interp(expected, levels, [_deviation(size[b]) for b in bins]))
    return residual / scale


def _heaviness(scores: Floats) -> float:
    """How far the typical station's 95th percentile exceeds a normal variable's; at least 1."""
    sizes = (np.abs(series[np.isfinite(series)]) for series in scores.T)
    tails = [np.quantile(size, 0.95, method="lower") for size in sizes if size.size]
    return max(1.0, float(np.median(tails)) / 1.96) if len(tails) > FEWEST_PEERS else 1.0


def _deviation(sizes: Floats) -> float:
    """The standard deviation of a normal variable with the same upper quartile of sizes."""
    rank = 3 * sizes.size // 4
    return float(np.partition(sizes, rank)[rank] / 1.15)
