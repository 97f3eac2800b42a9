"""Complete, plausible records, from any estimate that has quantiles: a Gaussian copula.

Each gap's cell gets a normal score, which its own quantiles turn into a value, so draws agree with
the bounds. Along a gap the score is a sum of autoregressions with short and long memories, weighted
so that sums vary as the errors of rehearsed gaps of that length did. Stations that are missing
together share whatever the reporting ones cannot tell.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.linalg import solve_triangular
from scipy.optimize import nnls
from scipy.special import ndtr, ndtri
from scipy.stats import rankdata

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.gaps import run_lengths, steps_since_observed
from gapfield.methods.contract import Estimate, Stations

SCORES = np.linspace(-3.2, 3.2, 49)  # at which the quantiles are taken
MEMORIES = np.array([1e-9, 0.04, 0.2, 1.0, 1e6])  # as shares of the gap's length
UNREHEARSED = np.array([0.1, 0.1, 0.4, 0.3, 0.1])  # their weights, with nothing to learn from
PARTS = (1, 2, 4, 16)  # the means of a whole gap, of its halves and so on are matched
FEWEST_RUNS, MOST_RUNS = 60, 2000
FACTORS, CHANGE = 24, 4  # stations are compared by their changes over so many steps
BATCH_CELLS = 4_000_000


def drawn(record: Stations, estimate: Estimate, count: int, seed: int) -> Iterator[Floats]:
    assert estimate.quantile is not None
    gaps, rng = record.wanted, np.random.default_rng([seed, 1])
    ladder = np.sort([estimate.quantile(level)[gaps] for level in ndtr(SCORES)], axis=0)
    lengths, cells = run_lengths(gaps)[gaps], np.arange(gaps.sum())
    weights = _weights(estimate.runs, lengths)
    shocks = _Shocks(gaps, np.where(gaps, estimate.value, record.values))
    chains = _chains(gaps)
    batch = max(1, BATCH_CELLS // cells.size)
    for first in range(0, count, batch):
        scores = np.zeros((cells.size, min(batch, count - first)))
        for memory, weight in zip(MEMORIES, weights.T):
            if weight.any():
                series = shocks.draw(scores.shape[1], rng)
                keep = np.exp(-1 / (memory * lengths))[:, None]
                for now, before in chains:
                    fresh = np.sqrt(1 - keep[now] ** 2) * series[now]
                    series[now] = keep[now] * series[before] + fresh
                scores += np.sqrt(weight)[:, None] * series
        for place in np.interp(scores.T, SCORES, np.arange(SCORES.size)):
            rung = np.minimum(place.astype(int), SCORES.size - 2)
            low, high = ladder[rung, cells], ladder[rung + 1, cells]
            field = record.values.copy()
            # A dry day stays dry: no drizzle is made between nil and the next quantile.
            sloping = np.where(low == 0, np.round(place - rung), place - rung)
            field[gaps] = low + sloping * (high - low)
            yield field


def _chains(gaps: Bools) -> list[tuple[Ints, Ints]]:
    """For the second steps of all gaps, the third and so on: those cells, and the ones before."""
    number = np.cumsum(gaps).reshape(gaps.shape) - 1
    depth, before = steps_since_observed(gaps)[gaps], np.roll(number, 1, axis=0)[gaps]
    order = np.argsort(depth, kind="stable")
    return [(now, before[now]) for now in np.split(order, np.cumsum(np.bincount(depth))[1:-1])[1:]]


def _weights(runs: Sequence[Floats], lengths: Ints) -> Floats:
    """For each cell, the share of its variance that each memory has."""
    runs = [run for run in runs if run.size > 1]
    sizes = np.log2([run.size for run in runs])
    classes = np.log2(lengths).astype(int)
    weights = np.tile(UNREHEARSED, (classes.max() + 1, 1))
    for each in np.unique(classes) if len(runs) >= 5 else ():
        unlikeness = np.abs(sizes - each - 0.5)
        alike = np.flatnonzero(unlikeness <= max(0.5, np.sort(unlikeness)[:FEWEST_RUNS][-1]))
        weights[each] = _matching([runs[i] for i in alike[:: -(-alike.size // MOST_RUNS)]])
    return weights[classes]


def _matching(runs: list[Floats]) -> Floats:
    """The weights under which the means of parts of these runs have the variance that is seen."""
    sizes = np.array([run.size for run in runs])
    scores = ndtri(rankdata(np.concatenate(runs)) / (sizes.sum() + 1))
    if not scores.std():
        return UNREHEARSED
    sums, starts = np.cumsum(np.r_[0, scores / scores.std()]), np.cumsum(sizes) - sizes
    keep = np.exp(-1 / np.minimum(MEMORIES, 1e3) / sizes[:, None])
    rows = [np.full(MEMORIES.size, 10.0)]  # the weights add up to 1
    for parts in PARTS:
        width = np.maximum(sizes // parts, 1)[:, None]
        first = starts[:, None] + np.linspace(0, sizes - width[:, 0], parts, axis=1).astype(int)
        seen = np.mean(((sums[first + width] - sums[first]) / width) ** 2)
        ends = 2 * keep * (1 - keep**width) / (width * (1 - keep)) ** 2
        expected = ((1 + keep) / (1 - keep) / width - ends).mean(axis=0)
        rows.append(expected / (seen + 1e-9) * (3 if parts == 1 else 1))
    weights = nnls(np.array(rows), np.array([10, 3, *[1] * (len(PARTS) - 1)]))[0]
    return weights / weights.sum()


class _Shocks:
    """Unit normal numbers for the gaps, tied across stations by a factor model of their changes."""

    def __init__(self, gaps: Bools, filled: Floats) -> None:
        lag = min(CHANGE, len(filled) - 1)
        changes = np.nan_to_num(filled[lag:] - filled[: len(filled) - lag])
        changes = np.arcsinh(changes / (changes.std(axis=0) + 1e-30))
        changes /= np.linalg.norm(changes, axis=0) + 1e-30
        _, sizes, modes = np.linalg.svd(changes, full_matrices=False)
        kept = min(FACTORS, sizes.size - 1)
        loadings = modes[:kept].T * np.sqrt(sizes[:kept] ** 2 - np.mean(sizes[kept:] ** 2) + 1e-12)
        scaled = loadings / np.sqrt(np.maximum(1 - (loadings**2).sum(axis=1), 0.02))[:, None]
        ends, self.size, self.rows = np.cumsum(gaps.sum(axis=1)), gaps.sum(), []
        for missing, end in zip(gaps, ends):
            if kept and missing.sum() > 1:
                known = np.linalg.cholesky(np.eye(kept) + scaled[~missing].T @ scaled[~missing])
                shared = solve_triangular(known, scaled[missing].T, lower=True).T
                spread = np.sqrt(1 + (shared**2).sum(axis=1, keepdims=True))
                self.rows.append((slice(end - len(shared), end), shared, spread))

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        shocks = rng.standard_normal((self.size, count))
        for cells, shared, spread in self.rows:
            common = shared @ rng.standard_normal((shared.shape[1], count))
            shocks[cells] = (shocks[cells] + common) / spread
        return shocks
