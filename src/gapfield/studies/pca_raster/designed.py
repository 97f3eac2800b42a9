"""Designed textures, which vary one thing at a time: angle, trend or correlation length."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter

from gapfield.core.arrays import Floats
from gapfield.methods.rasters import pca_patch
from gapfield.studies.pca_raster.holes import SIDE, Holes, method_rows
from gapfield.studies.pca_raster.scoring import FILLERS, Row, filler

TILE = 3 * SIDE  # a hole in the middle of each
Y, X = np.mgrid[:TILE, :TILE]
AMPLITUDE, NOISE, PERIODS = 50, 2, (6, 20)  # grey levels, grey levels, pixels
SPREAD = 10  # grey levels, of the random fields
SLOPES = (0, 1, 2, 4, 8)  # grey levels a pixel; the last spans their range within a tile
SMOOTHING = (0, 1, 2, 4, 8)  # pixels; 0 leaves white noise


def designed(
    seed: int, stripe_angles: Sequence[float], designed_holes: int
) -> dict[str, pd.DataFrame]:
    """Every angle, slope and smoothing gets the same periods, phases and noise."""
    rng = np.random.default_rng(seed)
    each = (designed_holes, 1, 1)
    period, phase = rng.uniform(*PERIODS, each), rng.uniform(0, 2 * np.pi, each)
    uphill, white = rng.uniform(0, 2 * np.pi, each), rng.normal(size=(designed_holes, TILE, TILE))
    noise = NOISE * rng.normal(size=white.shape)

    def stripes(degrees: float) -> Floats:
        return AMPLITUDE * np.sin(2 * np.pi * _across(np.radians(degrees)) / period + phase)

    def field(smoothing: float) -> Floats:
        smooth = gaussian_filter(white, smoothing, mode="wrap", axes=(1, 2))
        return SPREAD * smooth / smooth.std(axis=(1, 2), keepdims=True)

    return {
        "stripes": _sweep("degrees", {a: stripes(a) + noise for a in stripe_angles}),
        "trends": _sweep("slope", {s: field(2) + s * _across(uphill) + noise for s in SLOPES}),
        "correlation": _sweep("smoothing", {s: field(s) + noise for s in SMOOTHING}),
    }


def _across(angle: Floats) -> Floats:
    """Distance across lines that run at that angle, anticlockwise from the horizontal."""
    return X * np.sin(angle) + Y * np.cos(angle)


def _sweep(name: str, tiles: dict[float, Floats]) -> pd.DataFrame:
    fillers = FILLERS | {"pca_patch_99": filler(pca_patch.fill, threshold=0.99)}
    rows: list[Row] = []
    for level, stack in tiles.items():
        corners = np.array([[SIDE, SIDE + k * TILE] for k in range(len(stack))])
        errors = Holes(np.hstack(list(stack)), corners).errors(fillers)
        rows += [{name: level} | row for row in method_rows(errors)]
    return pd.DataFrame(rows)
