"""The four other pollutants: Figure 13."""

import pandas as pd
import xarray as xr

from gapfield.studies.st2smr.trials import PROTOCOLS, Design, Row, Trial
from gapfield.studies.st2smr.variants import CONDITIONS, METHODS, Variant

POLLUTANTS = ("no2", "co", "so2", "o3")


def compare(
    beijing_pollutants: xr.Dataset, gaps: str, design: Design, seed: int
) -> dict[str, pd.DataFrame]:
    """The full ST-2SMR against plain baselines: only then can it alone be complete."""
    variants = [*(Variant(method, CONDITIONS["plain"]) for method in METHODS[:3]), Variant()]
    scores = [
        Trial(beijing_pollutants[gas], protocol, gaps, design, seed).scores(
            Row({"pollutant": gas, "method": v.method}, v, Variant()) for v in variants
        )
        for protocol in PROTOCOLS[gaps]
        for gas in POLLUTANTS
    ]
    return {"pollutant_scores": pd.concat(scores)}
