"""The paper's Figures 8 to 14."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from gapfield.harness.results import Results
from gapfield.plots.maps import draw_map
from gapfield.plots.style import MUTED, OBSERVED, PALETTE, WIDTH, colour, label, letter_panels
from gapfield.studies.st2smr.layout import (
    FIRST,
    MAE,
    PATTERN_HOURS,
    TRIAL_MARKERS,
    WINDOW_NAMES,
    by_trial,
    whiskers,
)

GASES = {
    "no2": ("NO$_2$", MAE),
    "co": ("CO", "MAE (mg/m³)"),
    "so2": ("SO$_2$", MAE),
    "o3": ("O$_3$", MAE),
}


def station_map(results: Results) -> Figure:
    pm25 = results.dataset("beijing_aqi36")["pm25"]
    lon, lat, missing = pm25["lon"].values, pm25["lat"].values, 100 * pm25.isnull().mean("time")
    central = np.hypot(lon - np.median(lon), lat - np.median(lat)) < 0.17
    figure, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.7))
    for ax, framed, named in zip(axes, (np.isfinite(lon), central), (~central, central)):
        dots = ax.scatter(lon, lat, 28, missing, edgecolors=OBSERVED, linewidths=0.4)
        draw_map(ax, lon[framed], lat[framed], 0.1)
        for i in np.flatnonzero(named):
            ax.annotate(str(i + 1), (lon[i], lat[i]), (3, 3), textcoords="offset points", size=6.5)
    (west, east), (south, north) = axes[1].get_xlim(), axes[1].get_ylim()
    axes[0].fill([west, east, east, west], [south, south, north, north], "#EEEEEE", zorder=0)
    letter_panels(axes, ["All stations", "The city centre, shaded in (a)"])
    figure.colorbar(dots, ax=axes, shrink=0.75, label="Hours without PM$_{2.5}$ (%)")
    return figure


def missing_patterns(results: Results) -> Figure:
    missing = results.dataset("beijing_aqi36")["pm25"][PATTERN_HOURS].isnull().values
    patterns, hours = np.unique(missing, axis=0, return_counts=True)
    order = np.lexsort((patterns.sum(axis=1), -hours))
    rows, stations = np.arange(len(order)), np.arange(missing.shape[1]) + 1
    figure, ((top, corner), (grid, side)) = plt.subplots(
        2,
        2,
        sharex="col",
        sharey="row",
        width_ratios=[6, 1],
        height_ratios=[1, 3],
        figsize=(WIDTH, 3.2),
    )
    top.bar(stations, missing.sum(axis=0), color=PALETTE[0])
    top.set(ylabel="Hours missing")
    top.yaxis.set_major_locator(MaxNLocator(3, integer=True))
    shades = ListedColormap(["#E4E4E4", PALETTE[0]])
    grid.pcolormesh(stations, rows, patterns[order], cmap=shades, edgecolors="white", lw=0.4)
    grid.set(xlabel="Station", ylabel="Combination of missing stations", yticks=[])
    grid.set(xticks=stations, ylim=(len(rows) - 0.5, -0.5))
    grid.tick_params("x", labelsize=6.5, length=0)
    side.bar_label(side.barh(rows, hours[order], color=MUTED), padding=2, size=6.5)
    side.set(xlabel="Hours with it")
    corner.axis("off")
    keys = [Patch(color=shades(1), label="Missing"), Patch(color=shades(0), label="Observed")]
    corner.legend(handles=keys, loc="center")
    return figure


def coarse_reach(results: Results) -> Figure:
    return _reach(results, "idw_ses")


def full_reach(results: Results) -> Figure:
    return _reach(results, "st2smr")


def _reach(results: Results, method: str) -> Figure:
    figure, axes = plt.subplots(2, 2, figsize=(WIDTH, 4.2), sharex=True)
    trials = by_trial(results.table("reach").query(f"method == '{method}'").sort_values("wc"))
    for ax, (name, rows) in zip(axes.flat, trials.items()):
        ax.plot(rows["wc"], rows["own_mae"], color=colour(method), **TRIAL_MARKERS[name])
        ax.set(ylabel=MAE)
        ax.ticklabel_format(axis="y", useOffset=False)
    share, reached = axes[1, 1], results.table("completeness").sort_values("wc")
    share.plot(reached["wc"], reached[f"{method}_rc"], ".-", color=colour(method))
    share.axhline(100, color=MUTED, lw=0.8, zorder=0)
    share.set(ylabel="RC (% of gaps filled)")
    share.xaxis.set_major_locator(MaxNLocator(14, integer=True))
    plt.setp(axes[1], xlabel="Reach of the coarse fill, wc (hours)")
    titles = [*(f"{label(method)}: {name}" for name in trials), "The record's own gaps"]
    letter_panels(axes, titles)
    return figure


def windows(results: Results) -> Figure:
    trials = by_trial(results.table("windows"))
    figure, axes = plt.subplots(1, 3, figsize=(WIDTH, 2.3), sharex=True, sharey=True)
    places, colours = [0, 1, 2.5, 3.5], [colour("st2smr"), PALETTE[0], MUTED, MUTED]
    for ax, rows in zip(axes, trials.values()):
        rows = rows.set_index("window").loc[list(WINDOW_NAMES)]
        bars = ax.barh(places, rows["mae"], 0.7, color=colours, xerr=whiskers(rows))
        ax.bar_label(bars, fmt="%.2f", padding=3)
        ax.set(xlabel=MAE)
        ax.margins(x=0.3)
    axes[0].set_yticks(places, WINDOW_NAMES.values())
    axes[0].invert_yaxis()
    letter_panels(axes, map(str.capitalize, trials))
    key = Patch(color=MUTED, label="Our variants, which are not in the paper")
    figure.legend(handles=[key], loc="outside lower right")
    return figure


def pollutants(results: Results) -> Figure:
    figure, axes = plt.subplots(4, 2, figsize=(WIDTH, 6.6), width_ratios=[3, 1], sharex="col")
    table = results.table("pollutants").query("method != 'product_sum'")
    for (error, share), (gas, (_, unit)) in zip(axes, GASES.items()):
        trials = by_trial(table[table["pollutant"] == gas])
        _grouped_bars(error, trials)
        error.set(ylabel=unit)
        rows = trials[FIRST]
        bars = share.bar(rows["method"], rows["rc_gaps"], color=rows["method"].map(colour))
        share.bar_label(bars, fmt="%.1f", padding=1, size=6.5)
        share.set(ylabel="RC (% of gaps filled)", xticks=[], ylim=(0, 115), yticks=[0, 50, 100])
    letter_panels(axes[:, 0], (name for name, _ in GASES.values()))
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure


def _grouped_bars(ax: Axes, trials: dict[str, pd.DataFrame]) -> None:
    for i, (method, rows) in enumerate(pd.concat(trials).groupby("method", sort=False)):
        name = label(str(method)) + (", in full" if method == "st2smr" else ", plain")
        places = np.arange(len(trials)) + 0.2 * (i - 1.5)
        ax.bar(places, rows["mae"], 0.19, color=colour(str(method)), label=name)
        ax.errorbar(places, rows["mae"], whiskers(rows), fmt="none", color=OBSERVED, lw=0.8)
    ax.set_xticks(range(len(trials)), [name.capitalize() for name in trials])


def run_times(results: Results) -> Figure:
    table = results.table("timing")
    figure, ax = plt.subplots(figsize=(0.65 * WIDTH, 2.2))
    names, seconds = table["method"].map(label), table["seconds"]
    bars = ax.barh(names, seconds, 0.6, color=table["method"].map(colour))
    ax.bar_label(bars, fmt="%.2f", padding=-24, color="white", weight="bold")
    ax.barh(names, table["training_seconds"], 0.6, seconds, color=MUTED, label="Training")
    ax.invert_yaxis()
    ax.set(xlabel=f"CPU time for {table['cells'].iloc[0]:,} cells (s)")
    figure.legend(loc="outside upper right")
    return figure
