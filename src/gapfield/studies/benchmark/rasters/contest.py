"""Run methods on one task, and score them all on the same cells."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.arrays import Floats, Ints
from gapfield.core.bootstrap import block_interval
from gapfield.methods.contract import Estimate, Grid
from gapfield.methods.rasters import auto, gaussian_patch, gmrf, idw, pca, pca_patch, pca_rotated
from gapfield.methods.rasters.field.pyramid import depths
from gapfield.studies import peers

Methods = dict[str, Callable[[Grid], Estimate]]
Outputs = dict[str, pd.DataFrame | xr.Dataset]

EDGE = 3  # cells from an observed one; any further is deep


def methods_for_images(seed: int) -> Methods:
    """All at their defaults."""
    return {
        "auto": partial(auto.fill, seed=seed),
        "gaussian_patch": partial(gaussian_patch.fill, seed=seed),
        "gmrf": partial(gmrf.fill, seed=seed),
        "pca": pca.fill,
        "pca_patch": pca_patch.fill,
        "pca_rotated": pca_rotated.fill,
        "idw": idw.fill,
        "gdal": partial(_image_by_image, peers.gdal),
        "biharmonic": partial(_image_by_image, peers.biharmonic),
    }


@dataclass(frozen=True)
class Contest:
    data: Grid
    truth: Floats
    blocks: Ints

    def run(self, methods: Methods, coverage: float) -> tuple[pd.DataFrame, xr.Dataset]:
        """The scores, best first, and the maps of `auto`."""
        cells = self.data.wanted & np.isfinite(self.truth)
        truth, blocks = self.truth[cells], self.blocks[cells]
        estimates, errors, rows = {}, {}, {}
        for name, fill in methods.items():
            start = time.process_time()
            estimates[name] = fill(self.data)
            seconds = time.process_time() - start
            value = estimates[name].value[cells]
            # A cell left unfilled counts as the observed mean, so that no method escapes it.
            left = ~np.isfinite(value)
            errors[name] = (
                np.where(left, self.data.values[self.data.observed].mean(), value) - truth
            )
            rmse = block_interval(errors[name], blocks, "rmse")
            lag = block_interval(errors[name], blocks, "rmse", minus=errors["auto"])
            rows[name] = {
                **dict(zip(["rmse", "rmse_low", "rmse_high"], rmse)),
                **dict(zip(["behind_auto", "behind_low", "behind_high"], lag)),
                "mae": np.abs(errors[name]).mean(),
                "cells": truth.size,
                "unfilled": left.sum(),
                "cpu_seconds": seconds,
            }

        best = estimates["auto"]
        assert best.quantile is not None
        lower, upper = (best.quantile(0.5 + side * coverage / 2) for side in (-1, 1))
        inside = (lower[cells] <= truth) & (truth <= upper[cells])
        deep = depths(~self.data.observed)[cells] > EDGE
        covered = block_interval(inside.astype(float), blocks, "mean")
        rows["auto"] |= {
            **dict(zip(["coverage", "coverage_low", "coverage_high"], covered)),
            "coverage_at_edges": pd.Series(inside[~deep]).mean(),
            "coverage_deep": pd.Series(inside[deep]).mean(),
            "interval_width": (upper - lower)[cells].mean(),
        }
        table = pd.DataFrame([{"method": name, **row} for name, row in rows.items()])
        maps = {"given": self.data.values, "truth": self.truth, "value": best.value}
        maps["width"] = np.where(self.data.wanted, upper - lower, np.nan)
        dims = ("time", "lat", "lon")
        return table.sort_values("rmse"), xr.Dataset({k: (dims, v) for k, v in maps.items()})


def _image_by_image(peer: Callable[[Floats], Floats], data: Grid) -> Estimate:
    pairs = zip(data.values, data.wanted)
    return Estimate(np.array([peer(image) if wanted.any() else image for image, wanted in pairs]))
