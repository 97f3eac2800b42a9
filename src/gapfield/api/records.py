"""Labelled arrays to the plain records that methods take."""

from dataclasses import replace

import numpy as np
import xarray as xr

from gapfield.core.arrays import Floats
from gapfield.core.axes import axis_kind
from gapfield.core.calendars import are_dates, since_1970
from gapfield.core.distances import cartesian_km
from gapfield.io.projections import crs_of, to_degrees
from gapfield.methods.contract import Grid, Seam, Stations


def hours_of(time: xr.DataArray) -> Floats:
    """Hours since 1970 for dates; plain numbers count as hours."""
    if are_dates(time.values):
        return since_1970(time.values) / np.timedelta64(1, "h")
    return time.values.astype(float)


def as_stations(data: xr.DataArray) -> Stations:
    """A (time, station) array, with whichever of lon, lat and height it has."""
    places = {c: data[c].values for c in ("lon", "lat", "height") if c in data.coords}
    return Stations.of(data.values, hours_of(data[data.dims[0]]), **places)


def as_grid(data: xr.DataArray) -> Grid:
    """A raster or stack. Its coordinate `mask`, if any, is true where cells may be filled."""
    mask = data["mask"].values.astype(bool) if "mask" in data.coords else None
    grid = Grid.of(data.values, mask, hours_of_layers(data))
    return replace(grid, seam=seam_of(data))


def hours_of_layers(data: xr.DataArray) -> Floats:
    """Layers without dates count as days."""
    if data.ndim == 3 and are_dates(data[data.dims[0]].values):
        return hours_of(data[data.dims[0]])
    return np.arange(len(data) if data.ndim == 3 else 1) * 24.0


def layer_kind(data: xr.DataArray) -> str | None:
    """`band` or `level` for a stack whose layers are not dates."""
    kind = axis_kind(data.dims[0], data[data.dims[0]].attrs) if data.ndim == 3 else None
    return kind if kind in ("band", "level") else None


def seam_of(data: xr.DataArray) -> Seam | None:
    """The seam of a grid whose last column, or row, lies next to its first on the Earth."""
    image = data.dims[-2:]
    places = {
        axis_kind(name, coord.attrs): coord.variable
        for name, coord in data.coords.items()
        if coord.dtype.kind in "fiu" and coord.dims and set(coord.dims) <= set(image)
    }
    if "lon" not in places:
        return _projected_seam(data)
    lon = places["lon"]
    lat = places["lat"] if lon.ndim == 2 and "lat" in places else xr.zeros_like(lon)
    for axis in (-1, -2):
        if image[axis] in lon.dims and (size := data.shape[axis]) >= 8:
            # One line along the axis: that nearest the equator, since others may circle a pole.
            lines = [v.set_dims(lon.sizes).transpose(..., image[axis]) for v in (lon, lat)]
            east, north = (np.reshape(line.values, (-1, size)) for line in lines)
            row = np.nan_to_num(np.abs(north).mean(axis=1), nan=np.inf).argmin()
            if period := _period(cartesian_km(east[row].astype(float), north[row].astype(float))):
                return Seam(axis, period)
    return None


def _projected_seam(data: xr.DataArray) -> Seam | None:
    """Of a map whose x spans the equator, in degrees or in metres."""
    x = data[data.dims[-1]]
    span = float(np.ptp(x.values)) if x.dtype.kind == "f" and x.size >= 8 else 0
    if not (300 < span < 400 or 3e7 < span < 4.1e7) or (crs := crs_of(data)) is None:
        return None
    degrees = to_degrees(crs, np.column_stack([x.values, np.zeros(x.size)]), "")
    period = None if degrees is None else _period(cartesian_km(*degrees.T))
    return Seam(-1, period) if period else None


def _period(points: Floats) -> int | None:
    """How many of these points make a ring, if they close one."""
    steps = np.linalg.norm(np.diff(points, axis=0), axis=1)
    usual = steps[[0, -1]].mean()
    if not (steps > 0).all():
        return None
    for period in range(len(points) - 2, len(points) + 1):
        closing = np.linalg.norm(points[period - 1] - points[0])
        if 0.5 * usual < closing < 1.5 * usual:
            return period
    return None
