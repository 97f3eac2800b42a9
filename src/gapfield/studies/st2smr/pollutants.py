"""The four other pollutants: Figure 13."""

import pandas as pd
import xarray as xr

from gapfield.studies.st2smr.trials import Design, Row, Trial, main_trials
from gapfield.studies.st2smr.variants import CONDITIONS, METHODS, Variant

GASES = ("no2", "co", "so2", "o3")


def compare(beijing_pollutants: xr.Dataset, design: Design, seed: int) -> dict[str, pd.DataFrame]:
    scores = (
        against_plain(trial, gas)
        for gas in GASES
        for trial in main_trials(beijing_pollutants[gas], design, seed)
    )
    return {"pollutants": pd.concat(scores)}


def against_plain(trial: Trial, gas: str) -> pd.DataFrame:
    """Section 4.3.7 sets the full ST-2SMR against baselines that interpolate the raw record."""
    variants = [*(Variant(method, CONDITIONS["plain"]) for method in METHODS[:3]), Variant()]
    if trial.protocol == "clean":
        variants.append(Variant("product_sum"))
    return trial.scores(Row({"pollutant": gas, "method": v.method}, v, Variant()) for v in variants)
