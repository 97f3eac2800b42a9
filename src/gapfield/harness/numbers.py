"""Every number that a paper prints, with ours beside it."""

from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gapfield.harness.results import Results

KEY = ["source", "experiment", "method", "setting", "metric"]
COLUMNS = ["study", *KEY, "published", "replicated", "reading", "status"]
STATUSES = ["recovered", "differs", "other data", "not computed"]
TOLERANCE = 0.05
SETTING = "a setting, adopted from the paper"  # a reading: it agrees, and confirms nothing


class Number(NamedTuple):
    """Our value for a row of published.csv; if it is NaN, `reading` says why there is none."""

    source: str
    experiment: str
    method: str
    setting: str
    metric: str
    value: float
    reading: str
    comparable: bool = True  # False if ours is from stand-in data

    @classmethod
    def of(cls, row: Any, value: float, reading: str, comparable: bool = True) -> "Number":
        return cls._make([*(getattr(row, key) for key in KEY), value, reading, comparable])


def accounted(results: Results) -> pd.DataFrame:
    """A row for each printed number, from `replicated` in the study's `numbers` module."""
    study = results.study.name
    numbers = import_module(f"gapfield.studies.{study}.numbers").replicated(results)
    ours = pd.DataFrame(list(numbers), columns=Number._fields).astype({"value": float})
    printed = results.published.rename(columns={"value": "published"})
    table = printed.merge(ours, "left", KEY, validate="one_to_one", indicator=True)
    if not len(ours) == len(printed) == (table["_merge"] == "both").sum():
        lacking = table.loc[table["_merge"] != "both", KEY].to_numpy().tolist()
        raise ValueError(f"{study} gives {len(ours)} numbers for {len(printed)}; lacks {lacking}")
    table = table.assign(study=study, replicated=table["value"])
    comparable = table["comparable"].astype(bool)
    if results.data == "synthetic":
        comparable &= table["reading"] == SETTING
    return table.assign(status=status(table, comparable))[COLUMNS]


def status(numbers: pd.DataFrame, comparable: pd.Series) -> np.ndarray:
    ours, printed = numbers["replicated"], numbers["published"]
    close = (ours - printed).abs() <= TOLERANCE * printed.abs()
    cases = {"not computed": ours.isna(), "other data": ~comparable, "recovered": close}
    return np.select(list(cases.values()), list(cases), "differs")
