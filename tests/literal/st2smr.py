"""ST-2SMR's steps as the paper gives them, one cell at a time. `c` is (time, station)."""

import numpy as np


def coarse(v, km, t, s, alpha=4, beta=0.85, wc=14):
    stations = [i for i in range(v.shape[1]) if np.isfinite(v[t, i])]
    hours = [j for j in range(len(v)) if abs(j - t) <= wc and np.isfinite(v[j, s])]
    guesses = []
    if stations:
        guesses.append(np.average(v[t, stations], weights=km[s, stations] ** -alpha))
    if hours:
        weights = [beta * (1 - beta) ** (abs(j - t) - 1) for j in hours]
        guesses.append(np.average(v[hours, s], weights=weights))
    return np.mean(guesses) if guesses else np.nan


def window(c, t, min_half_width=12):
    ends = []
    for way in (-1, 1):
        seen = []
        while 0 <= t + way * (len(seen) + 1) < len(c):
            seen.append(_statistics(c[[t, t + way * (len(seen) + 1)]])[1][0, 1])
            if np.isnan(seen[-1]) or (seen[1:] and np.mean(seen) < np.mean(seen[:-1]) - 1e-12):
                break
        ends.append(t + way * max(len(seen), min_half_width))
    return max(ends[0], 0), min(ends[1] + 1, len(c))


def fine(c, t, s, start, stop, neighbours=10, ridge=1e-3):
    """FS and FT."""
    block = c[start:stop]
    return (
        _weighted(block.T, s, t - start, neighbours, ridge),
        _weighted(block, t - start, s, neighbours, ridge),
    )


def _weighted(series, target, place, neighbours, ridge):
    covariance, correlation, means, shared = _statistics(series)
    usable = (
        np.isfinite(series[:, place] + correlation[target])
        & (shared[target] >= shared[target, target] / 2)
        & (np.arange(len(series)) != target)
    )
    order = np.argsort(-correlation[target].round(12), kind="stable")
    best = order[usable[order]][:neighbours]
    if not best.size:
        return np.nan
    joint = covariance[np.ix_([*best, target], [*best, target])]
    load = ridge * np.diag(joint).mean()
    while np.linalg.eigvalsh(joint)[0] + load / 2 <= 0:
        load *= 4
    k, b = len(best), means[best, target] / means[target, best]
    system = np.zeros((k + 1, k + 1))
    system[:k, :k], system[:k, k], system[k, :k] = joint[:k, :k] + load * np.eye(k), b, b
    return np.linalg.solve(system, np.append(joint[k, :k], 1))[:k] @ series[best, place]


def _statistics(series):
    """Pairwise-complete covariances, correlations, means (of the row's series) and counts."""
    known = np.isfinite(series)
    both = known[:, None] & known
    n = both.sum(axis=2)
    x = np.where(both, series[:, None], 0)
    with np.errstate(all="ignore"):
        means = x.sum(axis=2) / n
        dx = (x - means[..., None]) * both
        products, squares = np.einsum("ijk,jik->ij", dx, dx), np.einsum("ijk,ijk->ij", dx, dx)
        defined = (n >= 3) & (np.minimum(squares, squares.T) > 1e-18)
        correlation = np.where(defined, products / np.sqrt(squares * squares.T), np.nan)
        return np.where(n >= 3, products / (n - 1), 0), correlation, means, n
