"""Figure 2, and the checks that the paper does not make."""

import math
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from gapfield.harness.results import Results
from gapfield.plots.style import MUTED, OBSERVED, WIDTH, colour, label, letter_panels

_MARKERS = {"random": "o", "mcn": "s", "extrema": "^", "deim": "v", "qr": "D", "existing": "P"}
_SPLITS = {
    "shuffled": "Shuffled",
    "contiguous": "Contiguous",
    "earlier_years": "Earlier\nyears",
    "all_modes": "Only K\ndays",
}
_TUNINGS = {
    "as_published": "K as in\nTable 2",
    "best_modes": "Best K",
    "best_modes_and_ridge": "Best K\nand ridge",
}


def mode_sweep(results: Results, table: str, field: str) -> Figure:
    sweep = results.table(table).query(f"field == {field!r}")
    panels = sweep.groupby("sensors")
    rows = math.ceil(len(panels) / 3)
    figure, axes = plt.subplots(rows, 3, figsize=(WIDTH, 2.3 * rows + 0.3), squeeze=False)
    for ax, (sensors, curves) in zip(axes.flat, panels):
        for method in ("random", "mcn", "extrema", "deim", "qr"):
            _line(ax, curves.modes, curves[method], method)
        if sensors <= curves.modes.max():
            ax.axvline(sensors, color=MUTED, linestyle=":", zorder=0, label="P = K")
        ax.set(xticks=curves.modes, xlabel="Modes, K")
        if ax.dataLim.y1 > 10 * ax.dataLim.y0:
            ax.set_yscale("log")
            ax.yaxis.set_major_formatter("{x:g}")
            ax.yaxis.set_minor_formatter(NullFormatter())
        else:
            ax.set_ylim(bottom=0)
    for ax in axes.flat[len(panels) :]:
        ax.set_axis_off()
    for ax in axes[:, 0]:
        ax.set_ylabel(r"Relative error, $\varepsilon$")
    letter_panels(axes, (f"P = {sensors:,} sensors" for sensors, _ in panels))
    _legend(figure)
    figure.set_label(sweep.data.iloc[0])
    return figure


def robustness(results: Results) -> Figure:
    seasons, noisy, splits, networks = (
        results.table(name).query("field == 'cities'")
        for name in ("seasons", "noisy_sensors", "splits", "networks")
    )
    networks = networks[networks.split == networks.split.iloc[0]]
    figure, axes = plt.subplots(2, 2, figsize=(WIDTH, 5.2))
    by_season, by_noise, by_split, by_tuning = axes.flat
    for method, rows in seasons.groupby("method"):
        _line(by_season, rows.season.str.title(), rows.r2, method)
    for method, rows in noisy.groupby("method"):
        _line(by_noise, 100 * rows.noise, rows.rmse, method)
    for method, rows in splits.query("setting in ('P=2K', 'no_sensors')").groupby("method"):
        _line(by_split, rows.split.map(_SPLITS), rows.rmse, method, linestyle="none")
    for offset, method in ((-0.18, "existing"), (0.18, "qr")):
        rmse = networks.set_index(["method", "setting"]).rmse[method][list(_TUNINGS)]
        bars = by_tuning.bar(np.arange(3) + offset, rmse, 0.34, color=colour(method))
        by_tuning.bar_label(bars, fmt="%.1f", padding=1)
    by_tuning.set_xticks(range(3), _TUNINGS.values())
    by_season.set(ylabel="R²", ylim=(0, 1))
    by_noise.set_xlabel("Noise (% of a typical city's standard deviation)")
    by_split.margins(x=0.15)
    by_tuning.margins(y=0.1)
    for ax in (by_noise, by_split, by_tuning):
        ax.set(ylabel="RMSE (µg/m³)", ylim=(0, None))
    titles = (
        "Table 2 by season",
        "Noisy readings, P = 2K (DEIM: P = K)",
        "Choice of training days, P = 2K",
        "Each network at its best",
    )
    letter_panels(axes, titles)
    _legend(figure)
    return figure


def _line(ax: Axes, x: pd.Series, y: pd.Series, method: str, linestyle: str = "-") -> None:
    if method == "training_mean":
        ax.plot(x, y, color=OBSERVED, marker="x", linestyle=linestyle, label="Training mean")
    else:
        marker = _MARKERS[method]
        ax.plot(x, y, color=colour(method), marker=marker, linestyle=linestyle, label=label(method))


def _legend(figure: Figure) -> None:
    entries = {str(line.get_label()): line for ax in figure.axes[::-1] for line in ax.lines}
    figure.legend(entries.values(), entries, loc="outside upper center", ncols=len(entries))


fig02 = partial(mode_sweep, table="mode_sweep", field="cities")
era5_fig02 = partial(mode_sweep, table="mode_sweep", field="era5")
coarse_fig02 = partial(mode_sweep, table="mode_sweep", field="caqra_grid")
paper_fig02 = partial(mode_sweep, table="paper_mode_sweep", field="caqra_grid")
