"""Twins of the air-quality data sets. Every position and value is invented."""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.random import Generator

from gapfield.core.arrays import Floats
from gapfield.core.distances import planar_km
from gapfield.datasets.caqra_grid import blank_map
from gapfield.datasets.layout import MICROGRAMS, station_array
from gapfield.datasets.register import TIANJIN_SITES
from gapfield.datasets.twins import ingredients as mix

# Rough (lon, lat) centres of population; the eastern ones come twice as often.
EAST = [(116, 39), (114, 35), (118, 36), (119, 32), (113, 30), (113, 24.5), (117, 27), (105, 30)]
ELSEWHERE = [(108, 34), (124, 42), (127, 46), (103, 25), (108, 25), (103, 37), (87, 43), (92, 31)]
CHINA = np.array(2 * EAST + ELSEWHERE, float)
CITIES, UNPLACED_CITIES, NATIONAL_SITES = 451, 19, 1591


def tianjin(seed: int) -> xr.Dataset:
    rng = mix.generator("tianjin", seed)
    time = pd.date_range("2014-05-01", "2015-04-30 23:00", freq="h")
    places = _tianjin_places(seed)
    pm25 = _pollution(rng, time, places, typical=60).round()
    pm25[mix.outages(rng, pm25.shape, 0.2)] = np.nan
    return xr.Dataset({"pm25": station_array(pm25, time, places, MICROGRAMS)})


def beijing_aqi36(seed: int) -> xr.Dataset:
    """January to April only, which keeps a synthetic run short."""
    rng = mix.generator("beijing_aqi36", seed)
    time, places = _beijing(seed)
    pm25 = _pollution(rng, time, places, typical=60).round()
    missing = mix.outages(rng, pm25.shape, 0.14)
    pm25[missing] = np.nan
    # The benchmark's mask is the record's own gaps, borrowed from the next month.
    masked = np.where(np.roll(missing, -30 * 24, axis=0), np.nan, pm25)
    series = {"pm25": pm25, "pm25_masked": masked}
    return xr.Dataset({n: station_array(v, time, places, MICROGRAMS) for n, v in series.items()})


def beijing_pollutants(seed: int) -> xr.Dataset:
    rng = mix.generator("beijing_pollutants", seed)
    time, places = _beijing(seed)
    places = places.iloc[6:]
    gases = {}
    for gas, typical, peak_hour, cycle, units in (
        ("no2", 40, 22, 0.3, MICROGRAMS),
        ("co", 0.9, 8, 0.15, "mg/m³"),
        ("o3", 40, 15, 0.7, MICROGRAMS),
        ("so2", 12, 11, 0.2, MICROGRAMS),
    ):
        values = _pollution(rng, time, places, typical, peak_hour, cycle).round(1)
        values[mix.outages(rng, values.shape, 0.17)] = np.nan
        gases[gas] = station_array(values, time, places, units)
    return xr.Dataset(gases)


def caqra_cities(seed: int) -> xr.Dataset:
    rng = mix.generator("caqra_cities", seed)
    time = pd.date_range("2013-01-01", "2018-12-31")
    places = _cities(seed)
    km, days = planar_km(places["lon"].to_numpy(), places["lat"].to_numpy()), len(time)
    plain = np.exp(-((places["lon"] - 115) ** 2 + (places["lat"] - 35) ** 2).to_numpy() / 120)
    level = np.log(18 + 45 * plain) + 0.25 * mix.weather(rng, 1, km, 200, 1)
    season = mix.winter(time) * (0.35 + 0.12 * mix.weather(rng, 1, km, 800, 1))
    episodes = 0.42 * mix.weather(rng, days, km, 450, 3, wind=150)
    local = 0.12 * mix.persistent(rng, days, CITIES, 1)
    pm25 = np.exp(level + season + episodes + local).round(2)
    pm25[rng.integers(days), rng.integers(CITIES)] = np.nan
    places.loc[places.index[-UNPLACED_CITIES:], ["lon", "lat"]] = np.nan
    return xr.Dataset({"pm25": station_array(pm25, time, places, MICROGRAMS, dim="site")})


