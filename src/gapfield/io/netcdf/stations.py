"""Station series in CF's layouts: orthogonal, incomplete, ragged, or a row for each value."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from gapfield.core.arrays import Floats, Ints
from gapfield.core.errors import InputError
from gapfield.io.block import Block
from gapfield.io.netcdf.choosing import RAGGED, Field
from gapfield.io.netcdf.clocks import Clock, is_time
from gapfield.io.netcdf.header import Header, descriptive
from gapfield.io.netcdf.variables import Attrs, File, Variable
from gapfield.io.projections import MARKS
from gapfield.io.vocabulary import COORDINATES, STATION_ROLES, role

_HEIGHTS = ("surface_altitude", "altitude", "height_above_mean_sea_level")
_IDS = ("timeseries_id", "trajectory_id")


@dataclass(frozen=True)
class Series:
    path: Path
    block: Block  # with times since 1970 on the calendar, or plain numbers if there is none
    calendar: str | None
    attrs: Attrs
    header: Header

    @property
    def name(self) -> str | None:
        return self.block.variable

    @property
    def size(self) -> int:
        return self.block.values.size


def as_series(file: File, field: Field, values: Floats, clock: Clock | None, name: str) -> Series:
    values = values.reshape(len(values), -1).astype(float)
    if clock and field.clock:
        times = field.clock.spread(clock.times, field.dims).reshape(len(values), -1)
    else:
        axis = (v for v in field.around if v.dims == (v.name,) == (field.time,) and v.is_numeric)
        times = next((v.values() for v in axis), np.arange(len(values))).astype(float)[:, None]
    stations, facts = _stations(file, field, len(values), values.shape[1])
    count = len(next(iter(facts.values()))) if facts else int(stations.max()) + 1
    label = _label(facts, field, file)
    ids = _texts(facts[label]) if label else [str(n + 1) for n in range(count)]
    if (stations < 0).any():
        times = np.where(
            stations < 0, np.timedelta64("NaT") if times.dtype.kind == "m" else np.nan, times
        )
    places = _places(facts)
    extra = [
        v
        for v in facts
        if v is not label and v not in places.values() and v.name not in (*COORDINATES, "station")
        if not v.attrs.keys() & set(MARKS) and v.name != "time"
        if v.is_text or v.name in field.target.links("coordinates")
    ]
    attrs = descriptive(field.target)
    if attrs.get("long_name") == name:
        del attrs["long_name"]
    block = Block(
        values,
        times,
        np.maximum(stations, 0),
        ids,
        lambda row: f"{file.path}, time {row + 1}",
        name,
        attrs.get("units"),
        pd.DataFrame({axis: facts[v].astype(float) for axis, v in places.items()}, index=ids),
        nameless=label is None,
        about=attrs,
    )
    header = Header.of(file, field, clock)
    about = {axis: descriptive(v) for axis, v in [*places.items(), *((v.name, v) for v in extra)]}
    if mapping := field.grid_mapping:
        about["crs"] = descriptive(mapping)
    known = pd.DataFrame({v.name: facts[v] for v in extra}, index=ids)
    header = replace(header, about=header.about | about, stations=known)
    return Series(file.path, block, clock.calendar if clock else None, attrs, header)


def _stations(
    file: File, field: Field, rows: int, columns: int
) -> tuple[Ints, dict[Variable, np.ndarray]]:
    """Each value's station, -1 for none; and the variables that have one value for each station."""

    def facts(dims: tuple[str, ...]) -> dict[Variable, np.ndarray]:
        along = (v for v in field.beside if v.dims == dims and not is_time(v))
        return {v: v.values().ravel() for v in along if not v.attrs.keys() & set(RAGGED)}

    links = [v for v in field.beside if v.attrs.keys() & set(RAGGED)]
    for link in links:
        if link.text("sample_dimension") == field.time:
            counts = np.nan_to_num(link.values()).astype(int).ravel()
            if counts.min() < 0 or counts.sum() > rows:
                raise InputError(
                    f"{file.path}: {link.name} does not fit the values; export it again"
                )
            owners = np.repeat([*range(len(counts)), -1], [*counts, rows - counts.sum()])
            return owners[:, None], facts(link.dims)
        if link.dims == (field.time,) and (dim := link.text("instance_dimension")):
            owners = np.nan_to_num(link.values(), nan=-1).astype(int)
            found = facts((dim,))
            if any(owners.max() >= len(each) for each in found.values()):
                raise InputError(f"{file.path}: {link.name} names no station; export it again")
            return owners[:, None], found
    if len(field.dims) == 1:
        by_row = [v for v in field.around if v.dims]
        # A mere `id` or `name` may be the row's own.
        if names := sorted((v for v in by_row if _rank(v) <= len(STATION_ROLES)), key=_rank):
            owners = pd.factorize(names[0].values())[0]
            firsts = np.unique(owners, return_index=True)[1][int(owners.min() < 0) :]
            fixed = [*names, *(v for v in by_row if {v.kind, role(v.name)} & {*COORDINATES})]
            found = {v: np.repeat(each, len(firsts)) for v, each in facts(()).items()}
            return owners[:, None], found | {v: v.values()[firsts] for v in fixed}
        # A lone station's name and place may lie on an axis of their own.
        lone = {v: v.values().ravel() for v in field.beside if v.size == 1 and not is_time(v)}
        return np.zeros((1, 1), int), facts(()) | lone
    return np.arange(columns)[None], facts(field.dims[1:]) | _shared(facts(()), columns)


def _shared(scalars: dict[Variable, np.ndarray], count: int) -> dict[Variable, np.ndarray]:
    """The one place of all the series, such as those of a mooring."""
    return {v: np.repeat(each, count) for v, each in scalars.items() if v.kind in ("lon", "lat")}


def _rank(variable: Variable, dims: tuple[str, ...] = ()) -> int:
    """Least for the variable that best names the stations."""
    roles = (role(variable.name) == found for found in STATION_ROLES)
    return [variable.text("cf_role") in _IDS, variable.name in dims, *roles, True].index(True)


def _label(facts: dict[Variable, np.ndarray], field: Field, file: File) -> Variable | None:
    ranks = {variable: _rank(variable, field.dims[1:]) for variable in facts}
    named = sorted((v for v in facts if ranks[v] < len(STATION_ROLES) + 2), key=ranks.__getitem__)
    for variable in named:
        if len(set(_texts(facts[variable]))) == len(facts[variable]):
            return variable
    if named:
        raise InputError(f"{file.path}: two stations have one name in {named[0].name}; rename one")
    return None


def _texts(labels: np.ndarray) -> list[str]:
    return [str(label) for label in labels.tolist()]


def _places(facts: dict[Variable, np.ndarray]) -> dict[str, Variable]:
    found: dict[str, Variable] = {}
    for variable in (v for v in facts if v.is_numeric):
        standard = variable.text("standard_name")
        said = variable.kind, "height" if standard in _HEIGHTS else role(standard)
        for axis in set(COORDINATES) & {*said, role(variable.name)}:
            found.setdefault(axis, variable)
    return {axis: found[axis] for axis in COORDINATES if axis in found}
