"""The paper's figures that are not maps: 2, 5, 8, 9 and 11."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gapfield.api.records import as_stations
from gapfield.core.arrays import Floats
from gapfield.harness.results import Results
from gapfield.plots.style import MUTED, OBSERVED, PALETTE, WIDTH, colour, label, letter_panels
from gapfield.studies.aws_repair.contest import EOF, errors_of
from gapfield.studies.aws_repair.geography import NEAREST, nearest
from gapfield.studies.aws_repair.screening import Prepared, example_row

TEMPERATURE = "Temperature (°C)"
ERROR = "Observed minus rebuilt (°C)"
RIVALS = (EOF, "cressman")
CHECKS = {
    "range": ("Range", PALETTE[4]),
    "persistence": ("Persistence", PALETTE[3]),
    "step": ("Step", PALETTE[2]),
    "eof_residual": ("EOF residual", PALETTE[6]),
}


def flags_by_hour(results: Results) -> Figure:
    table = results.table("flags_by_hour")
    figure, ax = plt.subplots(figsize=(WIDTH, 2.5))
    below = np.zeros(len(table))
    for check, (name, shade) in CHECKS.items():
        ax.bar(table["hour"], table[check], 0.9, below, color=shade, label=name)
        below = below + table[check]
    ax.set(xlabel="Hour of the week", ylabel="Flagged values", xlim=(0, 169))
    ax.set(xticks=[1, *range(24, 169, 24)], ylim=(0, below.max() + 1))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(loc="outside upper center", ncols=4)
    return figure


def example_errors(results: Results) -> Figure:
    steps = results.table("worked_example")
    ends = steps.groupby("modes").last()
    figure, ax = plt.subplots(figsize=(WIDTH, 3))
    ax.axhline(0, color=MUTED, lw=0.8)
    ax.plot(steps["iteration"], steps["error"], color=colour(EOF), label="After each iteration")
    ax.plot(
        ends["iteration"],
        ends["error"],
        "o",
        color=colour(EOF),
        label="Last before a mode is added (number of modes)",
    )
    for modes, end in ends.loc[[1, 3, 5, 7, 12, 16, 20, 24]].iterrows():
        ax.annotate(
            str(modes),
            (end["iteration"], end["error"]),
            (2, 6),
            textcoords="offset points",
        )
    ax.set(xlabel="Iteration", ylabel=ERROR)
    ax.margins(0.04, 0.15)
    figure.legend(loc="outside upper center", ncols=2)
    return figure


def scatter(results: Results) -> Figure:
    """As counts in cells, since so many points would hide one another."""
    truth, estimates = _truth(results), results.arrays("estimates")
    edges = np.arange(np.floor(np.nanmin(truth)) - 1, np.nanmax(truth) + 1, 0.4) + 0.05
    figure, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.4), sharex=True, sharey=True)
    scale = LogNorm(1, truth.size / 100)
    for ax, method in zip(axes, RIVALS):
        counts = np.histogram2d(estimates[method].values.ravel(), truth.ravel(), [edges, edges])[0]
        mesh = ax.pcolormesh(edges, edges, counts, norm=scale)
        ax.axline((0, 0), slope=1, color=OBSERVED, lw=0.5)
        ax.set(xlabel="Observed (°C)", aspect="equal")
    axes[0].set_ylabel("Rebuilt (°C)")
    letter_panels(axes, map(label, RIVALS))
    figure.colorbar(mesh, ax=axes, label="Values in each 0.4 °C cell", shrink=0.85, extend="max")
    return figure


def densities(results: Results) -> Figure:
    estimates = results.arrays("estimates")
    errors = errors_of(_truth(results), {str(name): e.values for name, e in estimates.items()})
    figure, axes = plt.subplots(1, 2, figsize=(WIDTH, 2.9))
    for ax, reach, width in zip(axes, (4, 10), (0.2, 0.4)):
        centres = np.arange(-reach, reach + width / 2, width)
        edges = np.append(centres, reach + width) - width / 2 + 0.025  # clear of recorded tenths
        for method, dashes in {EOF: "-", "cressman": "--", "linear": ":"}.items():
            counts = np.histogram(errors[method], edges)[0]
            density = np.where(counts, counts, np.nan) / np.isfinite(errors[method]).sum() / width
            ax.plot(centres, density, dashes, color=colour(method), label=label(method))
        ax.set(xlabel=ERROR, ylabel="Density (1/°C)")
    axes[1].set_yscale("log")
    axes[1].axvspan(-2, 2, color="#EEEEEE", zorder=0, label="The paper's bound on EOF errors")
    letter_panels(axes, ["The centre", "The tails"])
    figure.legend(*axes[1].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure


def warm_series(results: Results) -> Figure:
    screened = results.arrays("screened")
    record = as_stations(screened["temperature"])
    row = example_row(record.hours)
    rows = np.arange(row - 4, row + 7)
    clock, neighbours = record.hours[rows] % 24, nearest(record, NEAREST)[1]
    figure, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.1), sharey=True)
    shown = results.table("valley_repairs").query("shown")
    for ax, (_, case) in zip(axes, shown.iterrows()):
        around = record.values[np.ix_(rows, neighbours[case["position"]])]
        ax.plot(clock, around, color=MUTED, lw=0.6)[0].set_label("Nearest stations")
        series = record.values[rows, case["position"]]
        ax.plot(clock, series, color=OBSERVED, label="True series")
        marks = {"planted_reading": ("Planted reading", PALETTE[3], "^")}
        marks |= {m: (label(m), colour(m), marker) for m, marker in zip(RIVALS, "os")}
        for column, (name, shade, marker) in marks.items():
            course = np.where(rows == row, case[column], series)[3:6]
            ax.plot(clock[3:6], course, f"--{marker}", markevery=[1], ms=5, c=shade, label=name)
        ax.set(xlabel="Hour of day (local time)")
    axes[0].set_ylabel(TEMPERATURE)
    letter_panels(axes, [f"Station {station}" for station in shown["station"]])
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


def _truth(results: Results) -> Floats:
    return Prepared.read(results.arrays("screened")).accepted.values
