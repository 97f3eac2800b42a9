"""Read station tables and rasters as their providers export them."""

import os
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.errors import InputError
from gapfield.io.assembling import assemble
from gapfield.io.atomic import PathLike
from gapfield.io.block import Block
from gapfield.io.coordinates import from_list, locate
from gapfield.io.options import ReadOptions
from gapfield.io.provenance import sidecar_of
from gapfield.io.rasters.reading import masked, read_arrays, stack
from gapfield.io.report import ReadWarning, Report, SeveralVariablesError, counted
from gapfield.io.sources import IMAGES, describe, find_files, format_of
from gapfield.io.tables.loading import read_station_list
from gapfield.io.tables.reading import is_grid, load_files, read_blocks
from gapfield.io.vocabulary import COORDINATES

StationList: TypeAlias = PathLike | pd.DataFrame | None


def read(
    path: PathLike | Iterable[PathLike],
    variable: str | None = None,
    stations: StationList = None,
    **options: Any,
) -> xr.DataArray:
    """One variable from a file, a list of files, a folder or a pattern. NaN is a gap.

    Station data have dims (time, station); `stations` is a file or DataFrame of their ids and
    coordinates. Rasters have two dims, after a leading time or band if there are several.
    `variable` is a name or a unique part of one. `options` are the fields of `ReadOptions`.

    The result's `encoding` tells what was read: `reading` (label to text), `warnings` (also
    issued as `ReadWarning`) and `sources` (every input's path).
    """
    chosen, report = ReadOptions.of(**options), Report()
    beside = [Path(p) for p in (stations, chosen.mask) if isinstance(p, str | os.PathLike)]
    files = find_files(path, without=beside)
    if len(files) > 1:
        report.note("files", f"{len(files):,}")
    try:
        data = _read(files, None if variable is None else str(variable), stations, chosen, report)
    except SeveralVariablesError as error:
        error.reading = report.reading
        raise
    if data.name != "value":
        report.note("variable", str(data.name))
    if "units" in data.attrs:
        report.note("units", data.attrs["units"])
    sources = [*files, *filter(os.path.isfile, [*beside, *map(sidecar_of, files)])]
    data.encoding |= {"reading": report.reading, "warnings": report.warnings, "sources": sources}
    for text in report.warnings:
        warnings.warn(text, ReadWarning, stacklevel=2)
    return data


def _read(
    files: list[Path],
    variable: str | None,
    stations: StationList,
    options: ReadOptions,
    report: Report,
) -> xr.DataArray:
    source = describe(files)
    gridded = [format_of(file) in ("NetCDF", *IMAGES) for file in files]
    if any(gridded) and not all(gridded):
        table, other = files[gridded.index(False)], files[gridded.index(True)]
        raise InputError(
            f"{table} and {other} are of different kinds; name one kind, as in '*{table.suffix}'"
        )
    lists: list[pd.DataFrame] = []
    if not any(gridded) and options.layout != "grid":
        own = Report()
        loaded = load_files(files, variable, options, own)
        if not is_grid(loaded[0]):
            report.include(own)
            blocks, lists = read_blocks(loaded, variable, report)
            return _station_data(blocks, lists, stations, source, options, report)
        options = loaded[0].options
    arrays = read_arrays(files, variable, options, report)
    if all("station" in array.dims for array in arrays):
        blocks = [_as_block(array, file) for array, file in zip(arrays, files)]
        return _station_data(blocks, lists, stations, source, options, report)
    for flag, given in (("--stations", stations is not None), ("--step", options.step)):
        if given:
            raise InputError(f"{source} is a raster, and {flag} is for station data; drop it")
    data = stack(arrays, files, report)
    if np.isnan(data.values).all():
        raise InputError(f"{source} holds no values; check --variable and --missing")
    report.note(
        "layout",
        "raster" if data.ndim == 2 else f"stack of {counted(len(data), str(data.dims[0]))}",
    )
    return masked(data, options, report)


def _as_block(array: xr.DataArray, file: Path) -> Block:
    ids = array["station"].values.tolist()
    places = {name: array[name].values for name in COORDINATES if name in array.coords}
    return Block(
        array.values,
        array["time"].values[:, None],
        np.arange(len(ids))[None],
        ids,
        lambda row: f"{file}, time {row + 1}",
        str(array.name),
        array.attrs.get("units"),
        pd.DataFrame(places, index=ids),
    )


def _station_data(
    blocks: list[Block],
    lists: list[pd.DataFrame],
    stations: StationList,
    source: str,
    options: ReadOptions,
    report: Report,
) -> xr.DataArray:
    if options.mask not in (None, "none"):
        raise InputError(f"{source} holds station data, and --mask is for rasters; drop it")
    data = assemble(blocks, source, options, report)
    ids = data["station"].values.tolist()
    known = [block.coordinates for block in blocks]
    if isinstance(stations, pd.DataFrame):
        table = stations.reset_index().astype(str).fillna("")
        known.insert(0, from_list(table, ids, "stations", report))
    elif stations is not None:
        table = read_station_list(Path(stations), options, report)
        known.insert(0, from_list(table, ids, stations, report))
    else:
        known += [from_list(table, ids, source, report) for table in lists]
    return locate(data, known, source, report)
