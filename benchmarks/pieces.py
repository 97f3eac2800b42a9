"""`gapfield fill --memory 1GB` on a SYNTHETIC stack of 60 x 1,200 x 1,200, and on a tenth of it.

Each fill is the real command, from a compressed NetCDF file to Zarr. Its peak is the resident
memory of all its processes, Python included. The tenth is also filled in memory, and all three are
scored on its cells. With the argument `whole` the large stack is filled in memory too (13 GB).
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import psutil
import xarray as xr
from scipy import fft

from benchmarks.timing import record
from gapfield.core.arrays import Floats

DATES, SIDE, TENTH, CLOUD = 60, 1200, 380, 0.3


def texture(rng: np.random.Generator, length: float, slope: float) -> Floats:
    """Of unit variance, with a power-law spectrum at scales below `length` cells."""
    waves = np.hypot(fft.fftfreq(SIDE)[:, None], fft.rfftfreq(SIDE))
    amplitudes = ((1 + (waves * length) ** 2) ** (-slope / 4)).astype("f4")
    field = fft.irfft2(amplitudes * fft.rfft2(rng.standard_normal((SIDE, SIDE), "f4")))
    return field / field.std()


def scene() -> tuple[xr.DataArray, xr.DataArray]:
    """Lasting patterns, eddies that change over days, and noise; with clouds, and without."""
    rng = np.random.default_rng(0)
    lasting, eddies = texture(rng, 400, 3), texture(rng, 150, 3.5)
    truth, clear = np.empty((DATES, SIDE, SIDE), "f4"), np.empty((DATES, SIDE, SIDE), bool)
    for date in range(DATES):
        eddies = 0.9 * eddies + np.sqrt(1 - 0.9**2) * texture(rng, 150, 3.5)
        truth[date] = 18 + 1.5 * lasting + eddies + rng.normal(0, 0.05, eddies.shape)
        clouds = texture(rng, 150, 4)
        clear[date] = clouds > np.quantile(clouds, CLOUD)
    axes = {"time": pd.date_range("2021-01-01", periods=DATES)}
    axes |= {name: 1000.0 * np.arange(SIDE) for name in "yx"}
    stack = xr.DataArray(truth, axes, name="sst", attrs={"units": "degC"})
    return stack.where(clear), stack


def measured(source: Path, output: Path, memory: str) -> dict[str, Any]:
    words = [sys.executable, "-m", "gapfield", "fill", source, "-o", output, "--memory", memory]
    start, peak, cpu = time.perf_counter(), 0, 0.0
    run = psutil.Popen(words, stdout=subprocess.DEVNULL)
    while run.poll() is None:
        with suppress(psutil.Error):
            family = [run, *run.children(recursive=True)]
            peak = max(peak, sum(process.memory_info().rss for process in family))
            cpu = sum(run.cpu_times()[:4])
        time.sleep(0.02)
    if run.returncode:
        sys.exit(f"{source} was not filled")
    return {"seconds": time.perf_counter() - start, "cpu_seconds": cpu, "peak_mb": peak / 1e6}


def scores(output: Path, truth: xr.DataArray) -> dict[str, float]:
    out = xr.open_zarr(output).sel(y=truth["y"], x=truth["x"]).load()
    gaps = out["flag"].values == 1
    value, lower, upper = (out[name].values[gaps] for name in ("value", "lower", "upper"))
    true = truth.values[gaps]
    rmse = np.sqrt(np.square(value - true).mean(dtype=float))
    return {"rmse": rmse, "coverage": np.mean((lower <= true) & (true <= upper))}


def main(whole: str = "") -> None:
    data, truth = scene()
    middle = dict.fromkeys("yx", slice((SIDE - TENTH) // 2, (SIDE + TENTH) // 2))
    jobs = [("tenth", "100GB"), ("tenth", "1GB"), *[("all", "100GB")] * bool(whole), ("all", "1GB")]
    rows = []
    with tempfile.TemporaryDirectory() as name:
        folder, sizes = Path(name), {}
        for stack, cells in (("tenth", data.isel(middle)), ("all", data)):
            stored = {
                "zlib": True,
                "complevel": 1,
                "chunksizes": (1, *[min(cells.shape[1], 600)] * 2),
            }
            cells.to_netcdf(folder / f"{stack}.nc", encoding={"sst": stored})
            sizes[stack] = cells.size
        del data, cells
        for stack, memory in jobs:
            output = folder / "filled.zarr"
            row = {
                "stack": stack,
                "cells": sizes[stack],
                "fill": "pieces" if memory == "1GB" else "whole",
            }
            row |= measured(folder / f"{stack}.nc", output, memory)
            row |= scores(output, truth.isel(middle))
            rows.append(
                row | ({"rmse_all": scores(output, truth)["rmse"]} if stack == "all" else {})
            )
    for row in rows:
        row["rmse_over_whole"] = row["rmse"] / rows[0]["rmse"]
        row["time_over_tenth"] = row["seconds"] / rows[1]["seconds"]
    record("pieces", rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
