"""What a filling method takes and gives.

A method is a function `fill(data, *, setting=default, ...) -> Estimate`, where `data` is
`Stations` or `Grid`. It never changes its input. One that draws random numbers has a `seed`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.errors import InputError
from gapfield.core.gaps import hide


@dataclass(frozen=True)
class Stations:
    """A (time, station) record. Coordinates are NaN where unknown."""

    values: Floats
    hours: Floats  # each row's time, ascending, in hours since a midnight
    lon: Floats
    lat: Floats
    height: Floats
    covariates: Floats | None = None  # (time, station, variable), with gaps of their own

    @classmethod
    def of(
        cls,
        values: Floats,
        hours: Floats | None = None,
        lon: Floats | None = None,
        lat: Floats | None = None,
        height: Floats | None = None,
    ) -> Self:
        """From plain arrays; by default hourly from midnight, with no coordinates."""
        steps, count = np.shape(values)
        lon, lat, height = (
            np.full(count, np.nan) if c is None else np.asarray(c, float)
            for c in (lon, lat, height)
        )
        hours = np.asarray(np.arange(steps) if hours is None else hours, float)
        return cls(np.asarray(values, float), hours, lon, lat, height)

    @property
    def observed(self) -> Bools:
        return np.isfinite(self.values)

    @property
    def wanted(self) -> Bools:
        return ~self.observed

    @property
    def located(self) -> Bools:
        return np.isfinite(self.lon) & np.isfinite(self.lat)

    def hiding(self, hidden: Bools) -> Self:
        return replace(self, values=hide(self.values, hidden))

    def select(self, stations: Ints | Bools) -> Self:
        lon, lat, height = (c[stations] for c in (self.lon, self.lat, self.height))
        covariates = None if self.covariates is None else self.covariates[:, stations]
        return type(self)(self.values[:, stations], self.hours, lon, lat, height, covariates)


class Seam(NamedTuple):
    """Where a grid that goes round the globe is cut."""

    axis: int  # -1 or -2
    period: int  # the cells in one turn; some grids repeat a cell or two beyond it


@dataclass(frozen=True)
class Grid:
    """A (time, y, x) stack, float32 or float64; one raster is a stack of one."""

    values: Floats
    wanted: Bools  # the gaps to estimate; other gaps, such as land, may be left
    hours: Floats
    seam: Seam | None = None  # the caller joins the two sides, so methods can ignore it

    @classmethod
    def of(cls, values: Floats, mask: Bools | None = None, hours: Floats | None = None) -> Self:
        """From a raster or stack; `mask` is true where cells may be filled."""
        if values.ndim not in (2, 3):
            raise InputError(f"a raster has 2 dimensions and a stack 3, not {values.ndim}")
        stack = values.reshape(-1, *values.shape[-2:])
        stack = stack if stack.dtype == np.float32 else np.asarray(stack, float)
        wanted = np.isnan(stack) if mask is None else np.isnan(stack) & mask
        return cls(stack, wanted, np.arange(len(stack)) * 24.0 if hours is None else hours)

    @property
    def observed(self) -> Bools:
        return np.isfinite(self.values)

    def hiding(self, hidden: Bools) -> Self:
        return replace(self, values=hide(self.values, hidden), wanted=self.wanted | hidden)


@dataclass(frozen=True)
class Estimate:
    """A method's answer, shaped like its input. Only its values at the wanted gaps count."""

    value: Floats  # NaN where the method has no estimate
    quantile: Callable[[float], Floats] | None = None  # calibrated, if the method has its own
    chosen: dict[str, Any] = field(default_factory=dict)  # what it chose or capped; JSON types
    runs: Sequence[Floats] = ()  # its scaled errors along each gap that it rehearsed, if any
