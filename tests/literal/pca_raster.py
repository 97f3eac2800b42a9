"""The report's steps with plain loops, one matrix and one gap at a time."""

import numpy as np


def reconstruct(x, threshold=0.8, centring="column"):
    rows, columns = x.shape
    a = np.isfinite(x)
    mu = np.empty(x.shape)
    for j, i in np.ndindex(rows, columns):
        line = x[a[:, i], i] if centring == "column" else x[j, a[j]]
        mu[j, i] = line.mean() if line.size else x[a].mean()
    y = np.where(a, x - mu, 0)
    r = np.zeros((rows, rows))
    for j, k in np.ndindex(rows, rows):
        if (pairs := (a[j] & a[k]).sum()) > 1:
            r[j, k] = y[j] @ y[k] / (pairs - 1)
    variances, vectors = np.linalg.eigh(r)
    variances, vectors = variances[::-1].clip(min=0), vectors[:, ::-1]
    n = next(n for n in range(rows + 1) if variances[:n].sum() >= threshold * variances.sum())
    for i in range(columns):
        u, mask = vectors[:, : min(n, a[:, i].sum())], np.diag(a[:, i])
        mu[:, i] += u @ np.linalg.pinv(u.T @ mask @ u, rtol=1e-10) @ u.T @ mask @ y[:, i]
    return mu


def by_turning(picture, turns, size=7, **settings):
    """Fill the first gap, reading down the columns; with four turns, then turn the picture."""
    picture = picture.copy()
    for step in range(np.isnan(picture).sum()):
        view = np.rot90(picture, step % turns)
        x, y = np.argwhere(np.isnan(view.T))[0]
        patch = view[y - size + 1 : y + 1, x - size + 1 : x + 1]
        view[y, x] = reconstruct(patch, **settings)[-1, -1]
    return picture


def in_turn(picture, pixels, frames, steps):
    """Visit the gaps in the given order, each patch `steps` from its gap along its frame."""
    margin, target = len(steps), steps.index(0)
    canvas = np.pad(picture, margin, constant_values=np.nan)
    for pixel, (down, along) in zip(pixels + margin, frames):
        patch = np.array([[canvas[*(pixel + j * down + i * along)] for i in steps] for j in steps])
        canvas[*pixel] = reconstruct(patch)[target, target]
    return canvas[margin:-margin, margin:-margin]


def as_the_author(picture, turn=1):
    """His script: one gap, then a quarter `turn` of the picture clockwise, until none is left."""
    picture = picture.copy()
    for step in range(np.isnan(picture).sum()):
        view = np.rot90(picture, -step * turn)
        x, y = np.argwhere(np.isnan(view.T))[0]
        patch = view[y - 6 : y + 1, x - 6 : x + 1]
        means = np.nanmean(patch, axis=0)
        centred = np.nan_to_num(patch - means)
        if not (r := np.cov(centred)).any():
            view[y, x] = np.nanmean(patch)
            continue
        variances, vectors = np.linalg.eigh(r)
        n = 1 + np.argmax(variances[::-1].cumsum() >= 0.99 * variances.sum())
        u = vectors[:, ::-1][:, : max(n, 2)]
        v = np.linalg.pinv(u[:6].T @ u[:6], rtol=1.5e-8) @ u[:6].T @ centred[:6, 6]
        view[y, x] = u[6] @ v + means[6]
    return picture
