"""The paper's figures that are not maps: 2, 5, 8, 9 and 11."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gapfield.api.records import as_stations
from gapfield.core.arrays import Bools, Floats
from gapfield.core.metrics import rmse
from gapfield.harness.results import Results
from gapfield.plots.style import MUTED, OBSERVED, PALETTE, WIDTH, colour, label, letter_panels
from gapfield.studies.aws_repair.contest import EOF, errors_of, kurtosis
from gapfield.studies.aws_repair.geography import NEAREST, nearest
from gapfield.studies.aws_repair.origin import is_own, labelled
from gapfield.studies.aws_repair.terrain import highest
from gapfield.studies.aws_repair.week import Prepared, example_row

TEMPERATURE = "Temperature (°C)"
ERROR = "Observed minus rebuilt (°C)"
RIVALS = (EOF, "cressman")
POINTER = {"arrowstyle": "-", "lw": 0.6}
CHECKS = {
    "range": ("Range", PALETTE[4]),
    "persistence": ("Persistence", PALETTE[3]),
    "step": ("Step", PALETTE[2]),
    "eof_residual": ("EOF residual", PALETTE[6]),
}
SUPPLIED = {"supplied": ("Supplied with the record", PALETTE[1])}
SUMMITS = {"50066": "Mount Fuji"}  # by AMeDAS number


@labelled
def flags_by_hour(results: Results) -> Figure:
    table = results.table("flags_by_hour")
    figure, ax = plt.subplots(figsize=(WIDTH, 2.5))
    below = np.zeros(len(table))
    for check, (name, shade) in (CHECKS | SUPPLIED).items():
        if (rows := table[check].to_numpy() > 0).any():
            ax.bar(table["hour"][rows], table[check][rows], 1, below[rows], color=shade, label=name)
            below += table[check].to_numpy()
    ax.set(xlabel="Hour of the week", ylabel="Flagged values", xlim=(0, 169))
    ax.set(xticks=[1, *range(24, 169, 24)], ylim=(0, below.max() + 1))
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    if below.any():
        figure.legend(loc="outside upper center", ncols=4)
    return figure


@labelled
def example_errors(results: Results) -> Figure:
    """Each mode's iterations share one unit of the axis, so that a slow one hides no others."""
    every = results.table("hour_87_by_mode")
    last, modes = every.iloc[-1], every["modes"]
    steps = results.table("worked_example").query(f"modes <= {last.modes}")
    by_mode = steps.groupby("modes")
    place = steps["modes"] - 1 + (by_mode.cumcount() + 1) / by_mode["error"].transform("size")
    ends, shade = by_mode["error"].last(), colour(EOF)
    figure, (top, bottom) = plt.subplots(2, figsize=(WIDTH, 5), sharex=True)
    top.axhline(0, color=MUTED, lw=0.8)
    top.plot(place, steps["error"], color=shade, label="After each iteration")
    top.plot(ends, "o", color=shade, label="Before the next mode is added")
    top.set(ylabel=ERROR, ymargin=0.1)
    counts = top.secondary_xaxis("top")
    counts.set_xticks(ends.index, by_mode.size())
    counts.set_xlabel("Iterations with that number of modes")
    band = {"color": shade, "alpha": 0.2, "lw": 0, "label": "10th to 90th percentile"}
    bottom.fill_between(modes, every["error_p10"], every["error_p90"], **band)
    bottom.plot(modes, every["error_p50"], color=shade, lw=1.8, label="Median")
    bottom.plot(ends.abs(), "o:", color=OBSERVED, lw=0.7, ms=2.5, label="Our example")
    paper = "The paper's example (the second is an upper bound)"
    bottom.plot([7, last.modes], [0.5, 0.1], "D", color=PALETTE[1], ms=4.5, label=paper)
    bottom.set(xlabel="Modes kept", ylabel="Absolute error (°C)", xticks=modes, ylim=(0, None))
    bottom.set_xlim(0, last.modes + 0.5)
    top.legend()
    bottom.legend(loc="upper center")
    share = f"{last.under_tenth} of {last.stations} end under 0.1 °C"
    letter_panels([top, bottom], ["One station at hour 87", f"Every station at that hour: {share}"])
    return figure


