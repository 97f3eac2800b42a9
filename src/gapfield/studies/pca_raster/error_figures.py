"""The errors that the report does not measure."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from gapfield.core.arrays import Floats
from gapfield.harness.results import Results
from gapfield.plots.style import OBSERVED, PALETTE, WIDTH, colour, label, letter_panels
from gapfield.studies.pca_raster.photograph import JUDGED

GREY_LEVELS = "RMSE (grey levels)"
ERROR_LEFT = "Share of a flat fill's squared error"
COMPARED = ("pca_patch", "pca_rotated", "idw", "gdal", "biharmonic")
VARIANTS = {
    "author": ("The author's output", OBSERVED),
    "author_rerun": ("The author's script", OBSERVED),
    "author_by_hole": ("The author's script, hole by hole", OBSERVED),
    "kriging": ("Kriging, true covariance", "#999933"),
    "pca_author": ("Whole, author's settings", colour("pca")),
    "pca_author_as_run": ("Whole, as the author ran it", OBSERVED),
    "pca_iterated": ("Whole, iterated", colour("pca")),
    "pca_patch_author": ("PCA patches, author's settings", "#332288"),
    "flat": ("Flat fill", "#888888"),
}
MARKERS = dict(zip(COMPARED, "oDs^P")) | {"pca_patch_author": "v", "flat": ".", "kriging": "*"}
MARKERS |= dict.fromkeys(("author", "author_rerun", "author_by_hole", "pca_author_as_run"), "x")
ORDERS = {"four_corners": ("Each hole's four corners", "-"), "one_corner": ("One corner", ":")}


def temperature_errors(results: Results) -> Figure:
    figure, axes = plt.subplots(1, 3, figsize=(WIDTH, 2.9), width_ratios=[1.4, 0.65, 1.25])
    for (centring, transpose), part in results.table("sst_readings").groupby(
        ["centring", "transpose"]
    ):
        words = f"{centring.capitalize()} centring, by {'latitude' if transpose else 'longitude'}"
        style = {"color": PALETTE[centring == "row"], "ls": "-" if transpose else "--"}
        axes[0].plot(part["threshold"], part["rmse"], marker="o", label=words, **style)
    axes[0].set(xlabel="Share of variance kept", ylabel="RMSE (°C)", ylim=0)
    axes[0].legend(loc="lower left", fontsize=6.5, handlelength=3).set_in_layout(False)

    methods = results.table("sst_methods").sort_values("rmse", ascending=False)
    for y, row in enumerate(methods.to_dict("records")):
        axes[1].plot(
            [row["rmse_low"], row["rmse_high"]], [y, y], color=_look(row["method"])["color"]
        )
        axes[1].plot(row["rmse"], y, **_look(row["method"]))
    names = [_look(method)["label"] for method in methods["method"]]
    axes[1].set_yticks(range(len(names)), names, size=7)
    axes[1].set(xlabel="RMSE (°C)", xlim=0)

    rough = results.table("sst_roughness")
    _groups(axes[2], rough, "surroundings", ["pca_author_as_run", "pca", "idw"])
    axes[2].set(xlabel="Surroundings", ylabel="RMSE (°C)", ylim=(0, 1.3 * axes[2].get_ylim()[1]))
    axes[2].tick_params("x", labelsize=7)
    axes[2].legend(loc="upper left", fontsize=6.5, handletextpad=0.1)
    letter_panels(axes, ["Whole-raster readings", "Methods", "Roughness"])
    return figure


def hole_by_hole(results: Results) -> Figure:
    """A row for each hole: the report's circles in its own groups, then the rest."""
    holes = results.table("photo_holes")
    holes["judgement"] = holes["judgement"].fillna("not judged")
    groups = [*JUDGED, "not judged"]
    holes["group"] = holes["judgement"].map(groups.index)
    holes = holes.sort_values(["group", "circle", "hole"], ignore_index=True)
    figure, ax = plt.subplots(figsize=(WIDTH, 7.4))
    methods = ["author" if holes["rmse_author"].notna().all() else "author_rerun", *COMPARED]
    for shift, method in zip(np.linspace(-0.36, 0.36, len(methods)), methods):
        ax.plot(holes[f"rmse_{method}"], holes.index + shift, ls="", ms=3.2, **_look(method))
    flat = _look("flat")
    ax.vlines(holes["rmse_flat"], holes.index - 0.5, holes.index + 0.5, flat["color"], zorder=1)
    for y in holes.index[::2]:
        ax.axhspan(y - 0.5, y + 0.5, color="#F3F3F3", lw=0, zorder=0)
    for words, part in holes.reset_index().groupby("judgement")["index"]:
        ax.text(1.01, part.mean(), words, va="center", transform=ax.get_yaxis_transform())
        ax.axhline(part.max() + 0.5, color=OBSERVED, lw=0.5)
    ax.text(1.01, 1.0, "In the report", weight="bold", transform=ax.transAxes)
    names = [
        f"Circle {row.circle:.0f}"
        if pd.notna(row.circle)
        else f"Unnumbered ({row.row}, {row.column})"
        for row in holes.itertuples()
    ]
    ax.set_yticks(holes.index, names)
    ax.set(xlabel=GREY_LEVELS, xscale="log", ylim=(len(holes) - 0.5, -0.5))
    ax.xaxis.set_major_formatter("{x:g}")
    _legend(figure, methods, 4, Line2D([], [], ls="", ms=10, mew=1.2, **_look("flat", "|")))
    return figure


