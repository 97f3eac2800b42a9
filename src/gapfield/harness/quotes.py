"""Keep the figures that the docs quote in step with the committed tables.

A quoted figure is a Markdown link to its table, whose title says which cell it is:

    [24.38](../results/reference/eofi/table3.csv "rmse where target == 1 and modes == 3")

The link's text sets the format: decimals, thousands separators, an exponent, a sign, or a per
cent sign (which multiplies by 100). `python -m gapfield.harness.quotes PAGE...` rewrites them.
"""

import re
import sys
from pathlib import Path

import pandas as pd

QUOTE = re.compile(r'\[(?P<text>[^\[\]]+)\](?P<link>\((?P<table>\S+\.csv)\s+"(?P<cell>[^"]+)"\))')
NUMBER = re.compile(
    r"(?P<plus>\+)?-?[\d,]+(\.(?P<decimals>\d+))?(?P<power>e[-+]?\d+)?(?P<share>%)?"
)


def refreshed(page: Path) -> str:
    """The page's text, with every quoted figure as its table now has it."""

    def current(quote: re.Match[str]) -> str:
        column, _, condition = " ".join(quote["cell"].split()).partition(" where ")
        table = pd.read_csv(page.parent / quote["table"])
        values = pd.Series((table.query(condition) if condition else table).eval(column)).unique()
        if len(values) != 1:
            raise ValueError(f"{page}: {quote['cell']!r} picks {len(values)} values, not one")
        return f"[{_like(quote['text'], values[0])}]{quote['link']}"

    return QUOTE.sub(current, page.read_text(encoding="utf-8"))


def _like(example: str, value: object) -> str:
    form = NUMBER.fullmatch(example)
    if form is None:
        return str(value)
    kind = "e" if form["power"] else "%" if form["share"] else "f"
    separator = "," if "," in example else ""
    return format(value, f"{form['plus'] or ''}{separator}.{len(form['decimals'] or '')}{kind}")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        Path(name).write_text(refreshed(Path(name)), encoding="utf-8")
