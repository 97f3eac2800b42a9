"""Every method that users can name. A module loads only when its method is used."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Literal

from gapfield.core.errors import InputError

Kind = Literal["stations", "rasters", "placement"]
Need = Literal["", "coordinates", "a stack"]


@dataclass(frozen=True)
class Method:
    """The function `fill` (or `choose`, for placement) of the module `<kind>/<name>.py`."""

    kind: Kind
    name: str
    summary: str
    needs: Need = ""

    def load(self) -> Callable[..., Any]:
        module = import_module(f"gapfield.methods.{self.kind}.{self.name}")
        return module.choose if self.kind == "placement" else module.fill


METHODS = (
    Method("stations", "auto", "Autoregression corrected by a small network, or simpler if better"),
    Method("stations", "var", "Conditional mean under a vector autoregression; auto's first stage"),
    Method("stations", "linear", "Linear interpolation in time"),
    Method("stations", "spline", "Cubic spline in time"),
    Method("stations", "regression", "Least squares on the best-correlated stations"),
    Method("stations", "dineof", "Iterated truncated SVD, with its rank cross-validated"),
    Method("stations", "iterative_eof", "EOF repair within each calendar day (Shen et al.)"),
    Method("stations", "idw", "Inverse distance weighting", "coordinates"),
    Method("stations", "eofi", "EOF interpolation (Zhou et al. 2020, retracted)", "coordinates"),
    Method("stations", "thin_plate", "Thin plate spline at each time", "coordinates"),
    Method("stations", "surface_spline", "Surface spline at each time", "coordinates"),
    Method("stations", "cressman", "One Cressman pass at each time", "coordinates"),
    Method("stations", "idw_ses", "ST-2SMR's coarse step: IDW and smoothing", "coordinates"),
    Method("stations", "st_kriging", "Kriging with a space-time variogram", "coordinates"),
    Method("stations", "p_bshade", "Unbiased weights on correlated stations"),
    Method("stations", "st_hc", "P-BSHADE in space and in time, blended by correlation"),
    Method("stations", "st2smr", "Two-step reconstruction (Cheng and Lu 2017)", "coordinates"),
    Method("rasters", "auto", "The raster method that validates best on each kind of gap"),
    Method("rasters", "gaussian_patch", "Gaussian model learnt from similar patches nearby"),
    Method("rasters", "gmrf", "Sparse-precision random field, for large gaps"),
    Method("rasters", "modes_gmrf", "Pixel means and modes, plus a field of the rest", "a stack"),
    Method("rasters", "dineof", "Iterated truncated SVD, with its rank cross-validated", "a stack"),
    Method("rasters", "pca", "PCA of the whole raster, with its rows as samples"),
    Method("rasters", "pca_patch", "PCA of small patches, inward from a hole's corners"),
    Method("rasters", "pca_rotated", "PCA of patches turned to follow the texture"),
    Method("rasters", "idw", "Inverse distance weighting of the pixels round each hole"),
    Method("placement", "auto", "Greatest fall in posterior variance; takes every constraint"),
    Method("placement", "qr", "Pivoted QR of the POD modes (Zhou et al. 2022)"),
    Method("placement", "deim", "Discrete empirical interpolation: a sensor for each mode"),
    Method("placement", "mcn", "Minimum condition number"),
    Method("placement", "extrema", "Maxima and minima of the POD modes"),
    Method("placement", "random", "Sites drawn at random"),
)


def methods_for(kind: Kind) -> list[Method]:
    return [method for method in METHODS if method.kind == kind]


def find(kind: Kind, name: str) -> Method:
    """The method of that name, in any letter case and with `-` for `_`."""
    known = {method.name: method for method in methods_for(kind)}
    try:
        return known[name.lower().replace("-", "_")]
    except KeyError:
        raise InputError(f"no method {name!r} for {kind}; choose from {', '.join(known)}") from None
