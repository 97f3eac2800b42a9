"""Results to files, in the format that the name asks for."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from gapfield.core.calendars import calendar_of
from gapfield.core.errors import InputError
from gapfield.core.extras import require
from gapfield.io import provenance, table_output
from gapfield.io.atomic import PathLike, atomic_output, check_output
from gapfield.io.filled import draws_beside
from gapfield.io.netcdf.output import new_netcdf, patch_netcdf, several_netcdf
from gapfield.io.provenance import COLUMNS, FLAGS, Record
from gapfield.io.rasters.image_output import write_image
from gapfield.io.sources import format_of
from gapfield.io.table_output import SEPARATORS, SUFFIXES
from gapfield.io.vocabulary import COORDINATES

_NETCDF = (".nc", ".nc4", ".zarr")  # one model of data, in a file or in a store
_IMAGES = {"GTiff": (".tif", ".tiff"), "PNG": (".png",)}


def planned_outputs(
    path: PathLike, like: xr.DataArray, *, wide: bool = False, draws: int = 0, variables: int = 1
) -> dict[str, Path]:
    """Every file that `write_filled` would write, by its part. Call it early to refuse early."""
    path = Path(path)
    suffix = path.suffix.lower()
    allowed = _suffixes(like)
    if suffix not in allowed:
        raise InputError(f"{path}: these data cannot take that format; use {', '.join(allowed)}")
    if suffix == ".zarr":
        require(f"{path}: writing Zarr", "zarr")
    paths = {"value": path}
    if "station" not in like.dims and suffix not in _NETCDF:
        paths |= {part: path.with_stem(f"{path.stem}_{part}") for part in COLUMNS[3:]}
    if suffix in SEPARATORS:
        paths["record"] = provenance.sidecar_of(path)
    if draws and suffix not in _NETCDF:
        paths["draws"] = draws_beside(path)
    if suffix == ".xlsx":
        long = variables * like.size, len(COLUMNS)
        table_output.check_sheet((len(like), like.shape[1] + 1) if wide else long, path)
        table_output.check_sheet((1, draws + 3), path)
    if wide and "station" in like.dims and "time" in like["station"].values.tolist():
        raise InputError(f"{path}: a station is named 'time', like the first column; drop --wide")
    for each in paths.values():
        check_output(each, like.encoding.get("sources", []))
    return paths


def _suffixes(like: xr.DataArray) -> tuple[str, ...]:
    if "station" in like.dims:
        return (*SUFFIXES, *_NETCDF)
    if layers := like.encoding.get("layers"):
        form = format_of(layers[0][0])
        alike = len({(packing.dtype, str(packing.nodata[:1])) for _, _, packing in layers}) == 1
        several = len({file for file, _, _ in layers}) > 1
        stackable = form == "GTiff" and alike and all(band == 0 for _, band, _ in layers)
        own = _IMAGES.get(form, ()) if stackable or not several else ()
        return (*own, *_NETCDF, *(SEPARATORS if form == "AAIGrid" and not several else ()))
    return (*_NETCDF, *SEPARATORS) if like.ndim == 2 and "stored" not in like.encoding else _NETCDF


@contextmanager
def _drafts(paths: dict[str, Path], sources: list[Path]) -> Iterator[dict[str, Path]]:
    """No file takes its place until all are written."""
    with ExitStack() as stack:
        yield {part: stack.enter_context(atomic_output(p, sources)) for part, p in paths.items()}


def write_filled(
    result: xr.Dataset, path: PathLike, like: xr.DataArray, *, wide: bool = False
) -> list[Path]:
    """Write what `fill` made of `like`, which came from `read`. Returns the files written."""
    paths = planned_outputs(path, like, wide=wide, draws=result.sizes.get("draw", 0))
    suffix = paths["value"].suffix.lower()
    is_table = "station" in like.dims and suffix not in _NETCDF
    result = _as_read(result, like, is_table)
    made = provenance.record(result, like)
    with _drafts(paths, like.encoding.get("sources", [])) as drafts:
        if suffix in _NETCDF:
            write = patch_netcdf if "stored" in like.encoding and suffix != ".zarr" else new_netcdf
            write(result, drafts["value"], like, made)
        elif is_table:
            made |= _table_record(like, "wide" if wide else "long")
            _write_frame(_wide(result) if wide else _long(result), drafts["value"], made)
            if "draws" in drafts:
                _write_frame(_drawn(result), drafts["draws"])
        elif suffix in SEPARATORS:
            made["layout"] = "grid"
            for part in COLUMNS[2:]:
                matrix = pd.DataFrame(result[part].values)
                table_output.write_text(matrix, drafts[part], SEPARATORS[suffix], header=False)
        else:
            write_image(result, drafts, like, provenance.as_tags(made))
        _write_sidecar(drafts, made)
    return list(paths.values())


def write_several(
    results: Mapping[str, xr.Dataset], path: PathLike, like: xr.Dataset
) -> list[Path]:
    """Station records in one file: a long table with a column `variable`, or NetCDF."""
    name, result = next(iter(results.items()))
    first, draws = like[name], result.sizes.get("draw", 0)
    paths = planned_outputs(path, first, draws=draws, variables=len(results))
    is_table = paths["value"].suffix.lower() not in _NETCDF
    results = {name: _as_read(result, like[name], is_table) for name, result in results.items()}
    records = {name: provenance.record(result, like[name]) for name, result in results.items()}
    shared = ("gapfield_format", "gapfield_version", "method")
    made = {key: records[name][key] for key in shared} | {"variables": records}

    def joined(table: Callable[[xr.Dataset], pd.DataFrame]) -> pd.DataFrame:
        frame = pd.concat({name: table(r) for name, r in results.items()}, names=["variable"])
        frame.insert(2, "variable", frame.index.get_level_values("variable"))
        return frame.reset_index(drop=True)

    with _drafts(paths, first.encoding.get("sources", [])) as drafts:
        if is_table:
            made |= _table_record(first, "long")
            _write_frame(joined(_long), drafts["value"], made)
            if draws:
                _write_frame(joined(_drawn), drafts["draws"])
        else:
            several_netcdf(results, drafts["value"], like, made)
        _write_sidecar(drafts, made)
    return list(paths.values())


def _as_read(result: xr.Dataset, like: xr.DataArray, is_table: bool) -> xr.Dataset:
    result = result[[*COLUMNS[2:], *["draws"] * ("draws" in result)]].transpose(..., *like.dims)
    for dim in like.indexes.keys() & result.indexes.keys():  # `fill` puts times in order
        if not result.indexes[dim].equals(like.indexes[dim]):
            result = result.sel({dim: like.indexes[dim]}).drop_encoding()
    result["flag"] = result["flag"].copy(data=_flags(result["flag"].data, is_table))
    return result


def _table_record(like: xr.DataArray, layout: str) -> Record:
    calendar = calendar_of(like["time"].values)
    return {"layout": layout, **_station_list(like), **({"calendar": calendar} if calendar else {})}


def _write_sidecar(drafts: dict[str, Path], made: Record) -> None:
    if "record" in drafts:
        separator = SEPARATORS[drafts["value"].suffix.lower()]
        provenance.write_sidecar(drafts["record"], drafts["value"], made | {"separator": separator})


def _flags(flags: NDArray[Any], as_words: bool) -> NDArray[Any]:
    """Words for a table and codes for a grid, from either."""
    if flags.dtype.kind in "iu":
        return np.array(FLAGS, object)[flags] if as_words else flags.astype(np.int8)
    return flags if as_words else (flags == FLAGS[1]) + np.int8(2) * (flags == FLAGS[2])


def write_table(frame: pd.DataFrame, path: PathLike, sources: Iterable[PathLike] = ()) -> Path:
    """Write a table's columns, and its index if that has a name, as text, xlsx or Parquet."""
    path = Path(path)
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: a table cannot take that format; use {', '.join(SUFFIXES)}")
    frame = frame.reset_index() if any(frame.index.names) else frame
    if path.suffix.lower() == ".xlsx":
        table_output.check_sheet(frame.shape, path)
    with atomic_output(path, sources) as draft:
        _write_frame(frame, draft)
    return path


