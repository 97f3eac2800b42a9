"""Past snapshots, made ready for a model: their gaps filled, and the doubt that this leaves."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from gapfield.core.arrays import Bools, Floats
from gapfield.core.errors import InputError

BLOCK_CELLS = 2**21  # work on this many numbers at once, so that temporaries stay small
MOST_MODES = 50
ROUNDS = 30


@dataclass(frozen=True)
class History:
    values: Floats  # (time, site), NaN only at sites that were never observed, such as land
    observed: Bools
    doubt: Floats  # the share of each site's variance that its filled gaps may be hiding

    @classmethod
    def of(cls, values: Floats) -> Self:
        """From (time, site) values with any gaps. Empty snapshots are dropped."""
        observed = np.isfinite(values)
        used = observed.any(axis=1)
        if used.sum() < 2:
            raise InputError(f"placing needs 2 or more snapshots with values, not {used.sum()}")
        if not used.all():
            values, observed = values[used], observed[used]
        counts = observed.sum(axis=0)
        missing = np.where(counts > 0, 1 - counts / len(values), 0)
        if not missing.any():
            return cls(values, observed, missing)
        rank = int(np.clip(min(len(values), int(np.count_nonzero(counts))) // 3, 1, MOST_MODES))
        # A site made up mostly of fills follows the modes exactly, and would pass for an ideal
        # one. The steep power leaves sites with ordinary gaps alone.
        doubt = missing**4 * rank / np.maximum(counts, rank)
        return cls(_complete(values, observed, rank), observed, np.minimum(doubt, 0.9))


def blocks(count: int, width: int) -> Iterator[slice]:
    """Slices that cover `count` items of `width` numbers each."""
    size = max(1, BLOCK_CELLS // max(width, 1))
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def _complete(values: Floats, observed: Bools, rank: int) -> Floats:
    """Regularised iterative PCA of the standardised sites."""
    steps, sites = values.shape
    seen = observed.any(axis=0)
    counts = np.maximum(observed.sum(axis=0), 1)
    table = np.where(observed, values, 0)
    mean = table.sum(axis=0, dtype=float) / counts
    np.subtract(table, mean, out=table, where=observed, casting="same_kind")
    spread = np.sqrt(np.einsum("ts,ts->s", table, table) / counts)
    table /= np.where(spread > 0, spread, 1)

    basis = np.random.default_rng(0).standard_normal((steps, rank)).astype(table.dtype)
    for guard in np.geomspace(0.1, 1e-5, ROUNDS):
        centre = table.mean(axis=0)
        table -= centre
        basis = np.linalg.qr(table @ (basis.T @ table).T)[0]  # one step of subspace iteration
        loadings = basis.T @ table
        energy, turn = np.linalg.eigh(loadings @ loadings.T)
        total = float(np.einsum("ts,ts->s", table, table).sum(dtype=float))
        rest = max(total - float(energy.sum()), 0)
        floor = rest / max(min(steps, int(seen.sum())) - rank, 1)
        # Weak modes are let in late, or they would learn the first guesses at the gaps.
        floor = max(floor, guard * energy[-1])
        shrunk = basis @ (turn * (1 - floor / np.maximum(energy, floor + 1e-20))) @ turn.T
        for part in blocks(sites, steps):
            np.copyto(table[:, part], shrunk @ loadings[:, part], where=~observed[:, part])
        table += centre

    table *= spread
    table += np.where(seen, mean, np.nan)
    low = values.min(where=observed, initial=np.inf)
    np.clip(table, low, values.max(where=observed, initial=-np.inf), out=table)
    np.copyto(table, values, where=observed)
    return table
