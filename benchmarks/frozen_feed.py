"""How short a frozen feed does `check` find? Plant one at a time in Beijing's hourly PM2.5."""

from itertools import product

import numpy as np

from benchmarks.timing import record
from gapfield.datasets.loading import load
from gapfield.methods.quality.persistence import persistent

NETWORKS = [(1, 1), (3, 3), (10, 3), (10, 10), (30, 30)]  # stations, and how many freeze
LENGTHS = [2, 3, 6, 12, 24]
MONTH, TRIALS = 720, 40


def share_found(pm25: np.ndarray, stations: int, frozen: int, length: int) -> float:
    rng, found = np.random.default_rng(0), []
    while len(found) < TRIALS:
        first, start = rng.integers(len(pm25) - MONTH), rng.integers(MONTH - length)
        values = pm25[first : first + MONTH, rng.permutation(pm25.shape[1])[:stations]]
        if np.isfinite(values[start, :frozen]).mean() >= 0.9:
            cells = np.s_[start : start + length, :frozen]
            values[cells] = values[start, :frozen]
            flagged = persistent(values, np.arange(float(MONTH)))
            found.append(flagged[cells].sum() / np.isfinite(values[cells]).sum())
    return float(np.mean(found))


def main() -> None:
    pm25, rows = load("beijing_aqi36")["pm25"].values.astype(float), []
    for (stations, frozen), length in product(NETWORKS, LENGTHS):
        found = share_found(pm25, stations, frozen, length)
        rows.append({"frozen": f"{frozen} of {stations}", "hours": length, "found": found})
    record("frozen_feed", rows)


if __name__ == "__main__":
    main()
