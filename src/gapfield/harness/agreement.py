"""Published against replicated: a paper's printed numbers, drawn against ours."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gapfield.harness.numbers import SETTING, TOLERANCE, accounted
from gapfield.harness.results import Results
from gapfield.plots.style import MUTED, PALETTE, WIDTH, letter_panels

MARKS: dict[str, dict[str, Any]] = {
    "other data": {"marker": "o", "facecolors": "none", "edgecolors": "#888888", "linewidths": 0.6},
    "recovered": {"marker": "o", "color": PALETTE[0], "linewidths": 0},
    "differs": {"marker": "x", "color": PALETTE[1], "linewidths": 0.9},
}
REACH = 4  # ratios beyond this, or its inverse, are drawn at the edge


def against_published(results: Results) -> Figure:
    numbers = accounted(results)
    figure, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 3.5), width_ratios=[1, 1.15])
    scatter(left, numbers)
    _ratios(right, _drawn(numbers))
    letter_panels([left, right], ["Magnitudes", f"Ratios; the band is ±{TOLERANCE:.0%}"])
    counts = numbers.loc[numbers["reading"] != SETTING, "status"].value_counts()
    handles, names = left.get_legend_handles_labels()
    settings, absent = len(numbers) - counts.sum(), counts.get("not computed", 0)
    zeros = counts.sum() - absent - len(_drawn(numbers))
    left_out = {"not computed": absent, "adopted settings": settings, "zeros": zeros}
    words = ", ".join(f"{name} ({count})" for name, count in left_out.items() if count)
    figure.legend(
        handles,
        [f"{name} ({counts[name]})" for name in names],
        loc="outside lower center",
        ncols=3,
        title=f"Not drawn: {words}" if words else None,
    )
    return figure


def scatter(axes: Axes, numbers: pd.DataFrame, size: float = 16) -> None:
    drawn = _drawn(numbers)
    for status, mark in MARKS.items():
        if len(rows := drawn[drawn["status"] == status]):
            printed, ours = rows["published"].abs(), rows["replicated"].abs()
            axes.scatter(printed, ours, size, label=status, **mark)
    sizes = drawn[["published", "replicated"]].abs().to_numpy()
    span = (sizes.min() / 2, sizes.max() * 2) if sizes.size else (1, 10)
    axes.plot(span, span, color=MUTED, linewidth=0.7, zorder=0)
    axes.set(xscale="log", yscale="log", xlim=span, ylim=span, xlabel="Published", ylabel="Ours")
    axes.minorticks_off()


def _drawn(numbers: pd.DataFrame) -> pd.DataFrame:
    """What a logarithmic axis can show, less the settings, which agree by construction."""
    sizes = numbers[["published", "replicated"]].abs()
    return numbers[(sizes > 0).all(axis=1) & (numbers["reading"] != SETTING)]


def _ratios(axes: Axes, drawn: pd.DataFrame) -> None:
    row, sources = pd.factorize(drawn["source"])
    by_source = drawn.groupby("source")
    height = row + 0.7 * (
        (by_source.cumcount() + 0.5) / by_source["source"].transform("size") - 0.5
    )
    ratio = np.clip(drawn["replicated"] / drawn["published"], 1 / REACH, REACH)
    axes.axvspan(1 - TOLERANCE, 1 + TOLERANCE, color="#E8E8E8", linewidth=0, zorder=0)
    for status, mark in MARKS.items():
        chosen = drawn["status"] == status
        axes.scatter(ratio[chosen], height[chosen], 14, **mark)
    axes.set(xscale="log", xlim=(0.9 / REACH, 1.1 * REACH), xlabel="Ours / published")
    axes.set_xticks(
        [1 / REACH, 0.5, 1, 2, REACH], [f"≤ {1 / REACH}", "0.5", "1", "2", f"≥ {REACH}"]
    )
    axes.set_yticks(range(len(sources)), sources)
    axes.invert_yaxis()
    axes.minorticks_off()
