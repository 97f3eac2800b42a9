"""What the protocol does to the paper's numbers."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from gapfield.harness.results import Results
from gapfield.plots.style import OBSERVED, PALETTE, WIDTH, colour, label, letter_panels
from gapfield.studies.st2smr.layout import (
    BLOCKS,
    FIRST,
    MAE,
    TRIAL_MARKERS,
    WINDOW_NAMES,
    by_trial,
    whiskers,
)

CONDITION_NAMES = {
    "plain": "Plain",
    "window": "Window",
    "coarse": "Coarse fill",
    "coarse+window": "Coarse fill and window",
}
READING_NAMES = {
    ("literal", "scattered", "none"): "Never hidden",
    ("literal", "scattered", "no ridge"): "Never hidden; no ridge",
    ("literal", "scattered", "trained on 80%"): "Never hidden; trained on 80%",
    ("literal", "last", "none"): "Never hidden; last tenth tested",
    ("late", "scattered", "none"): "Hidden after the coarse fill",
    ("clean", "scattered", "none"): "Hidden first",
    ("clean", "scattered", "coarse values kept"): "Hidden first; coarse values kept",
}
_BACK = {"facecolor": "white", "edgecolor": "none", "pad": 1}


def protocols(results: Results) -> Figure:
    table = results.table("table3")
    linear = by_trial(table.assign(mae=table["mae"].where(table["method"] == "linear")))
    figure, axes = plt.subplots(2, 2, figsize=(WIDTH, 4.8), sharex=True, sharey=True)
    for ax, condition in zip(axes.flat, CONDITION_NAMES):
        trials = by_trial(table[table["condition"] == condition])
        for shift, (name, rows) in zip((-0.09, 0.09, 0.27), trials.items()):
            if (answered := rows["rc"].min()) < 50:  # an error on the easy few would flatter
                note = f"{name.capitalize()}: not drawn,\nas only {answered:.0f}% get an estimate"
                ax.text(0.98, 0.04, note, transform=ax.transAxes, ha="right", size=7, bbox=_BACK)
                continue
            for y, method in enumerate(rows["method"]):
                row, style = rows.iloc[[y]], {"color": colour(method), **TRIAL_MARKERS[name]}
                ax.errorbar(row["mae"], y + shift, xerr=whiskers(row), ms=4.5, lw=1, **style)
        ax.plot(rows["published_mae"], np.arange(len(rows)) - 0.27, "x", color=OBSERVED, ms=4.5)
        for name, dashes in ((FIRST, "--"), (BLOCKS, ":")):
            style = {"color": colour("linear"), "label": f"Linear in time ({name})"}
            ax.axvline(linear[name]["mae"].max(), ls=dashes, lw=0.8, zorder=0, **style)
        ax.set_yticks(range(len(rows)), rows["method"].map(label))
    axes[0, 0].set(xlim=(0, None), ylim=(3.6, -0.6))
    plt.setp(axes[1], xlabel=MAE)
    letter_panels(axes, CONDITION_NAMES.values())
    markers = {"published": {"marker": "x"}} | TRIAL_MARKERS
    keys = [
        Line2D([], [], color=OBSERVED, ls="", ms=4.5, label=name.capitalize(), **marker)
        for name, marker in markers.items()
    ]
    keys += ax.get_legend_handles_labels()[0]
    figure.legend(handles=keys, loc="outside upper center", ncols=3)
    return figure


def readings(results: Results) -> Figure:
    table = results.table("readings")
    keys = zip(table["protocol"], table["split"], table["change"])
    table["row"] = [list(READING_NAMES).index(key) for key in keys]
    figure, axes = plt.subplots(1, 2, figsize=(WIDTH, 4.4), sharex=True, sharey=True)
    for ax, scored in zip(axes, ("observed", "all")):
        for i, (window, name) in enumerate(WINDOW_NAMES.items()):
            rows = table[(table["scored"] == scored) & (table["window"] == window)]
            style = {"color": PALETTE[i], "marker": "v^osD"[i], "label": name, "ls": "", "lw": 1}
            ax.errorbar(rows["mae"], rows["row"] + 0.18 * (i - 1.5), xerr=whiskers(rows), **style)
        ax.axvline(table["published_mae"].iloc[0], color=OBSERVED, lw=0.8, label="Published")
        for row in range(0, len(READING_NAMES), 2):
            ax.axhspan(row - 0.5, row + 0.5, color="#F0F0F0", lw=0, zorder=0)
        ax.set(xlabel=MAE, xlim=(0, 1.03 * table["mae_high"].max()))
    axes[0].set_yticks(range(len(READING_NAMES)), READING_NAMES.values())
    axes[0].set(ylim=(len(READING_NAMES) - 0.5, -0.5))
    letter_panels(axes, ["Scored on observations", "Scored on coarse values too"])
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure
