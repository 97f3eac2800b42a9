"""What the figures call each method and field, so that nothing of ours passes for the paper's."""

from collections.abc import Mapping
from typing import Any

from matplotlib.figure import Figure

from gapfield.plots.style import colour, label

_NAMES = {
    "extrema": "Our Extrema",
    "qr": "QR",
    "qr_whole": "QR, as many as the whole",
    "existing": "Our subsample",
    "existing_whole": "Whole network",
    "training_mean": "Training mean",
}
_COLOURS = {"existing_whole": "#661100", "qr_whole": "#56B4E9", "training_mean": "#222222"}


def name(method: str, design: Mapping[Any, Any]) -> str:
    if method == "mcn" and design["mcn"] != "literal":
        return "MCN's random stand-in"
    return _NAMES.get(method, label(method))


def ink(method: str) -> str:
    return _COLOURS.get(method, colour(method))


def warn_if_invented(figure: Figure, design: Mapping[Any, Any], product: str) -> None:
    if design["origin"] == "synthetic":
        warning = f"Synthetic stand-in for {product}: it says nothing about China"
        figure.suptitle(warning, color="#B2182B", fontweight="bold", fontsize=10)
