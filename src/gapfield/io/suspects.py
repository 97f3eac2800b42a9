"""The list of suspect values that `check` writes, and that `fill` reads after the user's edits."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.calendars import calendar_of
from gapfield.core.errors import InputError


def suspect_rows(flags: xr.Dataset) -> pd.DataFrame:
    """time, station, value and reason, in time order."""
    time, station = flags["value"].dims
    rows, columns = np.nonzero(flags["suspect"].values)
    cells = {name: flags[name].values[rows, columns] for name in ("value", "reason")}
    where = {"time": flags[time].values[rows], "station": flags[station].values[columns]}
    return pd.DataFrame(where | cells)


def read_suspects(path: Path, data: xr.DataArray) -> xr.DataArray:
    """True at each listed cell of the (time, station) data."""
    try:
        rows = pd.read_csv(path, dtype=str, keep_default_na=False)
        times, names = rows["time"], rows["station"]
        known_times, known_names = (data.indexes[dim] for dim in ("time", "station"))
        if calendar_of(known_times.values):
            known_times = pd.Index(map(str, known_times))
        else:
            times = pd.to_datetime(times, format="ISO8601")
    except (ValueError, KeyError):
        raise InputError(
            f"{path} is not a list of station values with ISO times; "
            "make one with `gapfield check -o suspects.csv`"
        ) from None
    # A leading apostrophe only keeps a name such as =1+1 from running in a spreadsheet.
    names = names.where(names.isin(known_names), names.str.removeprefix("'"))
    cells = known_times.get_indexer(times), known_names.get_indexer(names)
    if (strays := np.flatnonzero(np.minimum(*cells) < 0)).size:
        raise InputError(
            f"{path}, line {strays[0] + 2}: the data have no such time and station; "
            "check the same file with the same options"
        )
    listed = xr.zeros_like(data, bool)
    listed.values[cells] = True
    return listed
