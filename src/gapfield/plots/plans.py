"""A network of sensors on a map, and its error against their number."""

from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke

from gapfield.core.arrays import Floats, Ints
from gapfield.plots.maps import draw_map
from gapfield.plots.style import OBSERVED, PALETTE, RC, WIDTH, letter_panels

NUMBERED = 10


def plan_figure(
    points: Floats | None,
    geographic: bool,
    shade: Floats,
    sensors: Ints,
    kept: int,
    labels: tuple[str, str],
    curve: pd.DataFrame | None,
) -> Figure:
    """The map, and the error curve if there is one; `labels` are the shade's and the curve's."""
    with mpl.rc_context(RC | {"text.parse_math": False}):
        figure = Figure((WIDTH * 1.25, 3.8), dpi=RC["savefig.dpi"])
        axes = figure.subplots(
            1,
            1 if curve is None else 2,
            squeeze=False,
            width_ratios=[1] if curve is None else [2, 1],
        )[0]
        if points is None:
            _draw_unplaced(axes[0], shade.ravel(), sensors, labels[0])
        else:
            draw_network(axes[0], points, shade, sensors, labels[0], kept, geographic)
        if curve is not None:
            _draw_error_curve(axes[1], curve, labels[1])
        letter_panels(axes, [f"{len(sensors):,} sensors", "Validated error"])
    return figure


def draw_network(
    ax: Axes,
    points: Floats,
    shade: Floats,
    sensors: Ints,
    label: str,
    kept: int = 0,
    geographic: bool = True,
) -> None:
    """`points` are (site, 2). `shade` is drawn as a grid if it is one, or else as dots."""
    x, y = points.T
    shown: Any
    if min(shade.shape) > 1 and sorted(shade.shape) == sorted([len(set(x)), len(set(y))]):
        shown = ax.pcolormesh(*points.T.reshape(2, *shade.shape), shade, rasterized=True)
    else:
        size = np.clip(4000 / len(x), 2, 40)
        shown = ax.scatter(x, y, size, shade.ravel(), linewidths=0)
    ax.figure.colorbar(shown, ax=ax, label=label, shrink=0.8)
    if geographic:
        draw_map(ax, x, y, margin=0 if shade.ndim == 2 else 0.04)
    else:
        ax.set(xlabel="x", ylabel="y", aspect=1)
        if shade.ndim == 2 and np.array_equal(y, np.indices(shade.shape)[0].ravel()):
            ax.invert_yaxis()  # rows of a picture

    size = np.clip(1500 / len(sensors), 3, 26)
    groups = (("Kept", sensors[:kept], "s", "white"), ("New", sensors[kept:], "^", PALETTE[1]))
    for name, group, marker, face in groups:
        if len(group):
            edge: dict[str, Any] = {"edgecolors": OBSERVED, "linewidths": size / 50}
            ax.scatter(x[group], y[group], size, face, marker=marker, label=name, zorder=3, **edge)
    halo = [withStroke(linewidth=1.6, foreground="white")]
    for rank, site in enumerate(sensors[kept : kept + NUMBERED], kept + 1):
        if np.isfinite(points[site]).all():
            text: dict[str, Any] = {"textcoords": "offset points", "size": 7, "path_effects": halo}
            ax.annotate(str(rank), tuple(points[site]), (3, 3), **text)
    if kept:
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.08), ncols=2)


def _draw_unplaced(ax: Axes, shade: Floats, sensors: Ints, label: str) -> None:
    ax.plot(shade, ".", color=PALETTE[0], label="Sites")
    ax.plot(sensors, shade[sensors], "^", color=PALETTE[1], markersize=5, label="Sensors")
    ax.set(xlabel="Position in the history (the sites have no coordinates)", ylabel=label)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.13), ncols=2)


def _draw_error_curve(ax: Axes, curve: pd.DataFrame, label: str) -> None:
    """From `Plan.validate`; the band runs from the best fold to the worst."""
    band = curve["sensors"], curve["best_fold_rmse"], curve["worst_fold_rmse"]
    ax.fill_between(*band, color=PALETTE[0], alpha=0.15, linewidth=0, label="Range of the folds")
    ax.plot(curve["sensors"], curve["rmse"], "o-", color=PALETTE[0], label="All folds")
    ax.set(xlabel="Sensors, in rank order", ylabel=label, ylim=(0, None))
    ax.locator_params("x", integer=True)
    ax.legend()
