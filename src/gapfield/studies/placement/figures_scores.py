"""Figure 2, and the checks that the paper does not make."""

import math
from collections.abc import Mapping
from functools import partial
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter

from gapfield.harness.results import Results
from gapfield.plots.style import MUTED, OBSERVED, WIDTH, letter_panels
from gapfield.studies.placement.analyses import OVERSAMPLED
from gapfield.studies.placement.figures_words import ink, name, warn_if_invented
from gapfield.studies.placement.readings import SOLVERS

_MARKERS = {"random": "o", "mcn": "s", "extrema": "^", "deim": "v", "qr": "D", "training_mean": "x"}
_SPLITS = {
    "shuffled": "Shuffled",
    "contiguous": "Contiguous",
    "earlier_years": "Earlier\nyears",
    "all_modes": "Only K\ndays",
}
_TUNINGS = {
    "as_published": "Largest K\n(assumed)",
    "best_modes": "Best K",
    "best_modes_and_ridge": "Best K\nand ridge",
}
_ZEROS: dict[str, Any] = {"color": OBSERVED, "linewidth": 0.7, "linestyle": ":", "zorder": 1}


def mode_sweep(results: Results, field: str, prefix: str = "") -> Figure:
    sweep = results.table(f"{prefix}mode_sweep").query(f"field == {field!r}")
    panels, design = sweep.groupby("sensors"), _design(results, field, prefix)
    rows = math.ceil(len(panels) / 3)
    size = WIDTH, 2.3 * rows + 0.7
    figure, axes = plt.subplots(rows, 3, figsize=size, sharey="row", squeeze=False)
    for ax, (sensors, curves) in zip(axes.flat, panels):
        for method in OVERSAMPLED:
            _line(ax, curves.modes, curves[f"{method}_median"], method, design)
        deim = {"linestyle": "--", "markerfacecolor": "white", "label": "DEIM: K sensors, not P"}
        _line(ax, curves.modes, curves.deim_median, "deim", design, **deim)
        ax.set(xticks=curves.modes, xlabel="Modes, K", xlim=ax.get_xlim())
        if sensors <= curves.modes.max():
            ax.axhline(1, label="A map of zeros", **_ZEROS)
            ax.axvline(sensors, color=MUTED, linewidth=0.8, zorder=0.5, label="P = K")
        if sensors < curves.modes.max():
            shade = "P < K: basic solution (forensic)"
            ax.axvspan(sensors, ax.get_xlim()[1], color="#F0F0F0", zorder=0, label=shade)
    for ax in axes.flat[len(panels) :]:
        ax.set_axis_off()
    for row in axes:
        row[0].set_ylabel(r"Median relative error, $\varepsilon$")
        if max(ax.dataLim.y1 for ax in row) >= 1:
            row[0].set_yscale("log")
            _plain_ticks(row[0].yaxis, (1, 2, 5))
        else:
            row[0].set_ylim(bottom=0)
    letter_panels(axes, (f"P = {sensors:,} sensors" for sensors, _ in panels))
    _legend(figure)
    figure.set_label(sweep.data.iloc[0])
    warn_if_invented(figure, design, "CAQRA")
    return figure


def solvers(results: Results) -> Figure:
    """A mark for each method, P and K with P < K."""
    cases = results.table("sweep_cases").query("field == 'cities' and sensors < modes")
    cases = cases[cases.split.isin(results.table("table1").split)]
    figure, ax = plt.subplots(figsize=(WIDTH, 2.9))
    design, titles = _design(results, "cities"), []
    for row, (solver, title) in enumerate(SOLVERS.items()):
        own = cases[cases.solver == solver]
        titles.append(f"{title}\n{(own.epsilon > 1).sum()} of {own.epsilon.count()} above 1")
        for offset, method in zip(np.linspace(-0.24, 0.24, 4), OVERSAMPLED):
            errors = own.epsilon[own.method == method]
            _line(ax, errors, 0 * errors + row + offset, method, design, linestyle="none")
    ax.axvline(1, label="A map of zeros", **_ZEROS)
    ax.set(xscale="log", xlabel=r"Mean relative error, $\varepsilon$, of each case with P < K")
    ax.set(yticks=range(len(titles)), yticklabels=titles, ylim=(len(titles) - 0.5, -0.5))
    _plain_ticks(ax.xaxis, (1, 3))
    _legend(figure, 5)
    return figure


