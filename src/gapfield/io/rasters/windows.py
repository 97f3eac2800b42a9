"""Rasters that stay in their files, and are read or written a window at a time."""

import math
from collections.abc import Callable, Sequence
from itertools import groupby, product
from typing import Any, Self
from uuid import uuid4

import numpy as np
import xarray as xr
from numpy.typing import DTypeLike, NDArray
from xarray.backends.netCDF4_ import NETCDF4_PYTHON_LOCK

from gapfield.core.arrays import Floats, Ints
from gapfield.core.errors import InputError

Box = tuple[slice, ...]
Reader = Callable[[Box], Floats]  # of one file's (layer, y, x)
WINDOW = 4_000_000  # cells handled at once
SAMPLE, SAMPLES = 8_000_000, 64_000_000  # cells looked at on opening: of one file, and of all
CHUNK, SIDE = 500_000, 512  # the most cells in a chunk of a new file, and along its side
SPOTS = 16  # in a sample


def grown(shape: Sequence[int], grain: Sequence[int], cells: int) -> tuple[int, ...]:
    """The largest box of whole grains within `cells`, widest first. One grain is the least.

    >>> grown((100, 50, 60), (1, 10, 10), 7000)
    (2, 50, 60)
    """
    box = [min(pair) for pair in zip(shape, grain)]
    for axis in reversed(range(len(box))):
        box[axis] = min(shape[axis], box[axis] * max(1, cells // math.prod(box)))
    return tuple(box)


def windows(shape: Sequence[int], grain: Sequence[int]) -> list[Box]:
    """Boxes that cover an array and cut none of its grains, which are compressed one by one."""
    steps = grown(shape, grain, WINDOW)
    runs = (
        [slice(n, min(n + s, size)) for n in range(0, size, s)] for size, s in zip(shape, steps)
    )
    return list(product(*runs))


def chunk_within(box: Sequence[int]) -> tuple[int, ...]:
    """A size for the chunks of a new file, which divides the box.

    >>> chunk_within((56, 240, 1200))
    (4, 240, 400)
    """
    chunk = list(box)
    for axis in reversed(range(len(box))):
        most = SIDE if axis >= len(box) - 2 else max(1, CHUNK // math.prod(chunk[axis + 1 :]))
        fitting = max(n for n in range(1, most + 1) if box[axis] % n == 0)
        chunk[axis] = box[axis] if 8 * fitting < most == SIDE else fitting
    return tuple(chunk)


def evenly(size: int, count: int) -> Ints:
    """At most `count` positions, from the first to the last."""
    return np.unique(np.linspace(0, size - 1, min(size, max(count, 1))).astype(int))


def spots(shape: Sequence[int], grain: Sequence[int], cells: int) -> list[Box]:
    """All of an array within `cells`; of a larger one, boxes spread along every axis."""
    if math.prod(shape) <= cells:
        return [tuple(slice(0, size) for size in shape)]
    side = math.isqrt(cells // SPOTS)
    box = grown(shape, [1, *(min(side, length) for length in grain[1:])], cells // SPOTS)
    rng = np.random.default_rng(0)
    starts = [
        rng.permutation(np.linspace(0, (size - 1) // step, SPOTS).round().astype(int)) * step
        for size, step in zip(shape, box)
    ]
    corners = sorted(set(zip(*(start.tolist() for start in starts))))
    return [
        tuple(slice(n, min(n + step, size)) for n, step, size in zip(corner, box, shape))
        for corner in corners
    ]


class Cells:
    """The unpacked values of a raster or stack, read when sliced. It can be sent to a worker."""

    def __init__(
        self,
        layers: list[tuple[Reader, int]],
        shape: tuple[int, ...],
        dtype: DTypeLike,
        grain: tuple[int, ...],
    ) -> None:
        self.layers, self.shape, self.dtype = layers, shape, np.dtype(dtype)
        self.ndim, self.grain = len(shape), grain[-len(shape) :]
        self.name = f"read-{uuid4().hex}"

    @classmethod
    def of(
        cls, reader: Reader, shape: tuple[int, ...], dtype: DTypeLike, grain: tuple[int, ...]
    ) -> Self:
        return cls([(reader, n) for n in range(math.prod(shape[:-2]))], shape, dtype, grain)

    @classmethod
    def stacked(cls, parts: Sequence[Self], order: Ints) -> Self:
        layers = [layer for part in parts for layer in part.layers]
        dtype = np.result_type(*{part.dtype for part in parts})
        shape, grain = (len(order), *parts[0].shape[-2:]), (1, *parts[0].grain)
        return cls([layers[n] for n in order], shape, dtype, grain)

    @classmethod
    def behind(cls, data: xr.DataArray) -> Self | None:
        """Those of a lazy array that is still just as it was read."""
        cells = data.encoding.get("cells")
        return cells if cells and data.chunks and cells.name == data.data.name else None

    def __getitem__(self, index: tuple[slice | int, ...]) -> Floats:
        index = (0,) * (3 - self.ndim) + (*index, *[slice(None)] * (self.ndim - len(index)))
        runs = [np.arange(n)[at] for n, at in zip((len(self.layers), *self.shape[-2:]), index)]
        layers, rows, columns = map(np.atleast_1d, runs)
        values = np.empty((len(layers), len(rows), len(columns)), self.dtype)
        if values.size:
            image = [slice(int(run.min()), int(run.max()) + 1) for run in (rows, columns)]
            steps = [slice(None, None, getattr(at, "step", None)) for at in index[1:]]
            for reader, places, own in self._runs(
                layers, math.prod(s.stop - s.start for s in image)
            ):
                # HDF5 serves one thread at a time, and xarray may be writing in another.
                with NETCDF4_PYTHON_LOCK:
                    values[places] = reader((own, *image))[:, *steps]
        return values.reshape([len(run) for run in runs if np.ndim(run)])

    def _runs(self, layers: NDArray[Any], area: int) -> list[tuple[Reader, slice, slice]]:
        """Layers that follow one another in a file: their places in the answer, and in it."""
        runs, most = [], max(1, WINDOW // area)
        chosen = [self.layers[layer] for layer in layers]
        keys = [
            (id(reader), own - place, place // most) for place, (reader, own) in enumerate(chosen)
        ]
        for _, alike in groupby(range(len(chosen)), keys.__getitem__):
            first, *others = alike
            (reader, own), count = chosen[first], 1 + len(others)
            runs.append((reader, slice(first, first + count), slice(own, own + count)))
        return runs

    def lazily(self, chunks: Any = None) -> Any:
        """As a dask array. Axes that `chunks` leaves open, or calls "auto", follow the files."""
        import dask.array as da

        usual = grown(self.shape, self.grain, WINDOW)
        given = chunks if isinstance(chunks, tuple | list) else [chunks] * self.ndim
        try:
            sizes = [u if c in (None, "auto") else c for c, u in zip(given, usual, strict=True)]
            sizes = da.core.normalize_chunks(tuple(sizes), self.shape, dtype=self.dtype)
            if min(map(min, sizes)) < 1:
                raise ValueError
        except (ValueError, TypeError, ArithmeticError, AssertionError):
            raise InputError(
                f'chunks cannot be {chunks!r}; give "auto", a size, or a size for each axis'
            ) from None
        self.name = f"read-{uuid4().hex}"
        meta = np.empty((0,) * self.ndim, self.dtype)
        return da.from_array(self, sizes, self.name, asarray=False, fancy=False, meta=meta)


def loaded(data: xr.DataArray) -> NDArray[Any]:
    """Its values, read by this thread whatever cluster is in use."""
    return data.variable.compute(scheduler="synchronous").values
