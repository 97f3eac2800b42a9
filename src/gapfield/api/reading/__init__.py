"""Read station tables and rasters as their providers export them."""

import warnings
from collections.abc import Iterable, Sequence
from typing import Any, Literal, overload

import xarray as xr

from gapfield.api.reading.merging import merged
from gapfield.api.reading.source import Input, StationList
from gapfield.core.errors import InputError
from gapfield.io.atomic import PathLike
from gapfield.io.options import ReadOptions
from gapfield.io.report import ReadWarning, Report, SeveralVariablesError

Paths = PathLike | Iterable[PathLike]


@overload
def read(  # type: ignore[overload-overlap]
    path: Paths,
    variable: Literal["all"] | list[str] | tuple[str, ...],
    stations: StationList = None,
    **options: Any,
) -> xr.Dataset: ...


@overload
def read(
    path: Paths, variable: str | None = None, stations: StationList = None, **options: Any
) -> xr.DataArray: ...


def read(
    path: Paths,
    variable: str | Sequence[str] | None = None,
    stations: StationList = None,
    *,
    chunks: Any = None,
    **options: Any,
) -> xr.DataArray | xr.Dataset:
    """One variable, or several, from a file, a list of files, a folder or a pattern. NaN is a gap.

    Station data have dims (time, station); `stations` is a file or DataFrame of their ids and
    coordinates. Rasters have two dims, after a leading time or band if there are several.
    `variable` is a name or a unique part of one. A list of them, or "all", gives a Dataset on the
    times and stations of all, under the names given. `options` are the fields of `ReadOptions`.

    With `chunks` ("auto", a size, or sizes by axis) the result is backed by dask, and a raster or
    stack of any size stays in its files until its values are needed.

    The result's `encoding` tells what was read: `reading` (label to text), `warnings` (also
    issued as `ReadWarning`) and `sources` (every input's path).
    """
    source = Input(path, stations, ReadOptions.of(**options), chunks)
    data: xr.DataArray | xr.Dataset
    if isinstance(variable, Iterable) and not isinstance(variable, str):
        data = _several(source, [str(name) for name in variable])
    elif variable == "all" and "all" not in source.variables():
        data = _several(source, None)
    else:
        data = source.read(None if variable is None else str(variable))
    for text in data.encoding["warnings"]:
        warnings.warn(text, ReadWarning, stacklevel=2)
    return data


def _several(source: Input, names: list[str] | None) -> xr.Dataset:
    """Those that are named, or else all that can be read."""
    if names == []:
        raise InputError('the list of variables is empty; name some, or give "all"')
    found, failures, report = {}, {}, Report()
    for name, data in source.each(names):
        if not isinstance(data, InputError):
            found[name] = data
        elif names or isinstance(data, SeveralVariablesError):
            raise data
        else:
            failures[name] = data
            report.warn(f"{name} is left out: {data}")
    if len(found) > 1 and (kinds := [k for k in source.options.quantity if "=" not in k]):
        raise InputError(f"say which variable is {kinds[0]}, as --quantity NAME={kinds[0]}")
    if not found:
        raise next(iter(failures.values()))
    if not names and len({data.name for data in found.values()} - {"value"}) == len(found):
        found = {str(data.name): data for data in found.values()}  # without groups or levels
    return merged(found, source.name, report)
