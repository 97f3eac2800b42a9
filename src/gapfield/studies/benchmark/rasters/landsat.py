"""The simulation of the STFIT paper: each of 15 real gap patterns on each of 20 clear scenes."""

import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.api.records import as_grid
from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.bootstrap import block_interval
from gapfield.methods.contract import Grid
from gapfield.methods.rasters import auto, gmrf

SCENES = 660  # from 2000 on, among which the paper counts from 1
CLOUDY = (68, 209, 352, 605, 624, 74, 156, 263, 273, 499, 184, 369, 508, 517, 565)
CLEAR = (
    *(145, 387, 481, 581, 587, 198, 276, 444, 493, 549),
    *(82, 202, 293, 505, 557, 132, 261, 265, 615, 657),
)
STFIT_RMSE = 83.2  # the mean over the cases, from its authors' stored outputs
METHODS = {"auto": auto.fill, "gmrf": gmrf.fill}


def cases(
    landsat: xr.Dataset, landsat_cases_to_a_run: int, raster_coverage: float, seed: int
) -> dict[str, pd.DataFrame]:
    """Each method's error, and the share within `auto`'s interval, case by case and on average."""
    whole, rows = papers_record(landsat), []
    for scenes, masks in runs(whole, landsat_cases_to_a_run):
        hidden = laid_on(whole, scenes, masks)
        truth = np.where(hidden, whole.values, np.nan)[scenes]
        for name, fill in METHODS.items():
            start = time.process_time()
            estimate = fill(whole.hiding(hidden), seed=seed)
            row: dict[str, Any] = {"method": name, "scene": scenes + 1, "mask": masks + 1}
            row["cpu_seconds"] = (time.process_time() - start) / len(scenes)
            row["cells"] = hidden[scenes].sum(axis=(1, 2))
            row["rmse"] = rmse_of_each(truth, estimate.value[scenes])
            if estimate.quantile:
                lower, upper = (
                    estimate.quantile(0.5 + side * raster_coverage / 2)[scenes] for side in (-1, 1)
                )
                inside = (lower <= truth) & (truth <= upper)
                row["coverage"] = inside.sum(axis=(1, 2)) / row["cells"]
            rows.append(pd.DataFrame(row))
    by_case = pd.concat(rows).sort_values(["method", "scene", "mask"])
    table = summary(by_case)
    if len(whole.values) == SCENES:
        table.loc[len(table), ["method", "rmse", "cases"]] = "stfit", STFIT_RMSE, table["cases"][0]
    return {
        "paper_raster_landsat": table.sort_values("rmse"),
        "paper_raster_landsat_cases": by_case.drop(columns="cpu_seconds"),
    }


def papers_record(landsat: xr.Dataset) -> Grid:
    return as_grid(landsat["reflectance"].sel(time=slice("2000", None)))


def runs(whole: Grid, together: int) -> Iterator[tuple[Ints, Ints]]:
    """The scenes and masks of every case once, `together` to a run.

    Scenes that share a run are as far apart as can be, and have different masks.
    """
    clear, cloudy = np.sort(CLEAR) - 1, np.array(CLOUDY) - 1
    if len(whole.values) != SCENES:  # the twin, which has few clear scenes to spare
        missing = whole.wanted.mean(axis=(1, 2))
        clear = np.flatnonzero(missing == 0)[1::3]
        cloudy = np.flatnonzero((missing > 0) & (missing < 1))[:3]
    groups = -(-len(clear) // together)
    for turn in range(len(cloudy)):
        masks = cloudy[(np.arange(len(clear)) + turn) % len(cloudy)]
        for group in range(groups):
            yield clear[group::groups], masks[group::groups]


def laid_on(whole: Grid, scenes: Ints, masks: Ints) -> Bools:
    hidden = np.zeros_like(whole.wanted)
    hidden[scenes] = whole.observed[scenes] & whole.wanted[masks]
    return hidden


def rmse_of_each(truth: Floats, value: Floats) -> Floats:
    """For each image, where the truth is known; NaN if one of those cells has no value."""
    return np.sqrt(np.mean(np.square(value - truth), axis=(1, 2), where=np.isfinite(truth)))


def summary(by_case: pd.DataFrame) -> pd.DataFrame:
    """Means over the cases. A bootstrap block is a scene."""
    ours, rows = by_case.query("method == 'auto'")["rmse"].to_numpy(), []
    for method, some in by_case.groupby("method"):
        errors, blocks = some["rmse"].to_numpy(), some["scene"].to_numpy()
        rmse = block_interval(errors, blocks, "mean")
        lag = block_interval(errors, blocks, "mean", minus=ours)
        rows.append(
            {
                "method": method,
                **dict(zip(["rmse", "rmse_low", "rmse_high"], rmse)),
                **dict(zip(["behind_auto", "behind_low", "behind_high"], lag)),
                "cases": some["rmse"].count(),
                "coverage": some["coverage"].mean(),
                "cpu_seconds": some["cpu_seconds"].sum(),
            }
        )
    return pd.DataFrame(rows)
