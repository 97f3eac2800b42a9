"""The paper's maps: Figures 1, 3, 4, 6, 7 and 10."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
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
from gapfield.studies.aws_repair.origin import labelled
from gapfield.studies.aws_repair.week import example_row, hour_numbers, same_day

HEIGHT = "Station height (m)"
ALARM = "#D7191C"
RING: dict[str, Any] = {"facecolors": "none", "edgecolors": ALARM, "linewidths": 1.1, "zorder": 3}


@labelled
def stations(results: Results) -> Figure:
    record, _ = _screened(results)
    figure, ax = plt.subplots(figsize=(WIDTH * 0.75, 4.6))
    _dots(ax, record, MUTED, 9)  # seen where the height is unknown
    if np.isfinite(record.height).any():
        heights = np.maximum(record.height, 0)
        dots = _dots(ax, record, heights, 9, cmap="cividis", norm=PowerNorm(0.5, 0, 1500))
        figure.colorbar(dots, label=HEIGHT, shrink=0.8, extend="max")
    ax.set_title(f"{record.lon.size} stations")
    return figure


@labelled
def flagged_in_context(results: Results) -> Figure:
    record, flagged = _screened(results)
    if not flagged.any():
        figure = plt.figure(figsize=(WIDTH, 0.6))
        figure.text(0, 0.5, "No value is flagged in this week, so there is none to show.")
        return figure
    repairs = results.table("flagged_repairs")  # in the flags' reading order
    worst = (repairs["observed"] - repairs[EOF]).abs().fillna(0).argmax()
    row, centre = np.argwhere(flagged)[worst]
    near = _around(record, [centre], 17)
    local, ringed = record.select(near), flagged[row, near]
    figure, axes = plt.subplot_mosaic("ab;cc", figsize=(WIDTH, 6), height_ratios=[3, 2])
    bar: dict[str, Any] = {"shrink": 0.7, "aspect": 25}
    dots = _close_up(axes["a"], local, local.values[row], ".1f", ringed)
    figure.colorbar(dots, ax=axes["a"], label=TEMPERATURE, **bar)
    heights = _heights(axes["b"], local, ringed, ax=axes["b"], **bar)
    screened = results.arrays("screened")
    time, ax = screened.indexes["time"], axes["c"]
    rows = np.abs(record.hours - record.hours[row]) <= 8
    ax.plot(time[rows], local.values[rows], c=MUTED, lw=0.6)[0].set_label("The others on the map")
    name = f"Station {screened['station'].values[centre]}"
    ax.plot(time[rows], record.values[rows, centre], "o-", color=OBSERVED, label=name)
    own = rows & flagged[:, centre]
    ax.scatter(time[own], record.values[own, centre], 110, label="Flagged", **RING)
    ax.plot(time[row], repairs[EOF][worst], "s", color=colour(EOF), label="EOF repair")
    ax.set(ylabel=TEMPERATURE, xlabel="Local time")
    figure.legend(loc="outside lower center", ncols=4)
    titles = [_when(time, record, row), heights, "The same stations through time"]
    letter_panels(list(axes.values()), titles)
    return figure


@labelled
def worked_example(results: Results) -> Figure:
    record, flagged = _screened(results)
    steps = results.table("worked_example").query("modes == 1")
    target, used = steps["position"].iloc[0], record.select(~_flagged_that_day(record, flagged))
    figure, (left, right) = plt.subplots(1, 2, figsize=(WIDTH, 3.3))
    _dots(left, used, MUTED, 4, label=f"{used.lon.size} stations used")
    left.scatter(record.lon[target], record.lat[target], 90, ALARM, "*", label="Target", zorder=3)
    _crop(left, record, [target])
    right.semilogy(steps["iteration"], steps["change"], "o-", color=colour(EOF))
    right.axhline(TOLERANCE, color=OBSERVED, ls=":", lw=0.8, label="Tolerance")
    right.set(xlabel="Iteration", ylabel="Change in the estimate (°C)")
    right.xaxis.set_major_locator(MaxNLocator(integer=True))
    figure.legend(loc="outside upper center", ncols=3)
    letter_panels([left, right], ["The day's matrix", "Convergence with one mode"])
    return figure


@labelled
def flagged_stations(results: Results) -> Figure:
    """Hour 87, as in the paper, unless it has no flags."""
    record, flagged = _screened(results)
    row, ever = example_row(record.hours), np.any(flagged, axis=0)
    figure, ax = plt.subplots(figsize=(WIDTH * 0.7, 5))
    _dots(ax, record, MUTED, 4, label="Never flagged").set_zorder(0)
    _crop(ax, record, np.flatnonzero(ever).tolist())
    title = f"The week's flags: {flagged.sum()} in all"
    if not flagged[row].any():
        title, row = f"{title}; none at hour 87", flagged.sum(axis=1).argmax()
    when = _when(results.arrays("screened").indexes["time"], record, row)
    marks: dict[str, tuple[Bools, dict[str, Any]]] = {
        "Stations flagged": (ever, {"s": 12, "c": OBSERVED, "marker": "^"}),
        when: (flagged[row], {"s": 70, **RING}),
    }
    for name, (chosen, style) in marks.items():
        if chosen.any():
            places = record.lon[chosen], record.lat[chosen]
            ax.scatter(*places, label=f"{name} ({chosen.sum()})", **style)
    ax.set_title(title)
    figure.legend(loc="outside lower center", ncols=2)
    return figure


@labelled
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
    _crop(axes["a"], record, [])
    axes["d"].tick_params(labelleft=True)
    letter_panels([axes[panel] for panel in "abcde"], titles)
    for dots, name, height in ((warm, TEMPERATURE, 0.36), (wrong, ERROR, 0.2)):
        bar = figure.add_axes((0.06, height, 0.22, 0.02))
        figure.colorbar(dots, bar, orientation="horizontal", label=name, extend="both")
    return figure


@labelled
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
        dots = _close_up(ax, local, field, ".1f", planted, norm=scale)
    figure.colorbar(dots, ax=axes[0], label=TEMPERATURE, shrink=0.8)
    title = _heights(axes[1, 1], local, planted, ax=axes[1], shrink=0.8)
    letter_panels(axes, ["Readings; planted ones are ringed", *map(label, RIVALS), title])
    return figure


def _screened(results: Results) -> tuple[Stations, Bools]:
    screened = results.arrays("screened")
    return as_stations(screened["temperature"]), screened["reason"].values > 0


def _flagged_that_day(record: Stations, flagged: Bools) -> Bools:
    return np.any(flagged[same_day(record.hours, example_row(record.hours))], axis=0)


def _around(record: Stations, centres: list[int], count: int) -> Ints:
    return np.union1d(centres, nearest(record, count)[1][centres])


def _dots(ax: Axes, record: Stations, shade: Any, size: float, **style: Any) -> PathCollection:
    draw_map(ax, record.lon, record.lat, style.pop("margin", 0.04))
    return ax.scatter(record.lon, record.lat, size, shade, linewidths=0, zorder=2, **style)


def _crop(ax: Axes, record: Stations, shown: list[int]) -> None:
    """Remote islands would leave the rest too small to read."""
    reach = nearest(record, 30)[0][:, -1]
    framed = record.select(
        np.union1d(np.flatnonzero(reach <= 4 * np.median(reach)), shown).astype(int)
    )
    pad = 0.04 * max(np.ptp(framed.lon), np.ptp(framed.lat)) * np.array([-1, 1])
    ax.set_xlim(pad + np.percentile(framed.lon, [0, 100]))
    ax.set_ylim(pad + np.percentile(framed.lat, [0, 100]))


def _when(time: pd.Index, record: Stations, row: int) -> str:
    return f"Hour {hour_numbers(record.hours)[row]}, {time[row]:%d %b %Y %H:%M}"


def _heights(panel: Axes, local: Stations, ringed: Bools, **bar: Any) -> str:
    """Returns the panel's title."""
    if np.isnan(local.height).all():
        panel.set_axis_off()
        return "No heights are given"
    dots = _close_up(panel, local, local.height, ".0f", ringed, cmap="cividis")
    plt.colorbar(dots, label=HEIGHT, **bar)
    return "Heights"


