"""Which reading of the paper, if any, gives its headline error? All are listed, and all reported.

The list crosses what the paper leaves open: when test cells are hidden, how they are split off,
what the window is, and whether coarse values count as truth.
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
from gapfield.studies.st2smr import printed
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
BASELINES = ("p_bshade", "st_hc")


def run(
    beijing_aqi36: xr.Dataset, published: pd.DataFrame, design: Design, seed: int
) -> dict[str, pd.DataFrame]:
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
    table = pd.DataFrame(row for reading in readings for row in scored(*reading))
    full = printed.table(published, 3).query("condition == 'coarse+window'")
    paper = full.set_index("method")["published_mae"]
    off = pd.concat([(table[f"{m}_mae"] / paper[m] - 1).abs() for m in BASELINES], axis=1)
    return {
        "readings": table.assign(
            published_mae=paper["st2smr"],
            covers_published=table["mae_low"].le(paper["st2smr"])
            & table["mae_high"].ge(paper["st2smr"]),
            baselines_off_by=off.max(axis=1),
        )
    }


def scored(trial: Trial, change: str, variant: Variant) -> Iterator[dict[str, Any]]:
    """With two baselines, since the right reading should reproduce their errors as well."""
    filled = np.where(np.isnan(trial.truth), trial.estimate(Variant("idw_ses")), trial.truth)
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
                for method in BASELINES
            }
        )
