"""Input files, parsed once, from which variables are read one at a time."""

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.errors import InputError
from gapfield.core.extras import require
from gapfield.io.atomic import PathLike
from gapfield.io.block import Block
from gapfield.io.coordinates import from_list, locate
from gapfield.io.foreign import refuse_known
from gapfield.io.netcdf.joining import join_series
from gapfield.io.netcdf.stations import Series
from gapfield.io.options import ReadOptions
from gapfield.io.other_calendars import assemble_on, own_blocks
from gapfield.io.provenance import sidecar_of
from gapfield.io.rasters.reading import masked, raster_cells, read_parts, variables_of
from gapfield.io.rasters.stacking import stack
from gapfield.io.rasters.windows import SAMPLE, loaded
from gapfield.io.report import NoValuesError, Report, SeveralVariablesError, counted, listed
from gapfield.io.sources import DATASETS, IMAGES, describe, find_files, format_of
from gapfield.io.tables.loading import Loaded, read_station_list
from gapfield.io.tables.reading import is_grid, load_files, read_blocks, variables_in
from gapfield.io.vocabulary import matching
from gapfield.quantities.inference import GIVEN, named

StationList: TypeAlias = PathLike | pd.DataFrame | None


def cells_in(path: Iterable[PathLike], variable: str | None, options: ReadOptions) -> int:
    """About how many cells a raster or stack has, by a few headers; 0 for other input."""
    files = find_files(path, without=[Path(options.mask)] if options.mask else [])
    some = files[:: -(-len(files) // 8)]
    return sum(raster_cells(file, variable, options) for file in some) * len(files) // len(some)


def _chunked(data: xr.DataArray, chunks: Any) -> xr.DataArray:
    """Coordinates stay in memory. So do tables, which are read whole."""
    if isinstance(chunks, Mapping):
        if strangers := chunks.keys() - set(data.dims):
            raise InputError(f"chunks names {listed(strangers)}; the axes are {listed(data.dims)}")
        chunks = [chunks.get(dim, "auto") for dim in data.dims]
    if cells := data.encoding.get("cells"):
        return data.copy(False, cells.lazily(chunks))
    sizes = dict(zip(data.dims, chunks)) if isinstance(chunks, list | tuple) else chunks
    return data.copy(False, data.variable.chunk(sizes).data)


class Input:
    def __init__(
        self,
        path: PathLike | Iterable[PathLike],
        stations: StationList,
        options: ReadOptions,
        chunks: Any = None,
    ) -> None:
        if chunks is not None:
            require("reading in chunks", "dask")
        self.chunks = chunks
        beside = [Path(p) for p in (stations, options.mask) if isinstance(p, str | os.PathLike)]
        self.files = files = find_files(path, without=beside)
        self.name, self.stations, self.options = describe(files), stations, options
        self.paths = [*files, *filter(os.path.isfile, [*beside, *map(sidecar_of, files)])]
        self.report = Report()  # of what holds for every variable
        self.tables: list[Loaded] = []
        if len(files) > 1:
            self.report.note("files", f"{len(files):,}")
        gridded = [format_of(file) in (*DATASETS, *IMAGES) for file in files]
        if any(gridded) and not all(gridded):
            table, other = files[gridded.index(False)], files[gridded.index(True)]
            raise InputError(
                f"{table} and {other} are of different kinds; "
                f"name one kind, as in '*{table.suffix}'"
            )
        if not any(gridded) and options.layout != "grid":
            self._load_tables()

    def _load_tables(self) -> None:
        own = Report()
        with self._naming_the_format():
            tables = load_files(self.files, None, self.options, own)
        if is_grid(tables[0]):
            self.options = tables[0].options
        else:
            self.tables = tables
            self.report.include(own)

    @contextmanager
    def _naming_the_format(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            refuse_known(self.files[0])
            raise

    def variables(self) -> list[str]:
        """The names on offer; none if there is one variable, with no name."""
        if self.tables and "calendar" in (record := self.tables[0].record):
            return list(record.get("variables", [record.get("variable", "value")]))
        if self.tables:
            with self._naming_the_format():
                return variables_in(self.tables)
        return list(dict.fromkeys(name for file in self.files for name in variables_of(file)))

    def each(self, names: list[str] | None) -> Iterator[tuple[str, xr.DataArray | InputError]]:
        """Those that are named, or all; for one that cannot be read, the reason."""
        offers = {} if self.tables else {file: variables_of(file) for file in self.files}
        for name in names or self.variables() or [""]:
            # Providers often give each variable files of its own.
            exact = [file for file, offer in offers.items() if name in offer]
            files = exact or [file for file, offer in offers.items() if matching(name, offer)]
            try:
                yield name or "value", self.read(name or None, files)
            except InputError as error:
                yield name, error

    def read(self, variable: str | None, files: list[Path] | None = None) -> xr.DataArray:
        report = Report()
        report.include(self.report)
        try:
            with self._naming_the_format():
                if self.tables:
                    data = self._from_tables(variable, report)
                else:
                    data = self._from_arrays(variable, files or self.files, report)
        except SeveralVariablesError as error:
            error.reading = report.reading
            raise
        if kind := self.options.quantity_for(data.name):
            data.attrs[GIVEN] = named(kind).name
        if data.name != "value":
            report.note("variable", str(data.name))
        if "units" in data.attrs:
            report.note("units", data.attrs["units"])
        data.encoding |= {"reading": report.reading, "warnings": report.warnings}
        data.encoding["sources"] = list(self.paths)
        return data if self.chunks is None else _chunked(data, self.chunks)

    def _from_tables(self, variable: str | None, report: Report) -> xr.DataArray:
        self._refuse("holds station data", "rasters", mask=self.options.mask not in (None, "none"))
        calendars = [file.record.get("calendar") for file in self.tables]
        if any(calendars) and len(calendars) > 1:
            raise InputError(f"{self.name} are tables on a model's calendar; read them apart")
        if calendars[0]:
            blocks, lists = own_blocks(self.tables[0], variable, report)
        else:
            blocks, lists = read_blocks(self.tables, variable, report)
        data = assemble_on(calendars[0], blocks, self.name, self.options, report)
        return self._located(data, blocks, lists, report)

    def _from_arrays(self, variable: str | None, files: list[Path], report: Report) -> xr.DataArray:
        options = self.options
        self._refuse("is no station table", "their clocks", timezone=options.timezone)
        parts = read_parts(files, variable, options, report, self.chunks is not None)
        if series := [part for part in parts.values() if isinstance(part, Series)]:
            self._refuse("holds station data", "rasters", mask=options.mask not in (None, "none"))
            data, blocks = join_series(series, self.name, options, report)
            located = self._located(data, blocks, [], report)
            located.encoding = data.encoding
            return located
        given = self.stations is not None
        self._refuse("is a raster", "station data", stations=given, step=options.step)
        arrays = [part for part in parts.values() if isinstance(part, xr.DataArray)]
        data = stack(arrays, list(parts), report)
        if (not data.chunks or data.size <= SAMPLE) and np.isnan(loaded(data)).all():
            raise NoValuesError(f"{self.name} holds no values; check --variable and --missing")
        layers = counted(len(data), str(data.dims[0]))
        report.note("layout", "raster" if data.ndim == 2 else f"stack of {layers}")
        return masked(data, options, report)

    def _refuse(self, fact: str, purpose: str, **given: object) -> None:
        for flag in (flag for flag, value in given.items() if value):
            raise InputError(f"{self.name} {fact}, and --{flag} is for {purpose}; drop it")

    def _located(
        self, data: xr.DataArray, blocks: list[Block], lists: list[pd.DataFrame], report: Report
    ) -> xr.DataArray:
        ids, stations = data["station"].values.tolist(), self.stations
        known = [block.coordinates for block in blocks]
        if isinstance(stations, pd.DataFrame):
            table = stations.reset_index().astype(str).fillna("")
            known.insert(0, from_list(table, ids, "stations", report))
        elif stations is not None:
            table = read_station_list(Path(stations), self.options, report)
            known.insert(0, from_list(table, ids, stations, report))
        else:
            known += [from_list(table, ids, self.name, report) for table in lists]
        return locate(data, known, self.name, report)
