"""The records, and the runs of cells hidden in each before any method sees it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import xarray as xr

from gapfield.core.arrays import Bools
from gapfield.core.bootstrap import Metric

HIDDEN_SHARE = 0.1
DAILY, HOURLY, TOWER = 90, 72, 12 * 48  # the longest hidden run, in steps
DRIVERS = ["Rg", "Tair", "VPD"]


@dataclass(frozen=True)
class Task:
    truth: xr.DataArray
    covariates: xr.Dataset | None
    longest: int
    rivals: tuple[str, ...]
    metric: Metric = "mae"

    def within(self, steps: int, stations: int) -> "Task":
        cut = {"time": slice(steps), "station": slice(stations)}
        others = None if self.covariates is None else self.covariates.isel(cut)
        return replace(self, truth=self.truth.isel(cut), covariates=others)

    def hidden(self, seed: int) -> Bools:
        return hidden_runs(self.truth.notnull().values, self.longest, np.random.default_rng(seed))


def hidden_runs(observed: Bools, longest: int, rng: np.random.Generator) -> Bools:
    """A tenth of the observed cells, one station at a time; lengths are even on a log scale."""
    steps, stations = observed.shape
    hidden, left = np.zeros(observed.shape, bool), HIDDEN_SHARE * observed.sum()
    while left > 0:
        length = int((min(longest, steps // 5) + 1) ** rng.random())
        start, station = rng.integers(steps - length + 1), rng.integers(stations)
        run = np.s_[start : start + length, station]
        left -= (observed[run] & ~hidden[run]).sum()
        hidden[run] = observed[run]
    return hidden


def rain(trentino: xr.Dataset, every: int = 1, years: slice = slice("2000", "2003")) -> Task:
    """The gauges that report on half of those days or more."""
    gauges = trentino["rain"].sel(time=years)
    gauges = gauges[:, gauges.notnull().mean("time").values >= 0.5]
    return Task(gauges[:, ::every], None, DAILY, ("normal_ratio", "idw"), "rmse")


def direction(molene: xr.Dataset, turn: float = 0) -> Task:
    angles = molene["wind_direction"]
    return Task(angles.copy(data=(angles.values + turn) % 360), None, HOURLY, ("linear", "idw"))


def humidity(molene: xr.Dataset) -> Task:
    return Task(molene["humidity"], molene.drop_vars("humidity"), HOURLY, ("regression", "trees"))


def flux(hyytiala: xr.Dataset, name: str, year: str = "2008") -> Task:
    tower = hyytiala.sel(time=year)
    return Task(tower[name], tower[DRIVERS], TOWER, ("trees", "mds"), "rmse")


def flow(french_rivers: xr.Dataset) -> Task:
    weather = french_rivers.drop_vars("flow")
    return Task(french_rivers["flow"], weather, DAILY, ("log_regression", "trees"))


def pm25(beijing_aqi36: xr.Dataset, beijing_pollutants: xr.Dataset) -> Task:
    """The two files label one hour differently."""
    gases = beijing_pollutants.drop_vars(["lon", "lat"])
    gases["time"] = gases["time"] + np.timedelta64(1, "h")
    particles, gases = xr.align(beijing_aqi36["pm25"], gases)
    return Task(particles, gases, HOURLY, ("trees",))


def no2(beijing_pollutants: xr.Dataset) -> Task:
    return Task(beijing_pollutants["no2"], None, HOURLY, ("regression",))


# name -> how it is made, and from which data sets
TASKS: dict[str, tuple[Callable[..., Task], list[str]]] = {
    "rain": (rain, ["trentino"]),
    "sparse_rain": (partial(rain, every=4), ["trentino"]),
    "direction": (direction, ["molene"]),
    "turned_direction": (partial(direction, turn=180), ["molene"]),
    "humidity": (humidity, ["molene"]),
    "latent_heat": (partial(flux, name="LE"), ["hyytiala"]),
    "sensible_heat": (partial(flux, name="H"), ["hyytiala"]),
    "flow": (flow, ["french_rivers"]),
    "pm25": (pm25, ["beijing_aqi36", "beijing_pollutants"]),
    "no2": (no2, ["beijing_pollutants"]),
}
