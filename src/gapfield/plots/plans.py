"""A network of sensors on a map, and its error against their number."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from gapfield.core.arrays import Floats, Ints
from gapfield.plots.maps import draw_map
from gapfield.plots.style import OBSERVED, PALETTE, colour

NUMBERED = 10


def draw_network(
    ax: Axes,
    points: Floats,
    shade: Floats,
    sensors: Ints,
    label: str,
    kept: int = 0,
    geographic: bool = True,
) -> None:
    """`points` are (site, 2). A 2-D `shade` is drawn as a grid, and a 1-D one site by site."""
    x, y = points.T
    if shade.ndim == 2 and min(shade.shape) > 1:
        shown = ax.pcolormesh(
            x.reshape(shade.shape), y.reshape(shade.shape), shade, rasterized=True
        )
    else:
        size = np.clip(4000 / len(x), 2, 40)
        shown = ax.scatter(x, y, size, shade.ravel(), linewidths=0)
    ax.figure.colorbar(shown, ax=ax, label=label, shrink=0.8)
    if geographic:
        draw_map(ax, x, y, margin=0 if shade.ndim == 2 else 0.04)
    else:
        ax.set(xlabel="x", ylabel="y", aspect=1)

    size = np.clip(1500 / len(sensors), 3, 26)
    groups = (("Kept", sensors[:kept], "s", "white"), ("New", sensors[kept:], "^", PALETTE[1]))
    for name, group, marker, face in groups:
        if len(group):
            edge = {"edgecolors": OBSERVED, "linewidths": size / 50}
            ax.scatter(x[group], y[group], size, face, marker, label=name, zorder=3, **edge)
    halo = [withStroke(linewidth=1.6, foreground="white")]
    for rank, site in enumerate(sensors[kept : kept + NUMBERED], kept + 1):
        if np.isfinite(points[site]).all():
            text = {"textcoords": "offset points", "size": 7, "path_effects": halo}
            ax.annotate(str(rank), tuple(points[site]), (3, 3), **text)
    if kept:
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.08), ncols=2)


def draw_error_curve(ax: Axes, curve: pd.DataFrame, label: str, method: str) -> None:
    """From `Plan.validate`; the band runs from the best fold to the worst."""
    band = curve["sensors"], curve["best_fold_rmse"], curve["worst_fold_rmse"]
    ax.fill_between(
        *band, color=colour(method), alpha=0.15, linewidth=0, label="Range of the folds"
    )
    ax.plot(curve["sensors"], curve["rmse"], "o-", color=colour(method), label="All folds")
    ax.set(xlabel="Sensors, in rank order", ylabel=label, ylim=(0, None))
    ax.xaxis.get_major_locator().set_params(integer=True)
    ax.legend()
