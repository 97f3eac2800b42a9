"""The shared look: sizes, colour-blind-safe scales, and one colour and name for each method."""

from collections.abc import Iterable
from string import ascii_lowercase
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.rcsetup import cycler

WIDTH = 7.2  # inches: a journal's two columns
SEQUENTIAL = "viridis"
DIVERGING = "RdBu_r"
OBSERVED = "#222222"
MUTED = "#BBBBBB"
PM25 = "PM$_{2.5}$ (µg/m³)"

# From the palettes of Okabe and Ito and of Paul Tol, for series that are not methods.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#332288", "#999933")

_METHODS = {
    "auto": ("auto", "#882255"),
    "var": ("VAR", "#AA4499"),
    "linear": ("Linear in time", "#777777"),
    "spline": ("Cubic spline", "#DDCC77"),
    "regression": ("Regression", "#661100"),
    "dineof": ("DINEOF", "#332288"),
    "idw": ("IDW", "#E69F00"),
    "eofi": ("EOFI", "#0072B2"),
    "thin_plate": ("Thin plate spline", "#CC79A7"),
    "surface_spline": ("Surface spline", "#009E73"),
    "idw_ses": ("IDW + SES", "#997700"),
    "st_kriging": ("ST-kriging", "#56B4E9"),
    "p_bshade": ("P-BSHADE", "#999933"),
    "st_hc": ("ST-HC", "#117733"),
    "st2smr": ("ST-2SMR", "#D55E00"),
    "iterative_eof": ("Iterative EOF", "#004488"),
    "cressman": ("Cressman", "#CC3311"),
    "cressman_anomaly": ("Cressman on departures", "#44AA99"),
    "pca": ("PCA, whole raster", "#56B4E9"),
    "pca_patch": ("PCA patches", "#0072B2"),
    "pca_rotated": ("PCA, rotated patches", "#D55E00"),
    "gaussian_patch": ("Gaussian patch", "#AA4499"),
    "gmrf": ("Random field", "#999933"),
    "modes_gmrf": ("Modes + random field", "#44AA99"),
    "gdal": ("GDAL FillNodata", "#009E73"),
    "biharmonic": ("Biharmonic", "#CC79A7"),
    "qr": ("QR pivoting", "#0072B2"),
    "deim": ("DEIM", "#009E73"),
    "mcn": ("MCN", "#E69F00"),
    "extrema": ("Extrema", "#CC79A7"),
    "random": ("Random", "#777777"),
    "existing": ("Existing network", "#D55E00"),
}

RC: dict[Any, Any] = {
    "figure.figsize": (WIDTH, 4.0),
    "figure.dpi": 110,
    "figure.constrained_layout.use": True,
    "savefig.dpi": 170,
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.linewidth": 0.6,
    "axes.prop_cycle": cycler(color=PALETTE),
    "lines.linewidth": 1.2,
    "lines.markersize": 3.5,
    "legend.frameon": False,
    "legend.fontsize": 7.5,
    "image.cmap": SEQUENTIAL,
    "date.converter": "concise",
}


def use_style() -> None:
    mpl.rcParams.update(RC)


def colour(method: str) -> str:
    """The method's colour; outside rivals that have none are grey."""
    return _METHODS.get(method, ("", "#999999"))[1]


def label(method: str) -> str:
    return _METHODS.get(method, (method, ""))[0]


def letter_panels(axes: Any, titles: Iterable[str]) -> None:
    """Title the panels "(a) ...", "(b) ..." in reading order."""
    panel: Axes
    for panel, letter, title in zip(np.ravel(axes), ascii_lowercase, titles):
        panel.set_title(f"({letter}) {title}")
