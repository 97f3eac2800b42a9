"""The true fields that sensors read: cities or a grid, as snapshots of numbered sites."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.methods.placement.extrema import grid_neighbours, nearest_neighbours
from gapfield.studies.placement.existing import sites_by_cell, sites_by_city

NORTH_WEST = 105, 35  # the longitude and latitude of its south-eastern corner


@dataclass(frozen=True)
class Field:
    snapshots: Floats  # (time, site)
    times: pd.DatetimeIndex
    cells: xr.DataArray  # True at the sites, in the map's own shape, with lon and lat
    neighbours: Ints
    national_sites: Ints  # how many each site holds
    # `units`; `data` and `sites`, which say where these came from; and `origin`, which is
    # cities, era5, synthetic or supplied.
    labels: dict[str, str]

    @property
    def places(self) -> tuple[Floats, Floats]:
        """Each site's longitude and latitude."""
        return self.cells.lon.values[self.cells.values], self.cells.lat.values[self.cells.values]

    def spread(self, values: Floats | Bools) -> xr.DataArray:
        """A value for each site, laid out as the map."""
        laid = np.full(self.cells.shape, np.nan, np.float32)
        laid[self.cells.values] = values
        return self.cells.copy(data=laid)


def in_north_west(lon: Floats, lat: Floats) -> Bools:
    return (lon < NORTH_WEST[0]) & (lat >= NORTH_WEST[1])


def city_field(cities: xr.Dataset, sites: xr.Dataset) -> Field:
    """Up to the end of 2017. The one day with a gap is left out."""
    pm25 = cities.pm25.sel(time=slice("2017")).dropna("time")
    lon, lat = pm25.lon.values, pm25.lat.values
    return Field(
        pm25.values,
        pm25.indexes["time"],
        xr.DataArray(np.ones(lon.size, bool), {"lon": ("site", lon), "lat": ("site", lat)}, "site"),
        nearest_neighbours(lon, lat),
        sites_by_city(sites, cities),
        {"units": "µg/m³", "data": cities.source, "sites": sites.source, "origin": "cities"},
    )


def grid_field(grid: xr.Dataset, sites: xr.Dataset) -> Field:
    """From a grid of one variable, time first. Cells that ever lack a value are masked."""
    (values,) = grid.data_vars.values()
    cells = np.isfinite(values.values).all(axis=0)
    lon, lat = (grid[name].broadcast_like(values[0]).values for name in ("lon", "lat"))
    dims = ("row", "column") if cells.ndim == 2 else ("site",)
    labels = {"units": values.attrs.get("units", "µg/m³"), "data": grid.source}
    return Field(
        values.values.reshape(len(values), -1).compress(cells.ravel(), axis=1),
        grid.indexes["time"],
        xr.DataArray(cells, {"lon": (dims, lon), "lat": (dims, lat)}, dims),
        grid_neighbours(cells) if cells.ndim == 2 else nearest_neighbours(lon[cells], lat[cells]),
        sites_by_cell(sites, lon, lat)[cells],
        labels | {"sites": sites.source, "origin": grid.attrs.get("origin", "supplied")},
    )
