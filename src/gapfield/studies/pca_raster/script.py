"""Forensic: the photograph's repair as the author's script does it. The report tells only part.

The procedure is that of `picture_interpolation/main.R` and its helpers, in the GitHub repository
AscheAsche/ESE5023_Assignments_12032373. Matching his output shows what he ran, and is no evidence
that the method works. Every gap needs six known or filled pixels behind it, as his holes have.
"""

from dataclasses import dataclass

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.methods.rasters.pca_order import TURNS, Visits, across_picture
from gapfield.methods.rasters.pca_steps import centre, covariance_of
from gapfield.methods.rasters.pca_waves import sweep
from gapfield.studies.pca_raster.holes import SIDE, Holes

THRESHOLD, SIZE = 0.99, 7
SINGULAR = 1.5e-8  # the share of the largest singular value under which R's `ginv` drops one
SIDES = ("north-west", "south-west", "south-east", "north-east")  # where each patch lies
CLOCKWISE = TURNS[[0, 3, 2, 1]]  # their frames, as a picture turned clockwise meets them


@dataclass(frozen=True)
class Script:
    """The defaults are his. The report mentions none of the three."""

    fewest_modes: int = 2
    clockwise: bool = True
    patch_mean: bool = True  # a patch with no covariance gives its own mean, not its last column's

    def as_run(self, picture: Floats) -> Floats:
        """Fill the picture's first gap, turn the whole picture, and repeat."""
        return self._fill(picture, self.visits(np.isnan(picture)))

    def by_hole(self, picture: Floats) -> Floats:
        """Turn each hole on its own, so that its four corners get even shares."""
        return self._each_hole(picture, self.visits(np.ones((SIDE, SIDE), bool)))

    def from_side(self, picture: Floats, side: str) -> Floats:
        """Fill every hole from one of the `SIDES`, with no turning."""
        frame = CLOCKWISE[[SIDES.index(side)]]
        return self._each_hole(picture, across_picture(np.ones((SIDE, SIDE), bool), 1, frame))

    def visits(self, gaps: Bools) -> Visits:
        return across_picture(gaps, 4, CLOCKWISE if self.clockwise else TURNS)

    def estimate(self, patches: Floats) -> Floats:
        """The last entry of each patch, from its other 48. Nothing bounds it."""
        departures, mean, known = centre(patches, "column")
        modes, needed = spectrum(departures, known)
        modes = modes * (np.arange(SIZE) < np.maximum(needed, self.fewest_modes)[:, None, None])
        seen, last = modes[:, :-1], modes[:, -1:]
        inverse = np.linalg.pinv(seen.mT @ seen, rtol=SINGULAR, hermitian=True)
        fitted = (last @ inverse @ seen.mT @ departures[:, :-1, -1:])[:, 0, 0] + mean[:, -1, -1]
        plain = np.nanmean(patches, axis=(1, 2)) if self.patch_mean else mean[:, -1, -1]
        return np.where(needed > 0, fitted, plain)

    def _each_hole(self, picture: Floats, one: Visits) -> Floats:
        corners = Holes.found(picture, picture).corners
        pixels = (corners[:, None] + one.pixels).reshape(-1, 2)
        return self._fill(picture, Visits(pixels, np.tile(one.frames, (len(corners), 1, 1))))

    def _fill(self, picture: Floats, visits: Visits) -> Floats:
        filled = picture.astype(float)
        steps = np.arange(1 - SIZE, 1)
        filled[tuple(visits.pixels.T)] = sweep(picture, visits, steps, self.estimate)
        return filled


def spectrum(departures: Floats, known: Bools) -> tuple[Floats, Ints]:
    """All the modes of each patch, and how many reach the threshold: none if nothing varies."""
    variances, modes = np.linalg.eigh(covariance_of(departures, known, "sample"))
    variances = variances[:, ::-1]
    running = variances.cumsum(axis=1)
    return modes[..., ::-1], (running - variances < THRESHOLD * running[:, -1:]).sum(axis=1)