def robustness(results: Results) -> Figure:
    seasons, noisy, splits, networks = (
        results.table(table).query("field == 'cities'")
        for table in ("seasons", "noisy_sensors", "splits", "networks")
    )
    networks = networks[networks.split == networks.split.iloc[0]].set_index(["method", "setting"])
    figure, axes = plt.subplots(2, 2, figsize=(WIDTH, 5.4))
    (by_season, by_noise, by_split, by_tuning), design = axes.flat, _design(results, "cities")
    for method, rows in seasons.groupby("method"):
        _line(by_season, rows.season.str.title(), rows.r2, method, design)
    for method, rows in noisy.groupby("method"):
        _line(by_noise, 100 * rows.noise, rows.rmse, method, design)
    for method, rows in splits.query("setting in ('P=2K', 'no_sensors')").groupby("method"):
        _line(by_split, rows.split.map(_SPLITS), rows.rmse, method, design, linestyle="none")
    pairs = {"existing": -0.33, "qr": -0.12, "existing_whole": 0.12, "qr_whole": 0.33}
    for method, offset in pairs.items():
        rmse = networks.rmse[method][list(_TUNINGS)]
        bars = by_tuning.bar(np.arange(3) + offset, rmse, 0.21, color=ink(method))
        by_tuning.bar_label(bars, fmt="%.1f", padding=1, fontsize=6.5)
    by_tuning.set_xticks(range(3), _TUNINGS.values())
    by_season.set(ylabel="R²", ylim=(0, 1.02))
    by_noise.set_xlabel("Noise (% of a typical city's standard deviation)")
    by_split.margins(x=0.15)
    by_tuning.margins(y=0.1)
    for ax in (by_noise, by_split, by_tuning):
        ax.set(ylabel="RMSE (µg/m³)", ylim=(0, None))
    few, all_of_them = (networks.sensors[method].iloc[0] for method in ("qr", "qr_whole"))
    titles = (
        "Table 2 by season",
        "Noisy readings, P = 2K (DEIM: P = K)",
        "Choice of training days, P = 2K",
        f"Each network at its best, P = {few:.0f} and {all_of_them:.0f}",
    )
    letter_panels(axes, titles)
    _legend(figure, 5)
    return figure


def _design(results: Results, field: str, prefix: str = "") -> dict[Any, Any]:
    return results.table(f"{prefix}design").query(f"field == {field!r}").iloc[0].to_dict()


def _line(
    ax: Axes, x: pd.Series, y: pd.Series, method: str, design: Mapping[Any, Any], **style: Any
) -> None:
    usual: dict[str, Any] = {"marker": _MARKERS.get(method, "P"), "label": name(method, design)}
    ax.plot(x, y, color=ink(method), **usual | style)


def _plain_ticks(axis: Axis, steps: tuple[int, ...]) -> None:
    axis.set_major_locator(LogLocator(subs=steps, numticks=20))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())


def _legend(figure: Figure, columns: int = 4) -> None:
    drawn = [pair for ax in figure.axes for pair in zip(*ax.get_legend_handles_labels())]
    entries = {text: handle for handle, text in drawn}
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=columns)


fig02 = partial(mode_sweep, field="cities")
era5_fig02 = partial(mode_sweep, field="era5")
coarse_fig02 = partial(mode_sweep, field="caqra_grid")
paper_fig02 = partial(mode_sweep, field="caqra_grid", prefix="paper_")
