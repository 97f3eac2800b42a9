"""The paper's stations and periods, laid on the Urban Air year of May 2014 to April 2015."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.api.records import as_stations
from gapfield.core.arrays import Bools, Floats
from gapfield.core.distances import haversine_km
from gapfield.datasets.register import TIANJIN_SITES
from gapfield.methods.stations import eofi, idw, surface_spline, thin_plate
from gapfield.methods.stations.local_weights import offsets_km

NEIGHBOURS = {1: (2, 3, 4, 5, 6), 8: (2, 4, 5, 6, 9)}
POWER = {1: 1, 8: 2}  # the paper's choice for each target
METHODS = ("idw", "eofi", "thin_plate", "surface_spline")
SCORED = slice("2015-01-02 01:00", "2015-04-30")  # the hours that we share with the paper
WHOLE_YEAR = slice(None)
WEEK = 168
STATION_1_COLUMNS = (6003, 6028)  # two records 10 m apart, where the paper's station 1 stands


def paper_stations(tianjin: xr.Dataset, cnemc_sites: xr.Dataset, station_1: int) -> xr.DataArray:
    """PM2.5 at stations 1 to 14, placed by the national register, as the paper's distances are."""
    sites = cnemc_sites.sel(site=list(TIANJIN_SITES.values()))
    pm25 = tianjin["pm25"].sel(station=[str(station_1), *list(TIANJIN_SITES)[1:]])
    places = {axis: ("station", sites[axis].values) for axis in ("lon", "lat")}
    return pm25.assign_coords({"station": np.arange(1, 15), **places})


@dataclass(frozen=True)
class Case:
    """A target, and all that the methods may know of its neighbours."""

    time: pd.DatetimeIndex
    truth: Floats
    complete: Floats  # (time, neighbour), pre-filled
    km: Floats
    offsets: Floats

    @classmethod
    def of(cls, pm25: xr.DataArray, target: object, near: tuple, pool: tuple = ()) -> Self:
        """`pool` names further stations whose values join in the pre-fill."""
        record = as_stations(pm25.sel(station=[target, *near, *pool]))
        used = np.arange(1, len(near) + 1)
        return cls(
            pd.DatetimeIndex(pm25["time"].values),
            record.values[:, 0],
            eofi.prefill(record.values[:, 1:], record.hours)[:, : len(near)],
            haversine_km(record.lon[0], record.lat[0], record.lon[used], record.lat[used]),
            offsets_km(record, 0, used),
        )

    @property
    def weeks(self) -> Floats:
        return np.arange(len(self.time)) // WEEK

    def within(self, period: slice) -> Bools:
        return (
            pd.Series(True, self.time).loc[period].reindex(self.time, fill_value=False).to_numpy()
        )

    def truth_in(self, period: slice) -> Floats:
        return np.where(self.within(period), self.truth, np.nan)

    def modes(self, power: float) -> eofi.Modes:
        return eofi.decompose(self.complete, idw.weights(self.km, power))

    def baselines(self, power: float, radius_km: float) -> dict[str, Floats]:
        return {
            "idw": self.complete @ idw.weights(self.km, power),
            "thin_plate": self.complete @ thin_plate.weights(self.offsets),
            "surface_spline": self.complete @ surface_spline.weights(self.offsets, radius_km),
        }

    def as_written(
        self, period: slice, power: float, radius_km: float
    ) -> tuple[dict[str, Floats], int]:
        """Each method's estimate, and EOFI's k: chosen, as in the paper, on the scored hours."""
        estimates = self.modes(power).estimates
        best = eofi.best_column(estimates, self.truth_in(period))
        return self.baselines(power, radius_km) | {"eofi": estimates[:, best]}, best + 1


def printed(published: pd.DataFrame, source: str, target: int, setting: str, **more: str) -> float:
    """The paper's number for that table, station and setting, or NaN if it prints none."""
    wanted = {"source": source, "experiment": f"station {target}", "setting": setting} | more
    rows = published[(published[list(wanted)] == pd.Series(wanted)).all(axis=1)]
    return float(rows["value"].iloc[0]) if len(rows) else np.nan
