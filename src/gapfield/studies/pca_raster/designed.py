"""Designed textures, which vary one thing at a time: angle, trend or correlation length."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter

from gapfield.core.arrays import Floats
from gapfield.methods.rasters import pca_patch
from gapfield.studies.pca_raster.holes import (
    MARGIN,
    SIDE,
    Holes,
    by_hole,
    error_left,
    method_rows,
    near_axis,
    texture_rows,
)
from gapfield.studies.pca_raster.scoring import FILLERS, Filler, Row, filler, interval
from gapfield.studies.pca_raster.script import SIDES, Script

Errors = dict[str, Floats]

TILE = 3 * SIDE  # a hole in the middle of each
Y, X = np.mgrid[:TILE, :TILE]
AMPLITUDE, NOISE, PERIODS = 50, 2, (6, 20)  # grey levels, grey levels, pixels
SPREAD = 10  # grey levels, of the random fields
SLOPES: Sequence[float] = (0, 1, 2, 4, 8)  # grey levels a pixel; 8 spans their range in a tile
SMOOTHING: Sequence[float] = (0, 1, 2, 4, 8)  # pixels; 0 leaves white noise

# The author's own order would depend on how the tiles are laid out, so each hole is turned alone.
TRIED = FILLERS | {
    "pca_patch_99": filler(pca_patch.fill, threshold=0.99),
    "author_by_hole": Script().by_hole,
}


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

    striped = {a: _tiled(stripes(a) + noise).errors(TRIED) for a in stripe_angles}
    trends = {s: _field_errors(field(2) + s * _across(uphill) + noise, 2) for s in SLOPES}
    fields = {s: _field_errors(field(s) + noise, s) for s in SMOOTHING}
    return {
        "stripes": _sweep("degrees", striped),
        "stripe_classes": _classes(striped),
        "stripe_sides": _sides({a: _tiled(stripes(a) + noise) for a in (0, 90)}),
        "trends": _sweep("slope", trends, control=min(SLOPES)),
        "correlation": _sweep("smoothing", fields, control=max(SMOOTHING)),
    }


def kriging(smoothing: float) -> Filler:
    """About the best that can be done: from each hole's margin, with the covariance that the
    fields are drawn from, on a plane of unknown slope."""
    impulse = ((Y == 0) & (X == 0)).astype(float)
    by_lag = gaussian_filter(
        gaussian_filter(impulse, smoothing, mode="wrap"), smoothing, mode="wrap"
    )
    by_lag = SPREAD**2 * by_lag / (by_lag[0, 0] - by_lag.mean()) + NOISE**2 * impulse
    y, x = np.indices((SIDE + 2 * MARGIN,) * 2).reshape(2, -1)
    gap = np.pad(np.ones((SIDE, SIDE), bool), MARGIN).ravel()
    covariance = by_lag[y[~gap, None] - y, x[~gap, None] - x]
    plane = np.array([np.ones_like(y), y, x])
    system = np.block([[covariance[:, ~gap], plane[:, ~gap].T], [plane[:, ~gap], np.zeros((3, 3))]])
    weights = np.linalg.solve(system, np.vstack([covariance[:, gap], plane[:, gap]]))[:-3]

    def fill(picture: Floats) -> Floats:
        holes, filled = Holes.found(picture, picture), picture.copy()
        for (top, left), window in zip(holes.corners, holes.cut(picture, MARGIN)):
            estimates = window.ravel()[~gap] @ weights
            filled[top : top + SIDE, left : left + SIDE] = estimates.reshape(SIDE, SIDE)
        return filled

    return fill


def _across(angle: Floats) -> Floats:
    """Distance across lines that run at that angle, anticlockwise from the horizontal."""
    return X * np.sin(angle) + Y * np.cos(angle)


def _tiled(tiles: Floats) -> Holes:
    corners = np.array([[SIDE, SIDE + k * TILE] for k in range(len(tiles))])
    return Holes(np.hstack(list(tiles)), corners)


def _field_errors(tiles: Floats, smoothing: float) -> Errors:
    return _tiled(tiles).errors(TRIED | {"kriging": kriging(smoothing)})


def _sweep(name: str, levels: dict[float, Errors], control: float | None = None) -> pd.DataFrame:
    def left(errors: Errors, method: str) -> Floats:
        return error_left(errors[method], errors["flat"], by_hole(errors["flat"]))

    rows: list[Row] = []
    for level, errors in levels.items():
        for row in method_rows(errors):
            if control is not None:
                rise = left(errors, row["method"]) - left(levels[control], row["method"])
                row |= interval("left_over_control", rise)
            rows.append({name: level} | row)
    return pd.DataFrame(rows)


def _classes(striped: dict[float, Errors]) -> pd.DataFrame:
    """The angles pooled into the photographs' classes. A block is one tile, at every angle."""
    each = list(striped.values())
    errors = {name: np.concatenate([one[name] for one in each]) for name in each[0]}
    blocks = np.concatenate([by_hole(one["flat"]) for one in each])
    texture = np.where(near_axis(np.array(list(striped))), "aligned", "slanting")
    texture = texture.repeat(len(each[0]["flat"]))
    return pd.DataFrame(texture_rows(errors, texture, ("aligned", "slanting"), blocks))


def _sides(angles: dict[float, Holes]) -> pd.DataFrame:
    """The author's script from each side alone. Every other side's patches have level columns."""
    fillers: dict[str, Filler] = {side: partial(Script().from_side, side=side) for side in SIDES}
    rows = []
    for degrees, holes in angles.items():
        for row, columns in zip(method_rows(holes.errors(fillers)), (90, 0, 90, 0)):
            way = "along" if columns == degrees else "across"
            rows.append({"degrees": degrees, "side": row.pop("method"), "columns": way} | row)
    return pd.DataFrame(rows)
