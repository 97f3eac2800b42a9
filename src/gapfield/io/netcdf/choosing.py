"""Which variable of a NetCDF file to read, at which level, and what its axes are."""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from gapfield.core.axes import axis_kind
from gapfield.core.errors import InputError
from gapfield.io.netcdf.clocks import clocks_of, decoded, is_time
from gapfield.io.netcdf.variables import File, Variable
from gapfield.io.options import ReadOptions
from gapfield.io.projections import MARKS
from gapfield.io.report import Report, SeveralVariablesError, listed
from gapfield.io.vocabulary import key, matching, pick, role

_MASK = re.compile(
    r"((land|sea|ocean|water|ls|basin) ?){0,2}(binary )?mask( rho)?|lsm|land ?sea|land|sftlf"
)
_SERVANTS = ("bounds", "ancillary_variables", "climatology", "coordinates", "cell_measures")
RAGGED = ("sample_dimension", "instance_dimension")


@dataclass(frozen=True)
class Field:
    """A variable at the chosen levels, with what its axes mean."""

    target: Variable
    beside: list[Variable]  # the file's other variables, at the same levels
    dims: tuple[str, ...]  # time first, or whatever else the layers are
    time: str | None
    clock: Variable | None
    is_series: bool
    conditions: list[tuple[Variable, str]]  # those of `--where` that are about single cells

    @property
    def around(self) -> list[Variable]:
        """The variables that have no other axes than the target's."""
        return [variable for variable in self.beside if variable.lies_on(self.target)]

    @property
    def grid_mapping(self) -> Variable | None:
        """The one that the target names, or else the file's only one."""
        found = {v.name: v for v in self.beside if v.attrs.keys() & set(MARKS) and v.size <= 1}
        names = [*self.target.links("grid_mapping"), *(found if len(found) == 1 else ())]
        return next((found[name] for name in names if name in found), None)


def is_mask(variable: Variable) -> bool:
    names = (variable.name, variable.text("standard_name"))
    return any(_MASK.fullmatch(key(name)) for name in names)


def offered(file: File) -> list[str]:
    """The variables that are not about another."""
    numeric = [v for v in file.variables if v.is_numeric and v.dims and v.dims != (v.name,)]
    servants = {name for v in file.variables for name in v.links(*_SERVANTS) if name != v.name}
    main = [
        v
        for v in numeric
        if v.name not in servants
        and not re.search("_(bnds|bounds)$", v.name)
        and not (is_mask(v) or is_time(v) or {"flag_meanings", "cf_role", *RAGGED} & set(v.attrs))
        and v.kind not in ("lon", "lat")
        and role(v.name) not in ("lon", "lat")
        and (len(v.dims) > 1 or role(v.name) in (None, "value"))
    ]
    timed = {v.dims for v in file.variables if is_time(v)}
    placed = [v for v in numeric if v.kind not in ("lon", "lat") and len(v.dims) > 1]
    main = (
        [v for v in main if len(v.dims) > 1 and not _is_table(v)]
        or [v for v in main if v.dims in timed]
        or main
        or placed
        or numeric
    )
    if not main:
        raise InputError(f"{file.path} has no numeric variable; export it again")
    return [variable.path for variable in main]


def _is_table(variable: Variable) -> bool:
    return variable.name == "palette" and "rgb" in variable.dims  # of colours to draw with


def choose(file: File, variable: str | None, report: Report) -> Variable:
    main = offered(file)
    report.note("variables", listed(main, 60))
    if variable is None and len(main) > 1:
        raise SeveralVariablesError(file.path, main)
    numeric = {v.path: v for v in file.variables if v.is_numeric and v.dims}
    if variable in numeric:
        return numeric[variable]
    return numeric[pick(variable or main[0], main, file.path, "--variable")]


def field_of(file: File, target: Variable, options: ReadOptions) -> Field:
    selection, by_cell = _where(file, target, options)
    target = target.at(selection)
    beside = file.beside(target)
    kinds = _kinds(file, target, beside)
    time = next((dim for dim, kind in kinds.items() if kind == "time"), None)
    others = [dim for dim in target.dims if dim != time]
    placed = [dim for dim in others if kinds[dim] in ("lon", "lat", "plane")]
    one_point = len(placed) == 2 and all(target.sizes[dim] == 1 for dim in placed)
    is_series = time is not None and (
        len(others) < 2 or "station" in kinds.values() or (one_point and target.sizes[time] > 1)
    )

    def worth(dim: str) -> tuple[bool, ...]:
        """Least for the axis that is first to be given up."""
        if is_series:
            return kinds[dim] == "station", target.sizes[dim] > 1
        return dim in placed, target.sizes[dim] > 1, kinds[dim] not in ("level", "band")

    spare = sorted(others, key=worth)[: max(len(others) - (1 if is_series else 2), 0)]
    if is_series and one_point and "station" not in kinds.values():
        spare = list(dict.fromkeys(spare + placed))
    several = [dim for dim in spare if target.sizes[dim] > 1]
    layers = time or next((dim for dim in several if kinds[dim] != "level"), None)
    for dim in several:
        if dim != layers:
            labels = _labels(_axis(dim, beside), target.sizes[dim])
            raise InputError(
                f"{file.path}: {target.name} has several levels ({listed(labels, 4)}); "
                f"choose one, as in --where {dim}={labels[0]}"
            )
    target = target.at({dim: 0 for dim in spare if dim != layers})
    beside = file.beside(target)
    clocks = [v for v in clocks_of(target, beside) if v.lies_on(target)]
    fitting = (v for v in clocks if (time in v.dims if is_series else v.dims == (time,)))
    clock = next(fitting if time else (v for v in clocks if not v.dims), None)
    dims = tuple(sorted(target.dims, key=lambda dim: dim != layers))
    conditions = [(variable.at(target.selection), value) for variable, value in by_cell]
    return Field(target, beside, dims, time, clock, is_series, conditions)


