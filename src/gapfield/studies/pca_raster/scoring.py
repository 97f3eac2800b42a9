"""The fillers that the study compares, and their scores on shared cells."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import product
from typing import Any

import numpy as np

from gapfield.core.arrays import Floats, Ints
from gapfield.core.bootstrap import block_interval
from gapfield.methods.contract import Estimate, Grid
from gapfield.methods.rasters import idw, pca_patch, pca_rotated
from gapfield.studies import peers

Filler = Callable[[Floats], Floats]
Row = dict[str, Any]

# Forensic: from the author's scripts. The report states neither.
AUTHOR: Row = {"threshold": 0.99, "covariance": "sample"}
DRAWS = 1000


def filler(fill: Callable[..., Estimate], **settings: Any) -> Filler:
    return lambda raster: fill(Grid.of(raster), **settings).value[0]


FILLERS: dict[str, Filler] = {
    "pca_patch": filler(pca_patch.fill),
    "pca_patch_author": filler(pca_patch.fill, **AUTHOR),
    "pca_rotated": filler(pca_rotated.fill),
    "idw": filler(idw.fill),
    "gdal": peers.gdal,
    "biharmonic": peers.biharmonic,
}


def one_corner(turns: int, **settings: Any) -> Filler:
    """From the north-west corner of each hole, once the picture is turned clockwise."""
    fill = filler(pca_patch.fill, order="one_corner", **settings)
    return lambda picture: np.rot90(fill(np.rot90(picture, -turns)), turns)


def readings(thresholds: Sequence[float]) -> list[Row]:
    """Every combination of the choices that the report leaves open."""
    choices = product(("column", "row"), (False, True), thresholds)
    return [dict(zip(("centring", "transpose", "threshold"), choice)) for choice in choices]


def root_mean_square(errors: Floats, axis: Any = None) -> Floats:
    return np.sqrt(np.square(errors).mean(axis))


def scores(errors: Floats, blocks: Ints) -> Row:
    """RMSE with its 95% interval, and MAE. NaN errors are cells that do not count."""
    rmse = block_interval(errors, blocks, "rmse")
    mae = block_interval(errors, blocks, "mae", draws=1).value
    return {"rmse": rmse.value, "rmse_low": rmse.low, "rmse_high": rmse.high, "mae": mae}


def bias(errors: Floats, blocks: Ints) -> Row:
    return dict(zip(("bias", "bias_low", "bias_high"), block_interval(errors, blocks, "mean")))


def excess(errors: Floats, reference: Floats, blocks: Ints, name: str) -> Row:
    """How far the RMSE exceeds that of the reference, with the paired interval."""
    columns = (f"over_{name}", f"over_{name}_low", f"over_{name}_high")
    return dict(zip(columns, block_interval(errors, blocks, "rmse", minus=reference)))


def resampled(errors: Floats, blocks: Ints) -> Floats:
    """The mean squared error, then its value in each of many resamples of whole blocks.

    The same `blocks` are always resampled alike, whichever cells are NaN. So any ratio or
    difference of these arrays is paired, even between two classes of cells.
    """
    block = np.unique(blocks, return_inverse=True)[1].ravel()
    sums = np.bincount(block, np.nan_to_num(errors).ravel() ** 2)
    counts = np.bincount(block, np.isfinite(errors).ravel())
    weights = _weights(len(sums))
    with np.errstate(invalid="ignore"):  # a class may be empty
        return (weights @ sums) / (weights @ counts)


@cache
def _weights(blocks: int) -> Floats:
    drawn = np.random.default_rng(0).multinomial(blocks, np.full(blocks, 1 / blocks), DRAWS)
    return np.vstack([np.ones(blocks), drawn])


def interval(name: str, values: Floats) -> Row:
    """The value and 95% interval of something computed from `resampled` errors."""
    draws = values[1:][np.isfinite(values[1:])]
    low, high = np.quantile(draws, [0.025, 0.975]) if draws.size else (np.nan, np.nan)
    return {name: values[0], f"{name}_low": low, f"{name}_high": high}


def within(errors: Mapping[str, Floats], chosen: Any) -> dict[str, Floats]:
    """The same errors, with NaN outside the chosen cells."""
    return {method: np.where(chosen, cells, np.nan) for method, cells in errors.items()}
