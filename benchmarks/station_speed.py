"""The AQI-36 fill on two cores, against the released code in the same run.

Each fill has a fresh process, in which a small fill first loads the compiled kernels. Its time is
the better of two.
"""

import time

from threadpoolctl import threadpool_limits

from benchmarks.released import RELEASE, ROOT, call_in, released_tree
from benchmarks.timing import record, timed
from gapfield.api.records import as_stations
from gapfield.core.metrics import mae
from gapfield.datasets.loading import load
from gapfield.methods.stations import auto
from gapfield.studies.benchmark.stations.tasks import standard_mask


def measured(aqi36, effort):
    task = standard_mask(aqi36)
    with threadpool_limits(2):
        auto.fill(as_stations(aqi36["pm25_masked"][:600]), effort=0.5)
        start = time.process_time()
        seconds, estimate = timed(lambda: auto.fill(task.record, effort=effort), repeats=2)
    facts = {"seconds": seconds, "cpu_seconds": (time.process_time() - start) / 2}
    return facts | {"mae": mae(task.truth, estimate.value[task.scored])}


def main():
    aqi36 = load("beijing_aqi36", "real", 0)
    with released_tree() as released:
        runs = [(RELEASE, released, 1), ("today", ROOT, 1), ("today", ROOT, 0)]
        rows = [
            {"code": code, "effort": effort} | call_in(tree, measured, aqi36, effort)
            for code, tree, effort in runs
        ]
    record(
        "station_speed", [row | {"speed_up": rows[0]["seconds"] / row["seconds"]} for row in rows]
    )


if __name__ == "__main__":
    main()
