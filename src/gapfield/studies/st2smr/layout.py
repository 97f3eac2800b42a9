"""How the claims and figures name and arrange the results."""

from typing import Any

import pandas as pd

from gapfield.core.arrays import Floats

MAE = "MAE (µg/m³)"
PATTERN_HOURS = slice(713, 761)  # forensic: the only 48 hours that fit section 4.1's account
NEVER, FIRST, BLOCKS = "never hidden", "hidden first", "hidden first, in blocks"
TRIALS = {
    NEVER: ("literal", "scattered"),
    FIRST: ("clean", "scattered"),
    BLOCKS: ("clean", "block"),
}
TRIAL_MARKERS: dict[str, dict[str, Any]] = {
    NEVER: {"marker": "o", "markerfacecolor": "white"},
    FIRST: {"marker": "o"},
    BLOCKS: {"marker": "s"},
}
WINDOW_NAMES = {
    "printed": "Dynamic (Algorithm 2)",
    "fixed_24": "Fixed, ±24 h",
    "corrected": "Dynamic, with a true mean",
    "min_12": "Dynamic, at least ±12 h",
}


def by_trial(table: pd.DataFrame) -> dict[str, pd.DataFrame]:
    groups = table.groupby(["protocol", "gaps"])
    return {name: groups.get_group(key) for name, key in TRIALS.items()}


def whiskers(rows: pd.DataFrame, column: str = "mae") -> Floats:
    """The column's interval, as matplotlib's error bars take it."""
    ends = rows[[f"{column}_low", f"{column}_high"]]
    return ends.sub(rows[column], axis=0).abs().to_numpy().T
