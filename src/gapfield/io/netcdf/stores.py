"""Zarr stores, dressed as NetCDF files so that one reader and one writer serve both."""

import json
import os
import shutil
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from gapfield.core.errors import InputError
from gapfield.core.extras import require

# One by one, since xarray's open_groups ignores decode_cf.
_DECODERS = ("decode_times", "decode_timedelta", "decode_coords", "concat_characters")
_AS_STORED: dict[str, Any] = dict.fromkeys(("mask_and_scale", *_DECODERS), False)
_STAND_INS = {"b1": "i1", "f2": "f4"}  # for types that NetCDF lacks


class Array:
    """As much of `netCDF4.Variable` as the reader uses."""

    def __init__(self, variable: xr.Variable) -> None:
        self.variable, self.attrs = variable, _as_in_netcdf(variable.attrs)
        self.dimensions, self.shape, self.ndim = variable.dims, variable.shape, variable.ndim
        kind = variable.dtype
        self.dtype: Any = np.dtype(_STAND_INS.get(kind.str[1:], kind))
        if kind.kind in "OSTUM" and kind != "S1":
            self.dtype = str
        self.datatype = self.dtype
        self.attrs.pop("dtype", None)
        if isinstance(crs := variable.attrs.get("_CRS"), dict) and "wkt" in crs:  # GDAL's
            self.attrs["crs_wkt"] = crs["wkt"]
        # In format 3 a fill value need not mark a gap, and it is 0 unless one was chosen.
        if kind.kind in "iuf" and (code := variable.encoding.get("fill_value")):
            self.attrs.setdefault("_FillValue", code)

    def __getitem__(self, region: Any) -> NDArray[Any]:
        cells = self.variable[region].values
        if cells.dtype.kind == "M":
            return cells.astype(str)
        return cells.astype(object if self.dtype is str else self.dtype, copy=False)

    def chunking(self) -> tuple[int, ...]:
        return tuple(self.variable.encoding["chunks"])


def contents(path: Path) -> tuple[dict[str, Any], dict[str, Array]]:
    """The store's attributes, and its arrays by their paths."""
    require(f"{path}: reading Zarr", "zarr")
    try:
        with warnings.catch_warnings(action="ignore"):  # of metadata that is not consolidated
            groups = xr.open_groups(
                path.resolve(), engine="zarr", create_default_indexes=False, **_AS_STORED
            )
    except (KeyError, TypeError, ValueError) as error:
        raise InputError(
            f"{path} is no sound Zarr group of arrays with named axes; "
            "write it again, as with xarray's to_zarr"
        ) from error
    arrays = {
        f"{group}/{name}".lstrip("/"): Array(variable)
        for group, dataset in sorted(groups.items())
        for name, variable in sorted(dataset.variables.items())
    }
    return _as_in_netcdf(groups["/"].attrs), arrays


def write(
    file: xr.Dataset,
    draft: Path,
    fields: list[str],
    encoding: Mapping[str, Any],
    ready: Path | None,
) -> None:
    """In format 2, which every reader knows. `encoding` is that of a NetCDF file.

    Fields that are already arrays on disk, under the folder `ready`, are not written again.
    """
    kept = {
        name: {word: value for word, value in own.items() if word in ("dtype", "_FillValue")}
        for name, own in encoding.items()
    }
    for name, variable in file.variables.items():
        if variable.dtype.kind in "OUT":
            kept[str(name)] = {}
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        file.to_zarr(
            draft,
            encoding=kept,
            zarr_format=2,
            write_empty_chunks=True,
            compute=not ready,  # type: ignore[call-overload]
        )
    if ready:
        import zarr

        for name in fields:
            (draft / name / ".zarray").unlink()
            others = shutil.ignore_patterns(".zattrs", "*.partial")
            shutil.copytree(ready / name, draft / name, False, others, _link, dirs_exist_ok=True)
        zarr.consolidate_metadata(draft)


def _link(source: str, copy: str) -> None:
    try:
        os.link(source, copy)
    except OSError:  # not every file system has hard links
        shutil.copyfile(source, copy)


def _as_in_netcdf(attrs: Mapping[Any, Any]) -> dict[str, Any]:
    """Numbers, arrays of them, or text, from whatever JSON can hold."""

    def plain(value: Any) -> Any:
        if isinstance(value, list) and value and {*map(type, value)} <= {int, float}:
            return np.array(value)
        if isinstance(value, list) and value and {*map(type, value)} == {str}:
            return value
        return json.dumps(value) if isinstance(value, list | dict | bool) else value

    return {name: plain(value) for name, value in attrs.items() if value is not None}
