"""DINEOF of a stack, with each pixel as a site."""

from gapfield.methods.contract import Estimate, Grid
from gapfield.methods.dineof import reconstruct


def fill(
    grid: Grid,
    *,
    max_modes: int = 5,
    smoothing: float = 0.01,
    passes: int = 3,
    shrink: bool = True,
    seed: int = 0,
) -> Estimate:
    """The defaults are those of the Fortran program's example."""
    pixels = grid.values.reshape(len(grid.values), -1)
    found = reconstruct(pixels, grid.hours, max_modes, smoothing, passes, seed=seed, shrink=shrink)
    return found.as_estimate(found.value.reshape(grid.values.shape), max_modes)