def hole_sides(results: Results) -> Figure:
    sides = results.table("photo_sides")
    stripes = results.table("stripe_sides").query("degrees == 0")
    figure, axes = plt.subplots(1, 3, figsize=(WIDTH, 2.6), sharex=True, sharey=True)
    for ax, circle in zip(axes, (6, 11)):
        part = sides[sides["circle"] == circle]
        bars = ax.barh(part["side"], part["rmse_author_rerun"], color=PALETTE[0])
        shares = [f"{share:.0%} of\nhis fill" if share else "" for share in part["share_as_run"]]
        ax.bar_label(bars, shares, padding=3, size=7)
    axes[2].barh(stripes["side"], stripes["rmse"], color=PALETTE[0])
    axes[2].hlines(stripes["side"], stripes["rmse_low"], stripes["rmse_high"], OBSERVED)
    axes[0].set(ylabel="Filled from this side alone", xmargin=0.15)
    axes[0].invert_yaxis()
    axes[1].set(xlabel=f"{GREY_LEVELS} of the author's script")
    letter_panels(axes, ["Circle 6: good", "Circle 11: failed", "Horizontal stripes"])
    return figure


def picture_errors(results: Results) -> Figure:
    figure, axes = plt.subplots(2, 2, figsize=(WIDTH, 5.8))
    texture, distance, order, size = axes.flat
    methods = ("author_rerun", *COMPARED)
    classes = results.table("photo_textures").query("pictures == 'campus' and texture != 'all'")
    classes["class"] = classes["texture"] + "\n(" + classes["holes"].astype(str) + " holes)"
    _groups(texture, classes, "class", methods, "error_left")
    _against_flat(texture)
    rings = results.table("photo_distance").query("pictures == 'campus'")
    _curves(distance, rings, "pixels_from_edge", (*methods, "flat"))
    orders = results.table("photo_order_distance")
    for shift, (name, (_, style)) in zip((-0.05, 0.05), ORDERS.items()):
        part = orders[orders["order"] == name].eval(f"ring = pixels_from_edge + {shift}")
        _curves(order, part, "ring", methods[:2], ls=style, spread=0.04)
    lines = [Line2D([], [], color=OBSERVED, ls=ls, label=words) for words, ls in ORDERS.values()]
    order.legend(handles=lines, loc="lower right")
    sizes = results.table("photo_sizes")
    _curves(size, sizes, "size", COMPARED[:2], spread=0.02)
    edge = "Pixels from the hole's edge"
    texture.set(ylabel=ERROR_LEFT)
    distance.set(xlabel=edge, ylabel=GREY_LEVELS)
    order.set(xlabel=edge, ylabel=GREY_LEVELS, ylim=distance.get_ylim())
    size.set(xlabel="Side of the patch (pixels)", ylabel=GREY_LEVELS, xticks=sizes["size"].unique())
    letter_panels(axes, ["Texture", "Distance", "Order of filling", "Patch size"])
    _legend(figure, methods, 4, Line2D([], [], **_look("flat", "")))
    return figure


