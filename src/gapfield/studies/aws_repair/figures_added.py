"""Figures that the paper does not have: fair baselines, modes, terrain and quality control."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gapfield.harness.agreement import against_published
from gapfield.harness.results import Results
from gapfield.plots.style import OBSERVED, PALETTE, WIDTH, colour, label, letter_panels
from gapfield.studies.aws_repair.contest import EOF
from gapfield.studies.aws_repair.figures import CHECKS, TEMPERATURE
from gapfield.studies.aws_repair.origin import labelled

RMSE = "RMSE (°C)"
VARIANTS = {
    "linear_cressman": ("Linear + Cressman", "#E69F00"),
    "iterative_eof_tuned": ("Iterative EOF, modes tuned", "#6699CC"),
}


@labelled
def fair_baselines(results: Results) -> Figure:
    figure, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 3.3))
    scores = results.table("scores").query("hours == 'all'").sort_values("rmse")
    names, shades = zip(*map(_look, scores["method"]))
    reach = np.abs(scores[["rmse_low", "rmse_high"]].T - scores["rmse"]).to_numpy()
    bars = left.barh(names, scores["rmse"], 0.6, color=shades, xerr=reach, error_kw={"lw": 0.8})
    left.bar_label(bars, fmt="%.2f", padding=3)
    left.set(xlabel=RMSE, xmargin=0.15)
    gaps = results.table("gap_lengths")
    for method, table in gaps.groupby("method", sort=False):
        _band(right, table["gap_hours"], table, str(method))
    right.set(xlabel="Length of the gap (hours)", ylabel=RMSE, ylim=(0, None))
    right.set_xticks(gaps["gap_hours"].unique())
    letter_panels([left, right], ["One value withheld", "Longer gaps, with 95% intervals"])
    figure.legend(loc="outside upper center", ncols=3)
    return figure


@labelled
def mode_sweep(results: Results) -> Figure:
    sweep = results.table("mode_sweep").head(len(results.table("hour_87_by_mode")))
    figure, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 2.9), sharex=True)
    _band(left, sweep["modes"], sweep, EOF)
    left.axhline(sweep["linear_rmse"].iloc[0], color=colour("linear"), label=label("linear"))
    best = sweep.query("chosen")
    left.plot(
        best["modes"],
        best["rmse"],
        "o",
        ms=8,
        mfc="none",
        c=OBSERVED,
        label="Best at the other stations",
    )
    left.set(ylabel=RMSE, ylim=(0, None), xticks=[1, 4, 7, 10, 15, 20, len(sweep)])
    right.bar(sweep["modes"], 100 * sweep["share_at_cap"], color=colour(EOF))
    right.set(ylabel="Repairs stopped by the cap (%)")
    figure.supxlabel("Modes kept", size=8)
    letter_panels([left, right], ["Error at held-out stations", "Failure to converge"])
    figure.legend(loc="outside upper center", ncols=3)
    return figure


@labelled
def error_strata(results: Results) -> Figure:
    factors = {
        "relief_m": ("Terrain", "Relief round the station (m)"),
        "spacing_km": ("Station density", "Mean distance to 8 nearest (km)"),
        "temperature_c": ("Temperature", TEMPERATURE),
    }
    strata = results.table("error_strata")
    factors = {factor: factors[factor] for factor in strata["factor"].unique()}
    figure, axes = plt.subplots(1, len(factors), figsize=(WIDTH, 2.9), sharey=True)
    for ax, (factor, (_, axis)) in zip(axes, factors.items()):
        for method, table in strata[strata["factor"] == factor].groupby("method", sort=False):
            name, shade = _look(str(method))
            ax.plot(table["median"], table["rmse"], "o-", color=shade, label=name)
        ax.set(xlabel=axis)
    axes[0].set(ylabel=RMSE, ylim=(0, None))
    letter_panels(axes, [title for title, _ in factors.values()])
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


@labelled
def quality_control(results: Results) -> Figure:
    vlinder, flags = results.dataset("vlinder"), results.arrays("vlinder_checked")
    station = flags["eof_residual"].sum("time").idxmax().item()
    series = vlinder["temperature"].sel(station=station)
    figure, axes = plt.subplot_mosaic("aa;bc", figsize=(WIDTH, 5.4))
    axes["a"].plot(
        vlinder["hour"],
        vlinder["background"].sel(station=station),
        c=PALETTE[5],
        lw=0.8,
        label="Background",
    )
    axes["a"].plot(series["time"], series, color=OBSERVED, lw=0.6, label="Readings")
    axes["a"].set(ylabel=TEMPERATURE, xmargin=0.01)
    for check, (name, shade) in CHECKS.items():
        if not flags[check].any():
            continue
        own = series[flags[check].sel(station=station)]
        size = 1.5 if check == "persistence" else 4
        axes["a"].plot(own["time"], own, "o", ms=size, color=shade)
        row, column = np.nonzero(flags[check].values)
        axes["b"].plot(series["time"][row], column + 1, "s", ms=size * 0.7, color=shade)
        axes["a"].plot([], [], "o", color=shade, label=name)
    axes["b"].set(ylabel="Station number", xlim=axes["a"].get_xlim())
    figure.legend(*axes["a"].get_legend_handles_labels(), loc="outside upper center", ncols=6)
    _recall_by_size(axes["c"], results.table("fault_recall"))
    titles = [f"Raw readings at {station}", "Flags at every station", "Planted spikes and offsets"]
    letter_panels(list(axes.values()), titles)
    return figure


@labelled
def numbers(results: Results) -> Figure:
    return against_published(results)


def _recall_by_size(ax: Axes, recall: pd.DataFrame) -> None:
    sized = recall.query("size_c != 'any'").assign(found=lambda t: t["values"] * t["recall"])
    runs = sized.groupby(["data", "background"])
    for ((data, background), table), dashes in zip(runs, ("o-", "s--", "^:")):
        sums = table.groupby("size_c")[["found", "values"]].sum()
        name = next((n for n in ("AMeDAS", "VLINDER") if n.lower() in str(data)), "Supplied")
        name += "" if background == "none" else ", with background"
        shade = OBSERVED if background == "none" else PALETTE[5]
        ax.plot(sums.index, 100 * sums["found"] / sums["values"], dashes, color=shade, label=name)
    ax.set(xlabel="Size of the fault (°C)", ylabel="Faulty values flagged (%)", ylim=(0, 115))
    ax.legend(loc="upper left")


def _look(method: str) -> tuple[str, str]:
    return VARIANTS.get(method, (label(method), colour(method)))


def _band(ax: Axes, x: pd.Series, table: pd.DataFrame, method: str) -> None:
    name, shade = _look(method)
    ax.fill_between(x, table["rmse_low"], table["rmse_high"], color=shade, alpha=0.2, lw=0)
    ax.plot(x, table["rmse"], "o-", color=shade, label=name)
