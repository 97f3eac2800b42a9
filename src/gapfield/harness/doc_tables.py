"""Keep the tables in the docs in step with the committed results.

A table stands between two comments, and the first says what it shows:

    <!-- table
    from: eofi/table4.csv     # under results/reference, or else under the project's root
    where: target == 1        # optional, as are the next four
    sort: period
    pivot: {index: period, columns: method, values: rmse}
    format: .2f
    names: {idw: IDW}         # respells cells
    columns: {period: Period, idw: IDW, eofi - idw: [Gain, +.2f]}
    -->
    <!-- end -->

`from` may be a list of tables, which the column `file` then tells apart.
"""

import re
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from gapfield.harness.sources import PACKAGE

ROOT = PACKAGE.parents[1]
REFERENCE = ROOT / "results" / "reference"
MARKED = re.compile(r"^(<!-- table\n(.*?)-->\n).*?(?=^<!-- end -->)", re.DOTALL | re.MULTILINE)


def refreshed(page: Path, reference: Path = REFERENCE) -> str:
    """The page's text, with every marked table as the results now have it."""

    def current(marked: re.Match[str]) -> str:
        try:
            return f"{marked[1]}\n{_table(yaml.safe_load(marked[2]), reference)}\n"
        except Exception as error:
            error.add_note(f"in {page}, for the table\n{marked[2]}")
            raise

    return MARKED.sub(current, page.read_text(encoding="utf-8"))


def _table(wish: dict[str, Any], reference: Path) -> str:
    names = [wish["from"]] if isinstance(wish["from"], str) else wish["from"]
    files = [reference / name if (reference / name).exists() else ROOT / name for name in names]
    rows = pd.concat([pd.read_csv(f).assign(file=f.stem) for f in files], ignore_index=True)
    if "where" in wish:
        rows = rows.query(wish["where"])
    rows = rows.sort_values(wish["sort"]) if "sort" in wish else rows
    if rows.empty:
        raise ValueError("no rows")
    if pivot := wish.get("pivot"):
        order = rows[pivot["index"]].drop_duplicates()  # pivoting sorts
        rows = pd.merge(order, rows.pivot(**pivot).rename(columns=str).reset_index())
    lines = []
    for source, title in wish["columns"].items():
        title, form = title if isinstance(title, list) else (title, "")
        values = rows[str(source)] if str(source) in rows else rows.eval(source)
        numeric = values.dtype.kind in "fi"
        form = form or (wish.get("format", ".3g") if values.dtype.kind == "f" else "")
        cells = [_cell(value, form, wish.get("names", {})) for value in values]
        lines.append([str(title), "--:" if numeric else "---", *cells])
    return "".join(f"| {' | '.join(line)} |\n" for line in zip(*lines))


def _cell(value: Any, form: str, names: dict[Any, str]) -> str:
    if pd.isna(value):
        return ""
    text = names[value] if isinstance(value, str) and value in names else format(value, form)
    return str(text).replace("|", r"\|")


if __name__ == "__main__":
    parser = ArgumentParser(description="Fill the marked tables of these pages.")
    parser.add_argument("pages", nargs="+", type=Path)
    parser.add_argument("--reference", type=Path, default=REFERENCE)
    chosen = parser.parse_args()
    for path in chosen.pages:
        path.write_text(refreshed(path, chosen.reference), encoding="utf-8")
