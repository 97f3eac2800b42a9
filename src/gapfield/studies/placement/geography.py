"""Where each layout puts its sensors, and where its annual mean goes wrong."""

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.arrays import Floats
from gapfield.core.distances import cartesian_km


def annual_means(maps: xr.Dataset) -> xr.Dataset:
    """Each snapshot is held out once, so the folds' means add up to the year's."""
    return (maps[["truth", "rebuilt"]] * maps.days).sum("fold", skipna=False) / maps.days.sum()


def describe_layouts(maps: xr.Dataset) -> pd.DataFrame:
    """A row for each layout. Sensors are pooled over the folds; biases are shares of the truth.

    The north lies above 35°N, the north-west is its part short of 105°E, and the east lies beyond
    110°E and below 42°N. Ratios compare the sensors with all sites.
    """
    year = annual_means(maps)
    known = np.isfinite(year.truth.values + maps.lon.values)
    lon, lat, truth = maps.lon.values[known], maps.lat.values[known], year.truth.values[known]
    north, east, points = lat >= 35, (lon >= 110) & (lat < 42), cartesian_km(lon, lat)
    north_west = north & (lon < 105)
    rows = []
    for layout in maps.layout.values:
        chosen = maps.sensor.sel(layout=layout).values[:, known]
        times, excess = chosen.sum(axis=0), year.rebuilt.sel(layout=layout).values[known] - truth
        with np.errstate(invalid="ignore"):  # a user's grid may miss a region
            row = {
                "layout": layout,
                "north_ratio": np.average(north, weights=times) / north.mean(),
                "north_west_ratio": np.average(north_west, weights=times) / north_west.mean(),
                "pollution_ratio": np.average(truth, weights=times) / truth.mean(),
                "spread_ratio": np.mean([_radius(points[s]) for s in chosen]) / _radius(points),
                "east_bias": excess[east].sum() / truth[east].sum(),
                "north_west_bias": excess[north_west].sum() / truth[north_west].sum(),
                "north_west_worst_excess": (excess / truth)[north_west].max(initial=0),
            }
        rows.append(row)
    return pd.DataFrame(rows)


def _radius(points: Floats) -> float:
    """The root mean square distance from the centre."""
    return np.sqrt(points.var(axis=0).sum())
