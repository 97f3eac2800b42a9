"""A run's scores under each reading of the paper, as its claims and numbers consult them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from gapfield.harness.claims import Comparisons, Finding
from gapfield.harness.results import Results
from gapfield.studies.eofi.design import AS_PRINTED, POWER, YEAR
from gapfield.studies.eofi.periods import with_splines_as_printed
from gapfield.studies.eofi.record import ADOPTED, FROZEN_KEPT, OTHER_COLUMN

SPLINES_AS_PRINTED = "splines as printed"
# What we adopt, in place of each other reading.
INSTEAD = {
    SPLINES_AS_PRINTED: "splines as computed (forensic)",
    FROZEN_KEPT: "frozen hours removed",
}
MOST_OF_THE_YEAR = 0.8


@dataclass(frozen=True)
class Scores:
    main: pd.DataFrame  # six metrics by variant, target, power, method and k
    periods: pd.DataFrame  # a row for each target and sub-period

    @property
    def shared(self) -> pd.DataFrame:
        """The sub-periods that the paper has too, each under its name."""
        rows = self.periods[self.periods["shared"]]
        return rows.set_axis([f"station {r.target}, {period_name(r)}" for r in rows.itertuples()])

    def best(self, target: int, power: int = 0, variant: str = "five neighbours") -> pd.DataFrame:
        """The metrics by method, with EOFI at its k of least RMSE; by default at the paper's P."""
        wanted = {"target": target, "power": power or POWER[target], "variant": variant}
        rows = self.main[(self.main[list(wanted)] == pd.Series(wanted)).all(axis=1)]
        return rows.loc[rows.groupby("method")["rmse"].idxmin()].set_index("method")

    def better_power(self, target: int, method: str) -> int:
        return min((1, 2), key=lambda power: self.best(target, power)["rmse"][method])


class Evidence:
    def __init__(self, results: Results) -> None:
        main, periods = results.table("scores"), results.table("period_scores")
        self.others = {
            name: Scores(main[main["record"] == name], periods[periods["record"] == name])
            for name in main["record"].unique()
        }
        self.scores = ours = self.others.pop(ADOPTED)
        printed = ours.main[~ours.main["method"].isin(AS_PRINTED)]
        printed = printed.replace({"method": {column: m for m, column in AS_PRINTED.items()}})
        self.others[SPLINES_AS_PRINTED] = Scores(printed, with_splines_as_printed(ours.periods))
        self.series = results.arrays("series")
        # In a synthetic run the stations' positions are invented, whatever the values are.
        self.original = "feed" in self.series.attrs and results.data == "real"
        self.hours = int(self.series["pm25"].notnull().any("station").sum())
        self.whole = self.original and self.hours >= MOST_OF_THE_YEAR * len(YEAR)

    @property
    def column(self) -> str:
        """Which record stands for station 1, if there is a choice."""
        column = self.series.attrs.get("station_1")
        note = " (forensic)" if column == 6003 else ""
        return f"station 1 is column {column}{note}" if column else ""

    def judged(self, words: str, compare: Callable[[Scores], Comparisons], **more: Any) -> Finding:
        """The comparisons under our reading, and under each other one that changes them."""
        met = dict(compare(self.scores).items())
        others = {name: dict(compare(scores).items()) for name, scores in self.others.items()}
        others = {name: made for name, made in others.items() if made != met}
        ours = [(INSTEAD | {OTHER_COLUMN: self.column})[name] for name in others]
        finding = Finding(words, met, reading=", ".join(ours), others=others)
        return self.credited(replace(finding, **more))

    def credited(self, finding: Finding) -> Finding:
        if not self.original:
            return finding
        part = "" if self.whole else f"On {self.hours:,} of the paper's {len(YEAR):,} hours: "
        return replace(finding, replicated=part + finding.replicated, data="original")

    def worst_errors(self) -> pd.Series:
        """Each method's largest error at station 1, in the two spells that section 3.1 names."""
        error = abs(self.series["estimate"].sel(target=1) - self.series["pm25"].sel(station=1))
        by_method = error.to_pandas().T
        spells = {"17 to 23 February": ("02-17", "02-23"), "10 to 20 March": ("03-10", "03-20")}
        worst = {
            name: by_method[f"2015-{a}" : f"2015-{b}"].max() for name, (a, b) in spells.items()
        }
        return pd.concat(worst).dropna()


def period_name(row: Any) -> str:
    first = pd.Period(row.first_month)
    return "\N{EN DASH}".join(
        dict.fromkeys(m.strftime("%b") for m in (first, first + row.months - 1))
    )
