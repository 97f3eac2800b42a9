"""The report's two figures."""

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle
from matplotlib.patheffects import withStroke
from PIL import Image

from gapfield.harness.results import Results
from gapfield.plots.maps import draw_map
from gapfield.plots.style import DIVERGING, SEQUENTIAL, WIDTH, label, letter_panels
from gapfield.studies.pca_raster.holes import MARGIN, SIDE, Holes

MARK = "#F0E442"
CLOSE_UPS = 10


def temperature_maps(results: Results) -> Figure:
    maps = results.arrays("sst_maps")
    sst, as_run, restored = maps["sst"], maps["as_run"], maps["leading_mode_restored"]
    figure, axes = plt.subplots(2, 3, figsize=(WIDTH, 4.2), sharex=True, sharey=True)
    low, high = sst.quantile([0.002, 0.998]).values
    fields = [sst, as_run, sst.fillna(as_run), None, restored, sst.fillna(restored)]
    for ax, field in zip(axes.flat, fields):
        if field is not None:
            temperature = _map(ax, field, SEQUENTIAL, low, high)
    lost = sst - as_run
    limit = float(abs(lost).quantile(0.99))
    difference = _map(axes[1, 0], lost, DIVERGING, -limit, limit)
    figure.colorbar(temperature, ax=axes[0], label="Temperature (°C)", extend="both")
    figure.colorbar(difference, ax=axes[1], label="Difference in (d) (°C)", extend="both")
    titles = ["Observed; gaps white", "Author's reconstruction", "Gaps filled from (b)"]
    titles += ["Lost: (a) less (b)", "With the leading mode", "Gaps filled from (e)"]
    letter_panels(axes, titles)
    return figure


def repaired_picture(results: Results) -> Figure:
    example = results.arrays("example")
    holes = Holes.found(example["truth"].values, example["observed"].values)
    figure = plt.figure(figsize=(WIDTH, 5.1))
    parts = figure.add_gridspec(2, height_ratios=[1.8, 3.3])
    above, below = figure.add_subfigure(parts[0]), figure.add_subfigure(parts[1])
    axes = above.subplots(1, 3)
    grey = {"cmap": plt.get_cmap("gray").with_extremes(bad=MARK), "vmin": 0, "vmax": 255}
    # Saved figures hold 256 colours; a short palette here leaves enough of them for the greys.
    axes[0].imshow(Image.fromarray(example["colour"].values).quantize(48), interpolation="nearest")
    axes[1].imshow(example["observed"], **grey)
    axes[2].imshow(example["pca_patch"], **grey)
    letter_panels(axes, ["Colour", "Grey, with 20 holes", "Repaired by PCA patches"])
    textures = holes.textures()
    shown = np.sort(textures["spread"].nlargest(CLOSE_UPS).index)
    for number, (y, x) in enumerate(holes.corners + SIDE // 2):
        axes[2].add_patch(Circle((x, y), 13, fill=False, color=MARK, lw=0.6))
        if number in shown:
            side = 1 if x < 60 else -1
            tag = axes[2].text(x + 28 * side, y, number + 1, color=MARK, size=6.5)
            tag.set(
                ha="center", va="center", path_effects=[withStroke(linewidth=1.5, foreground="k")]
            )

    rows = {"truth": "Truth", "pca_patch": "PCA patches", "pca_rotated": "Rotated"}
    rows |= {"idw": label("idw")}
    grid = below.subplots(len(rows), len(shown))
    below.suptitle("(d) The numbered holes, each with its margin", x=0.006, ha="left", size=8.5)
    for line, (name, words) in zip(grid, rows.items()):
        line[0].set_ylabel(words, size=7)
        for ax, window in zip(line, holes.cut(example[name].values, MARGIN)[shown]):
            ax.imshow(window, **grey)
    for ax, number in zip(grid[0], shown):
        ax.set_title(f"{number + 1}: {textures['texture'][number]}", size=7, loc="center", pad=2)
        ax.add_patch(
            Rectangle((MARGIN - 0.5, MARGIN - 0.5), SIDE, SIDE, fill=False, color=MARK, lw=0.6)
        )
    for ax in (*axes, *grid.flat):
        ax.set(xticks=[], yticks=[], frame_on=False)
    return figure


def _map(ax: Axes, field: xr.DataArray, scale: str, low: float, high: float) -> QuadMesh:
    # Steps of colour show the isotherms and keep the file small.
    colours = plt.get_cmap(scale, 21).with_extremes(bad="white")
    mesh = ax.pcolormesh(field["lon"], field["lat"], field, cmap=colours, vmin=low, vmax=high)
    draw_map(ax, field["lon"], field["lat"], margin=0)
    ax.locator_params(nbins=3, steps=[1, 2, 4, 5, 10])
    return mesh
