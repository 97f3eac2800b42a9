"""CAQRA and LGHAP as their makers deliver them, read one map at a time.

    CN-ReanalysisYYYYMMDDHH.nc           hourly; pm25, lat2d and lon2d, with a level of length 1
    CN-Reanalysis-daily-YYYYMMDD00.nc    the same by day
    CN-Reanalysis-daily-YYYYMMDD00.csv   a row for each cell, with PM2.5(...), lat and lon
    LGHAP.PM25.D001.AYYYYMMDD.nc         PM25(lon, lat), packed in integers

Any of them may be in zip archives. Their time is in the name alone. A NetCDF file with dates of
its own is taken whole.
"""

import re
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from glob import glob
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import NamedTuple
from zipfile import BadZipFile, ZipFile

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.errors import InputError
from gapfield.datasets.caqra_grid import on_grid

_SUFFIXES = (".nc", ".nc4", ".csv")
_STAMP = re.compile(r"(?<!\d)((?:19|20)\d{6})(\d\d)?(?!\d)")
_AXES = {
    "lon": ("lon", "longitude", "lon2d", "xlong"),
    "lat": ("lat", "latitude", "lat2d", "xlat"),
}
# µg/m³. CAQRA's fill value is not documented; LGHAP's, if undeclared, unpacks to 6553.5 or more.
_PLAUSIBLE = (-1, 6000)
_SLAB = 2**25  # values of a stack that are read at once


class Clock(NamedTuple):
    """Which hourly files to read. `shift` is added to the hour in a name, to change time zone."""

    hours: Sequence[int] | None = None  # None: all
    shift: int = 0


class Map(NamedTuple):
    name: str
    time: pd.Timestamp
    values: xr.DataArray  # (row, column) with rows along latitude, or (site,); with lon and lat


class _File(NamedTuple):
    path: Path
    member: str = ""  # within a zip archive

    @property
    def name(self) -> str:
        return PurePosixPath(self.member).name or self.path.name

    @property
    def hourly(self) -> bool:
        stamp = _STAMP.search(self.name)
        return bool(stamp and stamp[2]) and "daily" not in self.name.lower()

    def time(self, clock: Clock) -> pd.Timestamp | None:
        stamp = _STAMP.search(self.name)
        day = pd.to_datetime(stamp[1], format="%Y%m%d", errors="coerce") if stamp else None
        if not stamp or not isinstance(day, pd.Timestamp):
            return None
        return day + pd.Timedelta(hours=int(stamp[2]) + clock.shift if self.hourly else 0)

    @contextmanager
    def unpacked(self) -> Iterator[Path]:
        if self.member:
            with ZipFile(self.path) as archive, TemporaryDirectory() as folder:
                yield Path(archive.extract(self.member, folder))
        else:
            yield self.path


def maps_in(path: Path, clock: Clock) -> Iterator[Map]:
    """Every map of a file, a folder or a pattern. Hours that are not wanted are never opened."""
    for file in _at_hours(_files(path.expanduser()), clock, path):
        read = _table if file.name.lower().endswith(".csv") else _netcdf
        try:
            with file.unpacked() as local:
                yield from read(local, file.time(clock))
        except InputError:
            raise
        except (OSError, ValueError, RuntimeError, BadZipFile, zlib.error) as error:
            raise InputError(
                f"{file.name} cannot be read; give whole NetCDF or CSV files"
            ) from error


def _files(path: Path) -> list[_File]:
    named = [path] if path.exists() else map(Path, glob(str(path), recursive=True))
    found = []
    for each in sorted({file for name in named for file in (name, *name.rglob("*"))}):
        if each.suffix.lower() == ".zip":
            try:
                with ZipFile(each) as archive:
                    found += [_File(each, member) for member in sorted(archive.namelist())]
            except BadZipFile as error:
                raise InputError(f"{each} is not a whole zip archive; fetch it again") from error
        elif each.is_file():
            found.append(_File(each))
    if found == [_File(path)]:
        return found
    found = [f for f in found if f.name.lower().endswith(_SUFFIXES) and not f.name.startswith(".")]
    unpacked = {file.name for file in found if not file.member}
    found = [file for file in found if not (file.member and file.name in unpacked)]
    if not found:
        raise InputError(f"no NetCDF or CSV file is at {path}")
    return found


def _at_hours(files: list[_File], clock: Clock, path: Path) -> list[_File]:
    hours = {file: time.hour for file in files if file.hourly and (time := file.time(clock))}
    if len(files) == 1 or not hours:
        return files
    if other := [file.name for file in files if file not in hours]:
        raise InputError(f"{path} has hourly files and others, such as {other[0]}; use a pattern")
    if absent := sorted(set(clock.hours or ()) - set(hours.values())):
        raise InputError(
            f"{path} has no file for the hours {absent}, only for {sorted(set(hours.values()))}; "
            "set `caqra_hours` or `caqra_hour_shift`"
        )
    return [file for file in files if clock.hours is None or hours[file] in clock.hours]


