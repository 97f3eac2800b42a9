"""Other variables, brought to the times and stations of the one that is filled."""

import warnings
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.api.filling.running import Record
from gapfield.api.inputs import Labelled, as_labelled, is_station_data
from gapfield.api.records import hours_of
from gapfield.core.arrays import Floats
from gapfield.core.axes import axis_kind
from gapfield.core.calendars import are_dates
from gapfield.core.errors import InputError
from gapfield.methods.contract import Stations
from gapfield.quantities import quantity_of

Covariates = Labelled | Mapping[str, xr.DataArray]  # a mapping, where their axes differ


def with_covariates(record: Record, data: xr.DataArray, covariates: Covariates | None) -> Record:
    """`record` is `data` in plain arrays. A covariate with no value to offer is left out."""
    if covariates is None:
        return record
    if not isinstance(record, Stations):
        raise InputError("covariates are for station records, not rasters")
    fields, idle, variables = [], [], _variables(covariates, data)
    for name, variable in variables.items():
        try:
            parts = _aligned(variable.rename(variable.name or name), data)
        except InputError as error:
            raise InputError(f"covariate {name}: {error}") from None
        fields += [part for part in parts if np.isfinite(part).any()]
        idle += [] if np.isfinite(parts).any() else [name]
    if idle:
        text = f"{', '.join(idle)}: no value at the data's times and stations"
        if not fields:
            raise InputError(f"covariate {text}; check the dates and the ids")
        warnings.warn(f"covariate {text}, so left out", stacklevel=3)
    return replace(record, covariates=np.stack(fields, axis=-1)) if fields else record


def _variables(covariates: Covariates, data: xr.DataArray) -> Mapping[str, xr.DataArray]:
    """By name, so that their order changes no result. A table's columns may be either."""
    if isinstance(covariates, Mapping):
        named = {str(name): array for name, array in covariates.items() if array.ndim}
    elif isinstance(covariates, xr.DataArray):
        named = {str(covariates.name or "covariate"): covariates}
    elif isinstance(covariates, pd.DataFrame) and not _ids(data).isin(map(str, covariates)).any():
        named = {str(name): as_labelled(covariates[name])[:, 0] for name in covariates}
    elif isinstance(covariates, pd.Series):
        named = {str(covariates.name or "covariate"): as_labelled(covariates)[:, 0]}
    else:
        named = {"covariate": as_labelled(covariates)}
    return dict(sorted(named.items()))


def _ids(data: xr.DataArray) -> pd.Index:
    return pd.Index(data[data.dims[1]].values.astype(str))


def _aligned(variable: xr.DataArray, data: xr.DataArray) -> list[Floats]:
    """As plain numbers on (time, station): a direction gives two, and a counter its rises."""
    if variable.dtype.kind == "f" and variable.isnull().all():
        return []
    if variable.ndim == 3:
        variable = _nearest_cells(variable, data)
    shared = variable.ndim == 1
    if shared and variable.dims[0] == data.dims[1]:
        return []  # a fact about each station, which its own history tells better
    array = as_labelled(variable)
    times, wanted = array[array.dims[0]], data[data.dims[0]]
    if not is_station_data(array) or are_dates(times.values) != are_dates(wanted.values):
        raise InputError("it must have times of the same kind as the data's")
    columns = _ids(array).get_indexer_for(_ids(data))
    if shared or (array.shape[1] == 1 and (columns < 0).all()):
        columns = np.zeros(data.shape[1], int)
    if columns.size != data.shape[1]:
        raise InputError("a station occurs twice")
    with warnings.catch_warnings(action="ignore"):  # its advice is for the variable that is filled
        parts = quantity_of(array).as_covariates(array.values)
    hours = hours_of(times), hours_of(wanted)
    return [np.where(columns < 0, np.nan, _at(part, *hours)[:, columns]) for part in parts]


def _nearest_cells(grid: xr.DataArray, data: xr.DataArray) -> xr.DataArray:
    """A reanalysis at the stations; one that lies off the grid gets gaps."""
    axes = {axis_kind(dim, grid[dim].attrs): dim for dim in grid.dims}
    if not {"lon", "lat"} <= axes.keys() & data.coords.keys():
        raise InputError("a grid needs axes of longitude and latitude, and the stations theirs")
    picks, near = {}, np.ones(data.shape[1], bool)
    for kind in ("lon", "lat"):
        centres = grid[axes[kind]].values
        apart = np.abs((data[kind].values[:, None] - centres + 180) % 360 - 180)
        picks[axes[kind]] = xr.Variable("station", np.nan_to_num(apart).argmin(axis=1))
        near &= apart.min(axis=1) <= (np.abs(np.diff(centres)).min() if centres.size > 1 else 1)
    series = grid.isel(picks).reset_coords(drop=True).assign_coords(station=_ids(data).to_numpy())
    if not near.any():
        raise InputError("no station lies on its grid")
    return series.isel(station=near).load()


def _at(values: Floats, hours: Floats, wanted: Floats) -> Floats:
    """Linear between its own steps, but never across a gap or beyond half a step from an end."""
    if np.array_equal(hours, wanted):
        return values
    step = np.median(np.diff(hours)) if hours.size > 1 else 0
    place = np.interp(wanted, hours, np.arange(hours.size)).round(6)
    below, above = np.floor(place).astype(int), np.ceil(place).astype(int)
    found = values[below] + (place - below)[:, None] * (values[above] - values[below])
    reached = np.abs(wanted - wanted.clip(hours[0], hours[-1])) <= step / 2
    return np.where((reached & (hours[above] - hours[below] <= 1.5 * step))[:, None], found, np.nan)
