"""Labelled arrays to the plain records that methods take."""

import numpy as np
import xarray as xr

from gapfield.core.arrays import Floats
from gapfield.methods.contract import Grid, Stations


def hours_of(time: xr.DataArray) -> Floats:
    """Hours since 1970 for dates; plain numbers count as hours."""
    if time.dtype.kind == "M":
        return (time.values - np.datetime64("1970-01-01")) / np.timedelta64(1, "h")
    return time.values.astype(float)


def as_stations(data: xr.DataArray) -> Stations:
    """A (time, station) array, with whichever of lon, lat and height it has."""
    places = {c: data[c].values for c in ("lon", "lat", "height") if c in data.coords}
    return Stations.of(data.values, hours_of(data[data.dims[0]]), **places)


def as_grid(data: xr.DataArray) -> Grid:
    """A raster or stack. Its coordinate `mask`, if any, is true where cells may be filled."""
    mask = data["mask"].values.astype(bool) if "mask" in data.coords else None
    dated = data.ndim == 3 and data[data.dims[0]].dtype.kind == "M"
    return Grid.of(data.values, mask, hours_of(data[data.dims[0]]) if dated else None)
