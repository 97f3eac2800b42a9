"""Readings in any form, as (time, sensor) values in the plan's order."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.api.placing.sites import Sites, as_snapshots
from gapfield.core.arrays import Floats, Ints
from gapfield.core.errors import InputError


def in_order(readings: Any, sites: Sites, sensors: Ints) -> tuple[Floats, pd.Index | None]:
    """The values, 1-D for a lone snapshot, and their times if they have any."""
    if isinstance(readings, pd.Series):
        return in_order(readings.to_frame().T, sites, sensors)[0][0], None
    data = as_snapshots(readings, "readings")
    gridded = sites.layout.ndim == 2 and set(sites.layout.dims) <= set(data.dims)
    if gridded:
        data = sites.aligned(data, "the readings")
    space = 2 if gridded or data.ndim == 3 else 1
    if data.ndim not in (space, space + 1) or (
        space == 2 and data.shape[-2:] != sites.layout.shape
    ):
        raise InputError(f"readings are (time, {len(sensors)} sensors), not {data.shape}")
    time = data.indexes.get(data.dims[0]) if data.ndim > space else None
    time = readings.index if isinstance(readings, pd.DataFrame) else time
    if space == 2:
        rows, columns = np.unravel_index(sensors, sites.layout.shape)
        return data.values[..., rows, columns].astype(float), time
    columns = _columns(data, sites, sensors)
    return np.where(columns >= 0, data.values[..., columns].astype(float), np.nan), time


def _columns(data: xr.DataArray, sites: Sites, sensors: Ints) -> Ints:
    """Each sensor's column, or -1: by name if the columns name sites, and otherwise by order."""
    labels, wanted = data.indexes.get(data.dims[-1]), sites.names[sensors]
    if labels is not None:
        names = pd.Index([str(label) for label in labels])
        # pandas numbers unnamed columns from 0, and those numbers may be sites' names by chance.
        unnamed = labels.equals(pd.RangeIndex(len(sensors))) and not wanted.isin(names).all()
        if not unnamed and names.isin(sites.names).any():
            if names.has_duplicates:
                raise InputError(f"the readings name {names[names.duplicated()][0]!r} twice")
            if not wanted.isin(names).any():
                raise InputError(f"the readings have none of the sensors, such as {wanted[0]!r}")
            return names.get_indexer(wanted)
    if data.shape[-1] == len(sensors):
        return np.arange(len(sensors))
    if labels is None and data.shape[-1] == len(sites):
        return sensors
    raise InputError(
        f"the readings have {data.shape[-1]} columns for {len(sensors)} sensors; give one for "
        f"each in the plan's order, NaN if it is down, or name them after sites, as {wanted[0]!r}"
    )
