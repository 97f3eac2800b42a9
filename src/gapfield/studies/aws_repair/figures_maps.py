"""The paper's maps: Figures 1, 3, 4, 6, 7 and 10."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import Normalize, PowerNorm
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from gapfield.api.records import as_stations
from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.metrics import rmse
from gapfield.harness.results import Results
from gapfield.methods.contract import Stations
from gapfield.methods.stations.eof_iteration import TOLERANCE
from gapfield.plots.maps import draw_map
from gapfield.plots.style import DIVERGING, MUTED, OBSERVED, WIDTH, colour, label, letter_panels
from gapfield.studies.aws_repair.contest import EOF
from gapfield.studies.aws_repair.figures import ERROR, RIVALS, TEMPERATURE
from gapfield.studies.aws_repair.geography import nearest
from gapfield.studies.aws_repair.screening import EXAMPLE_HOUR, example_row, hour_numbers

HEIGHT = "Station height (m)"
ALARM = "#D7191C"
RING: dict[str, Any] = {"facecolors": "none", "edgecolors": ALARM, "linewidths": 1.1, "zorder": 3}


def stations(results: Results) -> Figure:
    record, _ = _screened(results)
    figure, ax = plt.subplots(figsize=(WIDTH * 0.75, 4.6))
    heights = np.maximum(record.height, 0)
    dots = _dots(ax, record, heights, 9, cmap="cividis", norm=PowerNorm(0.5, 0, 1500))
    ax.set_title(f"{record.lon.size} stations")
    figure.colorbar(dots, label=HEIGHT, shrink=0.8, extend="max")
    return figure


def flagged_in_context(results: Results) -> Figure:
    record, flagged = _screened(results)
    repairs = results.table("flagged_repairs")  # in the flags' reading order
    worst = np.argsort((repairs["observed"] - repairs[EOF]).abs().fillna(0).to_numpy())[-1:]
    row, centre = np.vstack([[0, 0], np.argwhere(flagged)[worst]])[-1]
    near = _around(record, [centre], 17)
    local = record.select(near)
    figure, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.6), sharex=True, sharey=True)
    panels = (
        (local.values[row], ".1f", "viridis", TEMPERATURE),
        (local.height, ".0f", "cividis", HEIGHT),
    )
    for ax, (values, form, scale, name) in zip(axes, panels):
        dots = _labelled(ax, local, values, form, flagged[row, near], cmap=scale)
        figure.colorbar(dots, label=name, location="bottom", shrink=0.7, aspect=30)
    hour = hour_numbers(record.hours)[row]
    letter_panels(axes, [f"Hour {hour}; flagged values are ringed", "Heights"])
    return figure


def worked_example(results: Results) -> Figure:
    record, flagged = _screened(results)
    steps = results.table("worked_example").query("modes == 1")
    target, used = steps["position"].iloc[0], record.select(~_flagged_that_day(record, flagged))
    figure, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 3.3))
    _dots(left, used, MUTED, 4, label=f"{used.lon.size} stations used")
    left.scatter(record.lon[target], record.lat[target], 90, ALARM, "*", label="Target", zorder=3)
    right.semilogy(steps["iteration"], steps["change"], "o-", color=colour(EOF))
    right.axhline(TOLERANCE, color=OBSERVED, ls=":", lw=0.8, label="Tolerance")
    right.set(xlabel="Iteration", ylabel="Change in the estimate (°C)")
    right.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(loc="outside upper center", ncols=3)
    letter_panels([left, right], ["The day's matrix", "Convergence with one mode"])
    return figure


def flagged_stations(results: Results) -> Figure:
    record, flagged = _screened(results)
    row = example_row(record.hours)
    today = _flagged_that_day(record, flagged)
    marks: dict[str, tuple[Bools, dict[str, Any]]] = {
        "on other days only": (
            flagged.any(axis=0) & ~today,
            {"s": 12, "c": OBSERVED, "marker": "^"},
        ),
        "on that day": (today, {"s": 18, "c": colour(EOF), "marker": "s"}),
        f"at hour {EXAMPLE_HOUR}": (flagged[row], {"s": 60, **RING}),
    }
    figure, ax = plt.subplots(figsize=(WIDTH * 0.7, 4.8))
    _dots(ax, record, MUTED, 4, label="All stations").set_zorder(0)
    for when, (chosen, style) in marks.items():
        name = f"Flagged {when} ({chosen.sum()})"
        ax.scatter(record.lon[chosen], record.lat[chosen], label=name, **style)
    figure.legend(loc="outside upper center", ncols=2)
    return figure


def single_hour(results: Results) -> Figure:
    record, flagged = _screened(results)
    row, estimates = example_row(record.hours), results.arrays("estimates")
    truth = record.hiding(flagged).values[row]
    warmth, miss = Normalize(*np.nanpercentile(truth, [1, 97])), Normalize(-4, 4)
    figure, axes = plt.subplot_mosaic("abc;.de", figsize=(WIDTH, 5.4), sharex=True, sharey=True)
    warm, titles = _dots(axes["a"], record, truth, 5, norm=warmth), ["Observed"]
    for method, (left, right) in zip(RIVALS, (("b", "c"), ("d", "e"))):
        estimate = estimates[method].values[row]
        _dots(axes[left], record, estimate, 5, norm=warmth)
        wrong = _dots(axes[right], record, truth - estimate, 5, norm=miss, cmap=DIVERGING)
        wrong.set(edgecolor="#999999", linewidth=0.15)  # or small errors, being white, would vanish
        titles += [label(method), f"Its errors: RMSE {rmse(truth, estimate):.2f} °C"]
    # Remote islands would leave the rest too small to read.
    lon, lat = np.percentile([record.lon, record.lat], [4, 99.8], axis=1).T
    axes["a"].set(xlim=lon + np.array([-1, 1]), ylim=lat + np.array([-1, 1]))
    axes["d"].tick_params(labelleft=True)
    letter_panels([axes[panel] for panel in "abcde"], titles)
    for dots, name, height in ((warm, TEMPERATURE, -0.45), (wrong, ERROR, -0.85)):
        bar = axes["a"].inset_axes((0.02, height, 0.8, 0.05))
        bar.set_in_layout(False)
        figure.colorbar(dots, bar, orientation="horizontal", label=name, extend="both")
    return figure


def warm_readings(results: Results) -> Figure:
    record, _ = _screened(results)
    shown = results.table("valley_repairs").query("shown")
    near = _around(record, shown["position"].tolist(), 8)
    local, planted = record.select(near), np.isin(near, shown["position"])
    fields = np.tile(local.values[example_row(record.hours)], (3, 1))
    fields[:, planted] = shown[["planted_reading", *RIVALS]].T
    scale = Normalize(np.nanmin(fields), np.nanmax(fields))
    figure, axes = plt.subplots(2, 2, figsize=(WIDTH, 6), sharex=True, sharey=True)
    for ax, field in zip(axes.flat, fields):
        dots = _labelled(ax, local, field, ".1f", planted, norm=scale)
    heights = _labelled(axes[1, 1], local, local.height, ".0f", planted, cmap="cividis")
    figure.colorbar(dots, ax=axes[0], label=TEMPERATURE, shrink=0.8)
    figure.colorbar(heights, ax=axes[1], label=HEIGHT, shrink=0.8)
    letter_panels(axes, ["Readings; planted ones are ringed", *map(label, RIVALS), "Heights"])
    return figure


def _screened(results: Results) -> tuple[Stations, Bools]:
    screened = results.arrays("screened")
    return as_stations(screened["temperature"]), screened["reason"].values > 0


def _flagged_that_day(record: Stations, flagged: Bools) -> Bools:
    days = record.hours // 24
    return flagged[days == days[example_row(record.hours)]].any(axis=0)


def _around(record: Stations, centres: list[int], count: int) -> Ints:
    return np.union1d(centres, nearest(record, count)[1][centres])


def _dots(ax: Axes, record: Stations, shade: Any, size: float, **style: Any) -> PathCollection:
    draw_map(ax, record.lon, record.lat, style.pop("margin", 0.04))
    return ax.scatter(record.lon, record.lat, size, shade, linewidths=0, zorder=2, **style)


def _labelled(
    ax: Axes, local: Stations, values: Floats, form: str, ringed: Bools, **style: Any
) -> PathCollection:
    """A close-up, with each station's value written above it."""
    ax.scatter(local.lon[ringed], local.lat[ringed], 110, **RING)
    for lon, lat, value, ring in zip(local.lon, local.lat, values, ringed):
        ax.annotate(
            "" if np.isnan(value) else format(value, form),
            (lon, lat),
            (0, 7 if ring else 5),
            textcoords="offset points",
            ha="center",
            size=7,
            color=ALARM if ring else OBSERVED,
            path_effects=[withStroke(linewidth=3, foreground="white")],
        )
    return _dots(ax, local, values, 45, margin=0.12, **style)
