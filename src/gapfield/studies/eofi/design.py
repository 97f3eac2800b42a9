"""The paper's stations, periods, methods and metrics."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core import metrics
from gapfield.core.arrays import Floats, Ints
from gapfield.core.distances import pairwise_km, planar_km
from gapfield.methods.stations import eofi, idw, surface_spline, thin_plate
from gapfield.studies.eofi import forensic

NEIGHBOURS = {1: (2, 3, 4, 5, 6), 8: (2, 4, 5, 6, 9)}
COMMON_NEIGHBOURS = (2, 4, 5, 6)
USED = (1, 2, 3, 4, 5, 6, 8, 9)
COASTAL = (10, 11, 13)  # the paper names the first as its example of a station to leave out
POWERS = (1, 2)
POWER = {1: 1, 8: 2}  # the paper's choice for each target

YEAR = pd.date_range("2015-01-02 01:00", "2015-12-31 23:00", freq="h")
SCORED = slice("2015-01-02 01:00", "2015-06-30 22:00")  # our copy ends with April
WHOLE = slice(None)

METHODS = ("idw", "eofi", "thin_plate", "surface_spline")  # the splines are forensic
AS_PRINTED = {"thin_plate": "thin_plate_in_km", "surface_spline": "surface_spline_as_printed"}
PRINTED_NAMES = dict(zip(METHODS, ("IDW", "EOFI", "TPS", "SS")))
FORENSIC = {
    "thin_plate": "thin plate in degrees (forensic)",
    "surface_spline": "surface spline with q = d/R² (forensic)",
}
SCATTERED = ", scattered validation"  # of DINEOF's rank, as section 4.3 describes it
METRICS = {
    "mae": metrics.mae,
    "rmse": metrics.rmse,
    "corr": metrics.correlation,
    "bias": lambda truth, estimate: 100 * metrics.mre(truth, estimate),  # as printed: unsigned
    "nse": metrics.nash_sutcliffe,
    "ia": metrics.index_of_agreement,
}


@dataclass(frozen=True)
class Case:
    """A target, and all that the methods may know of its neighbours."""

    time: pd.DatetimeIndex
    truth: Floats
    complete: Floats  # (time, neighbour), pre-filled
    places: Floats  # lon and lat, the target first

    @classmethod
    def of(cls, pm25: xr.DataArray, target: object, near: tuple, pool: tuple = ()) -> Self:
        """`pool` names further stations whose values join in the pre-fill."""
        columns = [pm25.indexes["station"].get_loc(name) for name in (target, *near, *pool)]
        time, values = pm25.indexes["time"], pm25.values[:, columns].astype(float)
        complete = eofi.prefill(values[:, 1:], _hours(time))[:, : len(near)]
        places = np.column_stack([pm25[axis].values[columns] for axis in ("lon", "lat")])
        return cls(time, values[:, 0], complete, places[: len(near) + 1])

    @property
    def km(self) -> Floats:
        return pairwise_km(*self.places.T)[0, 1:]

    @property
    def hours(self) -> Floats:
        return _hours(self.time)

    @property
    def weeks(self) -> Ints:
        return self.hours.astype(int) // 168

    def truth_in(self, period: slice) -> Floats:
        rows = self.time.slice_indexer(period.start, period.stop)
        truth = np.full(self.truth.size, np.nan)
        truth[rows] = self.truth[rows]
        return truth

    def modes(self, power: float) -> eofi.Modes:
        return eofi.decompose(self.complete, idw.weights(self.km, power))

    def baselines(self, power: float, radius_km: float) -> dict[str, Floats]:
        planar = planar_km(*self.places.T)
        offsets = planar[1:] - planar[0]
        splines = {
            "thin_plate": forensic.thin_plate_weights(self.places),
            "surface_spline": forensic.surface_spline_weights(self.places, radius_km),
            "thin_plate_in_km": thin_plate.weights(offsets),
            "surface_spline_as_printed": surface_spline.weights(offsets, radius_km),
        }
        # IDW is taken as EOFI with every mode, so that their ties are exact.
        estimates = {"idw": self.modes(power).estimates[:, -1]}
        return estimates | {name: self.complete @ weights for name, weights in splines.items()}

    def as_written(
        self, period: slice, power: float, radius_km: float
    ) -> tuple[dict[str, Floats], int]:
        """Each method's estimate, and EOFI's k: chosen, as in the paper, on the scored hours."""
        estimates = self.modes(power).estimates
        best = eofi.best_column(estimates, self.truth_in(period))
        return self.baselines(power, radius_km) | {"eofi": estimates[:, best]}, best + 1


def _hours(time: pd.DatetimeIndex) -> Floats:
    return (time.values - time.values[0]) / np.timedelta64(1, "h")


def variants(pm25: xr.DataArray, target: int) -> dict[str, Case]:
    """The target with each set of neighbours in section 4.1, and under our other readings."""
    near = NEIGHBOURS[target]
    sixth = tuple(set(USED) - set(NEIGHBOURS) - set(near))
    alive = pm25["station"].values[np.isfinite(pm25.values).any(axis=0)]
    return {
        "five neighbours": Case.of(pm25, target, near),
        "four neighbours": Case.of(pm25, target, COMMON_NEIGHBOURS),
        "with coastal station": Case.of(pm25, target, (*near, COASTAL[0])),
        "pre-fill from six": Case.of(pm25, target, near, pool=sixth),
    } | {f"with station {j}": Case.of(pm25, target, (*near, j)) for j in COASTAL[1:] if j in alive}


def six_metrics(truth: Floats, estimate: Floats) -> dict[str, float]:
    return {name: metric(truth, estimate) for name, metric in METRICS.items()}


def first_mode(modes: eofi.Modes) -> dict[str, float]:
    return {"first_share": modes.cumulative_share[0], "first_loading": abs(modes.loadings[0])}


def winners(errors: pd.DataFrame) -> pd.Series:
    """The best of the four columns in each row. A tie counts for EOFI, as in the paper's totals."""
    return errors[["eofi", "idw", "surface_spline", "thin_plate"]].idxmin(axis=1)
