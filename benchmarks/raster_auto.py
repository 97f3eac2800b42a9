"""Time, memory and seams of `auto` on rasters: python -m benchmarks.raster_auto [largest side].

Each fill runs in a fresh process, whose peak resident memory includes Python and the input. The
scenes are synthetic, with 30% cloud; smaller ones are corners of the largest.
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from scipy import fft

from benchmarks.timing import record, timed
from gapfield.core.arrays import Bools, Floats
from gapfield.core.metrics import coverage, rmse
from gapfield.datasets.loading import load
from gapfield.methods.contract import Grid
from gapfield.methods.rasters import auto
from gapfield.methods.rasters.field.tiling import OVERLAP, TILE, windows


def texture(side: int, slope: float, longest: float, seed: int) -> Floats:
    """Noise of unit variance whose spectrum falls as that power, up to that wavelength."""
    noise = np.random.default_rng(seed).standard_normal((side, side), np.float32)
    waves = fft.fftfreq(side)[:, None] ** 2 + fft.rfftfreq(side) ** 2 + longest**-2.0
    field = fft.irfft2(fft.rfft2(noise) * (waves ** (-slope / 4)).astype(np.float32), noise.shape)
    return field / field.std()


def write_scenes(folder: Path, sides: list[int]) -> None:
    truth, cloud = texture(sides[-1], 3, 1000, 0), texture(sides[-1], 3.6, 400, 1)
    for side in sides:
        corner = np.s_[:side, :side]
        given = np.where(cloud[corner] > np.quantile(cloud[corner], 0.7), np.nan, truth[corner])
        np.savez(folder / f"{side}.npz", given=given, truth=truth[corner])


def write_heaton(folder: Path) -> None:
    images = load("heaton_lst", "real", 0)
    np.savez(folder / "heaton.npz", given=images["observed"], truth=images["truth"])


def seam_ratio(filled: Floats, gaps: Bools) -> float:
    """Mean squared steps within gaps, on the lines where tiles start, meet or end, over all lines.

    A seam would raise it above one.
    """
    on_seams, everywhere = [], []
    for image, holes in ((filled, gaps), (filled.T, gaps.T)):
        steps, inside = np.diff(image, axis=0) ** 2, holes[1:] & holes[:-1]
        starts = np.array([run.start for run, _ in windows(len(image), TILE, OVERLAP)[1:]], int)
        lines = np.add.outer(starts - 1, [0, OVERLAP // 2, OVERLAP]).ravel()
        on_seams.extend(steps[lines][inside[lines]])
        everywhere.append(steps[inside].mean())
    return float(np.mean(on_seams) / np.mean(everywhere)) if on_seams else np.nan


def measure(file: Path) -> dict[str, Any]:
    given = np.load(file)["given"]

    def work() -> list[Floats]:
        estimate = auto.fill(Grid.of(given))
        assert estimate.quantile is not None
        return [estimate.value[0], estimate.quantile(0.05)[0], estimate.quantile(0.95)[0]]

    start = time.process_time()
    seconds, (value, lower, upper) = timed(work)
    cpu_seconds = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    gaps = np.isnan(given)
    truth = np.where(gaps, np.load(file)["truth"], np.nan)
    return {
        "raster": file.stem if file.stem == "heaton" else f"{file.stem} x {file.stem}",
        "megapixels": given.size / 1e6,
        "seconds": seconds,
        "cpu_seconds": cpu_seconds,
        "cpu_per_megapixel": cpu_seconds / given.size * 1e6,
        "peak_gb": peak * (1 if sys.platform == "darwin" else 1024) / 1e9,
        "rmse": rmse(truth, value),
        "coverage": coverage(truth, lower, upper),
        "seam_ratio": seam_ratio(value, gaps),
    }


def main(largest: int = 5000) -> None:
    sides = [largest // 4, largest // 2, largest]
    with (
        TemporaryDirectory() as name,
        ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool,
    ):
        folder = Path(name)
        # A child inherits its parent's peak, so the parent never holds a scene.
        pool.submit(write_heaton, folder).result()
        pool.submit(write_scenes, folder, sides).result()
        rows = list(pool.map(measure, [folder / f"{stem}.npz" for stem in ["heaton", *sides]]))
    record("raster_auto", rows)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
