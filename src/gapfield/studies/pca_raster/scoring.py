"""The fillers that the study compares, and their scores on shared cells."""

from collections.abc import Callable, Mapping, Sequence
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

# Recovered from the author's published outputs; the report states neither.
AUTHOR: Row = {"threshold": 0.99, "covariance": "sample"}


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


def within(errors: Mapping[str, Floats], chosen: Any) -> dict[str, Floats]:
    """The same errors, with NaN outside the chosen cells."""
    return {method: np.where(chosen, cells, np.nan) for method, cells in errors.items()}
