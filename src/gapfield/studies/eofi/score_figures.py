"""Figures 6 to 8, and our own on choosing fairly: scores against modes, periods and stations."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from gapfield.harness.results import Results
from gapfield.plots.style import MUTED, OBSERVED, SEQUENTIAL, WIDTH, colour, label, letter_panels
from gapfield.studies.eofi.design import NEIGHBOURS
from gapfield.studies.eofi.evidence import period_name
from gapfield.studies.eofi.figures import NAMES, credited

AXIS_LABELS = {
    "mae": "MAE (µg/m³)",
    "rmse": "RMSE (µg/m³)",
    "corr": "Correlation",
    "bias": "Bias, unsigned (%)",
    "nse": "Nash-Sutcliffe efficiency",
    "ia": "Index of agreement",
}
DASHES = {1: "-", 2: "--"}
OFF_SCALE = {
    "thin_plate": "Thin plate (forensic)",
    "surface_spline_as_printed": "Surface spline as printed",
}
BY_LENGTH = plt.get_cmap(SEQUENTIAL)(np.linspace(0.1, 0.95, 6))
PUBLISHED_MARK: dict = {"marker": "D", "ms": 3.5, "ls": "", "mfc": "white", "mec": OBSERVED}


@credited
def errors_by_modes(results: Results) -> Figure:
    return _by_modes(results, ["mae", "rmse", "corr"])


@credited
def agreement_by_modes(results: Results) -> Figure:
    return _by_modes(results, ["bias", "nse", "ia"])


def _by_modes(results: Results, metrics: list[str]) -> Figure:
    table = results.table("metrics").set_index(["target", "power", "method"]).sort_index()
    figure, axes = plt.subplots(2, 3, figsize=(WIDTH, 5.4), sharex=True)
    for row, number, target in zip(axes, "12", NEIGHBOURS):
        for ax, letter, metric in zip(row, "abc", metrics):
            scores = table.loc[target, metric]
            for power, dash in DASHES.items():
                eofi, idw = scores[power, "eofi"].to_numpy(), scores[power, "idw"].item()
                name = f"EOFI, P = {power}"
                ax.plot(range(1, 6), eofi, f"o{dash}", color=colour("eofi"), label=name)
                ax.axhline(idw, ls=dash, color=colour("idw"), label=f"IDW, P = {power}")
            look = {"color": colour("surface_spline"), "label": NAMES["surface_spline"]}
            ax.axhline(scores[1, "surface_spline"].item(), ls=":", **look)
            ax.set(ylabel=AXIS_LABELS[metric], xticks=range(1, 6))
            ax.set_title(f"({letter}{number}) Station {target}", pad=24)
            far = "\n".join(f"{name}: {scores[1, m].item():.3g}" for m, name in OFF_SCALE.items())
            ax.annotate(
                far, (0, 1), (0, 3), "axes fraction", "offset points", size=6.5, va="bottom"
            )
    for ax in axes[1]:
        ax.set_xlabel("Modes k")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


@credited
def sub_periods(results: Results) -> Figure:
    modes, table4 = results.table("period_modes"), results.table("table4")
    figure, axes = plt.subplots(3, 2, figsize=(WIDTH, 7), height_ratios=(1, 1.3, 1))
    for (loadings, errors, shares), number, target in zip(axes.T, "12", NEIGHBOURS):
        for _, period in modes[modes["target"] == target].groupby(["months", "first_month"]):
            look = {"color": BY_LENGTH[period["months"].iloc[0] - 1], "lw": 0.7, "ms": 2.5}
            loadings.plot(period["mode"], period["loading"].abs(), "o-", **look)
            shares.semilogy(period["mode"], period["share"], "o-", **look)
        _period_bars(errors, table4[table4["target"] == target])
        loadings.set(title=f"(a{number}) Station {target}: loadings", ylabel="Magnitude")
        errors.set(title=f"(b{number}) EOFI at its best k, given on each bar")
        shares.set(title=f"(c{number}) Shares of variance", ylabel="Share (%)")
        for ax in (loadings, shares):
            ax.set(xticks=range(1, 6), xlabel="Mode")
    keys: list = [
        Patch(color=shade, label=f"{n} month{'s' * (n > 1)}")
        for n, shade in enumerate(BY_LENGTH, 1)
    ]
    keys.append(Line2D([], [], label="Published", **PUBLISHED_MARK))
    figure.legend(handles=keys, loc="outside lower center", ncols=7, columnspacing=1.2)
    return figure


def _period_bars(ax: Axes, periods: pd.DataFrame) -> None:
    """The periods that the paper has too come first; the others stand apart, and paler."""
    periods = periods.sort_values("shared", ascending=False, kind="stable")
    x, top = np.arange(len(periods)) + ~periods["shared"].to_numpy(), 1.25 * periods["eofi"].max()
    for shared, name in ((True, "Also in the paper"), (False, "Not comparable")):
        if (these := (periods["shared"] == shared).to_numpy()).any():
            rows = periods[these]
            shades = BY_LENGTH[rows["months"] - 1]
            ax.bar(x[these], rows["eofi"], color=shades, alpha=0.85 if shared else 0.4)
            ax.text(x[these].mean(), top, name, ha="center", va="top", size=7)
    published = periods["published_eofi"].where(periods["shared"])
    ax.plot(x, published, **PUBLISHED_MARK)
    for place, height, k in zip(x, np.fmax(periods["eofi"], published), periods["eofi_modes"]):
        ax.text(place, height + top / 40, k, ha="center", size=6.5)
    ax.set_xticks(x, [period_name(row) for row in periods.itertuples()], rotation=90, size=6.5)
    ax.set(ylabel=AXIS_LABELS["rmse"], ylim=(0, top), xmargin=0.02)


@credited
def fair_selection(results: Results) -> Figure:
    table, stations = results.table("selection"), results.table("every_station")
    table = table[table["target"].isin(["1", "8", "all"])]
    figure, (pooled, each) = plt.subplots(1, 2, figsize=(WIDTH, 3.3), width_ratios=(1, 1.2))
    for method, shift in (("eofi", -0.22), ("regression", 0.12)):
        for protocol, nudge, face in (
            ("as written", 0, "white"),
            ("held out", 0.12, colour(method)),
        ):
            rows = table[(table["method"] == method) & (table["protocol"] == protocol)]
            x = np.arange(len(rows)) + shift + nudge
            pooled.vlines(x, rows["minus_idw_low"], rows["minus_idw_high"], colour(method), lw=0.9)
            name = f"{label(method)}, {protocol}"
            pooled.plot(x, rows["minus_idw"], "o", ms=5, color=colour(method), mfc=face, label=name)
        change = 100 * (stations[f"{method}_held_out"] / stations["idw_held_out"] - 1)
        each.plot(stations["idw_held_out"], change, "o", ms=4, color=colour(method))
    pooled.set_xticks(range(3), ["Station 1", "Station 8", f"All {len(stations)} stations"])
    pooled.set_ylabel("RMSE less IDW's (µg/m³)")
    each.set(xlabel="IDW's RMSE at the station (µg/m³)", ylabel="Change in RMSE from IDW (%)")
    for ax in (pooled, each):
        ax.axhline(0, color=MUTED, zorder=0)
    letter_panels([pooled, each], ["With 95% intervals", "Every station as the target, held out"])
    figure.legend(loc="outside lower center", ncols=4)
    return figure
