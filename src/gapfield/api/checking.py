"""Find suspect values in station data, with the reason for each."""

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.api.inputs import Labelled, as_labelled, is_station_data
from gapfield.api.records import as_stations, hours_of
from gapfield.core.arrays import Floats
from gapfield.core.errors import InputError
from gapfield.core.gaps import hide
from gapfield.methods.quality.control import RESIDUAL, Reason, reasons
from gapfield.quantities import quantity_of


def check(
    data: Labelled,
    background: Labelled | None = None,
    *,
    limits: tuple[float | None, float | None] | None = None,
    persistence: float | None = None,
    step: float | None = None,
    residual: float = RESIDUAL,
    quantity: str | None = None,
) -> xr.Dataset:
    """The data as `value`, with `suspect` and `reason` ("" where a value is fine or missing).

    The checks run in this order. Thresholds left as None come from the data; infinity skips one.

    - "range": outside `limits`, (lowest, highest), of which either may be None.
    - "persistence": unchanged for `persistence` hours. By default, also for less if many
      stations stand still at once, as in a frozen feed.
    - "step": up to three values that jump away and back by more than `step`, in the data's units.
    - "eof_residual": over `residual` robust standard deviations from what similar stations imply.

    `quantity`, as in `fill`, adds its own limits and excuses what is natural to it, such as a dry
    spell or a wind that veers through north. A counter may not fall and then resume.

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
    record, measured = as_stations(array), quantity_of(array, quantity)
    bounds = None if limits is None else _bounds(limits)
    impossible = measured.impossible(record.values) & (bounds in (None, (-np.inf, np.inf)))
    found = reasons(
        record.hiding(impossible),
        None if background is None else _aligned(_station_data(background, "a background"), array),
        limits=bounds,
        persistence=persistence,
        step=step if measured.smooth or step else np.inf,
        residual=residual if measured.smooth else np.inf,
    )
    if persistence is None:
        found[(found == Reason.PERSISTENCE) & measured.at_rest(record.values)] = Reason.FINE
    found[measured.out_of_order(hide(record.values, found > 0))] = Reason.STEP
    found[impossible] = Reason.RANGE
    words = np.array([reason.name.lower() if reason else "" for reason in Reason], object)
    flags = {"suspect": (array.dims, found > 0), "reason": (array.dims, words[found])}
    out = xr.Dataset({"value": array, **flags}, attrs={"quantity": measured.name})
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