def _close_up(
    ax: Axes, local: Stations, values: Floats, form: str, ringed: Bools, **style: Any
) -> PathCollection:
    """Each station with its value written beside it."""
    ax.scatter(local.lon[ringed], local.lat[ringed], 110, **RING)
    for lon, lat, value, ring, side in zip(local.lon, local.lat, values, ringed, _sides(local)):
        ax.annotate(
            "" if np.isnan(value) else format(value, form),
            (lon, lat),
            side * (1.25 if ring else 1),
            textcoords="offset points",
            ha="center",
            va="center",
            size=7,
            color=ALARM if ring else OBSERVED,
            path_effects=[withStroke(linewidth=3, foreground="white")],
        )
    return _dots(ax, local, values, 45, margin=0.12, **style)


def _sides(local: Stations) -> Floats:
    """Each label's offset in points: above its station, or on whichever side has more room."""
    places = np.column_stack([local.lon * np.cos(np.radians(local.lat.mean())), local.lat])
    places *= 130 / max(np.ptp(places, axis=0).max(), 1e-6)  # about the panel's size in points
    choices, sides = np.array([(0, 9), (0, -9), (14, 0), (-14, 0)]), np.zeros(places.shape)
    for i, place in enumerate(places):
        taken = np.vstack([np.delete(places, i, axis=0), places[:i] + sides[:i]])
        room = (np.abs((place + choices)[:, None] - taken) / (15, 9)).max(axis=2).min(axis=1)
        sides[i] = choices[np.minimum(room, 1).argmax()]
    return sides
