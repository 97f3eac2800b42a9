"""Which reading of the paper, if any, gives its headline error? All are listed, and all reported.

The list crosses what the paper leaves open: when test cells are hidden, how they are split off,
what the window is, and whether coarse values count as truth. It was fixed before any was run.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.bootstrap import block_interval
from gapfield.core.metrics import mae, mre
from gapfield.methods.stations.idw_ses import coarse
from gapfield.studies.st2smr.trials import Design, Trial, named
from gapfield.studies.st2smr.variants import WINDOWS, Setup, Variant

# A hidden last tenth would leave nothing to interpolate from, so only the literal protocol has it.
SPLITS = (
    ("literal", "scattered"),
    ("literal", "last"),
    ("late", "scattered"),
    ("clean", "scattered"),
)
NEARLY_NO_RIDGE = 1e-9


def run(beijing_aqi36: xr.Dataset, design: Design, seed: int) -> dict[str, pd.DataFrame]:
    pm25 = beijing_aqi36["pm25"]
    trials = {split: Trial(pm25, *split, design, seed) for split in SPLITS}
    literal, clean = trials["literal", "scattered"], trials["clean", "scattered"]
    all_cells = Trial(pm25, "literal", "scattered", design, seed, 1 - 2 * design["test_share"])
    readings = [
        *(
            (t, "none", Variant(setup=Setup(window=w)))
            for t, w in product(trials.values(), WINDOWS)
        ),
        *(
            (literal, "no ridge", Variant(setup=Setup(window=w, ridge=NEARLY_NO_RIDGE)))
            for w in WINDOWS
        ),
        (all_cells, "trained on 80%", Variant()),
        (clean, "coarse values kept", Variant("idw_ses")),
    ]
    rows = [row for reading in readings for row in scored(*reading)]
    return {"reading_scores": pd.DataFrame(rows)}


def scored(trial: Trial, change: str, variant: Variant) -> Iterator[dict[str, Any]]:
    """With two baselines, since the right reading should reproduce their errors as well."""
    filled = coarse(trial.record)[trial.asked]
    estimate = trial.estimate(variant)
    for cells, truth in (("observed", trial.truth), ("all", filled)):
        yield (
            {
                "protocol": trial.protocol,
                "split": trial.gaps,
                "window": variant.setup.window,
                "change": change,
                "scored": cells,
            }
            | named("mae", block_interval(estimate - truth, trial.weeks))
            | {"mre": mre(truth, estimate), "mean_truth": np.nanmean(truth)}
            | {
                f"{method}_mae": mae(truth, trial.estimate(replace(variant, method=method)))
                for method in ("p_bshade", "st_hc")
            }
        )
