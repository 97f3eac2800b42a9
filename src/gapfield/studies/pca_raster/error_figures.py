"""The errors that the report does not measure."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from gapfield.harness.results import Results
from gapfield.plots.style import MUTED, OBSERVED, PALETTE, WIDTH, colour, label, letter_panels

GREY_LEVELS = "RMSE (grey levels)"
COMPARED = ("pca_patch", "pca_patch_author", "pca_rotated", "idw", "gdal", "biharmonic")
VARIANTS = {
    "author": ("The author's output", OBSERVED),
    "pca_author": ("Whole, author's settings", colour("pca")),
    "pca_author_as_run": ("Whole, as the author ran it", colour("pca")),
    "pca_iterated": ("Whole, iterated", colour("pca")),
    "pca_patch_author": ("PCA patches, author's settings", "#332288"),
    "flat": ("Flat fill", MUTED),
}
MARKERS = dict(zip((*COMPARED, "author", "flat"), "ovDs^Px."))


def temperature_errors(results: Results) -> Figure:
    figure, axes = plt.subplots(1, 3, figsize=(WIDTH, 2.9), width_ratios=[1.3, 0.8, 1.1])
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
    _groups(axes[2], rough, "surroundings", ["pca", "idw", "biharmonic"])
    axes[2].set(xlabel="Surroundings", ylabel="RMSE (°C)", ylim=(0, 1.4 * axes[2].get_ylim()[1]))
    axes[2].tick_params("x", labelsize=7)
    axes[2].legend(loc="upper left", fontsize=6.5, handletextpad=0.1)
    letter_panels(axes, ["Whole-raster readings", "Methods", "Roughness"])
    return figure


def hole_by_hole(results: Results) -> Figure:
    holes = results.table("photo_holes").sort_values(["texture", "hole"], ignore_index=True)
    figure, ax = plt.subplots(figsize=(WIDTH, 3.3))
    methods = ["author", "pca_patch", "pca_rotated", "idw", "gdal", "biharmonic"]
    methods = [m for m in methods if holes[f"rmse_{m}"].notna().any()]
    for shift, method in zip(np.linspace(-0.3, 0.3, len(methods)), methods):
        ax.plot(holes.index + shift, holes[f"rmse_{method}"], ls="", **_look(method))
    for x in holes.index[::2]:
        ax.axvspan(x - 0.5, x + 0.5, color="#F3F3F3", lw=0, zorder=0)
    for texture, part in holes.reset_index().groupby("texture")["index"]:
        ax.text(part.mean(), 1.01, texture, ha="center", transform=ax.get_xaxis_transform())
        ax.axvline(part.max() + 0.5, color=OBSERVED, lw=0.5)
    ax.set_xticks(holes.index, holes["hole"])
    ax.set(xlabel="Hole, numbered from the top", ylabel=GREY_LEVELS, yscale="log")
    ax.set_xlim(-0.5, len(holes) - 0.5)
    ax.yaxis.set_major_formatter("{x:g}")
    _legend(figure, methods, 6)
    return figure


def picture_errors(results: Results) -> Figure:
    figure, axes = plt.subplots(2, 2, figsize=(WIDTH, 5.2))
    texture, distance, order, size = axes.flat
    classes = results.table("photo_textures").query("pictures == 'campus' and texture != 'all'")
    classes["class"] = classes["texture"] + "\n(" + classes["holes"].astype(str) + " holes)"
    _groups(texture, classes, "class", COMPARED)
    rings = results.table("photo_distance").query("pictures == 'campus'")
    _curves(distance, rings, "pixels_from_edge", COMPARED)
    orders = results.table("photo_order_distance")
    for name, part in orders.groupby("order"):
        _curves(
            order, part, "pixels_from_edge", COMPARED[:2], "mae", ls=":" if "one" in name else "-"
        )
    lines = [Line2D([], [], color=OBSERVED, ls=style) for style in "-:"]
    order.legend(lines, ["Four corners", "One corner"])
    sizes = results.table("photo_sizes")
    _curves(size, sizes, "size", ["pca_patch", "pca_rotated"])
    edge = "Pixels from the hole's edge"
    texture.set(ylabel=GREY_LEVELS, ylim=0)
    distance.set(xlabel=edge, ylabel=GREY_LEVELS)
    order.set(xlabel=edge, ylabel="MAE (grey levels)")
    size.set(xlabel="Side of the patch (pixels)", ylabel=GREY_LEVELS, xticks=sizes["size"].unique())
    letter_panels(
        axes, ["Texture, with 95% intervals", "Distance", "Order of filling", "Patch size"]
    )
    _legend(figure, COMPARED, 3)
    return figure


def designed_textures(results: Results) -> Figure:
    figure, axes = plt.subplots(1, 3, figsize=(WIDTH, 3.0), width_ratios=[1.5, 1, 1])
    panels = {
        "stripes": ("degrees", "Angle from the horizontal (°)"),
        "trends": ("slope", "Slope (grey levels a pixel)"),
        "correlation": ("smoothing", "Smoothing (pixels)"),
    }
    methods = (*COMPARED, "flat")
    for ax, (name, (column, words)) in zip(axes, panels.items()):
        _curves(ax, results.table(name), column, methods)
        ax.set(xlabel=words, ylim=0)
    axes[0].set(ylabel=GREY_LEVELS, xticks=range(0, 91, 15))
    letter_panels(axes, ["Stripes", "A texture on a trend", "Random fields"])
    _legend(figure, methods, 4)
    return figure


def _look(method: str) -> dict[str, Any]:
    words, tint = VARIANTS.get(method, (label(method), colour(method)))
    return {"label": words, "color": tint, "marker": MARKERS.get(method, "o")}


def _curves(
    ax: Axes, table: pd.DataFrame, x: str, methods: Sequence[str], y: str = "rmse", ls: str = "-"
) -> None:
    for method in methods:
        part = table[table["method"] == method].sort_values(x)
        ax.plot(part[x], part[y], ls=ls, **_look(method))


def _groups(ax: Axes, table: pd.DataFrame, x: str, methods: Sequence[str]) -> None:
    """RMSE and its interval, with the methods side by side in each class."""
    for shift, method in zip(np.linspace(-1, 1, len(methods)) * len(methods) / 20, methods):
        part = table[table["method"] == method]
        places = np.arange(len(part)) + shift
        ax.vlines(places, part["rmse_low"], part["rmse_high"], color=_look(method)["color"], lw=1)
        ax.plot(places, part["rmse"], ls="", **_look(method))
    ax.set_xticks(range(len(part)), part[x])


def _legend(figure: Figure, methods: Sequence[str], columns: int) -> None:
    handles = [Line2D([], [], ls="", **_look(method)) for method in methods]
    figure.legend(handles=handles, loc="outside upper center", ncols=columns, columnspacing=1)