def _write_frame(frame: pd.DataFrame, draft: Path, made: Record | None = None) -> None:
    suffix = draft.suffix.lower()
    if suffix in SEPARATORS:
        table_output.write_text(frame, draft, SEPARATORS[suffix])
    elif suffix == ".xlsx":
        table_output.check_sheet(frame.shape, draft)
        table_output.write_workbook(frame, draft, made)
    else:
        table_output.write_parquet(frame, draft, made)


def _ids(result: xr.Dataset | xr.DataArray) -> list[str]:
    return [str(name) for name in result["station"].values]


def _long(result: xr.Dataset) -> pd.DataFrame:
    steps, count = result["value"].shape
    stations = pd.Categorical.from_codes(np.tile(np.arange(count), steps), _ids(result))
    columns = {name: result[name].values.ravel() for name in COLUMNS[2:]}
    times = np.repeat(result["time"].values, count)
    return pd.DataFrame({"time": times, "station": stations, **columns})


def _drawn(result: xr.Dataset) -> pd.DataFrame:
    """A row for each filled cell, and a column for each draw."""
    filled = result["flag"].values == FLAGS[1]
    cells = _long(result).loc[filled.ravel(), ["time", "station"]]
    draws = pd.DataFrame(result["draws"].values[:, filled].T, cells.index).add_prefix("draw_")
    return pd.concat([cells, draws], axis=1)


def _wide(result: xr.Dataset) -> pd.DataFrame:
    values = pd.DataFrame(result["value"].values, columns=_ids(result))
    return pd.concat([pd.DataFrame({"time": result["time"].values}), values], axis=1)


def _station_list(like: xr.DataArray) -> Record:
    if not {"lon", "lat"} <= set(like.coords):
        return {}
    places = {
        name: [None if np.isnan(value) else value for value in like[name].values.tolist()]
        for name in COORDINATES
        if name in like.coords
    }
    return {"stations": {"station": _ids(like), **places}}
