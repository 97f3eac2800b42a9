"""Figures 6 to 8, and our own on choosing fairly: scores against modes, periods and stations."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from gapfield.harness.results import Results
from gapfield.plots.style import MUTED, SEQUENTIAL, WIDTH, colour, label, letter_panels
from gapfield.studies.eofi.design import NEIGHBOURS

AXIS_LABELS = {
    "mae": "MAE (µg/m³)",
    "rmse": "RMSE (µg/m³)",
    "corr": "Correlation",
    "bias": "Bias, unsigned (%)",
    "nse": "Nash-Sutcliffe efficiency",
    "ia": "Index of agreement",
}
DASHES = {1: "-", 2: "--"}


def errors_by_modes(results: Results) -> Figure:
    return _by_modes(results, ["mae", "rmse", "corr"])


def agreement_by_modes(results: Results) -> Figure:
    return _by_modes(results, ["bias", "nse", "ia"])


def _by_modes(results: Results, metrics: list[str]) -> Figure:
    table = results.table("metrics").set_index(["target", "power", "method"]).sort_index()
    figure, axes = plt.subplots(2, 3, figsize=(WIDTH, 4.8), sharex=True)
    titles = []
    for row, target in zip(axes, NEIGHBOURS):
        for ax, metric in zip(row, metrics):
            scores = table.loc[target, metric]
            for power, dash in DASHES.items():
                eofi = scores[power, "eofi"].to_numpy()
                ax.plot(
                    range(1, 6), eofi, f"o{dash}", color=colour("eofi"), label=f"EOFI, P = {power}"
                )
                idw = scores[power, "idw"].item()
                ax.axhline(idw, ls=dash, color=colour("idw"), label=f"IDW, P = {power}")
            spline = scores[1, "surface_spline"].item()
            ax.axhline(
                spline, ls=":", color=colour("surface_spline"), label=label("surface_spline")
            )
            ax.set(ylabel=AXIS_LABELS[metric], xticks=range(1, 6))
            titles.append(f"Station {target}\nthin plate: {scores[1, 'thin_plate'].item():.3g}")
    for ax in axes[1]:
        ax.set_xlabel("Modes k")
    letter_panels(axes, titles)
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return figure


def sub_periods(results: Results) -> Figure:
    table = results.table("period_modes")
    figure, axes = plt.subplots(2, 3, figsize=(WIDTH, 4.8))
    shades = plt.get_cmap(SEQUENTIAL)(np.linspace(0, 0.9, 6))
    for (loadings, errors, shares), number, target in zip(axes, "12", NEIGHBOURS):
        periods = table[table["target"] == target].groupby(["months", "first_month"])
        for position, (_, period) in enumerate(periods, 1):
            months = int(period["months"].iloc[0])
            look = {"color": shades[months - 1], "lw": 0.7}
            loadings.plot(period["mode"], period["loading"].abs(), "o-", **look)
            shares.semilogy(period["mode"], period["share"], "o-", **look)
            errors.bar(position, period["rmse"].min(), color=shades[months - 1], label=str(months))
        loadings.set(
            title=f"(a{number}) Station {target}", xlabel="Mode", ylabel="Loading, unsigned"
        )
        errors.set(title=f"(b{number})", xlabel="Sub-period", ylabel="RMSE at best k (µg/m³)")
        shares.set(title=f"(c{number})", xlabel="Mode", ylabel="Share of variance (%)")
        for ax in (loadings, shares):
            ax.set_xticks(range(1, 6))
    bars, lengths = axes[0, 1].get_legend_handles_labels()
    keys = dict(zip(lengths, bars))
    title = "Months in the sub-period"
    figure.legend(keys.values(), keys, loc="outside lower center", ncols=6, title=title)
    return figure


def fair_selection(results: Results) -> Figure:
    table, stations = results.table("selection"), results.table("every_station")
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
    pooled.set_xticks(range(3), ["Station 1", "Station 8", f"All {len(stations)}"])
    pooled.set_ylabel("RMSE less IDW's (µg/m³)")
    each.set(xlabel="IDW's RMSE at the station (µg/m³)", ylabel="Change in RMSE from IDW (%)")
    for ax in (pooled, each):
        ax.axhline(0, color=MUTED, zorder=0)
    letter_panels([pooled, each], ["With 95% intervals", "Every station as the target, held out"])
    figure.legend(loc="outside lower center", ncols=4)
    return figure
