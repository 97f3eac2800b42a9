"""The figures of the station benchmark."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from gapfield.harness.results import Results
from gapfield.plots.style import MUTED, PALETTE, WIDTH, colour, label, letter_panels
from gapfield.studies.benchmark.stations.fills import LENGTHS

TASKS = {
    "aqi36": "AQI-36 PM$_{2.5}$",
    "tianjin": "Tianjin PM$_{2.5}$",
    "no2": "Beijing NO$_2$",
    "co": "Beijing CO",
    "o3": "Beijing O$_3$",
    "so2": "Beijing SO$_2$",
    "amedas": "Japan temperature",
}
NAMES = {
    "knn_imputer": "KNNImputer",
    "iterative_imputer": "IterativeImputer",
    "auto_other_months": "auto, taught on\nthe other months",
}
FEWEST_CELLS = 200


def ranking(results: Results) -> Figure:
    mae = results.table("station_scores").pivot(index="method", columns="task", values="mae")
    ratios = (mae / mae.loc["auto"])[list(TASKS)]
    ratios = ratios.loc[np.log(ratios).mean(axis=1).sort_values().index]
    figure, ax = plt.subplots(figsize=(WIDTH, 4.8))
    image = ax.imshow(ratios, cmap="YlGnBu", norm=LogNorm(1, 4, clip=True), aspect="auto")
    for (row, column), ratio in np.ndenumerate(ratios):
        ink = "white" if ratio > 2.1 else "black"
        ax.text(column, row, f"{ratio:.2f}", ha="center", va="center", color=ink)
    ax.set_xticks(range(len(TASKS)), [name.replace(" ", "\n") for name in TASKS.values()])
    ax.set_yticks(range(len(ratios)), [_name(method) for method in ratios.index])
    ax.tick_params(length=0, labeltop=True, labelbottom=False)
    ax.spines[:].set_visible(False)
    bar = figure.colorbar(image, label="MAE over that of auto", extend="max", shrink=0.6)
    bar.set_ticks([1, 1.5, 2, 3, 4], labels=["1", "1.5", "2", "3", "4"])
    bar.minorticks_off()
    return figure


def published_and_coverage(results: Results) -> Figure:
    figure, (errors, cover) = plt.subplots(1, 2, figsize=(WIDTH, 3.4))
    table = results.table("aqi36_published")
    table = table.assign(shown=table["mae"].fillna(table["published"])).sort_values("shown")
    for place, (_, row) in enumerate(table.iterrows()):
        ink = MUTED if row["hardware"] == "GPU" else colour(row["method"].split("_")[0])
        errors.barh(place, row["shown"], color=ink, height=0.7)
        errors.plot([row["mae_low"], row["mae_high"]], [place, place], color="black", lw=0.8)
        end = np.fmax(row["shown"], row["mae_high"])
        errors.text(end + 0.2, place, f"{row['shown']:.2f}", va="center")
    names = [_name(m) + " (GPU)" * (h == "GPU") for m, h in table[["method", "hardware"]].values]
    errors.set_yticks(range(len(table)), names)
    errors.set(xlabel="MAE (µg/m³)", ylim=(len(table) - 0.4, -0.6))
    errors.margins(x=0.14)

    classes = list(LENGTHS)[1:]
    intervals = results.table("station_intervals")
    intervals = intervals[(intervals["method"] == "auto") & (intervals["cells"] >= FEWEST_CELLS)]
    cover.axhspan(85, 95, color=MUTED, alpha=0.25, lw=0)
    cover.axhline(90, color="black", lw=0.6)
    for (task, name), ink, marker in zip(TASKS.items(), PALETTE, "osD^v<>"):
        shares = intervals[intervals["task"] == task].set_index("gap_hours")["coverage"]
        cover.plot(classes, 100 * shares.reindex(classes), marker=marker, color=ink, label=name)
    cover.set(xlabel="Length of the gap (hours)", ylabel="True values inside (%)")
    figure.legend(loc="outside lower right", ncols=4)
    letter_panels([errors, cover], ["AQI-36, standard mask", "auto's 90% intervals"])
    return figure


def _name(method: str) -> str:
    return NAMES.get(method, label(method))