def caqra_grid_sample(seed: int) -> xr.Dataset:
    """The cells are those on land within an oval round the cities."""
    rng = mix.generator("caqra_grid_sample", seed)
    time = pd.date_range("2013-01-01", periods=10, name="time")
    grid = blank_map(np.arange(-110.0, 130), np.arange(-150.0, 140))
    lon, lat = grid.lon.values, grid.lat.values
    inside = mix.on_land(lon, lat) & (np.hypot((lon - 107) / 28, (lat - 36) / 16) < 1)
    lasting, *days = (0.6 * mix.fractal(rng, grid.shape, 3.2) for _ in range(len(time) + 1))
    pm25 = np.where(inside, 40 * np.exp(lasting + np.array(days)).round(2), np.nan)
    stack = grid.expand_dims(time=time).copy(data=pm25)
    return xr.Dataset({"pm25": stack.assign_attrs(units=MICROGRAMS)})


def cnemc_sites(seed: int) -> xr.Dataset:
    """Clustered in the twin's cities, and many to a large city."""
    rng = mix.generator("cnemc_sites", seed)
    cities = _cities(seed).iloc[:-UNPLACED_CITIES]
    size = rng.lognormal(0, 0.7, len(cities))
    count = NATIONAL_SITES - len(TIANJIN_SITES)
    sites = cities.iloc[rng.choice(len(cities), count, p=size / size.sum())].copy()
    sites[["lon", "lat"]] += rng.normal(0, 0.06, (count, 2))
    sites.index = pd.Index([f"X{2000 + number}A" for number in range(count)])
    known = _tianjin_places(seed).loc[list(TIANJIN_SITES)].rename(index=TIANJIN_SITES)
    sites = pd.concat([known.assign(province="Tianjin", city="Tianjin"), sites])
    columns = sites.reset_index(names="site")
    return xr.Dataset({name: ("site", np.array(columns[name].tolist())) for name in columns})


def _pollution(
    rng: Generator,
    time: pd.DatetimeIndex,
    places: pd.DataFrame,
    typical: float,
    peak_hour: float = 23,
    cycle: float = 0.15,
) -> Floats:
    """Log-normal: episodes that last for days, passing plumes, a daily cycle, and noise."""
    km, steps = planar_km(places["lon"].to_numpy(), places["lat"].to_numpy()), len(time)
    episodes = mix.weather(rng, steps, km, 400, 36, wind=8)
    plumes = mix.weather(rng, steps, km, 25, 6, wind=5)
    rhythm = cycle * mix.daily_cycle(time, peak_hour) + 0.2 * mix.winter(time)
    local = 0.1 * rng.standard_normal(len(km)) + 0.1 * mix.persistent(rng, steps, len(km), 3)
    noise = 0.04 * rng.standard_t(4, local.shape)
    return typical * np.exp(0.7 * episodes + 0.22 * plumes + rhythm + local + noise)


def _town(rng: Generator, centre: tuple[float, float], urban: int, rural: int) -> pd.DataFrame:
    rings = [(0.05, urban), (0.28, rural)]
    return pd.concat(mix.scatter_on_land(rng, np.array([centre]), *ring) for ring in rings)


def _tianjin_places(seed: int) -> pd.DataFrame:
    """The paper's first nine stations are in town, like the real ones."""
    others = [str(n) for n in range(6001, 6028) if str(n) not in TIANJIN_SITES]
    places = _town(mix.generator("tianjin places", seed), (117.2, 39.13), 9, 18)
    places = places.set_axis([*TIANJIN_SITES, *others[:13]]).sort_index()
    places.loc["6003"] = places.loc["6028"] + 1e-4  # the real two are 10 m apart
    return places


def _beijing(seed: int) -> tuple[pd.DatetimeIndex, pd.DataFrame]:
    places = _town(mix.generator("beijing places", seed), (116.4, 39.95), 16, 20)
    time = pd.date_range("2015-01-01", "2015-04-30 23:00", freq="h")
    return time, places.set_axis([f"{1001 + number:06d}" for number in range(36)])


def _cities(seed: int) -> pd.DataFrame:
    places = mix.scatter_on_land(mix.generator("cities", seed), CHINA, 2.0, CITIES)
    places["province"] = [f"Province {number % 31:02d}" for number in range(CITIES)]
    places["city"] = [f"City {number:03d}" for number in range(CITIES)]
    return places.set_axis(places["province"] + "/" + places["city"])
