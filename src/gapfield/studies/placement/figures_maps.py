"""Figures 1, 3, 4 and 5: where the sensors are, and the maps that they rebuild."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure, FigureBase
from matplotlib.ticker import MaxNLocator

from gapfield.harness.results import Results
from gapfield.plots.maps import draw_map
from gapfield.plots.style import DIVERGING, MUTED, OBSERVED, PM25, SEQUENTIAL, WIDTH
from gapfield.studies.placement.fields import NORTH_WEST
from gapfield.studies.placement.figures_words import ink, name, warn_if_invented
from gapfield.studies.placement.geography import annual_means

_REGIONS = {"North": ((110, 123), (32, 42)), "North-east": ((119.5, 134), (40, 50))}
_ROW = 1.7  # inches


def algorithms(results: Results, file: str) -> Figure:
    """The first fold's sensors, and the mean of all held-out snapshots."""
    maps = results.arrays(file)
    shown = annual_means(maps).assign(sensor=maps.sensor[0]).assign_attrs(maps.attrs)
    shown = shown.sel(layout=["random", "mcn", "extrema", "qr"])
    figure = plt.figure(figsize=(WIDTH, 5 * _ROW), label=maps.attrs["data"])
    letters = [[f"{row}{column}" for column in "123"] for row in "abcd"]
    _compare(figure, shown, letters, "(e) True mean", 0.99)
    warn_if_invented(figure, maps.attrs, "CAQRA")
    return figure


def networks(results: Results, file: str, field: str, table: str = "north_west") -> Figure:
    """The first fold's maps, lettered as in the paper, above every fold's north-western errors."""
    fold = _networks(results.arrays(file)).isel(fold=0)
    rows = fold.sizes["layout"] + 1
    figure = plt.figure(figsize=(WIDTH, _ROW * rows + 2.1))
    above, below = figure.subfigures(2, squeeze=False, height_ratios=[_ROW * rows, 2.1]).flat
    letters = [[f"{column}{row}" for column in "abd"] for row in range(1, rows)]
    axes = _compare(above, fold, letters, f"(c) True mean, {fold.days.item()} snapshots", 0.999)
    east, south = NORTH_WEST
    for ax in axes[:-1, 2]:
        ax.plot([0, east, east], [south, south, 90], "--", color=OBSERVED, linewidth=0.6)
    folds = results.table(table).query(f"field == {field!r}")
    _north_west(below, folds[folds.split == folds.split.iloc[0]], fold)
    figure.set_label("{data}; {sites}".format(**fold.attrs))
    warn_if_invented(figure, fold.attrs, "LGHAP" if field == "lghap_grid" else "CAQRA")
    return figure


def regions(results: Results, file: str) -> Figure:
    maps = _networks(results.arrays(file)).isel(layout=slice(2))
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
            network, count = name(_method(chosen), maps.attrs), int((chosen & inside).sum())
            ax.set_title(f"({letter}{number}) {region}: {network}, {count} sensors")
        figure.colorbar(scale, ax=panels, label=f"Mean {PM25}", shrink=0.85, extend="both")
    figure.set_label("{data}; {sites}".format(**maps.attrs))
    warn_if_invented(figure, maps.attrs, "CAQRA")
    return figure


def _networks(maps: xr.Dataset) -> xr.Dataset:
    """The existing network, then QR. If the first is our subsample, the whole follows."""
    subsample, qr, whole = (f"{each}_network" for each in ("existing", "qr", "existing_whole"))
    if whole not in maps.layout:  # a user's grid may hold no national site
        return maps.sel(layout=[qr])
    same = np.array_equal(*maps.sensor[0].sel(layout=[subsample, whole]))
    return maps.sel(layout=[whole, qr] if same else [subsample, qr, whole])


def _compare(
    figure: FigureBase,
    shown: xr.Dataset,
    letters: Sequence[Sequence[str]],
    truth_title: str,
    unsaturated: float,
) -> np.ndarray:
    """A row for each layout: its sensors, its rebuilt mean, and that less the truth."""
    axes, units = figure.subplots(len(letters) + 1, 3, squeeze=False), shown.attrs["units"]
    errors = shown.rebuilt - shown.truth
    reach = float(np.nanquantile(np.abs(errors), unsaturated))
    scale, signed = _scale(shown.truth), ScalarMappable(Normalize(-reach, reach), DIVERGING)
    for row, (first, second, third) in enumerate(letters):
        chosen, (sites, rebuilt, error) = shown.sensor[row], axes[row]
        method, total = _method(chosen), int(chosen.sum())
        if chosen.ndim == 1:
            _mark(sites, shown.truth.notnull(), s=1.5, color=MUTED, alpha=0.6, linewidth=0)
        else:
            _paint(sites, 0 * shown.truth, ScalarMappable(Normalize(-1, 7), "Greys"))
        _mark(sites, chosen, s=6 if total < 400 else 1.3, color=ink(method), linewidth=0)
        _paint(rebuilt, shown.rebuilt[row], scale)
        _paint(error, errors[row], signed)
        sites.set_title(f"({first}) {name(method, shown.attrs)}, P = {total:,}")
        rebuilt.set_title(f"({second}) Rebuilt mean")
        error.set_title(f"({third}) Rebuilt less true")
    left, middle, right = axes[-1]
    _paint(middle, shown.truth, scale)
    middle.set_title(truth_title)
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
    return axes


def _north_west(figure: FigureBase, folds: pd.DataFrame, shown: xr.Dataset) -> None:
    bias, sizes = figure.subplots(1, 2, width_ratios=[2, 1])
    methods = list(map(_method, shown.sensor))
    width = 0.8 / len(methods)
    for place, method in enumerate(methods):
        rows, offset = folds[folds.method == method], (place + 0.5) * width - 0.4
        style: dict[str, Any] = {"width": width, "color": ink(method)}
        title = name(method, shown.attrs)
        bias.bar(rows.fold + 1 + offset, 100 * rows.north_west_bias, label=title, **style)
        rmse = rows[["rmse_north_west", "rmse_elsewhere"]].mean()
        sizes.bar_label(sizes.bar(np.arange(2) + offset, rmse, **style), fmt="%.1f", fontsize=7)
    bias.axhline(0, color=OBSERVED, linewidth=0.6)
    bias.set(xlabel="Fold; the maps show the first", ylabel="Bias (%)")
    bias.set(title="(e) Bias in the north-west, within the dashes", xticks=rows.fold + 1)
    sizes.set(title="(f) RMSE, mean of the folds", ylabel=shown.attrs["units"], ymargin=0.12)
    sizes.set_xticks(range(2), ["North-west", "Elsewhere"])
    figure.legend(loc="outside lower center", ncols=3)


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


fig01 = partial(algorithms, file="cities_maps")
fig03 = partial(networks, file="cities_maps", field="cities")
fig04 = partial(networks, file="coarse_lghap_maps", field="lghap_grid")
fig05 = partial(regions, file="cities_maps")
era5_fig01 = partial(algorithms, file="era5_maps")
coarse_fig01 = partial(algorithms, file="coarse_caqra_maps")
coarse_fig03 = partial(networks, file="coarse_caqra_maps", field="caqra_grid")
coarse_fig05 = partial(regions, file="coarse_caqra_maps")
paper_fig01 = partial(algorithms, file="paper_caqra_folds")
paper_fig03 = partial(coarse_fig03, file="paper_caqra_folds", table="paper_north_west")
paper_fig04 = partial(fig04, file="paper_lghap_folds", table="paper_north_west")
paper_fig05 = partial(regions, file="paper_caqra_folds")
