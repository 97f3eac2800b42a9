"""Variables that were read one by one, as a Dataset."""

from functools import reduce

import pandas as pd
import xarray as xr

from gapfield.core.errors import InputError
from gapfield.io.netcdf.header import common
from gapfield.io.report import Report
from gapfield.io.vocabulary import COORDINATES
from gapfield.quantities.inference import by_name


def merged(arrays: dict[str, xr.DataArray], source: str, report: Report) -> xr.Dataset:
    """On the times and stations of all. Each keeps its attributes and its `encoding`."""
    axes = {dim: _union(dim, arrays, source) for dim in ("time", "station")}
    widened = {name: _widened(array, axes) for name, array in arrays.items()}
    for name, array in widened.items():
        if list(by_name(array)) != list(by_name(array.rename(name))):  # the full name tells more
            array.attrs.setdefault("long_name", array.name)
    coords = _shared_coordinates(list(widened.values()), source, report)
    try:
        data = xr.Dataset({n: array.variable for n, array in widened.items()}, coords)
    except ValueError:
        raise InputError(
            f"{source}: the variables lie on different grids; read them apart"
        ) from None
    for text in (text for array in arrays.values() for text in array.encoding["warnings"]):
        report.warn(text)
    encodings = [array.encoding for array in arrays.values()]
    reading = common([encoding["reading"] for encoding in encodings])
    data.encoding = {"reading": reading | {"variables": ", ".join(arrays)}}
    data.encoding |= {"warnings": report.warnings, "sources": encodings[0]["sources"]}
    return data


def _union(dim: str, arrays: dict[str, xr.DataArray], source: str) -> pd.Index | None:
    """None if they agree. Stations stay in the order of the file."""
    indexes = [array.indexes[dim] for array in arrays.values() if dim in array.indexes]
    if all(index.equals(indexes[0]) for index in indexes):
        return None
    if len({(index.dtype.kind == "M", type(index[0]).__module__) for index in indexes}) > 1:
        raise InputError(f"{source}: the variables have different kinds of {dim}; read them apart")
    every = indexes[0].append(indexes[1:]).unique()
    return every.sort_values() if dim == "time" else every


def _widened(array: xr.DataArray, axes: dict[str, pd.Index | None]) -> xr.DataArray:
    for dim, labels in axes.items():
        if labels is not None and dim in array.indexes and not labels.equals(array.indexes[dim]):
            # It is no longer cell for cell what its file holds.
            kept = {k: v for k, v in array.encoding.items() if k not in ("stored", "layers")}
            array = array.reindex({dim: labels.to_numpy(str if dim == "station" else None)})
            array.encoding = kept
    return array


def _shared_coordinates(
    arrays: list[xr.DataArray], source: str, report: Report
) -> dict[str, xr.Variable]:
    """A Dataset gives a coordinate to every variable, so one that holds for only some is left."""
    coords = {}
    for name in dict.fromkeys(str(name) for array in arrays for name in array.coords):
        each = [array.coords.variables[name] for array in arrays if name in array.coords]
        if name in COORDINATES and all(coord.dims == ("station",) for coord in each):
            coords[name] = reduce(xr.Variable.fillna, each)
            continue
        if axes := [coord for coord in each if coord.dims == (name,)]:
            each = axes
        reached = sum(set(each[0].dims) <= set(array.dims) for array in arrays)
        agree = all(coord.equals(each[0]) for coord in each)
        own = name == "mask" or not each[0].ndim
        if agree and (len(each) == reached or not own or "grid_mapping_name" in each[0].attrs):
            coords[name] = each[0]
        elif axes:
            raise InputError(f"{source}: the variables differ in {name}; read them apart")
        elif name == "mask":
            report.warn(f"{source}: the variables' masks differ, and are left out; read them apart")
    return coords
