"""Fields that green and brown with the seasons, and the twin of the Landsat scenes."""

import numpy as np
import pandas as pd
import xarray as xr
from numpy.random import Generator
from scipy import ndimage
from scipy.special import expit

from gapfield.core.arrays import Floats
from gapfield.datasets.twins import ingredients as mix

FIELD = 60  # cells in a field, on average


def greenness(rng: Generator, time: pd.DatetimeIndex, shape: tuple[int, int]) -> Floats:
    """(time, y, x), like a vegetation index. Each field has its season, which moves by the year."""
    count = 1 + shape[0] * shape[1] // FIELD
    unsown = np.ones(shape, bool)
    unsown.flat[rng.choice(unsown.size, count, replace=False)] = False
    nearest = ndimage.distance_transform_edt(unsown, return_distances=False, return_indices=True)
    field = np.unique(np.ravel_multi_index(nearest, shape), return_inverse=True)[1].reshape(shape)

    day, year = np.asarray(time.day_of_year)[:, None], np.asarray(time.year - time.year[0])
    years = year[-1] + 1
    shift = (rng.normal(0, 6, (years, 1)) + rng.normal(0, 4, (years, count)))[year]
    spring = rng.uniform(90, 170, count) + shift
    autumn = spring + rng.uniform(80, 160, count)
    vigour = rng.uniform(0.15, 0.6, count) * rng.normal(1, 0.07, (years, count))[year]
    by_field = vigour * (expit((day - spring) / 10) - expit((day - autumn) / 14))
    mixed = ndimage.gaussian_filter(by_field[:, field], 0.5, axes=(1, 2))
    soil, density = mix.fractal(rng, shape, 2), mix.fractal(rng, shape, 1.5)
    weather = np.array([mix.fractal(rng, shape, 3) for _ in time])
    index = 0.2 + 0.04 * soil + mixed * (1 + 0.12 * density) + 0.02 * weather
    return index + rng.normal(0, 0.01, index.shape)


def landsat(seed: int) -> xr.Dataset:
    """Three years of a band that darkens as fields green; scenes are lost, clouded or striped."""
    rng = mix.generator("landsat", seed)
    shape = (31, 31)
    days = np.cumsum(rng.choice([8, 16, 24], 120, p=[0.88, 0.1, 0.02]))
    time = pd.Timestamp("2000-01-01") + pd.to_timedelta(days, "D")
    scenes = (1300 - 1200 * greenness(rng, time, shape)).round()
    slant = np.add.outer(np.arange(shape[0]), np.arange(shape[1]) // 6)
    for scene, sky in zip(scenes, rng.choice(4, len(time), p=[0.5, 0.2, 0.15, 0.15])):
        if sky == 0:
            scene[:] = np.nan
        elif sky == 1:
            scene[mix.clouds(rng, shape, rng.uniform(0.1, 0.9), slope=4)] = np.nan
        elif sky == 2:
            scene[(slant + rng.integers(32)) % 32 < 8] = np.nan
    return xr.Dataset({"reflectance": (("time", "y", "x"), scenes)}, {"time": time})
