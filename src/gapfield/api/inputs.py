"""Whatever the user passes, as one checked and labelled array."""

from typing import TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.arrays import Floats
from gapfield.core.calendars import are_dates
from gapfield.core.errors import InputError
from gapfield.io import limits

Labelled: TypeAlias = xr.DataArray | xr.Dataset | pd.DataFrame | pd.Series
STATION_DIMS = ("station", "site")
ALIASES = {"longitude": "lon", "latitude": "lat", "altitude": "height", "elevation": "height"}


def as_labelled(data: Labelled) -> xr.DataArray:
    """Floats in memory on (time, station), (y, x) or (time, y, x), with time ascending."""
    return in_memory(arranged(data))


def in_memory(array: xr.DataArray) -> xr.DataArray:
    if array.chunks:
        remedy = "select a part of it; only `fill` takes any size"
        limits.check_size(array.size, limits.RASTER_CELLS, "the array has {} cells", remedy)
        array = array.compute()
    refuse_infinite(array.values)
    if np.isnan(array.values).all():
        raise InputError("every value is missing, so there is nothing to learn from")
    return array


def refuse_infinite(values: Floats) -> None:
    if np.isinf(values).any():
        raise InputError("some values are infinite; replace them with NaN to have them filled")


def arranged(data: Labelled) -> xr.DataArray:
    """As `as_labelled`, but no value is looked at, so a lazy array stays lazy."""
    array = _as_array(data)
    if array.dtype.kind not in "fiub":
        raise InputError(f"the values must be numbers, not {array.dtype}; use NaN for a gap")
    if array.ndim not in (1, 2, 3) or array.size == 0:
        raise InputError(f"expected a table, a raster or a stack, not sizes {dict(array.sizes)}")
    if array.ndim == 1:
        array = array.expand_dims(station=[str(array.name or "series")], axis=1)
    if (time := _time_dim(array)) is not None:
        array = _in_time_order(array.transpose(time, ...))
    if is_station_data(array):
        array = _with_places(array.astype(float))
    elif array.dtype.kind != "f":
        array = array.astype(float)
    return array


def is_station_data(data: xr.DataArray) -> bool:
    return data.ndim == 2 and _time_dim(data) is not None


def _as_array(data: Labelled) -> xr.DataArray:
    if isinstance(data, xr.DataArray):
        return data
    if isinstance(data, xr.Dataset):
        if len(data.data_vars) != 1:
            raise InputError(f"choose one variable of {', '.join(map(str, data.data_vars))}")
        return next(iter(data.data_vars.values()))
    if isinstance(data, pd.Series):
        return _from_table(data.to_frame("series" if data.name is None else data.name))
    if isinstance(data, pd.DataFrame):
        return _from_table(data)
    raise InputError(
        f"expected a pandas or xarray object, not {type(data).__name__}; "
        "use gapfield.read for a file"
    )


def _from_table(table: pd.DataFrame) -> xr.DataArray:
    for name, dtype in table.dtypes.items():
        if not pd.api.types.is_numeric_dtype(dtype):
            raise InputError(
                f"column {name!r} is not numeric; index the table by time, "
                "with a column for each station"
            )
    time = table.index.to_timestamp() if isinstance(table.index, pd.PeriodIndex) else table.index
    if isinstance(time, pd.DatetimeIndex) and time.tz is not None:
        time = time.tz_convert(None)
    coords = {"time": time.to_numpy(), "station": table.columns.to_flat_index().to_numpy()}
    return xr.DataArray(table.to_numpy(float, na_value=np.nan), coords, ("time", "station"))


def _time_dim(data: xr.DataArray) -> str | None:
    for dim in data.dims:
        if str(dim).lower() == "time" or are_dates(data[dim].values):
            return str(dim)
    others = [dim for dim in data.dims if dim not in STATION_DIMS]
    return str(others[0]) if data.ndim == 2 and len(others) == 1 else None


def _in_time_order(data: xr.DataArray) -> xr.DataArray:
    time = data[data.dims[0]].to_index()
    if data.ndim == 2 and time.dtype.kind not in "fiu" and not are_dates(time.values):
        raise InputError("the times are neither dates nor numbers; try pandas.to_datetime")
    if time.hasnans:
        raise InputError("some times are missing; drop those rows")
    if time.has_duplicates:
        twice = time[time.duplicated()][0]
        raise InputError(f"the time {twice} occurs twice; drop or average the duplicates")
    return data if time.is_monotonic_increasing else data.sortby(data.dims[0])


def _with_places(data: xr.DataArray) -> xr.DataArray:
    station = data.dims[1]
    for alias, name in ALIASES.items():
        if alias in data.coords and name not in data.coords:
            data = data.assign_coords({name: data[alias].variable})
    for name, bound in (("lon", 360), ("lat", 90), ("height", np.inf)):
        if name in data.coords:
            if data[name].ndim == 0:  # one station, selected from many
                data = data.assign_coords({name: (station, [data[name].item()] * data.shape[1])})
            if data[name].dims != (station,) or data[name].dtype.kind not in "fiu":
                raise InputError(f"{name} must be one number for each {station}")
            if (abs(data[name]) > bound).any():
                raise InputError(f"{name} goes beyond {bound} degrees; are lon and lat swapped?")
    return data
