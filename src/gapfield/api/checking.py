"""Find suspect values in station data, with the reason for each."""

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.api.inputs import Labelled, as_labelled, is_station_data
from gapfield.api.records import as_stations, hours_of
from gapfield.core.arrays import Floats
from gapfield.core.errors import InputError
from gapfield.methods.quality.control import RESIDUAL, Reason, reasons


def check(
    data: Labelled,
    background: Labelled | None = None,
    *,
    limits: tuple[float | None, float | None] | None = None,
    persistence: float | None = None,
    step: float | None = None,
    residual: float = RESIDUAL,
) -> xr.Dataset:
    """The data as `value`, with `suspect` and `reason` ("" where a value is fine or missing).

    The checks run in this order. Thresholds left as None come from the data; infinity skips one.

    - "range": outside `limits`, (lowest, highest), of which either may be None.
    - "persistence": unchanged for `persistence` hours. By default, also for less if many
      stations stand still at once, as in a frozen feed.
    - "step": up to three values that jump away and back by more than `step`, in the data's units.
    - "eof_residual": over `residual` robust standard deviations from what similar stations imply.

    `background` is a model's values at the same stations, or one series for all. Its times may
    differ, and so may its zero (kelvin will do), since each station's bias is removed.

    >>> readings = pd.Series([3.1, 3.4, -999, 3.9, 4.4, 4.6, 4.5])
    >>> check(readings).reason.values.ravel().tolist()
    ['', '', 'range', '', '', '', '']
    """
    array = _station_data(data, "data to check")
    for name, threshold in {"persistence": persistence, "step": step, "residual": residual}.items():
        if threshold is not None and not threshold > 0:
            raise InputError(f"{name} is {threshold}; give a positive number, or inf to skip it")
    found = reasons(
        as_stations(array),
        None if background is None else _aligned(_station_data(background, "a background"), array),
        limits=None if limits is None else _bounds(limits),
        persistence=persistence,
        step=step,
        residual=residual,
    )
    words = np.array([reason.name.lower() if reason else "" for reason in Reason], object)
    flags = {"suspect": (array.dims, found > 0), "reason": (array.dims, words[found])}
    out = xr.Dataset({"value": array, **flags})
    if isinstance(data, xr.DataArray):
        out = out.squeeze(set(out.dims) - set(data.dims), drop=True).transpose(*data.dims)
    return out


def frozen_spells(flags: xr.Dataset) -> pd.DataFrame:
    """When `check` found two or more stations stuck at once; the spell of most values first."""
    time = flags["value"].dims[0]
    stuck = flags["reason"].values == "persistence"
    state = pd.DataFrame(np.where(flags["value"].isnull(), np.nan, stuck))
    together = (state.ffill() + state.bfill() == 2).sum(axis=1) >= 2  # a run goes on through gaps
    edges = np.flatnonzero(np.diff(together, prepend=False, append=False)).reshape(-1, 2)
    times = flags[time].values
    spells = pd.DataFrame(
        [
            (times[a], times[b - 1], stuck[a:b].any(axis=0).sum(), stuck[a:b].sum())
            for a, b in edges
        ],
        columns=["first", "last", "stations", "values"],
    )
    return spells.sort_values("values", ascending=False, kind="stable", ignore_index=True)


def _station_data(data: Labelled, role: str) -> xr.DataArray:
    array = as_labelled(data)
    if not is_station_data(array):
        raise InputError(f"{role} must have dimensions (time, station), not {array.dims}")
    return array


def _bounds(limits: tuple[float | None, float | None]) -> tuple[float, float]:
    if np.iterable(limits) and len(limits) == 2:
        low = -np.inf if limits[0] is None else float(limits[0])
        high = np.inf if limits[1] is None else float(limits[1])
        if low <= high:
            return low, high
    raise InputError(f"limits are {limits}; give (lowest, highest)")


def _aligned(background: xr.DataArray, data: xr.DataArray) -> Floats:
    """Interpolated to the data's times, reaching one of its steps past its ends; NaN beyond."""
    times, names = (background[dim] for dim in background.dims)
    hours, wanted = hours_of(times), hours_of(data[data.dims[0]])
    reach = np.median(np.diff(hours)) if hours.size > 1 else 0
    series = dict(zip(names.values.astype(str), background.values.T))
    stations = data[data.dims[1]].values.astype(str)
    if len(series) == 1 and not series.keys() & set(stations):
        series = dict.fromkeys(stations, background.values[:, 0])
    if not series.keys() & set(stations):
        raise InputError(f"the background has none of the stations, such as {stations[0]}")
    aligned = np.full(data.shape, np.nan)
    for column, name in zip(aligned.T, stations):
        if name in series and (known := np.isfinite(series[name])).any():
            rows = (wanted >= hours[known][0] - reach) & (wanted <= hours[known][-1] + reach)
            column[rows] = np.interp(wanted[rows], hours[known], series[name][known])
    if np.isnan(aligned).all():
        raise InputError("the background covers none of the data's times; check its dates")
    return aligned
