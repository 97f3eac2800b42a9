"""The pictures that open the report: every verdict, and each paper's numbers against ours."""

from textwrap import fill

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from gapfield.harness.agreement import scatter
from gapfield.harness.catalogue import Study
from gapfield.harness.claims import ROBUST
from gapfield.plots.style import WIDTH, use_style

# As in templates/report.html.
FILLS = {"holds": "#0072B2", "partly": "#F3D27A", "fails": "#B64A00", "untestable": "#DDDDDD"}


def verdict_grid(papers: list[Study], claims: pd.DataFrame, synthetic: bool) -> Figure:
    """A tile for each claim, coloured by its verdict, above a bar for the fair test."""
    use_style()
    figure = Figure(figsize=(WIDTH, 0.75 + 0.48 * len(papers)))
    axes = figure.subplots()
    bars = {ROBUST[verdict]: colour for verdict, colour in FILLS.items()}
    for row, study in enumerate(papers):
        for c in claims[claims["study"] == study.name].to_dict("records"):
            left, ink = (
                c["claim"] - 0.45,
                "white" if c["verdict"] in ("holds", "fails") else "black",
            )
            axes.add_patch(Rectangle((left, row - 0.4), 0.9, 0.55, color=FILLS[c["verdict"]], lw=0))
            axes.add_patch(Rectangle((left, row + 0.19), 0.9, 0.19, color=bars[c["robust"]], lw=0))
            met = "" if c["verdict"] == "untestable" else c["met"]
            axes.text(c["claim"], row - 0.11, met, ha="center", va="center", color=ink, size=6.5)
    count = max(claims["claim"], default=1)
    titles = [fill(s.title + (" (retracted)" if s.notice else ""), 30) for s in papers]
    axes.set(xlim=(0.5, count + 0.5), ylim=(len(papers) - 0.45, -0.5), frame_on=False)
    axes.set_yticks(range(len(papers)), titles)
    axes.set_xticks(range(1, count + 1))
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    axes.set_title("Claim, on SYNTHETIC data" if synthetic else "Claim")
    figure.legend(
        handles=[Patch(color=c, label=f"{v} / {ROBUST[v]}") for v, c in FILLS.items()],
        title="Tile: with the paper's design, and comparisons met / Bar: survives a fair test",
        loc="outside lower center",
        ncols=4,
    )
    return figure


def thumbnail(numbers: pd.DataFrame) -> Figure:
    use_style()
    figure = Figure(figsize=(2.1, 1.9))
    scatter(figure.subplots(), numbers, size=12)
    return figure
