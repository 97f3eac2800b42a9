"""Twins of the data sets with several variables. Every position and value is invented."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import xarray as xr
from numpy.random import Generator

from gapfield.core.arrays import Floats
from gapfield.core.distances import planar_km
from gapfield.datasets.layout import UNITS, station_array
from gapfield.datasets.twins import ingredients as mix

Field = Callable[[float, float], Floats]  # from a length in km and a memory in steps


def trentino(seed: int) -> xr.Dataset:
    rng = mix.generator("trentino", seed)
    time = pd.date_range("1998", "2007-12-31")
    places, field = _network(rng, time, (11.1, 46.1), 0.25, 59)
    places["height"] = rng.uniform(100, 2000, 59).round()
    storm = field(250, 1.5)
    rain = _rain(0.95 * storm + 0.3 * field(15, 0.5), 0.45, 9) * rng.lognormal(0, 0.2, 59)
    mean = 14 - 0.006 * places["height"].to_numpy() - 9 * mix.winter(time) + 3 * field(400, 4)
    swing = 5 - 1.2 * storm + 0.8 * field(20, 2)
    return _recorded(rng, time, places, 0.05, rain=rain, tmin=mean - swing, tmax=mean + swing)


def molene(seed: int) -> xr.Dataset:
    rng = mix.generator("molene", seed)
    time = pd.date_range("2014-01-01", periods=744, freq="h")
    places, field = _network(rng, time, (-3.5, 48.2), 0.4, 32)
    places["height"] = rng.uniform(5, 280, 32).round()
    wind = 3 * np.exp(4j) + 3 * (field(600, 30) + 1j * field(600, 30))
    wind += 0.6 * (field(20, 2) + 1j * field(20, 2))
    front, local = field(200, 5), field(25, 3)
    warmth = 1.5 * mix.daily_cycle(time, 14) + 0.6 * local
    return _recorded(
        rng,
        time,
        places,
        0.01,
        temperature=8 + 2.5 * field(600, 40) + warmth,
        humidity=np.minimum(88 + 5 * front - 4 * warmth + 2 * field(20, 2), 100).round(),
        wind_direction=(np.angle(wind, deg=True).round(-1) - 10) % 360 + 10,
        wind_speed=np.abs(wind),
        rain=_rain(0.85 * front + 0.5 * field(20, 1), 0.9, 1.5),
    )


def hyytiala(seed: int) -> xr.Dataset:
    rng = mix.generator("hyytiala", seed)
    time = pd.date_range("2008-01-01 00:15", "2010-12-31 23:45", freq="30min")
    cloud, air, soil, *eddies = (
        mix.persistent(rng, len(time), 1, memory) for memory in (20, 200, 500, 1, 1)
    )
    summer = -mix.winter(time + pd.Timedelta(days=24))
    sun = np.maximum(0.35 * summer + 0.45 * mix.daily_cycle(time, 12), 0)
    light = 1000 * sun / (1 + np.exp(cloud))
    temperature = 4 - 11 * mix.winter(time) + 4 * air + light / 120
    deficit = np.exp(temperature / 16) * (0.4 + light / 150) * np.exp(-0.3 * cloud)
    share = 0.35 * np.exp(0.2 * soil) / (1 + np.exp(1.5 - temperature / 6))
    noise = (6 + 0.06 * light) * eddies
    places = pd.DataFrame({"lon": 24.3, "lat": 61.8}, ["tower"])
    fluxes = {"LE": share * light + deficit + noise[0], "H": (0.7 - share) * light - 20 + noise[1]}
    drivers = _recorded(rng, time, places, 0, Rg=light, Tair=temperature, VPD=deficit)
    return _recorded(rng, time, places, 0.1, **fluxes).assign(drivers)


def french_rivers(seed: int) -> xr.Dataset:
    """Each catchment is a quick store and a slow one, which summer rain hardly reaches."""
    rng = mix.generator("french_rivers", seed)
    time = pd.date_range("1999", "2018-12-31")
    places, field = _network(rng, time, (4.0, 47.0), 1.8, 10)
    rain = _rain(field(500, 1.5), 0, 5)
    temperature = 10 - 8 * mix.winter(time) + 3 * field(800, 5)
    runoff = rain * (0.45 + 0.3 * mix.winter(time)) * np.exp(0.3 * field(100, 3))
    keep = np.exp(-1 / (np.array([[2], [40]]) * rng.lognormal(0, 0.5, 10)))
    stores, flow = np.ones((2, 10)), np.empty_like(rain)
    for day, inflow in enumerate(runoff):
        stores = keep * stores + (1 - keep) * inflow
        flow[day] = stores.mean(axis=0)
    evaporation = np.maximum(temperature + 5, 0) * (0.12 - 0.07 * mix.winter(time))
    weather = _recorded(
        rng, time, places, 0, rain=rain, temperature=temperature, evaporation=evaporation
    )
    return _recorded(rng, time, places, 0.013, 3, flow=flow).assign(weather)


def _network(
    rng: Generator, time: pd.Index, centre: tuple[float, float], spread: float, count: int
) -> tuple[pd.DataFrame, Field]:
    places = mix.scatter_on_land(rng, np.array([centre]), spread, count)
    places.index = pd.Index([f"S{number:02d}" for number in range(count)])
    km = planar_km(places["lon"].to_numpy(), places["lat"].to_numpy())
    return places, lambda length, memory: mix.weather(rng, len(time), km, length, memory)


def _rain(storm: Floats, threshold: float, size: float) -> Floats:
    return size * np.maximum(storm - threshold, 0) ** 1.6


def _recorded(
    rng: Generator,
    time: pd.Index,
    places: pd.DataFrame,
    lost: float,
    decimals: int = 1,
    **fields: Floats,
) -> xr.Dataset:
    """Rounded, and with outages in which all these variables fail together."""
    down = mix.outages(rng, (len(time), len(places)), lost, network=0) if lost else False
    return xr.Dataset(
        {
            name: station_array(
                np.where(down, np.nan, f.round(decimals)), time, places, UNITS[name]
            )
            for name, f in fields.items()
        }
    )
