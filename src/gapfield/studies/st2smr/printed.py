"""The paper's tables, in the names that ours use."""

import pandas as pd

NAMES = {
    "st_kriging": "ST-kriging",
    "st_kriging_c": "ST-kriging-C",
    "p_bshade": "P-BSHADE",
    "st_hc": "ST-HC",
    "st2smr": "ST-2SMR",
    "idw_ses": "IDW+SES",
}
KEYS = {name: key for key, name in NAMES.items()}
POLLUTANTS = {"pm25": "PM2.5", "co": "CO", "so2": "SO2 (printed SO3)", "o3": "O3", "no2": "NO2"}


def labels(method: str, setting: str) -> dict[str, str | int]:
    """What picks out a printed number's row in our table.

    >>> labels("ST-HC", "steps=3;column=P-BSHADE")
    {'method': 'st_hc', 'extra_pass': 'p_bshade'}
    """
    parts = (part.split("=") for part in setting.split(";"))
    found = {key: KEYS.get(value, value) for key, value in parts}
    if "ms" in found:
        return {key: int(value) for key, value in found.items()}
    if "steps" in found:
        found = {"extra_pass": found["column"] if found["steps"] == "3" else "none"}
    return {"method": KEYS[method], **found}


def table(published: pd.DataFrame, number: int) -> pd.DataFrame:
    """One of Tables 3 to 6, with a column for each setting and each metric."""
    rows = published[published["source"] == f"Table {number}"]
    wide = rows.pivot(index=["method", "setting"], columns="metric", values="value")
    wide = wide.rename(columns=lambda metric: f"published_{metric.lower()}")
    return pd.DataFrame([labels(*key) for key in wide.index]).join(wide.reset_index(drop=True))


def beside(ours: pd.DataFrame, paper: pd.DataFrame) -> pd.DataFrame:
    return ours.merge(paper, how="left", validate="many_to_one")
