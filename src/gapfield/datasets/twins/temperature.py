"""Twins of the air temperature data sets. Every position and value is invented."""

from itertools import pairwise

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.distances import planar_km
from gapfield.datasets.layout import CELSIUS, grid_dataset, station_array
from gapfield.datasets.twins import ingredients as mix

LAPSE_RATE = 0.0065  # °C a metre
# A (lon, lat) line along the islands.
JAPAN = np.array([(130.5, 32), (133, 34.5), (137, 35.5), (140, 36.5), (141, 40), (143, 44)])


def amedas(seed: int, stations: int = 917, every_hour: bool = False) -> xr.Dataset:
    """Like the real record it lacks 09:00, unless `every_hour` is set."""
    rng = mix.generator("amedas", seed)
    time = pd.date_range("2023-11-29", periods=168, freq="h")
    spine = np.concatenate([np.linspace(*leg, 10) for leg in pairwise(JAPAN)])
    places = mix.scatter_on_land(rng, spine, 0.6, stations)
    places.index = pd.Index([str(10000 + number) for number in range(stations)])
    km = planar_km(places["lon"].to_numpy(), places["lat"].to_numpy())
    places["height"] = np.minimum(
        70 * np.exp(1.3 * mix.weather(rng, 1, km, 30, 1)[0]), 3000
    ).round()
    climate = 8 - 1.1 * (places["lat"] - 35) - LAPSE_RATE * places["height"]
    sunshine = np.exp(0.35 * mix.weather(rng, 168, km, 250, 20, wind=20))
    values = (
        climate.to_numpy()
        + 2.8 * rng.lognormal(0, 0.25, stations) * sunshine * mix.daily_cycle(time, 14)
        + 2.5 * mix.weather(rng, 168, km, 900, 60, wind=20)
        + 0.8 * mix.weather(rng, 168, km, 60, 6, wind=15)
        + 0.7 * mix.persistent(rng, 168, stations, 4)
        + 0.15 * rng.standard_t(4, (168, stations))
    ).round(1)
    values[mix.outages(rng, values.shape, 0.001, network=0)] = np.nan
    temperature = station_array(values, time, places, CELSIUS)
    return xr.Dataset({"temperature": temperature if every_hour else temperature[time.hour != 9]})


def vlinder(seed: int) -> xr.Dataset:
    """Raw readings with stuck runs, and a background that knows only the regional weather."""
    rng = mix.generator("vlinder", seed)
    time = pd.date_range("2022-09-01", "2022-09-16", freq="5min")
    places = mix.scatter_on_land(rng, np.array([(3.7, 51.05), (4.6, 51.1)]), 0.2, 28)
    places.index = pd.Index([f"vlinder{number:02d}" for number in range(1, 29)])
    km, steps = planar_km(places["lon"].to_numpy(), places["lat"].to_numpy()), len(time)
    regional = 18 + 4 * mix.daily_cycle(time, 14) + 2.2 * mix.weather(rng, steps, km, 900, 1500, 2)
    heat_island = rng.gamma(2, 0.3, 28) * (1 + mix.daily_cycle(time, 1))
    values = (regional + heat_island + 0.8 * mix.persistent(rng, steps, 28, 40)).round(1)
    stuck = np.repeat(mix.outages(rng, (steps // 72 + 1, 28), 0.16), 72, axis=0)[:steps]
    values = pd.DataFrame(np.where(stuck, np.nan, values)).ffill().bfill().to_numpy()
    background = station_array(regional[::12], time[::12], places, CELSIUS)
    return xr.Dataset(
        {
            "temperature": station_array(values[:-1], time[:-1], places, CELSIUS),
            "background": background.rename(time="hour"),
        }
    )


def era5_uk(seed: int) -> xr.Dataset:
    rng = mix.generator("era5_uk", seed)
    time = pd.date_range("2019-03-01", periods=744, freq="h")
    lat, lon = np.linspace(58, 50, 33), np.linspace(-10, 2, 49)
    x, y = (axis.ravel() for axis in np.meshgrid(lon, lat))
    km, land = planar_km(x, y), mix.on_land(x, y)
    hills = land * 150 * np.exp(0.7 * mix.weather(rng, 1, km, 80, 1))
    kelvin = (
        281.5
        - 0.4 * (y - 54)
        - LAPSE_RATE * hills
        + (0.3 + 2.2 * land) * mix.daily_cycle(time, 14)
        + (1.1 + 0.7 * land) * mix.weather(rng, 744, km, 600, 48, wind=20)
        + 0.35 * mix.weather(rng, 744, km, 90, 8, wind=20)
    )
    return grid_dataset({"temperature": kelvin.reshape(744, 33, 49)}, lat, lon, "K", time)
