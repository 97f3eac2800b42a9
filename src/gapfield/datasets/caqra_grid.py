"""The 15 km grid of the CAQRA reanalysis, for files that list its cells by position alone.

The projection is a fit and not a documented fact: the cells' centres lie within 0.005° of it.
"""

import numpy as np
import xarray as xr
from rasterio.warp import transform

from gapfield.core.arrays import Floats

CELL_KM = 15
_LAMBERT = "+proj=lcc +lat_1=25 +lat_2=40 +lat_0=34 +lon_0=105 +R=6370000 +units=km"
_DEGREES = "+proj=longlat +R=6370000"
_ROUNDING = 0.1  # of a cell; positions are printed to 0.01°


def on_grid(lon: Floats, lat: Floats, values: Floats) -> xr.DataArray | None:
    """A (row, column) map that just holds the cells, or None if they are not CAQRA's."""
    places = np.array(transform(_DEGREES, _LAMBERT, lon, lat))[::-1] / CELL_KM - 0.5
    cells = places.round()
    if not np.abs(places - cells).max() < _ROUNDING:
        return None
    first, last = cells.min(axis=1), cells.max(axis=1)
    laid = blank_map(*(np.arange(start, end + 1) for start, end in zip(first, last)))
    laid.values[tuple((cells - first[:, None]).astype(int))] = values
    return laid


def blank_map(rows: Floats, columns: Floats) -> xr.DataArray:
    """NaN, with `lon` and `lat`. Cells are counted north and east from 105°E, 34°N."""
    x, y = CELL_KM * (np.array(np.meshgrid(columns, rows)) + 0.5)
    lon, lat = np.reshape(transform(_LAMBERT, _DEGREES, x.ravel(), y.ravel()), (2, *x.shape))
    dims = ("row", "column")
    return xr.DataArray(np.full(x.shape, np.nan), {"lon": (dims, lon), "lat": (dims, lat)}, dims)
