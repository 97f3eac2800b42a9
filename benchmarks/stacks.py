"""`auto` on stacks beside the released code: python -m benchmarks.stacks [name ...].

Each version fills every stack in one process of its own, bounds included, on as many threads as it
likes. It first fills small stacks, so that compiling is not timed.
"""

import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.released import ROOT, call_in, released_tree
from benchmarks.timing import record
from gapfield.api.records import as_grid
from gapfield.core.arrays import Bools, Floats
from gapfield.datasets.loading import load
from gapfield.datasets.twins import ingredients as mix
from gapfield.methods.contract import Grid
from gapfield.methods.rasters import auto

Task = tuple[Grid, Bools]  # the whole record, and the cells to hide in it


def daily(shape: tuple[int, int, int], cloud: float) -> Task:
    """SYNTHETIC lasting patterns, eddies that change over days, and noise."""
    rng, image = np.random.default_rng(0), shape[1:]
    truth, eddies = np.empty(shape, np.float32), mix.fractal(rng, image, 3.5)
    lasting = 18 + 1.5 * mix.fractal(rng, image, 3)
    for date in range(len(truth)):
        eddies = 0.9 * eddies + np.sqrt(1 - 0.9**2) * mix.fractal(rng, image, 3.5)
        truth[date] = lasting + eddies + rng.normal(0, 0.05, image)
    return Grid.of(truth), np.array([mix.clouds(rng, image, cloud, 3.5) for _ in truth])


def vegetation(seed: int = 100) -> Task:
    """Four years of a SYNTHETIC vegetation index, every 16 days, with up to 60% cloud."""
    from gapfield.datasets.twins.land import greenness  # which the release lacks

    rng, dates = np.random.default_rng(seed), pd.date_range("2018", periods=92, freq="16D")
    truth = greenness(rng, dates, (64, 64))
    clouds = [mix.clouds(rng, (64, 64), rng.uniform(0, 0.6), 3.5) for _ in dates]
    return Grid.of(truth, hours=16 * 24.0 * np.arange(len(dates))), np.array(clouds)


def alboran() -> Task:
    """The task of the benchmark study."""
    from gapfield.studies.benchmark.rasters.tasks import clouds_on_clear_days

    whole = as_grid(load("alboran_sst", "real", 0)["sst"])
    return whole, clouds_on_clear_days(whole)


def landsat() -> Task:
    """One run of the benchmark study, with a mask on each of the 20 clear scenes."""
    from gapfield.studies.benchmark.rasters.landsat import laid_on, papers_record, runs

    whole = papers_record(load("landsat", "real", 0))
    return whole, laid_on(whole, *next(runs(whole, 20)))


def early_landsat() -> Task:
    """1995 to 1999, with a scene every 16 days. Every other clear scene gets a real cloud."""
    whole = as_grid(load("landsat", "real", 0)["reflectance"].sel(time=slice("1995", "1999")))
    missing, hidden = whole.wanted.mean(axis=(1, 2)), np.zeros_like(whole.wanted)
    clear = np.flatnonzero(missing < 0.05)[::2]
    cloudy = np.resize(np.flatnonzero((missing > 0.1) & (missing < 0.9)), len(clear))
    hidden[clear] = whole.observed[clear] & whole.wanted[cloudy]
    return whole, hidden


TASKS: dict[str, Callable[[], Task]] = {
    "cloudy": lambda: daily((100, 160, 160), 0.3),
    "few_gaps": lambda: daily((100, 160, 160), 0.003),
    "alboran": alboran,
    "landsat": landsat,
    "early_landsat": early_landsat,
    "vegetation": vegetation,
}


def measure(tasks: list[tuple[Floats, Bools, Floats, Bools]]) -> list[dict[str, float]]:
    for cloud in (0.3, 0.003):
        whole, hidden = daily((8, 24, 24), cloud)
        auto.fill(whole.hiding(hidden))
    return [scores(Grid(*task[:3]), task[3]) for task in tasks]


def scores(whole: Grid, hidden: Bools) -> dict[str, float]:
    data, truth = whole.hiding(hidden), whole.values[hidden]
    start, cpu = time.perf_counter(), time.process_time()
    estimate = auto.fill(data)
    assert estimate.quantile is not None
    lower, upper = (estimate.quantile(level)[hidden] for level in (0.05, 0.95))
    return {
        "seconds": time.perf_counter() - start,
        "cpu_seconds": time.process_time() - cpu,
        "rmse": np.sqrt(np.square(estimate.value[hidden] - truth).mean(dtype=float)),
        "coverage": np.mean((lower <= truth) & (truth <= upper)),
    }


def main(*names: str) -> None:
    tasks = {name: TASKS[name]() for name in names or TASKS}
    plain = [(g.values, g.wanted, g.hours, hidden) for g, hidden in tasks.values()]
    with released_tree() as tree:
        today, released = (call_in(version, measure, plain) for version in (ROOT, tree))
    rows: list[dict[str, Any]] = [
        {"stack": name, "shape": " x ".join(map(str, hidden.shape))}
        | {"gaps": np.count_nonzero(whole.wanted | hidden), **new}
        | {f"released_{column}": value for column, value in old.items()}
        | {"speedup": old["seconds"] / new["seconds"], "error_ratio": new["rmse"] / old["rmse"]}
        for (name, (whole, hidden)), new, old in zip(tasks.items(), today, released)
    ]
    if names:
        print(pd.DataFrame(rows).to_string(index=False))
    else:
        record("stacks", rows)


if __name__ == "__main__":
    main(*sys.argv[1:])