def designed_textures(results: Results) -> Figure:
    figure, axes = plt.subplots(1, 3, figsize=(WIDTH, 3.4), width_ratios=[1.5, 1, 1], sharey=True)
    panels = {
        "stripes": ("degrees", "Angle from the horizontal (°)"),
        "trends": ("slope", "Slope (grey levels a pixel)"),
        "correlation": ("smoothing", "Smoothing (pixels)"),
    }
    methods = ("author_by_hole", "pca_patch", "pca_rotated", "idw", "kriging")
    for ax, (name, (column, words)) in zip(axes, panels.items()):
        _curves(ax, results.table(name), column, methods, "error_left", spread=0.03)
        ax.set(xlabel=words)
    for ax in axes:
        _against_flat(ax)
    axes[0].set(ylabel=ERROR_LEFT, xticks=range(0, 91, 15))
    letter_panels(axes, ["Stripes", "A texture on a trend", "Random fields"])
    _legend(figure, methods, 3, Line2D([], [], **_look("flat", "")))
    return figure


def _against_flat(ax: Axes) -> None:
    ax.axhline(1, color=_look("flat")["color"], zorder=0)
    ax.set_ylim(bottom=-0.05)
    ax.yaxis.set_major_formatter("{x:.0%}")


def _look(method: str, marker: str | None = None) -> dict[str, Any]:
    marker = MARKERS.get(method, "o") if marker is None else marker
    words, tint = VARIANTS.get(method, (label(method), colour(method)))
    return {"label": words, "color": tint, "marker": marker}


def _curves(
    ax: Axes,
    table: pd.DataFrame,
    x: str,
    methods: Sequence[str],
    y: str = "rmse",
    ls: str = "-",
    spread: float = 0.08,
) -> None:
    """Lines with intervals, set apart sideways over a `spread` of the axis."""
    shifts = np.linspace(-0.5, 0.5, len(methods)) * spread * np.ptp(table[x])
    for shift, method in zip(shifts, methods):
        part = table[table["method"] == method].sort_values(x)
        _marks(ax, part[x].to_numpy() + shift, part, y, method, ls)


def _groups(ax: Axes, table: pd.DataFrame, x: str, methods: Sequence[str], y: str = "rmse") -> None:
    """The methods side by side in each class."""
    for shift, method in zip(np.linspace(-1, 1, len(methods)) * len(methods) / 20, methods):
        part = table[table["method"] == method]
        _marks(ax, np.arange(len(part)) + shift, part, y, method, "")
    ax.set_xticks(range(len(part)), part[x])


def _marks(ax: Axes, places: Floats, rows: pd.DataFrame, y: str, method: str, ls: str) -> None:
    look = _look(method)
    ax.vlines(places, rows[f"{y}_low"], rows[f"{y}_high"], color=look["color"], lw=0.7, alpha=0.6)
    ax.plot(places, rows[y], ls=ls, **look)


def _legend(figure: Figure, methods: Sequence[str], columns: int, flat: Line2D) -> None:
    handles = [*(Line2D([], [], ls="", **_look(method)) for method in methods), flat]
    figure.legend(handles=handles, loc="outside upper center", ncols=columns, columnspacing=1)
