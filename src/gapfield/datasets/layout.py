"""The layout that a real data set and its twin share."""

from collections.abc import Mapping

import pandas as pd
import xarray as xr

from gapfield.core.arrays import Floats

MICROGRAMS = "µg/m³"
CELSIUS = "°C"
UNITS = dict.fromkeys(("temperature", "tmin", "tmax", "Tair"), CELSIUS)
UNITS |= dict.fromkeys(("LE", "H", "Rg"), "W/m²") | {"rain": "mm", "VPD": "hPa", "humidity": "%"}
UNITS |= {"wind_direction": "degree", "wind_speed": "m/s", "flow": "mm/d", "evaporation": "mm/d"}


def station_array(
    values: Floats, time: pd.Index, places: pd.DataFrame, units: str, dim: str = "station"
) -> xr.DataArray:
    """A (time, station) array; `places` is indexed by station, with a column per coordinate."""
    coords = {"time": time.to_numpy(), dim: places.index.to_numpy(str)}
    array = xr.DataArray(values, coords, ("time", dim), attrs={"units": units})
    return array.assign_coords({name: (dim, places[name].to_numpy()) for name in places})


def grid_dataset(
    fields: Mapping[str, Floats], lat: Floats, lon: Floats, units: str, time: pd.Index | None = None
) -> xr.Dataset:
    """Fields on (lat, lon) or (time, lat, lon)."""
    dims = ("time", "lat", "lon")
    coords = {"lat": lat, "lon": lon} | ({} if time is None else {"time": time.to_numpy()})
    return xr.Dataset(
        {name: (dims[-field.ndim :], field, {"units": units}) for name, field in fields.items()},
        coords,
    )
