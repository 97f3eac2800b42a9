"""DINEOF (Beckers and Rixen 2003) on a (time, site) matrix; stations and stacks both use it.

Less its overall mean, and with zeros in the gaps, X is rebuilt from its k leading time modes V,

    X[gaps] <- (V V^T X)[gaps],

until the gaps settle; then k grows by one. A few observed cells are set aside to choose k. With
the temporal filter of Alvera-Azcarate et al. (2009), V comes from F X X^T F^T, where F diffuses
along time. The Fortran program then also takes the singular values from that filtered matrix, which
shrinks a mode the more, the rougher it is in time; `shrink` does the same.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import matrix_power

from gapfield.core.arrays import Bools, Floats
from gapfield.core.decompositions import descending_eigh
from gapfield.core.errors import InputError
from gapfield.core.gaps import shifted_cells
from gapfield.core.progress import track
from gapfield.methods.contract import Estimate

MOST_ITERATIONS = 300
PATIENCE = 3  # ranks tried beyond the best
FEW_TIMES = 64  # up to here the time covariance is cheap to decompose in full
SPARE_MODES, WARM_UP = 4, 5


class Reconstruction(NamedTuple):
    value: Floats
    modes: int
    validation_rmse: list[float]  # for 1, 2, ... modes
    iterations: int

    def as_estimate(self, value: Floats, asked: int) -> Estimate:
        chosen = {
            "modes": self.modes,
            "modes_asked": asked,
            "modes_tried": len(self.validation_rmse),
        }
        return Estimate(value, chosen=chosen)


def reconstruct(
    values: Floats,
    hours: Floats,
    max_modes: int = 20,
    smoothing: float = 0.0,
    passes: int = 3,
    tolerance: float = 1e-3,
    seed: int = 0,
    first_guess: Floats | None = None,
    in_runs: bool = False,
    shrink: bool = False,
) -> Reconstruction:
    """`smoothing` is the filter's alpha, in squared time steps; `tolerance` is in deviations.

    Scattered validation cells, the original's, favour more modes than long gaps can bear;
    `in_runs` takes them in the shapes of the gaps instead.

    Sites never observed stay empty, and so do times, unless the filter can reach them.
    """
    if max_modes < 1 or passes < 0 or not 0 <= smoothing <= 0.5:
        raise InputError("dineof needs max_modes from 1, passes from 0, and smoothing 0 to 0.5")
    rng, result = np.random.default_rng(seed), np.array(values, float)
    seen = np.isfinite(result).any(axis=0)
    matrix = np.ascontiguousarray(result[:, seen])
    gaps, mean, scale = np.isnan(matrix), np.nanmean(matrix), np.nanstd(matrix)
    aside = _validation_cells(~gaps, in_runs, rng)
    truth, unknown = matrix[aside] - mean, gaps | aside
    guess = mean if first_guess is None else np.nan_to_num(first_guess[:, seen], nan=mean)
    state = np.where(gaps, guess, np.where(aside, mean, matrix)) - mean
    ranks = range(1, max(1, min(max_modes, min(state.shape) - 1)) + 1)
    solver = _Solver(temporal_filter(hours, smoothing, passes), tolerance * scale, rng, shrink)

    errors: list[float] = []
    for rank in track(ranks, "DINEOF modes"):
        solver.settle(state, unknown, rank)
        errors.append(float(np.sqrt(np.mean(np.square(state[aside] - truth)))))
        if np.argmin(errors) == rank - 1:
            modes, best = rank, state.copy()
        elif rank - modes >= PATIENCE:
            break
    best[aside] = truth
    solver.settle(best, gaps, modes)
    result[:, seen] = np.where(gaps, best + mean, matrix)
    if not smoothing:
        result[gaps.all(axis=1)] = np.nan
    return Reconstruction(result, modes, errors, solver.iterations)


def temporal_filter(hours: Floats, smoothing: float, passes: int) -> sparse.csr_array:
    """F = (I + alpha L)^passes, where L is the Laplacian on uneven times, closed at both ends."""
    identity = sparse.eye_array(len(hours), format="csr")
    if len(hours) < 2 or not smoothing:
        return identity
    spans = np.diff(hours) / np.diff(hours).min()
    widths = (np.r_[spans[0], spans] + np.r_[spans, spans[-1]]) / 2
    difference = identity[1:] - identity[:-1]
    flux = sparse.diags_array(1 / spans) @ difference
    laplacian = -sparse.diags_array(1 / widths) @ difference.T @ flux
    return sparse.csr_array(matrix_power(identity + smoothing * laplacian, passes))


def _validation_cells(observed: Bools, in_runs: bool, rng: np.random.Generator) -> Bools:
    """At least as many as the Fortran program takes."""
    cells = np.flatnonzero(observed)
    size = min(0.01 * observed.size + 40, 0.03 * observed.size, cells.size / 2)
    if in_runs:
        alternate_tenths = np.arange(len(observed))[:, None] * 10 // len(observed) % 2 == 1
        aside = shifted_cells(observed, rng) & alternate_tenths
        if aside.sum() >= size:
            return aside
    aside = np.zeros(observed.shape, bool)
    aside.flat[rng.choice(cells, max(1, int(size)), replace=False)] = True
    return aside


@dataclass
class _Solver:
    """The inner loop, and a count of its iterations."""

    smoother: sparse.csr_array
    tolerance: float
    rng: np.random.Generator
    shrink: bool
    iterations: int = 0

    def settle(self, state: Floats, unknown: Bools, rank: int) -> None:
        """Iterate the unknown cells of `state`, in place, until their change is small."""
        cells = np.flatnonzero(unknown)
        if not cells.size:
            return
        flat, current = state.reshape(-1), state.take(cells)
        follow = self._exact_modes if len(state) <= FEW_TIMES else self._tracked_modes
        for variances, modes in islice(follow(state, rank), MOST_ITERATIONS):
            modes, maps = modes[:, :rank], modes[:, :rank].T @ state
            if self.shrink:
                unfiltered = np.maximum(np.vecdot(maps, maps), np.finfo(float).tiny)
                modes = modes * np.sqrt(np.clip(variances[:rank], 0, unfiltered) / unfiltered)
            rebuilt = (modes @ maps).take(cells)
            change, current = rebuilt - current, rebuilt
            flat[cells] = rebuilt
            self.iterations += 1
            if np.sqrt(change @ change / cells.size) <= self.tolerance:
                break

    def _exact_modes(self, state: Floats, rank: int) -> Iterator[tuple[Floats, Floats]]:
        """The eigenpairs of F X X^T F^T, for `state` as it stands at each request."""
        smoother = self.smoother.toarray()
        while True:
            yield descending_eigh(smoother @ (state @ state.T) @ smoother.T)

    def _tracked_modes(self, state: Floats, rank: int) -> Iterator[tuple[Floats, Floats]]:
        """Likewise by subspace iteration: the matrix changes so little that one step keeps up."""
        image = self.rng.standard_normal((len(state), min(rank + SPARE_MODES, *state.shape)))
        for step in count():
            basis = np.linalg.qr(image)[0]
            image = self.smoother @ (state @ (state.T @ (self.smoother.T @ basis)))
            if step >= WARM_UP:
                variances, turn = descending_eigh(basis.T @ image)
                yield variances, basis @ turn
