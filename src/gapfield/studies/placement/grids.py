"""The paper's two gridded products: the user's own files, or synthetic stand-ins."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.arrays import Floats
from gapfield.core.errors import InputError
from gapfield.datasets.twins.pm25_field import pm25_field
from gapfield.studies.placement.delivered import Clock, maps_in
from gapfield.studies.placement.likeness import shaped_like


def product(
    file: str | None,
    shape: Sequence[int],
    seed: int,
    thin: bool = False,
    sample: xr.Dataset | None = None,
    clock: Clock | None = None,
) -> xr.Dataset:
    """The user's files if there are any, or else a synthetic field, shaped like `sample`.

    Files are averaged down to the rows and columns of `shape`, or with `thin` to about as many
    cells in their own proportions.
    """
    rows, columns, steps = shape
    if file and thin:
        return read_grid(Path(file), rows * columns, clock=clock)
    if file:
        return read_grid(Path(file), shape=(rows, columns), clock=clock)
    field = pm25_field(rows, columns, steps, seed)
    source = f"SYNTHETIC PM2.5 field, {columns} x {rows} x {steps}"
    if sample is not None:
        field["pm25"] = shaped_like(field.pm25, sample.pm25, seed)
        source += f", with the mask and roughness of {sample.source}"
    return field.assign_attrs(source=source, origin="synthetic")


def read_grid(
    path: Path,
    cells: int | None = None,
    *,
    shape: Sequence[int] | None = None,
    clock: Clock | None = None,
) -> xr.Dataset:
    """`pm25` with dates first, and `lon` and `lat`, from a file, a folder or a pattern.

    Each map is averaged in blocks as it is read, to about `cells` or at most `shape`.
    """
    first, kept = None, {}
    for name, time, laid in maps_in(path, clock or Clock()):
        if first is None:
            first, blocks = laid, _blocks(laid.shape, cells, shape)
        elif not _same_cells(laid, first):
            raise InputError(f"{name} has other cells than the files before it; give one grid")
        if time in kept:
            raise InputError(f"{name} repeats {time}; give one product, with each time once")
        kept[time] = block_means(laid.values, blocks).astype(np.float32, order="C")
    times = sorted(time for time, values in kept.items() if np.isfinite(values).any())
    if first is None or not times:
        raise InputError(f"{path} holds no values")
    stack = np.stack([kept.pop(time) for time in times])
    known = np.isfinite(stack)
    if not known.all(axis=0).any():
        raise InputError(f"{path}: every cell has a gap; fill them first with `gapfield fill`")

    counts = dict(zip(first.dims, blocks))
    coords = {
        axis: (
            first[axis].dims,
            block_means(first[axis].values, [counts[d] for d in first[axis].dims]),
        )
        for axis in ("lon", "lat")
    }
    units = {"units": first.attrs["units"]} if "units" in first.attrs else {}
    source = path.name
    if stack.shape[1:] != first.shape:
        source += f", averaged to {blocks[1]} x {blocks[0]}"
    if gappy := np.count_nonzero(known.any(axis=0) & ~known.all(axis=0)):
        source += f", less {gappy} cells with gaps"
    return xr.Dataset(
        {"pm25": (("time", *first.dims), stack, units)},
        coords | {"time": pd.DatetimeIndex(times)},
        {"source": source, "origin": "supplied"},
    )


def block_means(values: Floats, blocks: Sequence[int]) -> Floats:
    """Means of the known values, with each axis cut into that many nearly equal runs.

    >>> block_means(np.array([[1, 3, np.nan, np.nan], [5, np.nan, np.nan, np.nan]]), (1, 2))
    array([[ 3., nan]])
    """
    if values.shape == tuple(blocks):
        return values
    if not values.flags.c_contiguous and values.T.flags.c_contiguous:
        return block_means(values.T, blocks[::-1]).T
    known = np.isfinite(values)
    sums, counts = np.where(known, values, 0), known
    for axis, count in reversed(list(enumerate(blocks))):  # along memory first, which is fastest
        starts = np.arange(count) * values.shape[axis] // count
        sums, counts = (np.add.reduceat(a, starts, axis, sums.dtype) for a in (sums, counts))
    return sums / np.where(counts, counts, np.nan)


def _blocks(native: Sequence[int], cells: int | None, most: Sequence[int] | None) -> list[int]:
    if len(native) == 1:  # scattered cells
        return list(native)
    if cells:
        side = max(1, round(np.sqrt(np.prod(native) / cells)))
        return [max(1, round(count / side)) for count in native]
    return np.minimum(native, most or native).tolist()


def _same_cells(one: xr.DataArray, other: xr.DataArray) -> bool:
    return all(
        one[axis].shape == other[axis].shape
        and np.allclose(one[axis].values, other[axis].values, 0, 1e-3, equal_nan=True)
        for axis in ("lon", "lat")
    )
