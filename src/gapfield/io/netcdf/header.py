"""What NetCDF input says besides its values, kept so that a new file can say it again."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.io.netcdf.choosing import RAGGED, Field
from gapfield.io.netcdf.clocks import Clock, decoded
from gapfield.io.netcdf.packing import STORAGE
from gapfield.io.netcdf.variables import Attrs, File, Variable
from gapfield.quantities.inference import GIVEN

_LINKS = ["bounds", "climatology", "coordinates", "grid_mapping", "ancillary_variables"]
_LINKS += ["cell_measures", "formula_terms", "compress", "mesh", "geometry", *RAGGED]


@dataclass(frozen=True)
class Header:
    attrs: Attrs = field(default_factory=dict)  # the global ones
    about: dict[str, Attrs] = field(default_factory=dict)  # of time, and of stations' coordinates
    bounds: dict[str, xr.Variable] = field(default_factory=dict)  # by coordinate
    spans: pd.DataFrame | None = None  # the bounds of each time, all as times since 1970
    stations: pd.DataFrame = field(default_factory=pd.DataFrame)  # further facts, by id

    @classmethod
    def of(cls, file: File, chosen: Field, clock: Clock | None) -> Self:
        if chosen.clock is None or clock is None:
            return cls(file.attrs)
        spans, linked = None, chosen.clock.links("bounds")
        for ends in (
            v for v in chosen.beside if v.name in linked and v.size == 2 * clock.times.size
        ):
            if clock.calendar and (both := decoded(ends.values(), chosen.clock.attrs)):
                spans = pd.DataFrame(both.times.reshape(-1, 2), clock.times.ravel())
        return cls(file.attrs, {"time": descriptive(chosen.clock)}, spans=spans)

    @classmethod
    def shared(cls, headers: Sequence[Self]) -> Self:
        """What holds of all the files."""
        first = headers[0]
        if len(headers) == 1:
            return first
        spans = [header.spans for header in headers if header.spans is not None]
        return replace(
            first,
            attrs=common([header.attrs for header in headers]),
            spans=pd.concat(spans) if spans else None,
            stations=pd.concat([header.stations for header in headers]).groupby(level=0).first(),
        )


def descriptive(variable: Variable) -> Attrs:
    """Its attributes, less those that tell how it is stored or that name other variables."""
    attrs = {
        name: value
        for name, value in variable.attrs.items()
        if not name.startswith(("_", "gapfield_")) and name not in (*STORAGE, *_LINKS)
    }
    for name in variable.attrs.keys() - {"gapfield_part"}:
        if name.startswith("gapfield_"):  # what our own output had to respell
            attrs[name if name == GIVEN else name.removeprefix("gapfield_")] = variable.attrs[name]
    attrs |= {name: str(attrs[name]) for name in attrs.keys() & {"units", "standard_name"}}
    return {name: value for name, value in attrs.items() if np.size(value) and str(value)}


def common(each: Sequence[Mapping[Any, Any]]) -> Attrs:
    """The attributes on which all agree."""
    return {
        name: value
        for name, value in each[0].items()
        if all(name in other and _same(value, other[name]) for other in each[1:])
    }


def _same(one: Any, other: Any) -> bool:
    return (
        one == other
        if isinstance(one, str) and isinstance(other, str)
        else np.array_equal(one, other)
    )
