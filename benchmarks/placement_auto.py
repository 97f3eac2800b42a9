"""`place` at the paper's size: 1,500 sensors among 146,448 cells, from 657 SYNTHETIC snapshots.

The rival is this project's own QR pivoting. Each network is scored on 73 later snapshots.
"""

import time

import numpy as np

from benchmarks.timing import peak_bytes, record, timed
from gapfield import place
from gapfield.datasets.twins.pm25_field import pm25_field

ROWS, COLUMNS, SNAPSHOTS, HELD_OUT, SENSORS, QR_MODES = 339, 432, 657, 73, 1500, 600


def measured(method, history, truth, **settings):
    """Time and memory come from one run: tracing large arrays costs next to nothing."""
    plans, start = [], time.process_time()
    seconds, peak = timed(
        lambda: peak_bytes(lambda: plans.append(place(history, SENSORS, method, **settings)))
    )
    cpu_seconds = time.process_time() - start
    rebuilding, fields = timed(lambda: plans[0].reconstruct(truth))
    errors, sizes = (np.square(x).sum(("lat", "lon")) for x in (fields - truth, truth))
    return {
        "method": method,
        "seconds": seconds,
        "cpu_seconds": cpu_seconds,
        "peak_over_input": peak / history.nbytes,
        "reconstruct_seconds": rebuilding,
        "epsilon": float(np.sqrt(errors / sizes).mean()),
    }


def main():
    field = pm25_field(ROWS, COLUMNS, SNAPSHOTS + HELD_OUT)["pm25"]
    history, truth = field[:SNAPSHOTS], field[SNAPSHOTS:]
    rows = [measured("auto", history, truth), measured("qr", history, truth, modes=QR_MODES)]
    record(
        "placement_auto",
        [row | {"time_over_qr": row["seconds"] / rows[1]["seconds"]} for row in rows],
    )


if __name__ == "__main__":
    main()
