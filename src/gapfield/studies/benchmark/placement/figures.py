"""The figures of the placement benchmark."""

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from gapfield.harness.results import Results
from gapfield.plots.plans import draw_network
from gapfield.plots.style import MUTED, PALETTE, WIDTH, colour, letter_panels

LINES = {
    ("qr", "gappy_pod"): ("QR and gappy POD, best K", colour("qr"), "s-"),
    ("pysensors_qr", "pysensors"): ("python-sensors QR", PALETTE[2], "^-"),
    ("pysensors_tpgr", "pysensors"): ("python-sensors TPGR", PALETTE[3], "v-"),
    ("qr", "auto"): ("QR's sites, rebuilt by auto", colour("qr"), "s--"),
    ("auto", "auto"): ("auto", colour("auto"), "o-"),
}


def error_curves(results: Results) -> Figure:
    figure, axes = plt.subplots(1, 2, figsize=(WIDTH, 3.4))
    panels = (
        ("placement_cities", "epsilon", "Relative error ε"),
        ("placement_grid", "rmse", "RMSE (K)"),
    )
    for ax, (name, score, axis) in zip(axes, panels):
        table = results.table(name)
        for (sites, reconstruction), (label, ink, style) in LINES.items():
            rows = table[(table["sites"] == sites) & (table["reconstruction"] == reconstruction)]
            ax.plot(rows["sensors"], rows[score], style, color=ink, label=label)
        counts = table["sensors"].unique()
        ax.set(xscale="log", xlabel="Sensors", ylabel=axis)
        ax.set_xticks(counts, [str(count) for count in counts])
        ax.minorticks_off()
    letter_panels(axes, ["PM$_{2.5}$ in Chinese cities", "Temperature over the British Isles"])
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def example_plan(results: Results) -> Figure:
    example = results.arrays("placement_example")
    figure, (chart, check) = plt.subplots(1, 2, figsize=(WIDTH, 3.1), width_ratios=(1.75, 1))
    points = example[["lon", "lat"]].to_dataframe()[["lon", "lat"]].to_numpy()
    sensors = example["sensors"].values
    draw_network(chart, points, example["uncertainty"].values, sensors, "Expected RMSE (µg/m³)")
    check.axline((0, 0), slope=1, color=MUTED, zorder=0)
    check.scatter(example["expected"], example["found"], s=5, color=colour("auto"), linewidths=0)
    top = 1.05 * float(max(example["expected"].max(), example["found"].max()))
    check.set(xlim=(0, top), ylim=(0, top), aspect=1)
    check.set(xlabel="Expected RMSE (µg/m³)", ylabel="Held-out RMSE (µg/m³)")
    letter_panels([chart, check], [f"A plan of {len(sensors)} sensors", "Each city's error"])
    return figure
