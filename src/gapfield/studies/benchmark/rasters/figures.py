"""Scores on the three tasks, and what `auto` makes of the two satellite ones."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

from gapfield.harness.results import Results
from gapfield.plots.maps import draw_map
from gapfield.plots.style import DIVERGING, SEQUENTIAL, WIDTH, colour, label, letter_panels

TASKS = {
    "raster_photo": ("Holes in a photograph", "grey levels"),
    "raster_heaton": ("Land temperature", "°C"),
    "raster_alboran": ("Sea temperature, a stack", "°C"),
}
NAMES = {"author": "The report's output", "pydineof": "pyDINEOF"}


def scores(results: Results) -> Figure:
    figure, axes = plt.subplots(1, 3, figsize=(WIDTH, 2.9))
    for ax, (name, (_, unit)) in zip(axes, TASKS.items()):
        table = results.table(name)
        rows = np.arange(len(table))
        ax.barh(rows, table["rmse"], 0.7, color=[colour(method) for method in table["method"]])
        ax.hlines(rows, table["rmse_low"], table["rmse_high"], color="black", linewidth=0.7)
        for row, rmse, high in zip(rows, table["rmse"], table["rmse_high"]):
            text = f"{rmse:.1f}" if rmse >= 10 else f"{rmse:.2f}"
            ax.annotate(
                text, (high, row), (2, 0), textcoords="offset points", va="center", size=6.5
            )
        ax.set_yticks(
            rows, [NAMES.get(method, label(method)) for method in table["method"]], size=7
        )
        ax.set(xlabel=f"RMSE ({unit})", ylim=(len(table) - 0.4, -0.6))
        ax.margins(x=0.25)
    letter_panels(axes, [title for title, _ in TASKS.values()])
    for ax in axes:
        ax.set_title(ax.get_title("left"), x=-0.7)
    return figure


def fills(results: Results) -> Figure:
    figure, axes = plt.subplots(4, 2, figsize=(WIDTH, 7.6), sharex="col", sharey="col")
    for column, task in zip(axes.T, ["raster_heaton_maps", "raster_alboran_maps"]):
        maps = results.arrays(task)
        maps = maps.isel(lat=maps["value"].notnull().any("lon"))
        error = (maps["value"] - maps["truth"]).where(maps["given"].isnull())
        low, high = maps["truth"].quantile([0.005, 0.995]).values
        worst = float(abs(error).quantile(0.99))
        panels = [
            (maps["given"], SEQUENTIAL, low, high),
            (maps["value"], SEQUENTIAL, low, high),
            (error, DIVERGING, -worst, worst),
            (maps["width"] / 2, "magma_r", 0, worst),
        ]
        for ax, (image, colours, least, most) in zip(column, panels):
            ax.set_facecolor("#DDDDDD")
            mesh = ax.pcolormesh(
                maps["lon"], maps["lat"], image, cmap=colours, vmin=least, vmax=most
            )
            draw_map(ax, maps["lon"], maps["lat"], margin=0)
            figure.colorbar(mesh, cax=ax.inset_axes((1.03, 0, 0.035, 1)), label="°C")
    views = ["as given", "filled by auto", "error at the test cells", "half the interval's width"]
    letter_panels(axes, [f"{place}: {view}" for view in views for place in ("Land", "Sea")])
    return figure
