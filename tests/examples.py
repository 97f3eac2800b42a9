"""Small invented inputs for the tests of the Python interface and the command line."""

import numpy as np
import pandas as pd
import xarray as xr
from scipy.ndimage import gaussian_filter
from scipy.signal import lfilter


def stations(steps=96, count=6, gaps=0.1, seed=0):
    """A daily cycle and shared weather at nearby stations, with scattered gaps."""
    rng = np.random.default_rng(seed)
    shared = 8 * np.sin(np.arange(steps) * np.pi / 12) + rng.normal(size=steps).cumsum()
    values = 60 + np.outer(shared, rng.uniform(0.8, 1.2, count)) + rng.normal(size=(steps, count))
    values[rng.random(values.shape) < gaps] = np.nan
    coords = {
        "time": pd.date_range("2021-03-01", periods=steps, freq="h"),
        "station": [f"{1001 + number:06d}" for number in range(count)],
        "lon": ("station", rng.uniform(4, 4.2, count)),
        "lat": ("station", rng.uniform(51, 51.2, count)),
    }
    return xr.DataArray(values.round(2), coords, ("time", "station"), "pm25")


def stack(images=4, shape=(24, 30), seed=0):
    """Smooth images, each with one hole of 4 x 4."""
    rng = np.random.default_rng(seed)
    lasting = gaussian_filter(rng.normal(size=shape), 3)
    values = 20 + 20 * lasting + 5 * gaussian_filter(rng.normal(size=(images, *shape)), (0, 3, 3))
    for number, image in enumerate(values):
        image[8 + number : 12 + number, 7 + 4 * number : 11 + 4 * number] = np.nan
    coords = {
        "time": pd.date_range("2021-03-01", periods=images),
        "lat": np.linspace(52, 50, shape[0]),
        "lon": np.linspace(1, 4, shape[1]),
    }
    return xr.DataArray(values, coords, ("time", "lat", "lon"), "sst")


def cloudy(shape=(6, 150, 170), seed=0):
    """A stack with large clouds and a coast; and the truth beneath the clouds."""
    rng = np.random.default_rng(seed)

    def smooth(*widths):
        field = gaussian_filter(rng.normal(size=shape), widths, mode="wrap")
        return field / field.std()

    truth = (15 + 2 * smooth(2, 20, 20) + 0.5 * smooth(1, 4, 4)).astype("f4")
    truth += 0.02 * rng.normal(size=shape)
    truth[:, :20, -60:] = np.nan
    coords = {
        "time": pd.date_range("2021-03-01", periods=shape[0]),
        "y": np.arange(shape[1]) * 1000.0,
        "x": np.arange(shape[2]) * 1000.0,
    }
    truth = xr.DataArray(truth, coords, name="sst", attrs={"units": "degC"})
    return truth.where(smooth(0, 8, 8) < 0.8), truth


def wandering(shape, keep=0.9, seed=0):
    """Independent autoregressions along the first axis, each of unit variance."""
    shocks = np.random.default_rng(seed).normal(size=(shape[0] + 200, *shape[1:]))
    return lfilter([np.sqrt(1 - keep**2)], [1, -keep], shocks, axis=0)[200:]


def record(values, name="x", freq="h", **attrs):
    values = np.reshape(values, (len(values), -1)).astype(float)
    times = pd.date_range("2021-01-01", periods=len(values), freq=freq)
    coords = {"time": times, "station": [f"s{n}" for n in range(values.shape[1])]}
    return xr.DataArray(values, coords, ("time", "station"), name, attrs)


def runs(shape, length=12, every=100):
    """Gaps of one length, staggered among the stations."""
    steps, stations = np.indices(shape)
    return (steps + 37 * stations + every // 2) % every < length
