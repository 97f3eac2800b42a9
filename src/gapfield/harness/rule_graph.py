"""The picture of the rules in the docs: Snakemake's own graph, with a box for each study."""

import re
import subprocess
import sys

from gapfield.harness.catalogue import STUDIES, load_study
from gapfield.harness.doc_tables import ROOT

HIDDEN = ("all", "real_dataset")  # nearly every rule has an edge to one of them


def picture() -> str:
    """As SVG. It needs Graphviz's `dot`."""
    ask = ["-m", "snakemake", "--rulegraph", "dot", "--config", "data=real", "scale=paper"]
    ask.append("eofi={feed: workflow}")  # any folder brings in the rule that reads one
    graph = subprocess.check_output([sys.executable, *ask], cwd=ROOT, text=True)
    rules = dict(re.findall(r'(\d+)\[label = "(\w+)"', graph))
    edges = {(rules[a], rules[b]) for a, b in re.findall(r"(\d+) -> (\d+)", graph)}
    edges = {(a, b) for a, b in edges if a not in HIDDEN and b not in HIDDEN}
    lines = [
        "rankdir=LR; nodesep=0.08; ranksep=0.45; fontname=Helvetica; labeljust=l; color=gray80",
        "node [shape=box, style=rounded, height=0.25, fontname=Helvetica, fontsize=11]",
        "edge [color=gray60, arrowsize=0.6]",
    ]
    for study in STUDIES:
        own = "; ".join(sorted(rule for rule in rules.values() if rule.startswith(f"{study}_")))
        lines.append(f'subgraph cluster_{study} {{label="{load_study(study).title}"; {own}}}')
    lines += [f"{a} -> {b}" for a, b in sorted(edges) if b not in _two_steps_from(a, edges)]
    source = "\n".join(["digraph rules {", *lines, "}"])
    return subprocess.check_output(["dot", "-Tsvg"], input=source, text=True)


def _two_steps_from(rule: str, edges: set[tuple[str, str]]) -> set[str]:
    """An edge to one of these says nothing new."""
    nearest = {b for a, b in edges if a == rule}
    return {b for a, b in edges if a in nearest}
