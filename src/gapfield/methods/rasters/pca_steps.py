"""PCA of a matrix with gaps (Oliveira and Gomes 2009), as the course report applies it.

The columns of X are samples of one vector, and a is 1 where X is known.

    Y = a (X - mu)                      departures from the mean, zero in the gaps
    R = Y Y' / (a a' - 1)               pairwise covariance, divided entry by entry
    U = the fewest leading eigenvectors of R that hold a given share of the variance
    v = (U' L U)^+ U' L y               least squares on a column's known entries, L = diag(a)
    r = U v + mu                        the column, reconstructed

Every function takes one matrix or a batch of them.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from gapfield.core.arrays import Bools, Floats
from gapfield.core.errors import InputError

Centring = Literal["column", "row"]
Covariance = Literal["pairwise", "sample"]

SINGULAR = 1e-10  # the eigenvalues of U' L U lie between 0 and 1, so an absolute limit serves


@dataclass(frozen=True)
class Recipe:
    """The choices that the report leaves open. Its author's were 0.99, "column" and "sample"."""

    threshold: float = 0.8
    centring: Centring = "column"
    covariance: Covariance = "pairwise"

    def __post_init__(self) -> None:
        if not 0 < self.threshold <= 1:
            raise InputError(f"threshold is {self.threshold}; give a share above 0 and up to 1")
        if self.centring not in ("column", "row"):
            raise InputError(f"no centring {self.centring!r}; choose column or row")
        if self.covariance not in ("pairwise", "sample"):
            raise InputError(f"no covariance {self.covariance!r}; choose pairwise or sample")


def centre(matrix: Floats, centring: Centring) -> tuple[Floats, Floats, Bools]:
    """Y, mu and a. An empty row or column takes the matrix's mean; an empty matrix has none."""
    known = np.isfinite(matrix)
    values = np.where(known, matrix, 0.0)
    axis = -2 if centring == "column" else -1
    sums, counts = values.sum(axis, keepdims=True), known.sum(axis, keepdims=True)
    with np.errstate(invalid="ignore"):
        overall = sums.sum((-2, -1), keepdims=True) / counts.sum((-2, -1), keepdims=True)
        mean = np.where(counts > 0, sums / counts, overall)
    return np.where(known, values - mean, 0.0), np.broadcast_to(mean, matrix.shape), known


def covariance_of(departures: Floats, known: Bools, kind: Covariance) -> Floats:
    """R. The "sample" kind counts gaps as zeros, and takes out each row's mean once more."""
    if kind == "sample":
        rows = departures - departures.mean(axis=-1, keepdims=True)
        return rows @ rows.mT / max(rows.shape[-1] - 1, 1)
    mask = known.astype(float)
    pairs = mask @ mask.mT
    return np.where(pairs > 1, departures @ departures.mT / np.maximum(pairs - 1, 1), 0.0)


def leading_modes(departures: Floats, known: Bools, recipe: Recipe) -> Floats:
    """U, square, with zeros in place of the modes that are not kept."""
    variances, modes = np.linalg.eigh(covariance_of(departures, known, recipe.covariance))
    variances = variances[..., ::-1].clip(min=0)  # a pairwise covariance can be indefinite
    running = variances.cumsum(axis=-1)
    # The allowance keeps rounding error from deciding a share that is met exactly.
    needed = running - variances < (recipe.threshold - 1e-12) * running[..., -1:]
    return modes[..., ::-1] * needed[..., None, :]


def fit_column(modes: Floats, column: Floats, known: Bools) -> Floats:
    """U v, with no more modes than the column has known entries."""
    modes = modes * (np.arange(modes.shape[-1]) < known.sum(axis=-1)[..., None, None])
    seen = modes * known[..., None]
    weights, axes = np.linalg.eigh(seen.mT @ seen)
    inverse = np.divide(1, weights, out=np.zeros_like(weights), where=weights > SINGULAR)
    amplitudes = axes @ (inverse[..., None] * (axes.mT @ (seen.mT @ column[..., None])))
    return (modes @ amplitudes)[..., 0]
