"""The page docs/index.md: from each table and figure to its file, rule and function."""

import re

from gapfield.harness.catalogue import STUDIES, Study, load_study
from gapfield.harness.doc_tables import ROOT
from gapfield.harness.reports import heading

INTRODUCTION = """\
# Index of tables and figures

Rebuild any one by its path, with `real` or `synthetic` in place of `reference`:

```sh
snakemake results/real/eofi/table3.csv
snakemake figures/real/eofi/fig04.png
```

A figure's rule runs its study's notebook, which draws the study's other figures too. Those marked †
belong to `make paper`. `make docs` writes this page from the rules and each `study.yaml`.
"""


def index() -> str:
    return "\n".join([INTRODUCTION, *(_section(load_study(name)) for name in STUDIES)])


def makers(study: Study) -> dict[str, tuple[str, str]]:
    """For each table in the study's rule file: the rule, and the function that it runs."""
    found: dict[str, tuple[str, str]] = {}
    rules = (ROOT / "workflow/rules" / f"{study.name}.smk").read_text(encoding="utf-8")
    for name, body in re.findall(r"^rule (\w+):\n(.*?)(?=^\S|\Z)", rules, re.DOTALL | re.MULTILINE):
        if run := re.search(rf'code\(\s*"{study.name}\.([\w.]+)"', body):
            tables = re.findall(rf'/{study.name}/(\w+)\.csv"', body.partition("output:")[2])
            found |= dict.fromkeys(tables, (name, run[1]))
    return found


def _section(study: Study) -> str:
    def row(file: str, rule: str, function: str, caption: str, scale: str) -> str:
        top = "results" if file.endswith(".csv") else "figures"
        source = study.locate(function)[0].replace(".", "/")
        cells = (
            heading(file[:-4]) + " †" * (scale == "paper"),
            f"[{file}](../{top}/reference/{study.name}/{file})",
            f"`{rule}`",
            f"[{function.removeprefix('gapfield.')}](../src/{source}.py)",
            caption.split(". ")[0].rstrip(".") + ".",
        )
        return f"| {' | '.join(cells)} |\n"

    made, rules = makers(study), f"workflow/rules/{study.name}.smk"
    notice = f" **{study.notice}**" if study.notice else ""
    text = f"## {study.title}\n\nThe rules are in [{rules}](../{rules}).{notice}\n\n"
    text += "| Item | File | Rule | Function | Shows |\n|---|---|---|---|---|\n"
    for name, table in study.tables.items():
        text += row(f"{name}.csv", *made[name], table.caption, table.scale)
    for name, figure in study.figures.items():
        rule = study.name + ("_figures" if figure.scale == "default" else "_paper_figures")
        text += row(f"{name}.png", rule, figure.draw, figure.caption, figure.scale)
    return text
