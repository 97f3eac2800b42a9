"""The page docs/index.md, made from the catalogues of the studies."""

from gapfield.harness.catalogue import STUDIES, Study, load_study
from gapfield.harness.reports import heading

INTRODUCTION = """\
# Index of tables and figures

Rebuild any one by its path, with `real` or `synthetic` in place of `reference`:

```sh
snakemake results/real/eofi/table3.csv
snakemake figures/real/eofi/fig04.png
```

A figure's rule runs its study's notebook, which draws the study's other figures too. Names that
begin with `paper_` belong to `make paper`. `make docs` writes this page from each `study.yaml`.
"""


def index() -> str:
    return "\n".join([INTRODUCTION, *(_section(load_study(name)) for name in STUDIES)])


def _section(study: Study) -> str:
    entries = []
    for name, table in study.tables.items():
        key, _ = study.maker(name) or ("", "")
        entries.append(
            (name, "results", "csv", f"_{key}", study.experiments[key].run, table.caption)
        )
    for name, figure in study.figures.items():
        rule = "_figures" if figure.scale == "default" else "_paper_figures"
        entries.append((name, "figures", "png", rule, figure.draw, figure.caption))
    lines = [f"## {study.title}", "", *([f"**{study.notice}**", ""] if study.notice else [])]
    lines += ["| Item | File | Rule | Function | Shows |", "|---|---|---|---|---|"]
    for name, top, suffix, rule, function, caption in entries:
        source = "/".join(study.locate(function)[0].split("."))
        file = f"[{name}.{suffix}](../{top}/reference/{study.name}/{name}.{suffix})"
        cells = heading(name), file, f"`{study.name}{rule}`", f"[{function}](../src/{source}.py)"
        lines.append(f"| {' | '.join(cells)} | {caption.split('. ')[0].rstrip('.')}. |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(index(), end="")
