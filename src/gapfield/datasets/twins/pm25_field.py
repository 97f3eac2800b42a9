"""A seeded, gridded PM2.5 field over China, of any size. It is SYNTHETIC: no product's data.

Emissions E from regions and towns are carried by a changing wind v, spread, and settle out:

    dc/dt + v . grad c = kappa lap c + (E - c) / tau

Each step is solved exactly in Fourier space. A drifting log-normal field with a power-law
spectrum stands for stagnation and rain, so the snapshots have full rank and a slow decay of
singular values. Winters are worse, most of all in the north, and the desert peaks in spring.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import xarray as xr
from scipy.fft import irfft2, next_fast_len, rfft2

from gapfield.core.arrays import Floats
from gapfield.datasets.layout import MICROGRAMS, grid_dataset

_WEST, _EAST, _SOUTH, _NORTH = 73.0, 135.0, 18.0, 54.0
# Longitude, latitude, the two half-widths in degrees, and strength in µg/m³.
_REGIONS = (
    (115.5, 36.5, 3.5, 3.5, 55),  # North China Plain
    (109.5, 35.0, 2.5, 1.2, 30),  # Fen and Wei valleys
    (119.0, 31.5, 2.5, 2.0, 28),  # Yangtze delta
    (113.0, 29.5, 3.5, 2.5, 28),  # middle Yangtze
    (105.0, 30.0, 2.2, 1.8, 42),  # Sichuan basin
    (112.0, 23.8, 4.0, 1.6, 20),  # Pearl River
    (125.0, 44.0, 2.8, 3.0, 32),  # north-eastern plain
    (87.0, 44.2, 2.5, 1.0, 45),  # northern Xinjiang
)
_DESERT = (81.5, 39.0, 5.5, 2.0, 55)  # Taklamakan
_BACKGROUND, _TOWNS = 13, 320
_LIFETIME, _MEMORY = 0.6, 2.5  # days: of the particles, and of the weather
_DIFFUSIVITY = 0.03  # square degrees a day
_WEATHER_SCALE, _WEATHER_SLOPE = 6.0, 3.4  # degrees; power falls as wavenumber ** -slope
_RIPPLE_SCALE = 1.0  # degrees


def pm25_field(rows: int, columns: int, steps: int, seed: int = 0) -> xr.Dataset:
    """`pm25` (time, lat, lon) in single precision, with `steps` snapshots spread over 2017.

    The seed sets the weather. The sources are the same for every seed and size.
    """
    lon, lat, east, north = _axes(rows, columns)
    shape, step, rng = (lat.size, lon.size), 365 / steps, np.random.default_rng(seed)

    people, desert = _emissions(lon, lat), _blob(lon, lat, *_DESERT)
    heating = np.interp(lat, (22, 42), (0.3, 0.5))[:, None]
    loss = 1 / _LIFETIME + _DIFFUSIVITY * (east**2 + north**2)
    kept, plumes = np.exp(-loss * step), rfft2(people)
    winds = _wander(np.full(2, 2.5), step, rng)
    weathers = _weather(east, north, shape, step, rng, _WEATHER_SCALE)

    field = np.empty((steps, rows, columns), np.float32)
    for index, day in enumerate(step * np.arange(steps)):
        winter, spring = np.cos(2 * np.pi * (day - np.array([10, 100])) / 365)
        u, v = next(winds) + np.array([1.0, -winter])  # degrees a day; the monsoon turns
        emitted = rfft2(people * (1 + heating * winter) + desert * (1 + 0.7 * spring))
        carried = kept * np.exp(-1j * step * u * east) * np.exp(-1j * step * v * north)
        rate = _LIFETIME * (loss + 1j * (u * east + v * north))
        plumes = carried * plumes + (1 - carried) * emitted / rate
        smog = _BACKGROUND + np.maximum(irfft2(plumes, shape)[:rows, :columns], 0)
        field[index] = smog * np.exp(0.5 * next(weathers)[:rows, :columns] - 0.125)
    time = pd.Timestamp("2017-01-01 08:00") + pd.to_timedelta(step * np.arange(steps), "D")
    return grid_dataset({"pm25": field}, lat[:rows], lon[:columns], MICROGRAMS, time.round("s"))


def ripples(rows: int, columns: int, steps: int, rng: np.random.Generator) -> Iterator[Floats]:
    """For a field of that size, an endless run of small-scale weather with unit variance."""
    lon, lat, east, north = _axes(rows, columns)
    for weather in _weather(east, north, (lat.size, lon.size), 365 / steps, rng, _RIPPLE_SCALE):
        yield weather[:rows, :columns]


def _axes(rows: int, columns: int) -> tuple[Floats, Floats, Floats, Floats]:
    """Longitudes, latitudes, and the wave numbers along each."""
    # Fourier space wraps round, so the grid runs on past the north and east edges.
    shape = next_fast_len(round(1.12 * rows), True), next_fast_len(round(1.12 * columns), True)
    lat = _SOUTH + (_NORTH - _SOUTH) / rows * (np.arange(shape[0]) + 0.5)
    lon = _WEST + (_EAST - _WEST) / columns * (np.arange(shape[1]) + 0.5)
    north = 2 * np.pi * np.fft.fftfreq(lat.size, lat[1] - lat[0])[:, None]
    east = 2 * np.pi * np.fft.rfftfreq(lon.size, lon[1] - lon[0])
    return lon, lat, east, north


def _blob(lon: Floats, lat: Floats, *blob: float) -> Floats:
    x, y, wide, tall, strength = blob
    across, down = np.square((lon - x) / wide), np.square((lat - y) / tall)
    return strength * np.outer(np.exp(-down / 2), np.exp(-across / 2))


def _emissions(lon: Floats, lat: Floats) -> Floats:
    """The regions, and towns scattered round them."""
    rng, regions = np.random.default_rng(0), np.array(_REGIONS)
    output = regions[:, 2:].prod(axis=1)
    homes = regions[rng.choice(len(regions), _TOWNS, p=output / output.sum())]
    centres = rng.normal(homes[:, :2], homes[:, 2:4])
    towns = np.column_stack([centres, np.full((_TOWNS, 2), 0.2), rng.lognormal(3, 0.6, _TOWNS)])
    return sum((_blob(lon, lat, *blob) for blob in (*regions, *towns)), np.zeros(1))


def _wander(spread: Floats, step: float, rng: np.random.Generator) -> Iterator[Floats]:
    """First-order autoregression with the weather's memory."""
    memory, state = np.exp(-step / _MEMORY), rng.normal(0, spread)
    while True:
        state = memory * state + np.sqrt(1 - memory**2) * rng.normal(0, spread)
        yield state


def _weather(
    east: Floats,
    north: Floats,
    shape: tuple[int, int],
    step: float,
    rng: np.random.Generator,
    scale: float,
) -> Iterator[Floats]:
    """Gaussian fields of unit variance that drift east at 3 degrees a day."""
    amplitude = (1 + scale**2 * (east**2 + north**2)) ** (-_WEATHER_SLOPE / 4)
    amplitude /= np.linalg.norm(irfft2(amplitude, shape))
    for index, noise in enumerate(_wander(np.ones(shape), step, rng)):
        yield irfft2(rfft2(noise) * amplitude * np.exp(-3j * index * step * east), shape)
