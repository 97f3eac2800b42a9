"""PCA of a whole raster, for scattered gaps: the steps of `pca_steps`, once, with no iteration."""

from typing import NamedTuple

import numpy as np

from gapfield.core.arrays import Floats
from gapfield.core.errors import InputError
from gapfield.core.progress import track
from gapfield.methods.contract import Estimate, Grid
from gapfield.methods.rasters.pca_steps import (
    Centring,
    Covariance,
    Recipe,
    centre,
    fit_column,
    leading_modes,
)

LONGEST_SIDE = 4000
MOST_OPERATIONS = 5e11  # about a minute


class Reconstruction(NamedTuple):
    value: Floats
    modes: int


def fill(
    data: Grid,
    *,
    threshold: float = 0.8,
    centring: Centring = "column",
    covariance: Covariance = "pairwise",
    transpose: bool = True,
) -> Estimate:
    """With `transpose`, as in the report, each column of the matrix is a row of the raster."""
    recipe = Recipe(threshold, centring, covariance)
    value, modes = data.values.copy(), []
    for image, wanted in track(list(zip(value, data.wanted)), "PCA"):
        if wanted.any():
            whole = reconstruct(image.T if transpose else image, recipe)
            image[wanted] = (whole.value.T if transpose else whole.value)[wanted]
            modes.append(whole.modes)
    return Estimate(value, chosen={"most_modes": max(modes, default=0)})


def reconstruct(matrix: Floats, recipe: Recipe, skip: int = 0) -> Reconstruction:
    """Every entry, known or not. `skip` leaves out leading modes, as the report's author did."""
    if max(matrix.shape) > LONGEST_SIDE:
        raise InputError(f"pca takes sides of up to {LONGEST_SIDE:,} pixels; crop, or use auto")
    departures, mean, known = centre(np.asarray(matrix, float), recipe.centring)
    modes = leading_modes(departures, known, recipe)
    modes = modes[:, modes.any(axis=0)][:, skip:]
    length, count = modes.shape
    gappy = np.flatnonzero(~known.all(axis=0))
    if gappy.size * count**2 * (2 * length + 10 * count) > MOST_OPERATIONS:
        raise InputError(f"pca would fit {count:,} modes to each line; lower threshold, or crop")
    fitted = modes @ (modes.T @ departures)  # a complete column's fit is its projection
    for i in gappy:
        fitted[:, i] = fit_column(modes, departures[:, i], known[:, i])
    return Reconstruction(fitted + mean, count)
