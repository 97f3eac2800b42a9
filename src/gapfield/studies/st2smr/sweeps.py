"""The full method as its settings vary: Table 5 and Figures 10 to 12."""

from itertools import product

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.studies.st2smr import printed
from gapfield.studies.st2smr.trials import Design, Row, Trial, main_trials
from gapfield.studies.st2smr.variants import WINDOWS, Setup, Variant


def sweep(
    beijing_aqi36: xr.Dataset,
    published: pd.DataFrame,
    design: Design,
    neighbour_counts: list[int],
    reaches: list[int],
    repeats: int,
    seed: int,
) -> dict[str, pd.DataFrame]:
    trials, full = list(main_trials(beijing_aqi36["pm25"], design, seed)), Variant()

    def scores(rows: list[Row], without: list[str]) -> pd.DataFrame:
        return pd.concat(t.scores(rows) for t in trials).drop(columns=["forensic", *without])

    counts = product(neighbour_counts, repeat=2)
    neighbours = [Row({"ms": ms, "nt": nt}, Variant(ms=ms, nt=nt), full) for ms, nt in counts]
    starts = [Row({"repeat": n}, Variant(repeat=n), full) for n in range(repeats)]
    reach = [
        Row({"method": m, "wc": wc}, Variant(m, Setup(reach=wc)), Variant(m))
        for m, wc in product(("idw_ses", "st2smr"), reaches)
    ]
    detail = ["own_mae", "rc_gaps", "cells"]
    return {
        "table5": printed.beside(scores(neighbours, detail), printed.table(published, 5)),
        "starts": scores(starts, [*detail, "rc"]),
        "reach": scores(reach, ["rc_gaps", "mre"]),
        "windows": pd.concat(map(window_scores, trials)).drop(columns=["forensic", *detail]),
    }


def window_scores(trial: Trial) -> pd.DataFrame:
    """Each reading of the window against the fixed one, with its sizes in hours."""
    rows = []
    for name in WINDOWS:
        start, stop = WINDOWS[name](trial.view.filled(("idw_ses",), Setup().reach))
        sizes = {"median_hours": np.median(stop - start), "longest_hours": np.max(stop - start)}
        variant, fixed = (Variant(setup=Setup(window=w)) for w in (name, "fixed_24"))
        rows.append(Row({"window": name} | sizes, variant, fixed))
    return trial.scores(rows)
