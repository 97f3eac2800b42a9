"""The user's own network: one week of hourly temperatures in °C and local time."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.api.reading import read
from gapfield.core.errors import InputError

PAPERS_START = "2019-12-01"
PAPERS_REGION = {"lon": (113, 123), "lat": (29, 39)}
FEWEST_HOURS = 20  # of a day that is kept
FEWEST_DAYS = 4  # the single-hour test is on the fourth
HOUR, DAY = pd.Timedelta(hours=1), pd.Timedelta(days=1)

Settings = Mapping[str, Any]  # aws_repair.network in the configuration


def own_network(given: Settings) -> xr.Dataset:
    """`temperature`, and on the same cells `flagged` and `background` if they are given."""
    temperature = _located(_celsius(_table(given, "file", "variable")), given)
    week = xr.Dataset({"temperature": _week(temperature, given)})
    if given["flags"]:
        week["flagged"] = _flagged(given, week["temperature"])
    if given["background"]:
        week["background"] = _background(given, week["temperature"])
    kind = "the paper's record" if given["papers_record"] else "supplied"
    name = f"{Path(given['file']).name} ({kind})"
    return week.assign_attrs(network=name, papers_record=int(given["papers_record"]))


def _table(given: Settings, file: str, variable: str) -> xr.DataArray:
    data = read(given[file], _one(given, variable), given["stations"], **given["options"])
    if data.dims != ("time", "station") or data["time"].dtype.kind != "M":
        raise InputError(
            f"{_key(file)} must hold station series with dates, and {given[file]} does not"
        )
    in_utc = given["times_in_utc"] or "time zone" in data.encoding["reading"]
    return _hourly(_local(data, given, file) if in_utc else data)


def _local(data: xr.DataArray, given: Settings, file: str) -> xr.DataArray:
    if given["utc_offset"] is None:
        raise InputError(
            f"{given[file]} is read in UTC, but the method works on local days; "
            f"set {_key('utc_offset')}, such as 8 for Beijing"
        )
    return data.assign_coords(time=data.indexes["time"] + given["utc_offset"] * HOUR)


def _hourly(data: xr.DataArray) -> xr.DataArray:
    """The readings on the hour or, if few are, those at the commonest minute."""
    time = data.indexes["time"]
    past = time - time.floor("h")
    counts = data.count("station").to_pandas().groupby(past).sum()
    usual = counts.index[(2 * counts >= counts.max()).argmax()]
    return data[past == usual].assign_coords(time=time[past == usual].floor("h"))


def _celsius(data: xr.DataArray) -> xr.DataArray:
    units = str(data.attrs.get("units", "")).lower().replace("°", "").replace("deg", "")
    if units.removeprefix("rees").strip(" _") in ("f", "fahrenheit", "℉"):
        data = (data - 32) / 1.8
    elif 200 < data.median() < 330:
        data = data - 273.15
    low, high = data.quantile([0.25, 0.75]).values
    if not -80 < low <= high < 50:
        raise InputError(
            f"half of the values in {_key('file')} lie between {low:.4g} and {high:.4g}, which is "
            f"no air temperature in °C; convert them, or check {_key('variable')}"
        )
    return data.astype(float).drop_attrs().assign_attrs(units="°C")


def _located(data: xr.DataArray, given: Settings) -> xr.DataArray:
    """The stations with a position; for the paper's record, those in its region."""
    if not {"lon", "lat"} <= set(data.coords):
        raise InputError(f"Cressman needs positions; list lon and lat in {_key('stations')}")
    kept = data["lon"].notnull() & data["lat"].notnull()
    if given["papers_record"]:
        for name, (low, high) in PAPERS_REGION.items():
            kept &= (low <= data[name]) & (data[name] <= high)
        if not kept.any():
            raise InputError(f"no station is in the paper's region; unset {_key('papers_record')}")
    data = data[:, kept.values]
    lon = data["lon"]  # the maps need a network in one piece, even across the date line
    return data.assign_coords(lon=min(lon - 360 * (lon > 180), lon + 360 * (lon < 0), key=_span))


def _span(lon: xr.DataArray) -> float:
    return round(float(lon.max() - lon.min()), 6)


def _week(data: xr.DataArray, given: Settings) -> xr.DataArray:
    """Up to seven days. An hour that no station reports gets no row: a made-up one would leak."""
    data = data.dropna("time", how="all")
    days = data.indexes["time"].normalize()
    hours = days.value_counts().sort_index()
    whole = hours.index[hours >= FEWEST_HOURS]
    start = PAPERS_START if given["papers_record"] else given["start"]
    first = pd.Timestamp(start) if start else whole.min()
    week = whole[(whole >= first) & (whole < first + 7 * DAY)]
    needed = 7 if given["papers_record"] else FEWEST_DAYS
    if len(week) < needed or week[needed - 1] != first + (needed - 1) * DAY:
        raise InputError(
            f"the study needs {needed} days in a row of {FEWEST_HOURS} or more hourly readings, "
            f"from {start or 'the first such day'}; {given['file']} has {len(week)} in that week "
            f"(see {_key('start')})"
        )
    return data[days.isin(week)]


def _flagged(given: Settings, temperature: xr.DataArray) -> xr.DataArray:
    flags = _on_cells(_table(given, "flags", "flags_variable"), temperature, "flags")
    flagged = (flags.fillna(0) != 0) & temperature.notnull()
    if flagged.sum() > temperature.count() / 2:
        raise InputError(f"{_key('flags')} marks most of the values; give 0 for a sound one")
    return flagged


def _background(given: Settings, temperature: xr.DataArray) -> xr.DataArray:
    """A model's values in UTC: series under the stations' names, or a grid such as ERA5's."""
    model = read(given["background"], _one(given, "background_variable"))
    if model.dims[0] != "time" or model["time"].dtype.kind != "M":
        raise InputError(f"{_key('background')} has no dates")
    model = _local(model, given, "background")
    if "station" not in model.dims:
        model = _at_stations(model, temperature)
    return _on_cells(model, temperature, "background")


def _at_stations(grid: xr.DataArray, temperature: xr.DataArray) -> xr.DataArray:
    y, x = grid.dims[1:]
    west = grid[x].min().item()
    return grid.interp({y: temperature["lat"], x: (temperature["lon"] - west) % 360 + west})


def _on_cells(data: xr.DataArray, temperature: xr.DataArray, file: str) -> xr.DataArray:
    values = pd.DataFrame(data.to_pandas()).reindex(
        temperature["time"].values, columns=temperature["station"].values
    )
    if values.isna().all(axis=None):
        raise InputError(f"{_key(file)} covers none of the week's stations and hours")
    return temperature.copy(data=values.to_numpy(np.float64)).drop_attrs()


def _key(name: str) -> str:
    return f"aws_repair.network.{name}"


def _one(given: Settings, variable: str) -> str | None:
    if given[variable] == "all":
        raise InputError(f"{_key(variable)} must name one variable")
    return given[variable]
