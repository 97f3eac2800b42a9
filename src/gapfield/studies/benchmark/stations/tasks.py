"""The records, and the cells hidden in each before any method sees it."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from gapfield.api.records import as_stations
from gapfield.core.arrays import Bools, Floats
from gapfield.core.gaps import scattered_cells, shifted_cells
from gapfield.methods.contract import Stations

TEST_MONTHS = (3, 6, 9, 12)
SCATTERED_SHARE = 0.1

Limits = dict[str, list[int]]  # for each data set, the most days and stations to use


@dataclass(frozen=True)
class Task:
    record: Stations  # as the methods get it
    scored: Bools
    truth: Floats  # of the scored cells, in reading order
    data: str

    @classmethod
    def hiding(cls, record: Stations, hidden: Bools, data: str) -> "Task":
        """A station that would be left with nothing keeps its values."""
        hidden = hidden & (record.observed & ~hidden).any(axis=0)
        return cls(record.hiding(hidden), hidden, record.values[hidden], data)


def in_test_months(array: xr.DataArray) -> Bools:
    return array["time"].dt.month.isin(TEST_MONTHS).values[:, None]


def standard_mask(aqi36: xr.Dataset) -> Task:
    """The field's benchmark: the masked file's extra gaps, in four months."""
    record, truth = as_stations(aqi36["pm25_masked"]), aqi36["pm25"].values
    scored = record.wanted & np.isfinite(truth) & in_test_months(aqi36["pm25"])
    return Task(record, scored, truth[scored], "beijing_aqi36")


def own_gaps(array: xr.DataArray, data: str, seed: int) -> Task:
    """The record's own gaps, moved along in time."""
    record = as_stations(array)
    return Task.hiding(record, shifted_cells(record.observed, np.random.default_rng(seed)), data)


def scattered(array: xr.DataArray, data: str, seed: int) -> Task:
    record, rng = as_stations(array), np.random.default_rng(seed)
    return Task.hiding(record, scattered_cells(record.observed, SCATTERED_SHARE, rng), data)


def tasks_of(part: str, data: xr.Dataset, limits: Limits, seed: int) -> dict[str, Task]:
    """The tasks on one data set, by name, within its last days and first stations."""
    days, stations = limits[part]
    data = data.isel(time=slice(-24 * days, None), station=slice(stations))
    if part == "beijing_aqi36":
        return {"aqi36": standard_mask(data)}
    hide = scattered if part == "amedas" else own_gaps
    return {
        str(name) if len(data) > 1 else part: hide(array, part, seed)
        for name, array in data.items()
    }
