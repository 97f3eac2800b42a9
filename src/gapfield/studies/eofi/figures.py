"""Figures 1 to 5: the stations, and series in time."""

from collections.abc import Callable, Sequence
from functools import wraps

import matplotlib.pyplot as plt
import xarray as xr
from matplotlib.dates import DateFormatter, MonthLocator
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from gapfield.harness.agreement import against_published
from gapfield.harness.results import Results
from gapfield.plots.maps import draw_map
from gapfield.plots.style import MUTED, OBSERVED, PALETTE, PM25, WIDTH, colour, label, letter_panels
from gapfield.studies.eofi.design import METHODS, NEIGHBOURS, POWER, SCORED, USED
from gapfield.studies.eofi.record import spells

Draw = Callable[[Results], Figure]
REGION = ([113.5, 120.0], [36.0, 42.5])  # Beijing, Tianjin and Hebei
SHADES = {"Scored hours": "#E4E4E4", "Frozen feed, removed": "#F2B8C6"}
NAMES = {method: label(method) for method in METHODS} | {
    "thin_plate": "Thin plate spline in degrees (forensic)",
    "surface_spline": "Surface spline as computed (forensic)",
}


def credited(draw: Draw) -> Draw:
    """A figure of the user's feed is stamped with that, in place of our copy's name."""

    @wraps(draw)
    def labelled(results: Results) -> Figure:
        figure = draw(results)
        figure.set_label(results.arrays("series").attrs.get("feed", ""))
        return figure

    return labelled


numbers = credited(against_published)


def station_map(results: Results) -> Figure:
    stations, sites = results.arrays("series")["station"], results.dataset("cnemc_sites")
    figure, (region, city) = plt.subplots(1, 2, figsize=(WIDTH, 3.6), width_ratios=(1, 1.9))
    region.scatter(sites["lon"], sites["lat"], 5, MUTED, label="National site")
    draw_map(region, *REGION, margin=0)
    roles = {
        "Target": (list(NEIGHBOURS), "*", 90, PALETTE[1]),
        "Neighbour": ([n for n in USED if n not in NEIGHBOURS], "o", 26, PALETTE[0]),
        "Unused": ([n for n in range(1, 15) if n not in USED], "s", 18, "#888888"),
    }
    for role, (numbers, marker, size, shade) in roles.items():
        these = stations.sel(station=numbers)
        city.scatter(these["lon"], these["lat"], size, shade, marker=marker, label=role, zorder=3)
    for station in stations:
        place = float(station["lon"]), float(station["lat"])
        city.annotate(str(station.item()), place, (0, 5), textcoords="offset points", ha="center")
    draw_map(city, stations["lon"], stations["lat"], margin=0.1)
    (west, east), (south, north) = city.get_xlim(), city.get_ylim()
    region.add_patch(
        Rectangle((west, south), east - west, north - south, fill=False, ec=PALETTE[1])
    )
    figure.legend(loc="outside lower center", ncols=4)
    letter_panels([region, city], ["Beijing, Tianjin and Hebei", "The paper's 14 stations"])
    return figure


@credited
def raw_series(results: Results) -> Figure:
    series = results.arrays("series")
    figure, axes = plt.subplots(4, 2, figsize=(WIDTH, 5.6), sharex=True, sharey=True)
    titles = []
    for ax, number in zip(axes.flat, USED):
        own = series["pm25"].sel(station=number)
        ax.plot(own["time"], own, lw=0.35, color=PALETTE[1] if number in NEIGHBOURS else PALETTE[0])
        scored, whole = (float(part.isnull().mean()) for part in (own.sel(time=SCORED), own))
        titles.append(f"Station {number}: missing {scored:.1%} (scored), {whole:.1%} (all)")
    letter_panels(axes, titles)
    _shade(figure, series)
    figure.supylabel(PM25, size=8)
    return figure


@credited
def coefficients(results: Results) -> Figure:
    series = results.arrays("series")
    coefficient = series["coefficient"].where(~series["frozen"])
    figure, axes = plt.subplots(5, 2, figsize=(WIDTH, 6), sharex=True, sharey="row")
    for column, letter, target in zip(axes.T, "ab", NEIGHBOURS):
        for mode, ax in enumerate(column, 1):
            own = coefficient.sel(target=target, mode=mode)
            ax.plot(own["time"], own, lw=0.35, color=colour("eofi"))
            ax.set_title(f"({letter}{mode}) Station {target}, mode {mode}")
    _shade(figure, series)
    figure.supylabel("Time coefficient (µg/m³)", size=8)
    return figure


@credited
def station_1(results: Results) -> Figure:
    return _estimates(results, 1)


@credited
def station_8(results: Results) -> Figure:
    return _estimates(results, 8)


def _estimates(results: Results, target: int) -> Figure:
    series = results.arrays("series").sel(time=SCORED)
    time, observed = series["time"], series["pm25"].sel(station=target)
    figure, axes = plt.subplots(4, 2, figsize=(WIDTH, 6), sharex=True, sharey="col")
    for (left, right), letter, method in zip(axes, "abcd", METHODS):
        estimate = series["estimate"].sel(target=target, estimator=method).where(~series["frozen"])
        name = NAMES[method] + (f", P = {POWER[target]}" if method in ("idw", "eofi") else "")
        dots = left.plot(time, observed, ".", ms=1, color=OBSERVED)
        left.plot(time, estimate, lw=0.5, color=colour(method))
        left.set(title=f"({letter}1) {name}", ylabel=PM25)
        right.axhline(0, color=MUTED, lw=0.6)
        right.plot(time, estimate - observed, lw=0.5, color=colour(method))
        right.set(title=f"({letter}2) Estimate less observed", ylabel="Residual (µg/m³)")
    axes[-1, 0].xaxis.set(major_locator=MonthLocator(), major_formatter=DateFormatter("%b"))
    for ax in axes[-1]:
        ax.set_xlabel("2015")
    dots[0].set_label(f"Observed at station {target}")
    _shade(figure, series, dots, scored=False)
    return figure


def _shade(figure: Figure, series: xr.Dataset, keys: Sequence = (), scored: bool = True) -> None:
    """Mark the scored and the frozen hours in every panel, with a legend after `keys`."""
    time, keys = series.indexes["time"], list(keys)
    marks = time.isin(series.sel(time=SCORED)["time"].values) & scored, series["frozen"].values
    for (name, shade), marked in zip(SHADES.items(), marks):
        if marked.any():
            keys.append(Patch(color=shade, label=name))
        for start, stop in spells(marked):
            for ax in figure.axes:
                ax.axvspan(time[start], time[stop - 1], color=shade, lw=0.3, zorder=0)
    figure.legend(handles=keys, loc="outside lower center", ncols=3, markerscale=5)
