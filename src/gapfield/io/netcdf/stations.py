"""A NetCDF variable over time and at most one other axis, as station series."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from gapfield.core.errors import InputError
from gapfield.io.netcdf.conventions import unpacked
from gapfield.io.vocabulary import COORDINATES, STATION_ROLES, role


def as_station_series(
    file: xr.Dataset, raw: xr.DataArray, values: NDArray[Any], times: NDArray[Any], path: Path
) -> xr.DataArray:
    if any(
        {"sample_dimension", "instance_dimension"} & set(v.attrs) for v in file.variables.values()
    ):
        raise InputError(f"{path} holds ragged series; export them as (time, station) or as CSV")
    values = values.reshape(len(values), -1).astype(float)
    beside = [file[name] for name, v in file.variables.items() if v.dims == raw.dims[1:]]

    def rank(array: xr.DataArray) -> int:
        marks = [array.attrs.get("cf_role") == "timeseries_id", array.name in raw.dims]
        return [*marks, *(role(str(array.name)) == found for found in STATION_ROLES), True].index(
            True
        )

    named = sorted((array for array in beside if rank(array) < 5), key=rank)
    labels = np.atleast_1d(named[0].values).tolist() if named else range(1, values.shape[1] + 1)
    ids = [n.decode(errors="replace").strip() if isinstance(n, bytes) else str(n) for n in labels]
    if len(set(ids)) < len(ids):
        raise InputError(f"{path}: two stations have one name in {named[0].name}; rename one")
    coords: dict[str, Any] = {
        "time": times if times.dtype.kind == "M" else times.astype(float),
        "station": ids,
    }
    for array in beside:
        found = role(str(array.attrs.get("standard_name", ""))), role(str(array.name))
        for name in COORDINATES:
            if name in found and array.dtype.kind in "iuf":
                coords.setdefault(name, ("station", unpacked(array).astype(float)))
    return xr.DataArray(values, coords, ("time", "station"))
