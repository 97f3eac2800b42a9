"""Minimum condition number (Willcox 2006).

A site with row phi is judged by kappa(M + phi phi'), the largest eigenvalue over the smallest,
where M = Theta' Theta belongs to the sensors so far. `choose_greedily` adds the best site and
judges again. `choose` is the shortcut of Zhou et al. (2022), which judges every site once. That
needs sensors to add to, since kappa is infinite for a lone one, so K are drawn at random.

No site needs an eigendecomposition of its own. If M has eigenvalues d, and z is phi in its
eigenvectors, the new eigenvalues are the roots m of

    1 + sum_i z_i^2 / (d_i - m) = 0.
"""

import numpy as np

from gapfield.core.arrays import Floats, Ints
from gapfield.core.progress import track
from gapfield.methods.placement import random
from gapfield.methods.placement.budget import check_budget

_WEAKEST = 48  # directions that suffice for a close lower bound on kappa
_HALVINGS = 44


def choose(modes: Floats, n: int, *, keep_base: bool = False, seed: int = 0) -> Ints:
    """The n sites that best condition a random base; `keep_base` counts the base among them."""
    check_budget(modes, n)
    base = random.choose(modes, modes.shape[1], seed=seed)
    best = best_additions(modes, base, min(n, len(modes) - len(base)))
    return np.concatenate([base, best] if keep_base else [best, base])[:n]


def choose_greedily(modes: Floats, n: int) -> Ints:
    """The full method, for small problems. Below K sensors, kappa is over nonzero eigenvalues."""
    check_budget(modes, n)
    sensors = np.square(modes).sum(axis=1).argmax(keepdims=True)  # alone, all sites tie at 1
    for _ in track(range(1, n), "Placing sensors"):
        sensors = np.append(sensors, best_additions(modes, sensors, 1))
    return sensors


def best_additions(modes: Floats, sensors: Ints, n: int) -> Ints:
    """The n other sites of least kappa, from the least.

    Sites are judged in the order of a cheap lower bound, until none that is left can qualify.
    """
    others = np.delete(np.arange(len(modes)), sensors)
    if modes.shape[1] == 1 or not n:  # with one mode kappa is always 1: prefer a strong signal
        return others[np.argsort(-np.abs(modes[others, 0]), kind="stable")[:n]]
    _, strengths, axes = np.linalg.svd(modes[sensors], full_matrices=False)
    growing = len(sensors) < modes.shape[1]
    levels, axes = np.square(strengths[::-1]), axes[::-1].T
    if growing:  # a new row opens one more direction, whose eigenvalue so far is 0
        levels = np.append(0, levels)

    def weights(rows: Floats, count: int | None = None) -> Floats:
        if not growing:
            return np.square(rows @ axes[:, :count])
        along = rows @ axes
        return np.column_stack([np.square(rows - along @ axes.T).sum(axis=1), np.square(along)])

    with np.errstate(divide="ignore", invalid="ignore"):  # a site that adds nothing: kappa = inf
        bounds = levels[-1] / (levels[0] + _most_lift(levels, weights(modes, _WEAKEST)))
        queue = others[np.argsort(bounds[others], kind="stable")]
        kappas, batch = np.empty(0), max(48, min(n, 2**16 // len(levels)))  # to stay in cache
        while len(kappas) < len(queue):
            if len(kappas) >= n and np.sort(kappas)[n - 1] <= bounds[queue[len(kappas)]]:
                break
            rows = modes[queue[len(kappas) : len(kappas) + batch]]
            kappas = np.append(kappas, _kappa(levels, weights(rows)))
    return queue[np.argsort(kappas, kind="stable")[:n]]


def _most_lift(levels: Floats, weights: Floats) -> Floats:
    """An upper bound on the rise of the smallest eigenvalue, from any leading columns of z^2."""
    gaps = levels[1 : weights.shape[1]] - levels[0]
    return np.fmin(gaps[0], weights[:, 0] / (1 + weights[:, 1:] @ (1 / gaps)))


def _kappa(levels: Floats, weights: Floats) -> Floats:
    smallest = _root_above(levels[0], _most_lift(levels, weights), levels, weights)
    return _root_above(levels[-1], weights.sum(axis=1), levels, weights) / smallest


def _root_above(level: float, reach: Floats, levels: Floats, weights: Floats) -> Floats:
    """By bisection: the root that lies above `level`, by no more than `reach`."""
    rise, gaps = reach / 2, levels - level
    for halving in range(2, _HALVINGS):
        secular = 1 + (weights / (gaps - rise[:, None])).sum(axis=1)
        rise = rise + np.where(secular < 0, reach, -reach) / 2**halving
    return level + rise
