"""What the CF conventions say of a variable: its packing, its times, whether it is a mask."""

import re
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from gapfield.io.options import ReadOptions
from gapfield.io.rasters.packing import Packing
from gapfield.io.report import Report
from gapfield.io.vocabulary import key

_MASK = re.compile(
    r"((land|sea|ocean|water|ls|basin) ?){0,2}(binary )?mask( rho)?|lsm|land ?sea|land|sftlf"
)
_AS_IS = ReadOptions(missing=("none",))


def is_mask(array: xr.DataArray) -> bool:
    names = (array.name, array.attrs.get("standard_name", ""))
    return any(_MASK.fullmatch(key(str(name))) for name in names)


def is_time(array: xr.DataArray) -> bool:
    return " since " in str(array.attrs.get("units", ""))


def time_variable(file: xr.Dataset, dim: Any) -> xr.DataArray | None:
    along = [file[name] for name, v in file.variables.items() if v.dims == (dim,)]
    named = [
        v
        for v in along
        if is_time(v) and (v.name == dim or key(str(v.name)) in ("time", "valid time"))
    ]
    return min(named, key=lambda array: array.name != dim, default=None)


def packing_of(array: xr.DataArray) -> Packing:
    dtype = array.dtype.newbyteorder("=")
    unsigned = str(array.attrs.get("_Unsigned", "")).lower() == "true" and dtype.kind == "i"

    def given(*names: str) -> list[Any]:
        return [value for name in names for value in np.atleast_1d(array.attrs.get(name, []))]

    def raw(*names: str) -> list[float]:
        wrap = 256**dtype.itemsize
        return [
            float(int(value) % wrap if unsigned and isinstance(value, np.integer) else value)
            for value in given(*names)
            if isinstance(value, np.number) or re.fullmatch(r"[-+\d.eE]+", str(value))
        ]

    # By way of text, since float32(0.01) is meant as 0.01.
    scale = float(str((*given("scale_factor"), 1)[0]))
    offset = float(str((*given("add_offset"), 0)[0]))
    low = (*raw("valid_min"), *raw("valid_range")[:1], -np.inf)[0]
    high = (*raw("valid_max"), *raw("valid_range")[1:], np.inf)[0]
    ends = given("valid_min", "valid_max", "valid_range")
    if dtype.kind in "iu" and any(isinstance(end, np.floating) for end in ends):  # unpacked
        low, high = sorted(((low - offset) / scale, (high - offset) / scale))
        low, high = np.ceil(low - 1e-3), np.floor(high + 1e-3)
    codes = raw("_FillValue", "missing_value")
    dtype = np.dtype(f"u{dtype.itemsize}") if unsigned or dtype.kind == "b" else dtype
    return Packing(dtype, tuple(codes), scale, offset, (low, high))


def unpacked(array: xr.DataArray) -> NDArray[Any]:
    return packing_of(array).unpack(np.atleast_1d(array.values), "", _AS_IS, Report())[0]


def decoded_times(clock: xr.DataArray, path: Path, report: Report) -> NDArray[Any]:
    """Dates, if the calendar has real ones; otherwise the numbers as they stand."""
    attrs = {name: clock.attrs[name] for name in ("units", "calendar") if name in clock.attrs}
    numbers = clock.values if clock.dtype.kind in "iu" else clock.values.astype(float)
    with suppress(ValueError, OverflowError, TypeError), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        dates = xr.decode_cf(xr.Dataset({"t": ("n", numbers, attrs)}))["t"].values
        if dates.dtype.kind != "M":
            dates = np.array([date.isoformat() for date in dates], "M8[us]")
        rounding = "s" if clock.dtype.kind == "f" else "us"
        return pd.DatetimeIndex(dates).round(rounding).to_numpy("M8[us]")
    report.warn(f"{path}: times in {attrs['units']!r} are not calendar dates, and stay as numbers")
    return numbers.astype(float)
