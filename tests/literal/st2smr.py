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
            seen.append(_statistics(c[t], c[t + way * (len(seen) + 1)])[2])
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
    shared, _, correlation, b = _statistics(series[target], series)
    usable = np.isfinite(series[:, place] + correlation + b) & (shared >= shared[target] / 2)
    usable[target] = False
    order = np.argsort(-correlation.round(12), kind="stable")
    best = order[usable[order]][:neighbours]
    if not best.size:
        return np.nan
    k, chosen = len(best), series[[*best, target]]
    joint = _statistics(chosen[:, None], chosen)[1]
    load = ridge * np.diag(joint).mean()
    while np.linalg.eigvalsh(joint)[0] + load / 2 <= 0:
        load *= 4
    system = np.zeros((k + 1, k + 1))
    system[:k, :k], system[:k, k], system[k, :k] = (
        joint[:k, :k] + load * np.eye(k),
        b[best],
        b[best],
    )
    return np.linalg.solve(system, np.append(joint[k, :k], 1))[:k] @ series[best, place]


def _statistics(x, y):
    """Pairwise-complete count, covariance, correlation and mean(y) / mean(x), on the last axis."""
    both = np.isfinite(x + y)
    n, x, y = both.sum(axis=-1), np.where(both, x, 0), np.where(both, y, 0)
    with np.errstate(all="ignore"):
        mean_x, mean_y = x.sum(axis=-1) / n, y.sum(axis=-1) / n
        dx, dy = (x - mean_x[..., None]) * both, (y - mean_y[..., None]) * both
        xy, xx, yy = np.vecdot(dx, dy), np.vecdot(dx, dx), np.vecdot(dy, dy)
        correlation = np.where(
            (n >= 3) & (np.minimum(xx, yy) > 1e-18), xy / np.sqrt(xx * yy), np.nan
        )
        return n, np.where(n >= 3, xy / (n - 1), 0), correlation, mean_y / mean_x
