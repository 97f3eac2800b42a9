"""A run's verdicts and numbers, gathered as tables, REPORT.md and report.html."""

import re
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd
from markupsafe import Markup, escape
from matplotlib.figure import Figure

from gapfield.harness import claims, numbers, overview
from gapfield.harness.catalogue import Study
from gapfield.harness.results import Results
from gapfield.plots.pages import embedded, page

TEMPLATES = Path(__file__).with_name("templates")
VERDICTS = list(claims.ROBUST)
EVIDENCE = re.compile(r"\b(\w+)\.(csv|png)\b")


class Report:
    def __init__(self, studies: list[Study], data: str) -> None:
        self.studies, self.data = studies, data
        self.papers = [study for study in studies if study.claims]
        self.claims = self._gathered("claims", claims.COLUMNS)
        self.comparisons = self._gathered("comparisons", claims.COMPARISON_COLUMNS)
        self.numbers = self._gathered("numbers", numbers.COLUMNS)

    @cached_property
    def tally(self) -> pd.DataFrame:
        """For each paper: its claims by verdict and by fair test, and its numbers by status."""

        def count(rows: pd.DataFrame, column: str, kinds: list[str]) -> pd.DataFrame:
            counts = pd.crosstab(rows["study"], rows[column])
            return counts.reindex([s.name for s in self.papers], columns=kinds, fill_value=0)

        settings = self.numbers[self.numbers["reading"] == numbers.SETTING]
        parts = [
            count(self.claims, "verdict", VERDICTS),
            count(self.claims, "robust", list(claims.ROBUST.values())).add_prefix("robust_"),
            count(self.numbers, "status", numbers.STATUSES),
            count(settings, "status", ["recovered"]).add_suffix("_settings"),
        ]
        tally = pd.concat(parts, axis=1).rename(columns=lambda name: name.replace(" ", "_"))
        return tally.assign(finding=[study.finding for study in self.papers]).rename_axis("study")

    def picture(self) -> Figure:
        return overview.verdict_grid(self.papers, self.claims, synthetic=self.data != "real")

    def markdown(self) -> str:
        def linked(study: Study, text: str) -> str:
            folders = {"csv": study.name, "png": f"../../figures/{self.data}/{study.name}"}
            return EVIDENCE.sub(lambda m: f"[{m[0]}]({folders[m[2]]}/{m[0]})", text)

        return page(TEMPLATES / "REPORT.md", linked=linked, **self._facts())

    def html(self, provenance: dict[str, Any]) -> str:
        def table(study: Study, name: str) -> tuple[pd.DataFrame, str]:
            """The table, less what is the same in every row; and that, for its caption."""
            rows = Results(study, self.data).table(name).drop(columns="notice", errors="ignore")
            origin = "; ".join(rows["data"].unique())
            return rows.drop(columns="data") if rows["data"].nunique() == 1 else rows, origin

        def linked(study: Study, text: str) -> Markup:
            def link(file: re.Match[str]) -> str:
                shown = study.tables_at if file[2] == "csv" else study.figures_at
                anchor = f'<a href="#{study.name}-{file[1]}-{file[2]}">{file[0]}</a>'
                return anchor if file[1] in shown("default") else file[0]

            return Markup(EVIDENCE.sub(link, _prose(text)))

        return page(
            TEMPLATES / "report.html",
            table=table,
            figure=lambda s, name: embedded(Path("figures", self.data, s.name, f"{name}.png")),
            thumbnail=lambda s: embedded(overview.thumbnail(_of(self.numbers, s))),
            numbers_of=lambda s: _of(self.numbers, s),
            comparisons_of=lambda s, number: _of(self.comparisons, s).query(f"claim == {number}"),
            linked=linked,
            prose=_prose,
            provenance=provenance,
            **self._facts(),
        )

    def _gathered(self, name: str, columns: list[str]) -> pd.DataFrame:
        tables = [Results(study, self.data).table(name) for study in self.papers]
        tables = [table for table in tables if len(table)]
        return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=columns)

    def _facts(self) -> dict[str, Any]:
        return {
            "studies": self.studies,
            "papers": self.papers,
            "data": self.data,
            "claims": {
                s.name: _of(self.claims, s).fillna("").to_dict("records") for s in self.papers
            },
            "tally": self.tally,
            "verdicts": VERDICTS,
            "heading": heading,
        }


def heading(name: str) -> str:
    """
    >>> heading("fig04"), heading("table3"), heading("fair_selection")
    ('Figure 4', 'Table 3', 'Fair selection')
    """
    for prefix, word in (("fig", "Figure"), ("table", "Table")):
        if name.removeprefix(prefix).isdigit():
            return f"{word} {int(name.removeprefix(prefix))}"
    return name.replace("_", " ").capitalize()


def _of(rows: pd.DataFrame, study: Study) -> pd.DataFrame:
    return rows[rows["study"] == study.name].drop(columns="study")


def _prose(text: str) -> Markup:
    """
    >>> _prose("`auto` < IDW")
    Markup('<code>auto</code> &lt; IDW')
    """
    return Markup(re.sub("`(.+?)`", r"<code>\1</code>", str(escape(text))))
