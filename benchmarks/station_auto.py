"""How time and memory grow with a station record's size.

Growth is measured on SYNTHETIC waves with 15% of gaps. `auto` trains for longer on more data, up
to a cap; its sizes here lie below the cap, where it grows fastest. They are large enough for its
networks, whose start is a step in cost.
"""

import time
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.timing import peak_bytes, record, timed
from gapfield.core.gaps import block_cells
from gapfield.methods.contract import Stations
from gapfield.methods.stations import auto, var

GROWTH = [  # the method, what grows, and (hours, stations) before and after
    (auto, "hours", (400, 20), (4_000, 20)),
    (auto, "stations", (48, 500), (48, 5_000)),
    (var, "hours", (8_760, 20), (87_600, 20)),
    (var, "stations", (168, 500), (168, 5_000)),
]


def waves(hours, stations):
    rng = np.random.default_rng(0)
    lon, lat = rng.uniform(0, np.sqrt(stations) / 5, (2, stations))
    values = rng.normal(0, 0.3, (hours, stations))
    for speed, east, north in rng.normal(size=(8, 3)):
        values += np.sin(0.2 * speed * np.arange(hours)[:, None] + east * lon + north * lat)
    gaps = block_cells(np.isfinite(values), 0.15, 3, rng)
    return Stations.of(values, None, lon, lat).hiding(gaps)


def measured(method, data):
    """Tracing memory slows small operations, so it has a run of its own."""
    work, start = partial(method.fill, data), time.process_time()
    seconds, estimate = timed(work)
    facts = {"seconds": seconds, "cpu_seconds": time.process_time() - start}
    facts["chose"] = estimate.chosen["method"]
    return facts | {"peak_mb": peak_bytes(work) / 1e6}


def row(method, case, data):
    hours, stations = data.values.shape
    name = method.__name__.rpartition(".")[2]
    size = {"hours": hours, "stations": stations}
    return {"method": name, "case": case} | size | measured(method, data)


def main():
    rows = []
    with threadpool_limits(1):
        for method, case, *sizes in GROWTH:
            small, large = (row(method, case, waves(*size)) for size in sizes)
            large["time_growth"] = large["cpu_seconds"] / small["cpu_seconds"]
            large["memory_growth"] = large["peak_mb"] / small["peak_mb"]
            rows.append(large)
    record("station_auto", rows)


if __name__ == "__main__":
    main()