def _axis(dim: str, beside: list[Variable]) -> Variable | None:
    return next((v for v in beside if v.name == dim and v.dims == (dim,)), None)


def _kinds(file: File, target: Variable, beside: list[Variable]) -> dict[str, str | None]:
    """For each axis: `time`, `station`, one of the kinds of `axis_kind`, or None."""
    around = [v for v in beside if v.lies_on(target)]
    clocks = [v for v in clocks_of(target, around) if v.dims]
    discrete = str(file.attrs.get("featureType", "")).lower().startswith(("timeser", "traj"))
    kinds: dict[str, str | None] = {}
    for dim in target.dims:
        along = [v for v in around if v.dims == (dim,)]
        own = _axis(dim, along)
        kinds[dim] = own.kind if own else axis_kind(dim, {})
        if (
            dim.lower() in ("station", "stations", "site", "sites")
            or any(v.text("cf_role") in ("timeseries_id", "trajectory_id") for v in along)
            or {"lon", "lat"} <= {v.kind for v in along}
        ):
            kinds[dim] = "station"
        elif not kinds[dim] and not own:
            kinds[dim] = next((v.kind for v in along if v.kind in ("lon", "lat", "level")), None)
    sheets = [v for v in around if v.kind in ("lon", "lat") and len(v.dims) == 2]
    moving = sheets and any(v.name in v.dims and v.lies_on(sheets[0]) for v in clocks)
    if sheets and not (discrete or moving):
        kinds |= dict.fromkeys(sheets[0].dims, "plane")  # even a swath, whose rows have times
    free = [dim for dim in target.dims if kinds[dim] not in ("lon", "lat", "plane")]
    by_station = "station" in kinds.values() or discrete
    timed = [
        *(v.dims[0] for v in clocks if len(v.dims) == 1),
        *(d for d in free if role(d) == "time" or (_axis(d, around) or target).text("axis") == "T"),
        *(d for v in clocks if by_station for d in v.dims[::-1] if kinds[d] != "station"),
    ]
    timed = [dim for dim in timed if dim in free]
    # Of a forecast's two time axes, one often has a single step. A moving platform is no network.
    timed.sort(key=lambda dim: (kinds[dim] == "station", target.sizes[dim] == 1 < len(free)))
    return kinds | dict.fromkeys(timed[:1], "time")


def _where(
    file: File, target: Variable, options: ReadOptions
) -> tuple[dict[str, int], list[tuple[Variable, str]]]:
    """The positions along axes that `--where` picks, and its conditions on single cells."""
    beside = file.beside(target)
    around = {v.name: v for v in beside if v.lies_on(target)}
    selection, by_cell = {}, []
    for wanted, value in options.conditions:
        names = list(dict.fromkeys([*target.dims, *around]))
        if wanted not in names and any(wanted in v.dims for v in beside):
            continue  # a level of the file's other variables
        among = names if wanted in names or not matching(wanted, target.dims) else target.dims
        name = pick(wanted, among, file.path, "--where")
        variable = around.get(name)
        if name in target.dims:
            selection[name] = _position(_axis(name, beside), target.sizes[name], value, name, file)
        elif variable and variable.is_numeric and _is_about_cells(variable, target):
            by_cell.append((variable, value))
        elif variable and len(variable.dims) < 2:
            position = _position(variable, variable.size, value, name, file)
            selection |= dict.fromkeys(variable.dims, position)
        else:
            raise InputError(
                f"{file.path}: --where cannot select by {name}; name an axis or a flag"
            )
    return selection, by_cell


def _is_about_cells(variable: Variable, target: Variable) -> bool:
    return (
        len(variable.dims) > 1 or variable.dims == target.dims or "flag_meanings" in variable.attrs
    )


def _labels(axis: Variable | None, size: int) -> list[str]:
    if axis is None:
        return [str(n) for n in range(size)]
    values = axis.values().ravel()
    if is_time(axis) and (clock := decoded(values, axis.attrs)):
        return [str(date).replace(" ", "T")[:19].removesuffix("T00:00:00") for date in clock.dates]
    return [f"{n:g}" if isinstance(n, float) else str(n) for n in values.tolist()]


def _position(axis: Variable | None, size: int, value: str, name: str, file: File) -> int:
    labels = _labels(axis, size)
    with suppress(ValueError):
        numbers = np.arange(size) if axis is None else axis.values().ravel().astype(float)
        nearest = int(np.nanargmin(np.abs(numbers - float(value))))
        if np.isclose(numbers[nearest], float(value), 1e-5, 0):
            return nearest
    if value not in labels:
        raise InputError(f"{file.path}: no {name} is {value}; give --where one of {listed(labels)}")
    return labels.index(value)