@labelled
def scatter(results: Results) -> Figure:
    """As counts in cells, since so many points would hide one another."""
    truth, errors = _truth(results), _errors(results)
    both = [truth, *(truth - errors[method] for method in RIVALS)]
    edges = np.arange(np.floor(np.nanmin(both)) - 1, np.nanmax(both) + 1, 0.4) + 0.05
    figure, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.4), sharex=True, sharey=True)
    scale = LogNorm(1, truth.size / 100)
    for ax, method in zip(axes, RIVALS):
        rebuilt = truth - errors[method]
        counts = np.histogram2d(rebuilt.ravel(), truth.ravel(), [edges, edges])[0]
        mesh = ax.pcolormesh(edges, edges, counts, norm=scale)
        ax.axline((edges[0], edges[0]), slope=1, color=OBSERVED, lw=0.5)
        ax.set(xlabel="Observed (°C)", aspect="equal")
    if summit := _summit(results, errors["cressman"]):
        column, name = summit
        cloud = truth[:, column], (truth - errors["cressman"])[:, column]
        tip = np.nanmean(cloud[0]), np.nanmax(cloud[1])
        axes[1].annotate(name, tip, (0.04, 0.85), textcoords="axes fraction", arrowprops=POINTER)
    axes[0].set_ylabel("Rebuilt (°C)")
    letter_panels(axes, [f"{label(m)}: RMSE {rmse(errors[m], 0):.2f} °C" for m in RIVALS])
    figure.colorbar(mesh, ax=axes, label="Values in each 0.4 °C cell", shrink=0.85, extend="max")
    return figure


@labelled
def densities(results: Results) -> Figure:
    errors = _errors(results)
    shown = {EOF: "-", "cressman": "--", "linear": ":"}
    everything = np.array([errors[method] for method in shown])
    spans = (-4, 4), (np.floor(np.nanmin(everything)) - 1, np.nanmax(everything) + 1)
    figure, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.1), width_ratios=[2, 3])
    for ax, (low, high), width in zip(axes, spans, (0.2, 1)):
        centres = np.arange(low, high + width / 2, width)
        edges = np.append(centres, centres[-1] + width) - width / 2 + 0.025  # clear of tenths
        for method, dashes in shown.items():
            counts = np.histogram(errors[method], edges)[0]
            density = np.where(counts, counts, np.nan) / np.isfinite(errors[method]).sum() / width
            ax.plot(centres, density, f".{dashes}", ms=2, color=colour(method), label=label(method))
        ax.set(xlabel=ERROR, ylabel="Density (1/°C)")
    tails = axes[1]
    tails.set_yscale("log")
    tails.axvspan(-2, 2, color="#EEEEEE", zorder=0, label="The paper's bound on EOF errors")
    lines = ["Kurtosis", *(f"{label(m)}: {kurtosis(errors[m]):.1f}" for m in RIVALS)]
    if summit := _summit(results, errors["cressman"]):
        column, name = summit
        subsets = results.table("terrain_subsets").set_index("subset")["kurtosis_cressman"]
        lines.append(f"Cressman, less the summit: {subsets['without_highest']:.1f}")
        own = errors["cressman"][:, column]
        level = own.size / np.isfinite(errors["cressman"]).sum() / 2
        ends = np.nanmin(own), np.nanmax(own)
        tails.plot(ends, (level, level), "|-", color=OBSERVED, lw=0.7)
        tails.text(np.mean(ends), 1.3 * level, name, ha="center", va="bottom")
    else:
        tails.set_ylim(top=50)  # room for the words, which a summit's long tail would give
    tails.text(0.03, 0.97, "\n".join(lines), va="top", transform=tails.transAxes, linespacing=1.4)
    letter_panels(axes, ["The centre", "All of the errors"])
    figure.legend(*tails.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure


@labelled
def warm_series(results: Results) -> Figure:
    screened = results.arrays("screened")
    record = as_stations(screened["temperature"])
    row = example_row(record.hours)
    rows = np.arange(row - 4, min(row + 7, len(record.hours)))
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
    letter_panels(
        axes, [f"Station {station}" for station in screened["station"].values[shown["position"]]]
    )
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


def _truth(results: Results) -> Floats:
    return Prepared.read(results.arrays("screened")).accepted.values


def _errors(results: Results) -> dict[str, Floats]:
    estimates = results.arrays("estimates")
    return errors_of(_truth(results), {str(name): e.values for name, e in estimates.items()})


def _summit(results: Results, errors: Floats) -> tuple[Bools, str] | None:
    """The highest station and its name, if its errors stand apart from the others'."""
    screened = results.arrays("screened")
    record = as_stations(screened["temperature"])
    column = highest(record)
    if not rmse(errors[:, column], 0) > 3 * rmse(errors, 0):
        return None
    name = SUMMITS.get("" if is_own(screened) else screened["station"].values[column].item())
    return column, f"{name or 'Highest station'}, {record.height[column].item():,.0f} m"
