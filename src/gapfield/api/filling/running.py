"""Choose a registered method for some data, check its settings, and run it."""

import inspect
from collections.abc import Mapping
from functools import partial
from numbers import Integral, Real
from typing import Any

import numpy as np
import xarray as xr

from gapfield.api.filling.globe import fill_across
from gapfield.api.inputs import is_station_data
from gapfield.api.records import as_grid, as_stations
from gapfield.core.arrays import Ints
from gapfield.core.errors import InputError
from gapfield.methods.contract import Estimate, Grid, Stations
from gapfield.methods.registry import Kind, Method

Record = Stations | Grid


def as_record(data: xr.DataArray) -> Record:
    return as_stations(data) if is_station_data(data) else as_grid(data)


def kind_of(data: xr.DataArray) -> Kind:
    return "stations" if is_station_data(data) else "rasters"


def by_name(data: xr.DataArray) -> tuple[xr.DataArray, Ints]:
    """Stations sorted by name, so that their order changes no result; and the way back."""
    order = np.argsort(data[data.dims[-1]].values.astype(str), kind="stable")
    return data[:, order], np.argsort(order)


def unmet_need(method: Method, record: Record) -> str | None:
    if method.needs == "coordinates" and isinstance(record, Stations) and record.located.sum() < 2:
        return (
            f"{method.name} needs the coordinates of two stations or more; "
            "give lon and lat (--stations), or use the default method"
        )
    if method.needs == "a stack" and len(record.values) < 3:
        return f"{method.name} needs a stack of three images or more; use the default method"
    return None


def settings_of(method: Method) -> dict[str, Any]:
    """The method's settings and their defaults."""
    parameters = list(inspect.signature(method.load()).parameters.values())[1:]
    return {p.name: p.default for p in parameters if p.default is not p.empty}


def full_settings(method: Method, given: Mapping[str, Any], seed: int) -> dict[str, Any]:
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"the seed must be a whole number from 0, not {seed!r}")
    defaults = settings_of(method)
    for name, value in given.items():
        if name not in defaults:
            offer = ", ".join(n for n in defaults if n != "seed") or "none"
            raise InputError(f"{method.name} has no setting {name!r}; its settings are: {offer}")
        for kind, word in (
            (bool, "true or false"),
            (Integral, "a whole number"),
            (Real, "a number"),
        ):
            if isinstance(defaults[name], kind):
                if not isinstance(value, kind):
                    raise InputError(f"{method.name}: {name} must be {word}, not {value!r}")
                break
    return {**defaults, **given} | ({"seed": seed} if "seed" in defaults else {})


def run(method: Method, record: Record, settings: Mapping[str, Any]) -> Estimate:
    if reason := unmet_need(method, record):
        raise InputError(reason)
    fill = partial(method.load(), **settings)
    return fill_across(fill, record) if isinstance(record, Grid) else fill(record)
