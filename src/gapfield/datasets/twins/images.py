"""Twins of the satellite images and the photograph. Every value is invented."""

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.datasets.layout import CELSIUS, grid_dataset
from gapfield.datasets.twins import ingredients as mix


def modis_sst(seed: int) -> xr.Dataset:
    """An equatorial cold tongue with a wavy edge, under small clouds."""
    rng = mix.generator("modis_sst", seed)
    lat, lon, shape = np.linspace(5, -5, 241), np.linspace(-120, -110, 241), (241, 241)
    tongue = np.exp(-(((lat[:, None] + 0.7 * mix.fractal(rng, shape, 4.5)) / 2.2) ** 2))
    sst = 24.5 + 0.15 * lat[:, None] - 3.5 * tongue + 0.35 * mix.fractal(rng, shape, 2.6, 1.5)
    sst[mix.clouds(rng, shape, 0.023, slope=2)] = np.nan
    return grid_dataset({"sst": sst}, lat, lon, CELSIUS)


def campus_photo(seed: int) -> xr.Dataset:
    """Patches of smooth sky, ripples, rough grass and stripes at any angle, with 20 holes."""
    rng = mix.generator("campus_photo", seed)
    side, hole, cell = 400, 11, 80
    y, x = np.mgrid[:side, :side]
    seeds = rng.uniform(0, side, (16, 2))
    region = np.hypot(y[..., None] - seeds[:, 0], x[..., None] - seeds[:, 1]).argmin(axis=-1)
    plain = [
        8 * mix.fractal(rng, y.shape, 4),
        25 * mix.fractal(rng, y.shape, 2.5, stretch=6),
        25 * mix.fractal(rng, y.shape, 1.8),
    ]
    truth = 3 * rng.standard_normal(y.shape)
    for number in range(len(seeds)):
        angle, period = rng.uniform(0, np.pi), rng.uniform(6, 20)
        stripes = 40 * np.sin(2 * np.pi * (x * np.sin(angle) + y * np.cos(angle)) / period)
        truth += (region == number) * (rng.uniform(70, 190) + [*plain, stripes][number % 4])
    truth = truth.clip(0, 255).round()
    observed = truth.copy()
    for place in rng.choice((side // cell) ** 2, 20, replace=False):
        top, left = cell * np.array(divmod(place, side // cell)) + rng.integers(10, 59, 2)
        observed[top : top + hole, left : left + hole] = np.nan
    return xr.Dataset({"truth": (("y", "x"), truth), "observed": (("y", "x"), observed)})


def heaton_lst(seed: int) -> xr.Dataset:
    """Rough land temperature under large clouds, at half the real resolution."""
    rng = mix.generator("heaton_lst", seed)
    lat, lon, shape = np.linspace(37.07, 34.3, 150), np.linspace(-95.9, -91.3, 250), (150, 250)
    truth = 45 - 1.8 * (lon - lon.mean()) + 2.8 * mix.fractal(rng, shape, 2.7, stretch=1.3)
    truth[mix.clouds(rng, shape, 0.01)] = np.nan
    observed = np.where(mix.clouds(rng, shape, 0.29), np.nan, truth)
    return grid_dataset({"observed": observed, "truth": truth}, lat, lon, CELSIUS)


def alboran_sst(seed: int) -> xr.Dataset:
    """Slowly changing eddies in a warming sea, at half the real resolution."""
    rng = mix.generator("alboran_sst", seed)
    lat, lon, shape = np.linspace(34, 38, 100), np.linspace(-6, 0, 150), (100, 150)
    time = pd.date_range("2017-05-14", periods=11).delete(8)
    sea = ~mix.on_land(*np.meshgrid(lon, lat))
    lasting, eddies = 0.5 * mix.fractal(rng, shape, 3.4), mix.fractal(rng, shape, 3.2)
    images = []
    for day, cover in enumerate(rng.permutation(np.linspace(0.1, 0.85, len(time)))):
        eddies = 0.85 * eddies + 0.53 * mix.fractal(rng, shape, 3.2)
        sst = 18 + 0.12 * day + lasting + 0.4 * eddies + rng.normal(0, 0.06, shape)
        images.append(np.where(sea & ~mix.clouds(rng, shape, cover), sst, np.nan))
    stack = grid_dataset({"sst": np.array(images)}, lat, lon, CELSIUS, time)
    return stack.assign_coords(mask=(("lat", "lon"), sea))