def _netcdf(file: Path, time: pd.Timestamp | None) -> Iterator[Map]:
    with xr.open_dataset(file, engine="netcdf4", cache=False) as opened:
        _check_length(opened, file)
        values = _variable(opened, file.name)
        dates = [dim for dim in values.dims if values[dim].dtype.kind == "M"]
        values = values.squeeze([d for d in values.dims if values.sizes[d] == 1 and d not in dates])
        if values.ndim - len(dates) != 2 or not (dates or time):
            raise InputError(
                f"{file.name}: give three dimensions, one of which holds dates, or one map with "
                "its date in the file's name"
            )
        axes = {axis: _axis(opened, axis, file.name) for axis in _AXES}
        if dates:
            slab = max(1, _SLAB * values.sizes[dates[0]] // max(values.size, 1))
            for start in range(0, values.sizes[dates[0]], slab):
                part = values.isel({dates[0]: slice(start, start + slab)}).load()
                for date, each in zip(part.indexes[dates[0]], part.transpose(dates[0], ...)):
                    yield Map(file.name, date, _upright(each, axes, file.name))
        elif time:
            yield Map(file.name, time, _plausible(_upright(values, axes, file.name)))


def _check_length(opened: xr.Dataset, file: Path) -> None:
    """NetCDF 3 gives zeros for whatever a broken download lacks."""
    with file.open("rb") as raw:
        classic = raw.read(3) == b"CDF"
    stored = (v.size * v.encoding.get("dtype", v.dtype).itemsize for v in opened.variables.values())
    if classic and file.stat().st_size < sum(stored):
        raise InputError(f"{file.name} is cut short; fetch it again")


def _variable(opened: xr.Dataset, name: str) -> xr.DataArray:
    stacks = [
        key
        for key, variable in opened.data_vars.items()
        if variable.ndim == 3 and any(opened[dim].dtype.kind == "M" for dim in variable.dims)
    ]
    found = [key for key in opened.data_vars if _is_pm25(str(key))] or stacks
    if len(found) != 1:
        raise InputError(f"{name}: name one variable pm25, or give one alone that has dates")
    return opened[found[0]]


def _axis(opened: xr.Dataset, axis: str, name: str) -> xr.Variable:
    found = [key for key in opened.variables if str(key).lower() in _AXES[axis]]
    if not found:
        raise InputError(f"{name}: no {_AXES[axis][1]}; add a variable named {axis}, in degrees")
    return opened[found[0]].variable.to_base_variable().squeeze().load()


def _upright(values: xr.DataArray, axes: dict[str, xr.Variable], name: str) -> xr.DataArray:
    """Rows along latitude, whichever way the file has them."""
    if {dim for axis in axes.values() for dim in axis.dims} != set(values.dims):
        raise InputError(f"{name}: longitudes and latitudes must lie along the map's dimensions")
    lat = axes["lat"]
    row = max(lat.dims, key=lambda dim: abs(np.nanmean(lat.isel({dim: -1}) - lat.isel({dim: 0}))))
    (column,) = set(values.dims) - {row}
    dims = {row: "row", column: "column"}
    coords = {
        key: (
            [dims[d] for d in dims if d in axis.dims],
            axis.transpose(*dims, missing_dims="ignore").values,
        )
        for key, axis in axes.items()
    }
    laid = values.values.astype(np.float32, copy=False)  # read as stored, and turned in memory
    laid = laid if values.dims[0] == row else laid.T
    return xr.DataArray(laid, coords, list(dims.values()), attrs=values.attrs)


def _table(file: Path, time: pd.Timestamp | None) -> Iterator[Map]:
    if time is None:
        raise InputError(f"{file.name} has no date, as YYYYMMDD, in its name; use a pattern")
    rows = pd.read_csv(file, skipinitialspace=True, index_col=False, encoding_errors="replace")
    rows = rows.rename(columns=lambda head: "pm25" if _is_pm25(head) else head.strip().lower())
    if absent := [head for head in ("pm25", "lon", "lat") if head not in rows]:
        raise InputError(f"{file.name} has no column for {', '.join(absent)}")
    lon, lat, values = rows.sort_values(["lat", "lon"])[["lon", "lat", "pm25"]].to_numpy(float).T
    if not (lon.size and np.isfinite(lon + lat).all()):
        raise InputError(f"{file.name} is empty or has a row with no position; is it cut short?")
    laid = on_grid(lon, lat, values)
    if laid is None:
        laid = xr.DataArray(values, {"lon": ("site", lon), "lat": ("site", lat)}, "site")
    yield Map(file.name, time, _plausible(laid))


def _is_pm25(name: str) -> bool:
    return re.sub(r"[(\uff08].*|[\W_]", "", name).lower() == "pm25"  # units in brackets aside


def _plausible(laid: xr.DataArray) -> xr.DataArray:
    values, (least, most) = laid.values, _PLAUSIBLE
    values[(values < least) | (values > most)] = np.nan
    return laid
