"""PCA of patches whose columns follow the texture: the cure that the report proposes.

Each hole gets one direction, that in which the known pixels round it change least. Its patches
are sampled on a lattice turned to that direction, from known and already filled pixels only.
"""

import numpy as np
from scipy.ndimage import label, uniform_filter

from gapfield.core.arrays import Bools, Floats
from gapfield.core.texture import direction, structure_tensor
from gapfield.methods.contract import Estimate, Grid
from gapfield.methods.rasters.pca_order import Visits, inward
from gapfield.methods.rasters.pca_steps import Centring, Covariance, Recipe
from gapfield.methods.rasters.pca_waves import fill_patches

# Mirror images, since a quarter turn would lay the columns across the texture.
MIRRORS = np.array([[1, 1], [1, -1], [-1, -1], [-1, 1]])[..., None]


def fill(
    data: Grid,
    *,
    size: int = 7,
    threshold: float = 0.8,
    centring: Centring = "column",
    covariance: Covariance = "pairwise",
    workers: int = 1,
) -> Estimate:
    """The settings are those of `pca_patch`."""

    def plan(image: Floats, wanted: Bools) -> Visits:
        angle = texture_angles(image, wanted, size)
        sin, cos = np.sin(angle), np.cos(angle)
        frames = np.array([[-sin, cos], [cos, sin]]).transpose(2, 0, 1)
        return inward(np.isfinite(image), wanted, frames[:, None] * MIRRORS, size)

    return fill_patches(data, plan, Recipe(threshold, centring, covariance), size, False, workers)


def texture_angles(image: Floats, wanted: Bools, reach: int) -> Floats:
    """For each wanted gap, the texture's direction within `reach` pixels of its hole."""
    hole = label(wanted, np.ones((3, 3)))[0][wanted]
    nearby = (uniform_filter(part, 2 * reach + 1)[wanted] for part in structure_tensor(image))
    return direction(np.array([np.bincount(hole, part) for part in nearby]))[hole]
