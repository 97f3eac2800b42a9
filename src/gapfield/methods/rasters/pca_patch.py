"""PCA of small patches, for holes.

Each gap becomes the corner of a patch that reaches away from the hole. The steps of `pca_steps`
estimate it from the patch, and later patches treat the estimate as known.
"""

from typing import Literal

import numpy as np

from gapfield.core.arrays import Bools, Floats
from gapfield.core.errors import InputError
from gapfield.methods.contract import Estimate, Grid
from gapfield.methods.rasters.pca_order import TURNS, Visits, across_picture, inward
from gapfield.methods.rasters.pca_steps import Centring, Covariance, Recipe
from gapfield.methods.rasters.pca_waves import fill_patches

Order = Literal["four_corners", "one_corner", "picture_corners"]


def fill(
    data: Grid,
    *,
    size: int = 7,
    threshold: float = 0.8,
    centring: Centring = "column",
    covariance: Covariance = "pairwise",
    transpose: bool = False,
    order: Order = "four_corners",
    centred: bool = False,
    workers: int = 1,
) -> Estimate:
    """`order` starts from each hole's four corners, its north-west one, or the picture's four.

    `transpose` swaps each patch's rows and columns, and `centred` puts the gap in its middle.
    The result is the same for any number of `workers`, which are processes.
    """
    if order not in ("four_corners", "one_corner", "picture_corners"):
        raise InputError(f"no order {order!r}; choose four_corners, one_corner or picture_corners")

    def plan(image: Floats, wanted: Bools) -> Visits:
        if order == "four_corners":
            pixels, frames = inward(np.isfinite(image), wanted, TURNS, size)
        else:
            pixels, frames = across_picture(wanted, 1 if order == "one_corner" else 4)
        return Visits(pixels, frames[:, ::-1] if transpose else frames)

    return fill_patches(data, plan, Recipe(threshold, centring, covariance), size, centred, workers)
