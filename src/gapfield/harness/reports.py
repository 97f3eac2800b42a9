"""A run's claims.csv, REPORT.md and report.html."""

import json
import re
from pathlib import Path
from typing import Any, get_args

import pandas as pd
from markupsafe import Markup, escape

from gapfield.harness.catalogue import Study
from gapfield.harness.claims import COLUMNS, Verdict
from gapfield.harness.results import Results
from gapfield.plots.pages import embedded, page

TEMPLATES = Path(__file__).with_name("templates")
VERDICTS = list(get_args(Verdict))


def all_claims(files: list[str]) -> pd.DataFrame:
    tables = [pd.read_csv(file, keep_default_na=False) for file in files]
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=COLUMNS)


def tally(claims: pd.DataFrame) -> pd.DataFrame:
    """How many of each study's claims got each verdict."""
    counts = pd.crosstab(claims["study"], claims["verdict"])
    return counts.reindex(claims["study"].unique(), columns=VERDICTS, fill_value=0)


def markdown(studies: list[Study], data: str, claims: pd.DataFrame) -> str:
    return page(TEMPLATES / "REPORT.md", **_facts(studies, data, claims))


def html(studies: list[Study], data: str, claims: pd.DataFrame, provenance: Path) -> str:
    def table(study: Study, name: str) -> tuple[pd.DataFrame, str]:
        """The table, less what is the same in every row; and that, for its caption."""
        rows = Results(study, data).table(name).drop(columns="notice", errors="ignore")
        origin = "; ".join(rows["data"].unique())
        return rows.drop(columns="data") if rows["data"].nunique() == 1 else rows, origin

    def figure(study: Study, name: str) -> str:
        return embedded(Path("figures", data, study.name, f"{name}.png"))

    return page(
        TEMPLATES / "report.html",
        table=table,
        figure=figure,
        prose=_prose,
        provenance=json.loads(provenance.read_bytes()),
        **_facts(studies, data, claims),
    )


def heading(name: str) -> str:
    """
    >>> heading("fig04"), heading("table3"), heading("fair_selection")
    ('Figure 4', 'Table 3', 'Fair selection')
    """
    for prefix, word in (("fig", "Figure"), ("table", "Table")):
        if name.removeprefix(prefix).isdigit():
            return f"{word} {int(name.removeprefix(prefix))}"
    return name.replace("_", " ").capitalize()


def _prose(text: str) -> Markup:
    """
    >>> _prose("`auto` < IDW")
    Markup('<code>auto</code> &lt; IDW')
    """
    return Markup(re.sub("`(.+?)`", r"<code>\1</code>", str(escape(text))))


def _facts(studies: list[Study], data: str, claims: pd.DataFrame) -> dict[str, Any]:
    return {
        "studies": studies,
        "papers": [study for study in studies if study.claims],
        "synthetic": data != "real",
        "claims": {name: rows.to_dict("records") for name, rows in claims.groupby("study")},
        "tally": tally(claims),
        "verdicts": VERDICTS,
        "heading": heading,
    }
