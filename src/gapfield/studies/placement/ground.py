"""Which field decides a claim or gives a number: the user's own grid, or else the cities."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Self

import pandas as pd

from gapfield.harness.results import Results

# Rows, columns and snapshots in Section 2.3.
_SIZES = {"caqra_grid": (339, 432, 730), "lghap_grid": (410, 680, 365)}
_PRINTED_K, _PRINTED_P = 657, 1500


@dataclass(frozen=True)
class Ground:
    results: Results
    field: str
    prefix: str = ""  # of the tables: "paper_" at that scale

    @classmethod
    def supplied(cls, results: Results, field: str) -> Self | None:
        row = results.table("design").set_index("field").loc[field]
        prefix = "paper_" if row["deciding_scale"] == "paper" else ""
        return cls(results, field, prefix) if row["origin"] == "supplied" else None

    @classmethod
    def caqra(cls, results: Results) -> Self:
        return cls.supplied(results, "caqra_grid") or cls(results, "cities")

    def table(self, name: str) -> pd.DataFrame:
        table = self.results.table(self.prefix + name)
        return table[table.field == self.field]

    def split(self, name: str, fair: bool = False) -> pd.DataFrame:
        """The rows of the first kind of fold, or of contiguous folds, which leak least."""
        table = self.table(name)
        return table[table.split == ("contiguous" if fair else self.table("table2").split.iloc[0])]

    @cached_property
    def design(self) -> pd.Series:
        return self.table("design").iloc[0]

    @property
    def data(self) -> Literal["original"] | None:
        return None if self.field == "cities" else "original"

    @property
    def sited_data(self) -> Literal["original"] | None:
        """For what involves the national sites, which a synthetic run invents."""
        return self.data if self.results.data == "real" else None

    @cached_property
    def full_size(self) -> bool:
        """Whether this is the paper's own grid, K and P, so that its figures should recur."""
        if tuple(self.design[["rows", "columns", "snapshots"]]) != _SIZES.get(self.field):
            return False
        if self.field == "caqra_grid" and self.split("splits").modes.max() != _PRINTED_K:
            return False
        return self.table("table2").query("method == 'qr'").sensors.item() == _PRINTED_P

    @property
    def name(self) -> str:
        if self.field == "cities":
            return "the cities"
        return f"{self.design['data']} ({self.field} in the {self.prefix or 'default '}tables)"
