"""Figures 1, 3, 4 and 5: where the sensors are, and the maps that they rebuild."""

from functools import partial
from string import ascii_lowercase
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gapfield.harness.results import Results
from gapfield.plots.maps import draw_map
from gapfield.plots.style import (
    DIVERGING,
    MUTED,
    OBSERVED,
    PM25,
    SEQUENTIAL,
    WIDTH,
    colour,
    label,
)
from gapfield.studies.placement.geography import annual_means

_NETWORKS = ("existing_network", "qr_network")
_REGIONS = {"North": ((110, 123), (32, 42)), "North-east": ((119.5, 134), (40, 50))}


def algorithms(results: Results, name: str) -> Figure:
    """The first fold's sensors, and the mean of all held-out snapshots."""
    maps = results.arrays(name)
    shown = annual_means(maps).assign(sensor=maps.sensor[0]).assign_attrs(maps.attrs)
    figure = _compare(shown.sel(layout=["random", "mcn", "extrema", "qr"]), "True mean")
    figure.set_label(maps.attrs["data"])
    return figure


def networks(results: Results, name: str) -> Figure:
    fold = _networks(results.arrays(name)).isel(fold=0)
    figure = _compare(fold, f"True mean of {fold.days.item()} snapshots")
    figure.set_label("{data}; {sites}".format(**fold.attrs))
    return figure


def regions(results: Results, name: str) -> Figure:
    maps = _networks(results.arrays(name))
    truth, sensors = annual_means(maps).truth, maps.sensor[0]
    figure, axes = plt.subplots(2, len(sensors), figsize=(WIDTH, 6.2), squeeze=False)
    for panels, letter, (region, (across, up)) in zip(axes, "ab", _REGIONS.items()):
        inside = (truth.lon.clip(*across) == truth.lon) & (truth.lat.clip(*up) == truth.lat)
        scale = _scale(truth.where(inside) if truth.where(inside).count() else truth)
        for number, (ax, chosen) in enumerate(zip(panels, sensors), 1):
            _paint(ax, truth, scale, size=34)
            ring = {"s": 75, "facecolor": "none", "edgecolor": OBSERVED, "linewidth": 0.9}
            dot = {"s": 9, "facecolor": "white", "edgecolor": OBSERVED, "linewidth": 0.5}
            _mark(ax, chosen, **(ring if truth.ndim == 1 else dot))
            draw_map(ax, across, up, 0)
            title = f"{region}: {label(_method(chosen))}, {int((chosen & inside).sum())} sensors"
            ax.set_title(f"({letter}{number}) {title}")
        figure.colorbar(scale, ax=panels, label=f"Mean {PM25}", shrink=0.85, extend="both")
    figure.set_label("{data}; {sites}".format(**maps.attrs))
    return figure


def _networks(maps: xr.Dataset) -> xr.Dataset:
    """A user's grid may hold no national site."""
    return maps.sel(layout=[name for name in _NETWORKS if name in maps.layout])


def _compare(shown: xr.Dataset, truth_title: str) -> Figure:
    """A row for each layout: its sensors, its rebuilt mean, and that less the truth."""
    count, units = shown.sizes["layout"], shown.attrs["units"]
    figure, axes = plt.subplots(count + 1, 3, figsize=(WIDTH, 1.85 * (count + 1)))
    errors = shown.rebuilt - shown.truth
    reach = float(np.nanquantile(np.abs(errors), 0.99))
    scale, signed = _scale(shown.truth), ScalarMappable(Normalize(-reach, reach), DIVERGING)
    for row, letter in enumerate(ascii_lowercase[:count]):
        chosen, (sites, rebuilt, error) = shown.sensor[row], axes[row]
        method, total = _method(chosen), int(chosen.sum())
        if chosen.ndim == 1:
            _mark(sites, shown.truth.notnull(), s=1.5, color=MUTED, alpha=0.6, linewidth=0)
        _mark(sites, chosen, s=6 if total < 400 else 1.3, color=colour(method), linewidth=0)
        _paint(rebuilt, shown.rebuilt[row], scale)
        _paint(error, errors[row], signed)
        sites.set_title(f"({letter}1) {label(method)}, {total:,} sensors")
        rebuilt.set_title(f"({letter}2) Rebuilt mean")
        error.set_title(f"({letter}3) Rebuilt less true")
    left, middle, right = axes[-1]
    _paint(middle, shown.truth, scale)
    middle.set_title(f"({ascii_lowercase[count]}) {truth_title}")
    for ax in (*axes[:-1].flat, middle):
        draw_map(ax, shown.lon, shown.lat, 0.03 if shown.truth.ndim == 1 else 0)
        ax.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
        ax.tick_params(labelsize=6.5, labelleft=ax in (*axes[:, 0], middle))
        ax.tick_params(labelbottom=ax in (axes[-2, 0], axes[-2, 2], middle))
    quantity = "Temperature (°C)" if units == "°C" else PM25
    for ax, key, title in ((left, scale, quantity), (right, signed, f"Difference ({units})")):
        ax.set_axis_off()
        bar = ax.inset_axes((0.05, 0.55, 0.9, 0.08))
        ticks = MaxNLocator(5, steps=[1, 2, 5, 10])
        figure.colorbar(key, bar, orientation="horizontal", label=title, extend="both", ticks=ticks)
    return figure


def _method(chosen: xr.DataArray) -> str:
    return chosen.layout.item().removesuffix("_network")


def _scale(values: xr.DataArray) -> ScalarMappable:
    return ScalarMappable(Normalize(*np.nanquantile(values, [0.005, 0.995])), SEQUENTIAL)


def _paint(ax: Axes, values: xr.DataArray, scale: ScalarMappable, size: float = 7) -> None:
    colours: dict[str, Any] = {"norm": scale.norm, "cmap": scale.cmap}
    if values.ndim == 1:
        ax.scatter(values.lon, values.lat, size, values, edgecolor="#888888", lw=0.15, **colours)
    else:
        ax.pcolormesh(values.lon, values.lat, values, rasterized=True, **colours)


def _mark(ax: Axes, chosen: xr.DataArray, **style: Any) -> None:
    ax.scatter(
        chosen.lon.values[chosen.values], chosen.lat.values[chosen.values], zorder=2, **style
    )


fig01 = partial(algorithms, name="cities_maps")
fig03 = partial(networks, name="cities_maps")
fig04 = partial(networks, name="coarse_lghap_maps")
fig05 = partial(regions, name="cities_maps")
era5_fig01 = partial(algorithms, name="era5_maps")
coarse_fig01 = partial(algorithms, name="coarse_caqra_maps")
coarse_fig03 = partial(networks, name="coarse_caqra_maps")
coarse_fig05 = partial(regions, name="coarse_caqra_maps")
paper_fig01 = partial(algorithms, name="paper_caqra_folds")
paper_fig03 = partial(networks, name="paper_caqra_folds")
paper_fig04 = partial(networks, name="paper_lghap_folds")
paper_fig05 = partial(regions, name="paper_caqra_folds")
