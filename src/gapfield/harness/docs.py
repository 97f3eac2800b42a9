"""`make docs`: write the index, every marked table, and the picture of the rules."""

import shutil
import sys

from gapfield.harness.doc_tables import ROOT, refreshed
from gapfield.harness.index import index
from gapfield.harness.rule_graph import picture

if __name__ == "__main__":
    (ROOT / "docs/index.md").write_text(index(), encoding="utf-8")
    for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]:
        page.write_text(refreshed(page), encoding="utf-8")
    if shutil.which("dot"):
        (ROOT / "docs/rules.svg").write_text(picture(), encoding="utf-8")
    else:
        print("docs/rules.svg is left as it was: drawing it needs Graphviz", file=sys.stderr)
