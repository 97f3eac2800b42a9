"""The variables of a NetCDF file or a Zarr store, from all of its groups, read when asked for."""

import math
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import netCDF4
import numpy as np
from numpy.typing import NDArray

from gapfield.core.axes import axis_kind
from gapfield.core.errors import InputError
from gapfield.io.netcdf import stores
from gapfield.io.netcdf.packing import plain_numbers
from gapfield.io.report import reason

Attrs = dict[str, Any]


@dataclass(frozen=True, eq=False)
class Variable:
    stored: Any
    path: str  # with its groups, as `ocean/sst`
    attrs: Attrs
    sizes: dict[str, int]  # less the axes that are selected, and that of a text's letters
    selection: dict[str, int] = field(default_factory=dict)
    window: Mapping[str, slice] = field(default_factory=dict)  # all that is read of some axes

    @classmethod
    def of(cls, stored: Any, path: str, attrs: Attrs) -> Self:
        sizes = list(zip(stored.dimensions, stored.shape))
        return cls(stored, path, attrs, dict(sizes[:-1] if stored.dtype == "S1" else sizes))

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def dims(self) -> tuple[str, ...]:
        return tuple(self.sizes)

    @property
    def size(self) -> int:
        return math.prod(self.sizes.values())

    @property
    def is_text(self) -> bool:
        return self.stored.dtype in (str, "S1")

    @property
    def is_numeric(self) -> bool:
        nested = isinstance(self.stored.datatype, netCDF4.VLType)
        square = len(set(self.stored.dimensions)) < self.stored.ndim
        return not (nested or square or self.is_text) and self.stored.dtype.kind in "iuf"

    @cached_property
    def kind(self) -> str | None:
        """What it is an axis of, as `lon` or `level`."""
        return axis_kind(self.name, self.attrs)

    def text(self, attribute: str) -> str:
        return str(self.attrs.get(attribute, "")).strip()

    def links(self, *attributes: str) -> list[str]:
        """The names of the variables to which these attributes point."""
        words = " ".join(map(self.text, attributes)).replace(",", " ").split()
        return [word.rstrip(":").rpartition("/")[2] for word in words]

    def lies_on(self, other: "Variable") -> bool:
        return self.sizes.items() <= other.sizes.items()

    def at(self, selection: Mapping[str, int]) -> Self:
        if not (own := {dim: n for dim, n in selection.items() if dim in self.sizes}):
            return self
        sizes = {dim: size for dim, size in self.sizes.items() if dim not in own}
        return replace(self, sizes=sizes, selection=self.selection | own)

    def within(self, window: Mapping[str, slice]) -> Self:
        own = {dim: run for dim, run in window.items() if dim in self.sizes}
        sizes = {dim: len(range(self.sizes[dim])[run]) for dim, run in own.items()}
        return replace(self, sizes=self.sizes | sizes, window=own)

    def grain(self, dims: tuple[str, ...]) -> tuple[int, ...]:
        """The sizes of the chunks in which it is stored."""
        chunks = self.stored.chunking()
        sizes = {} if chunks in (None, "contiguous") else dict(zip(self.stored.dimensions, chunks))
        return tuple(sizes.get(dim, 1) for dim in dims)

    def raw(self) -> NDArray[Any]:
        chosen = {**self.window, **self.selection}
        region = tuple(chosen.get(dim, slice(None)) for dim in self.stored.dimensions)
        cells = np.asarray(self.stored[region or ...])
        return cells.astype(cells.dtype.newbyteorder("="), copy=False)

    def values(self) -> NDArray[Any]:
        """As a coordinate: texts, or unpacked numbers with NaN where they are missing."""
        cells = self.raw()
        if not self.is_text:
            return plain_numbers(cells, self.attrs)
        if cells.dtype == "S1":
            letters = np.ascontiguousarray(np.atleast_1d(cells))
            cells = letters.view(f"S{letters.shape[-1]}")[..., 0]
        return np.array([_decoded(text) for text in cells.ravel()], str).reshape(cells.shape)

    def spread(self, cells: NDArray[Any], dims: tuple[str, ...]) -> NDArray[Any]:
        """Its cells, laid out to broadcast against an array on `dims`."""
        ordered = cells.transpose([self.dims.index(dim) for dim in dims if dim in self.sizes])
        return ordered.reshape([self.sizes.get(dim, 1) for dim in dims])


def _decoded(text: str | bytes) -> str:
    if isinstance(text, str):
        return text.strip()
    letters = text.partition(b"\0")[0].strip()
    try:
        return letters.decode()
    except UnicodeDecodeError:
        return letters.decode("latin-1")


@dataclass(frozen=True)
class File:
    path: Path
    attrs: Attrs
    variables: list[Variable]

    def beside(self, target: Variable) -> list[Variable]:
        """The others, at the target's levels. Of namesakes, the one nearest to its group."""
        home = target.path.removesuffix(target.name)

        def nearness(variable: Variable) -> tuple[bool, int]:
            group = variable.path.removesuffix(variable.name)
            return not home.startswith(group), -len(group)

        found: dict[str, Variable] = {}
        for variable in sorted(self.variables, key=nearness):
            if variable.name != target.name and (variable.is_text or variable.is_numeric):
                found.setdefault(variable.name, variable.at(target.selection))
        return list(found.values())


@contextmanager
def opened(path: Path) -> Iterator[File]:
    try:
        if path.is_dir():
            attrs, arrays = stores.contents(path)
            yield File(path, attrs, [Variable.of(a, name, a.attrs) for name, a in arrays.items()])
            return
        with warnings.catch_warnings(action="ignore"):  # of types that the library skips
            root = netCDF4.Dataset(path.resolve())
        with root:
            root.set_auto_maskandscale(False)
            root.set_auto_chartostring(False)
            file = File(path, root.__dict__, list(_walk(root, "")))
            needed = sum(v.size * v.stored.dtype.itemsize for v in file.variables if v.is_numeric)
            # The library reads the lost end of a classic file as zeros.
            if root.data_model.startswith("NETCDF3") and path.stat().st_size < needed:
                raise InputError(f"{path} is cut short; fetch it again")
            yield file
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(
            f"cannot read {path} ({reason(error)}); fetch or export it again"
        ) from error


def _walk(group: Any, prefix: str) -> Iterator[Variable]:
    for name, stored in group.variables.items():
        yield Variable.of(stored, prefix + name, stored.__dict__)
    for name, inner in group.groups.items():
        yield from _walk(inner, f"{prefix}{name}/")
