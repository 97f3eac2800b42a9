"""How the claims and figures name and arrange the results."""

from typing import Any

import pandas as pd

from gapfield.core.arrays import Floats

MAE = "MAE (µg/m³)"
TRIALS = {
    "as written": ("literal", "scattered"),
    "clean, scattered": ("clean", "scattered"),
    "clean, blocks": ("clean", "block"),
}
TRIAL_MARKERS: dict[str, dict[str, Any]] = {
    "as written": {"marker": "o", "markerfacecolor": "white"},
    "clean, scattered": {"marker": "o"},
    "clean, blocks": {"marker": "s"},
}
WINDOW_NAMES = {
    "printed": "Dynamic, as printed",
    "corrected": "Dynamic, true mean",
    "min_12": "Dynamic, at least ±12 h",
    "min_24": "Dynamic, at least ±24 h",
    "fixed_24": "Fixed, ±24 h",
}


def by_trial(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    groups = table.groupby(["protocol", "gaps"])
    return {name: groups.get_group(key) for name, key in TRIALS.items()}


def whiskers(rows: pd.DataFrame, column: str = "mae") -> Floats:
    """The column's interval, as matplotlib's error bars take it."""
    ends = rows[[f"{column}_low", f"{column}_high"]]
    return ends.sub(rows[column], axis=0).abs().to_numpy().T
