"""The full method as its settings vary: Table 5 and Figures 10 to 12."""

from itertools import product

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.studies.st2smr.trials import PROTOCOLS, Design, Row, Trial
from gapfield.studies.st2smr.variants import WINDOWS, Setup, Variant


def sweep(
    beijing_aqi36: xr.Dataset,
    gaps: str,
    design: Design,
    neighbour_counts: list[int],
    reaches: list[int],
    repeats: int,
    seed: int,
) -> dict[str, pd.DataFrame]:
    trials = [Trial(beijing_aqi36["pm25"], p, gaps, design, seed) for p in PROTOCOLS[gaps]]
    full = Variant()
    tables = {
        "neighbour_scores": [
            Row({"ms": ms, "nt": nt}, Variant(ms=ms, nt=nt), full)
            for ms, nt in product(neighbour_counts, repeat=2)
        ],
        "repeat_scores": [Row({"repeat": n}, Variant(repeat=n), full) for n in range(repeats)],
        "reach_scores": [
            Row({"method": m, "wc": wc}, Variant(m, Setup(reach=wc)), Variant(m))
            for m, wc in product(("idw_ses", "st2smr"), reaches)
        ],
    }
    made = {name: pd.concat(t.scores(rows) for t in trials) for name, rows in tables.items()}
    return made | {"window_scores": pd.concat(window_scores(trial) for trial in trials)}


def window_scores(trial: Trial) -> pd.DataFrame:
    """Each reading of the window against the fixed one, with its sizes in hours."""
    rows = []
    for name in WINDOWS:
        start, stop = WINDOWS[name](trial.view.filled(("idw_ses",), Setup().reach))
        sizes = {"median_hours": np.median(stop - start), "longest_hours": np.max(stop - start)}
        variant, fixed = (Variant(setup=Setup(window=w)) for w in (name, "fixed_24"))
        rows.append(Row({"window": name} | sizes, variant, fixed))
    return trial.scores(rows)
