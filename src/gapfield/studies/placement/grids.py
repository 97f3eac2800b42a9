"""The paper's two gridded products: the user's own NetCDF files, or synthetic stand-ins."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import xarray as xr

from gapfield.core.errors import InputError
from gapfield.datasets.twins.pm25_field import pm25_field

_NAMES = {
    "lon": ("lon", "longitude", "lon2d", "xlong"),
    "lat": ("lat", "latitude", "lat2d", "xlat"),
}


def product(file: str | None, shape: Sequence[int], seed: int, thin: bool = False) -> xr.Dataset:
    """The file if there is one, thinned on request to about the cells of `shape`."""
    rows, columns, steps = shape
    if file:
        return read_grid(Path(file), rows * columns if thin else None)
    source = f"SYNTHETIC PM2.5 field, {columns} x {rows} x {steps}"
    return pm25_field(rows, columns, steps, seed).assign_attrs(source=source)


def read_grid(path: Path, cells: int | None = None) -> xr.Dataset:
    """`pm25` with dates first, and `lon` and `lat` of one or two dimensions."""
    try:
        opened = xr.open_dataset(path)
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read; give a NetCDF file") from error
    with opened:
        values = _stack(opened, path)
        stride = round(np.sqrt(values[0].size / cells)) if cells else 1
        values = values[:, :: max(stride, 1), :: max(stride, 1)].load()
    values = values.sortby("time").dropna("time", how="all").drop_encoding()
    if not np.isfinite(values.values).all(axis=0).any():
        raise InputError(f"{path}: every cell has a gap; fill them first with `gapfield fill`")
    source = path.name + (f", thinned to one row and column in {stride}" if stride > 1 else "")
    return xr.Dataset({"pm25": values}, attrs={"source": source})


def _stack(file: xr.Dataset, path: Path) -> xr.DataArray:
    stacks = [name for name in file.data_vars if file[name].ndim == 3]
    named = [name for name in stacks if "".join(filter(str.isalnum, str(name))).lower() == "pm25"]
    if len(named or stacks) != 1:
        raise InputError(f"{path}: give one variable of three dimensions, or name one pm25")
    values = file[(named or stacks)[0]]
    dates = [dim for dim in values.dims if values[dim].dtype.kind == "M"]
    if not dates:
        raise InputError(f"{path}: no dimension holds dates; add a CF time coordinate")
    coords = {"time": xr.Variable("time", values[dates[0]].values)}
    for axis, names in _NAMES.items():
        found = [name for name in file.variables if str(name).lower() in names]
        if not found:
            raise InputError(f"{path}: no {names[1]}; add a variable named {axis}, in degrees")
        coords[axis] = file[found[0]].variable.to_base_variable()
    bare = values.drop_vars(values.coords).transpose(dates[0], ...)
    return bare.rename({dates[0]: "time"}).assign_coords(coords)
