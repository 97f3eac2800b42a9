"""The user's data before and after filling."""

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font

from gapfield.core.arrays import Bools
from gapfield.core.calendars import calendar_of
from gapfield.plots.style import OBSERVED, PALETTE, RC, SEQUENTIAL, WIDTH, letter_panels

SERIES, STEPS = 3, 400
SCALE = mpl.colormaps[SEQUENTIAL].with_extremes(bad="#E8E8E8")


@mpl.rc_context(RC | {"text.parse_math": False})  # names are the user's, and may hold a $
def before_and_after(data: xr.DataArray, result: xr.Dataset) -> Figure:
    units = _legible(f" ({data.attrs['units']})", "") if "units" in data.attrs else ""
    name = _legible(str(data.name or "value"), "value") + units
    draw = _stations if "station" in data.dims else _rasters
    figure = draw(data, result, result["flag"].values == "filled", name)
    figure.set_dpi(150)
    return figure


def _stations(data: xr.DataArray, result: xr.Dataset, filled: Bools, name: str) -> Figure:
    """The whole record, then the stations that gained most, where they gained most."""
    partial = np.minimum(filled.sum(axis=0), 4 * data.count("time").values)
    shown = np.argsort(-partial, kind="stable")[:SERIES]
    overview = data.sizes["station"] > 1
    figure = Figure((WIDTH, 0.6 + 1.5 * len(shown) + 2 * overview))
    grid = figure.add_gridspec(len(shown) + overview, 2)
    if overview:
        _pair(figure, [grid[0, 0], grid[0, 1]], data.values.T, result["value"].values.T, name)
        for ax in figure.axes[:2]:
            ax.set(aspect="auto", xlabel="Time step", ylabel="Station")
    if calendar_of(result["time"].values):  # matplotlib has no axis for such dates
        result = result.assign_coords(time=np.arange(len(data)))
    shade = PALETTE[1]
    for row, column in enumerate(shown, overview):
        window = _busiest(filled[:, column])
        own = result.isel(station=column, time=window)
        ax, gained = figure.add_subplot(grid[row, :]), filled[window, column]
        bounds = f"{result.attrs['coverage']:.0%} bounds"
        ax.fill_between(
            own["time"], own["lower"], own["upper"], color=shade, alpha=0.2, lw=0, label=bounds
        )
        ax.plot(own["time"], own["value"], color=shade, lw=0.7)
        ax.plot(
            own["time"][gained],
            own["value"][gained],
            ".",
            ms=5,
            zorder=3,
            color=shade,
            label="Filled",
        )
        ax.plot(
            own["time"],
            data[window, column],
            ".-",
            ms=1.5,
            lw=0.7,
            color=OBSERVED,
            label="Observed",
        )
        station = _legible(str(own["station"].item()), f"number {column + 1} of the file")
        ax.set(title=f"Station {station}", ylabel=name)
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def _legible(text: str, otherwise: str) -> str:
    """The font may lack the user's script, and would draw empty boxes."""
    glyphs = get_font(findfont(FontProperties())).get_charmap()
    return text if all(ord(character) in glyphs for character in text) else otherwise


def _busiest(filled: Bools) -> slice:
    """The stretch with most fills that still has observations round them."""
    if filled.size <= STEPS:
        return slice(None)
    counts = np.convolve(filled, np.ones(STEPS), "valid")
    misfit = np.abs(counts - STEPS / 3)
    best = np.flatnonzero(misfit == misfit.min())
    start = best[best.size // 2]
    return slice(start, start + STEPS)


def _rasters(data: xr.DataArray, result: xr.Dataset, filled: Bools, name: str) -> Figure:
    """The image that gained most, north up."""
    if data.ndim == 3:
        busiest = {data.dims[0]: int(filled.sum(axis=(1, 2)).argmax())}
        data, result = data.isel(busiest), result.isel(busiest)
    rows, columns = data.shape
    figure = Figure((WIDTH, 0.7 + float(np.clip(3 * rows / columns, 1, 6))))
    grid = figure.add_gridspec(1, 2)
    y = data[data.dims[0]].values
    flip = -1 if str(data.dims[0]).lower().startswith("lat") and y[0] < y[-1] else 1
    _pair(figure, [grid[0], grid[1]], data.values[::flip], result["value"].values[::flip], name)
    for ax in figure.axes[:2]:
        ax.set(xticks=[], yticks=[])
    return figure


def _pair(figure: Figure, cells: list, before: np.ndarray, after: np.ndarray, name: str) -> None:
    axes = [figure.add_subplot(cell) for cell in cells]
    low, high = np.nanpercentile(after, [1, 99]) if np.isfinite(after).any() else (0, 1)
    for ax, values in zip(axes, (before, after)):
        image = ax.imshow(values, SCALE, vmin=low, vmax=high, interpolation="nearest")
    letter_panels(axes, ["Before (gaps in grey)", "After"])
    figure.colorbar(image, ax=axes, label=name, extend="both")
