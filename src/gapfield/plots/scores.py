"""Plots of a score table."""

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from gapfield.plots.style import RC, WIDTH, colour

PREFIX = "mae_gap_"
LINES = 6


def gap_sizes(table: pd.DataFrame) -> pd.DataFrame:
    """The columns of MAE by gap size, named in words."""
    return table.filter(like=PREFIX).rename(columns=lambda c: c[len(PREFIX) :].replace("_", " "))


@mpl.rc_context(RC)
def ranking(table: pd.DataFrame, units: str) -> Figure:
    figure = Figure((WIDTH, 0.8 + 0.22 * len(table)), dpi=150)
    ax, shades = figure.subplots(), [colour(method) for method in table["method"]]
    ax.hlines(table["method"], table["mae_low"], table["mae_high"], shades)
    ax.scatter(table["mae"], table["method"], 22, shades)
    ax.set(xlabel=f"{_axis(units)}, with its 95% interval", ylim=(len(table) - 0.5, -0.5))
    # One wild method must not squeeze the rest against the axis.
    if table["mae"].max() > 10 * table["mae"].min() > 0:
        ax.set_xscale("log")
    return figure


@mpl.rc_context(RC)
def by_gap_size(table: pd.DataFrame, units: str) -> Figure:
    figure = Figure((WIDTH, 3.2), dpi=150)
    ax, sizes = figure.subplots(), gap_sizes(table)
    for method, errors, marker in zip(table["method"][:LINES], sizes.to_numpy(), "osD^vP"):
        ax.plot(sizes.columns, errors, marker=marker, color=colour(method), label=method)
    stations = table.attrs["kind"] == "stations"
    ax.set(xlabel="Steps in the gap" if stations else "Cells from the data", ylabel=_axis(units))
    ax.set_ylim(bottom=0)
    figure.legend(loc="outside right upper", title="Leading methods")
    return figure


def _axis(units: str) -> str:
    return "Mean absolute error" + (f" ({units})".replace("$", r"\$") if units else "")
