"""`make docs`: write the index, the picture of the rules, and every marked table."""

from gapfield.harness.doc_tables import ROOT, refreshed
from gapfield.harness.index import index
from gapfield.harness.rule_graph import picture

if __name__ == "__main__":
    (ROOT / "docs/index.md").write_text(index(), encoding="utf-8")
    picture().savefig(ROOT / "docs/rules.png")
    for page in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]:
        page.write_text(refreshed(page), encoding="utf-8")
