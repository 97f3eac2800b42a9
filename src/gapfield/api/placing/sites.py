"""A history's sites: their names and positions, and the way to and from the flat site axis."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.axes import axis_kind
from gapfield.core.calendars import are_dates
from gapfield.core.distances import cartesian_km
from gapfield.core.errors import InputError
from gapfield.io.projections import crs_of, to_degrees

Snapshots: TypeAlias = xr.DataArray | pd.DataFrame | Floats


def as_snapshots(data: Any, what: str) -> xr.DataArray:
    """Floats with time first. Large histories are not copied."""
    if isinstance(data, xr.Dataset) and len(data.data_vars) == 1:
        (data,) = data.data_vars.values()
    try:
        if isinstance(data, pd.DataFrame):
            single = (data.dtypes == np.float32).all()
            values = data.to_numpy() if single else data.to_numpy(float, na_value=np.nan)
            data = xr.DataArray(
                values, [("time", data.index), ("site", data.columns)], name=data.columns.name
            )
        elif not isinstance(data, xr.DataArray):
            data = xr.DataArray(data if np.ma.isMaskedArray(data) else np.asarray(data))
        data = data if data.dtype in (np.float32, np.float64) else data.astype(float)
    except (TypeError, ValueError):
        raise InputError(
            f"the {what} must be a table or array of numbers, with NaN for a gap; "
            "put times in the index, and use gapfield.read for a file"
        ) from None
    if np.isinf(data.values).any():
        raise InputError(f"the {what} must not hold infinite values; replace them with NaN")
    dated = [d for d in data.dims if str(d).lower() == "time" or are_dates(data[d].values)]
    return data.transpose(*dated[:1], ...)


@dataclass(frozen=True)
class Sites:
    layout: xr.DataArray  # one snapshot's dimensions and coordinates; true where there are data
    time: str  # the name of the history's first dimension
    container: str  # what the history came in: "DataArray", "DataFrame" or "array"

    @classmethod
    def of(cls, history: Snapshots) -> tuple[Self, Floats]:
        """The sites, and the history as (time, site) values."""
        data = as_snapshots(history, "history")
        if data.ndim not in (2, 3) or not data.size:
            raise InputError(f"a history is (time, site) or (time, y, x), not {data.shape}")
        time, values = data.dims[0], data.values
        layout = data.isel({time: 0}, drop=True).drop_encoding()
        if "mask" in layout.coords:
            values = np.where(_flat(layout["mask"], layout).reshape(layout.shape), values, np.nan)
        layout = layout.copy(data=~np.isnan(values).all(axis=0))
        labelled = "DataArray" if isinstance(history, xr.DataArray | xr.Dataset) else "array"
        sites = cls(
            layout, str(time), "DataFrame" if isinstance(history, pd.DataFrame) else labelled
        )
        if layout.ndim == 1 and sites.names.has_duplicates:
            twice = sites.names[sites.names.duplicated()][0]
            raise InputError(f"two sites are called {twice!r}; rename or drop one")
        return sites, values.reshape(len(values), -1)

    def __len__(self) -> int:
        return self.layout.size

    @property
    def has_data(self) -> Bools:
        return self.layout.values.ravel()

    @cached_property
    def names(self) -> pd.Index:
        """As text. A grid's cells are "r0c0", "r0c1" and so on."""
        if self.layout.ndim == 2:
            return pd.Index([f"r{row}c{column}" for row, column in np.ndindex(self.layout.shape)])
        return pd.Index([str(label) for label in self.layout.get_index(self.layout.dims[0])])

    @cached_property
    def lon_lat(self) -> Floats | None:
        """(site, 2) degrees, NaN where unknown; None if no site's are known."""
        coords = sorted(self.layout.coords.items(), key=lambda item: item[1].ndim)
        found = {axis_kind(name, coord.attrs): name for name, coord in coords}
        # A GeoTIFF's lon and lat may be on another datum; CF's are the true ones.
        stated = {"lon", "lat"} <= set(found) and "crs_wkt" not in self.layout.attrs
        degrees = None if stated else self._unprojected()
        if degrees is None and {"lon", "lat"} <= set(found):
            degrees = np.column_stack([self.coordinate(found[c]) for c in ("lon", "lat")])
        if (
            degrees is None
            or degrees.dtype.kind not in "fiu"
            or not np.isfinite(degrees).all(axis=1).any()
        ):
            return None
        if np.nanmax(np.abs(degrees[:, 1])) > 90:
            raise InputError("lat goes beyond 90 degrees; are lon and lat swapped?")
        return degrees.astype(float)

    @cached_property
    def plane(self) -> Floats | None:
        """(site, 2) x and y in their own units, for sites with no place on the Earth."""
        axes = self.layout.dims[::-1] if self.layout.ndim == 2 else ("x", "y")
        axes = axes[::-1] if axes[1] in ("x", "lon", "longitude") else axes
        if self.layout.ndim == 1 and not set(axes) <= set(self.layout.coords):
            return None
        points = np.column_stack([self.coordinate(axis) for axis in axes])
        return points.astype(float) if points.dtype.kind in "fiu" else None

    @property
    def points(self) -> Floats | None:
        """Points to measure straight distances between: in km on the Earth, or on the plane."""
        return self.plane if self.lon_lat is None else cartesian_km(*self.lon_lat.T)

    def coordinate(self, name: Any) -> Floats:
        return _flat(self.layout[name], self.layout)

    def positions(self, chosen: Any, what: str) -> Ints:
        """From names (text), positions along the flat axis (integers), or a flag for each site."""
        if chosen is None:
            return np.array([], int)
        items = np.atleast_1d(list(chosen) if isinstance(chosen, set | range) else chosen)
        if items.dtype.kind == "b":
            return np.flatnonzero(self.values(chosen, what, 0))
        if items.ndim > 1 or (items.size and items.dtype.kind not in "iuUOT"):
            raise InputError(f"{what} takes site names, positions, or true or false for each site")
        named = items.dtype.kind not in "iu"
        found = self.names.get_indexer(items.astype(str)) if named else items.astype(int)
        if (lost := (found < 0) | (found >= len(self))).any():
            hint = f"the first is {self.names[0]!r}" if named else "give names as text"
            raise InputError(
                f"{what}: no site {items[lost].tolist()[0]!r} among the {len(self)}; {hint}"
            )
        return pd.unique(found)

    def values(self, given: Any, what: str, absent: float = np.nan) -> Floats:
        """A number for each site: from one for all, from an array, or by name or coordinates."""
        try:
            if isinstance(given, xr.DataArray) and set(given.dims) <= set(self.layout.dims):
                given = _flat(self.aligned(given.astype(float), what), self.layout)
            elif isinstance(given, Mapping | pd.Series):
                given = self._by_name(pd.Series(given).astype(float), what)
            numbers = np.asarray(given, float)
        except InputError:
            raise
        except (TypeError, ValueError):
            raise InputError(f"{what} must be numbers, one for each site") from None
        if numbers.shape not in ((), (len(self),), self.layout.shape):
            raise InputError(f"{what} has shape {numbers.shape}, but the sites {self.layout.shape}")
        numbers = np.broadcast_to(numbers.ravel(), len(self))
        return np.where(np.isnan(numbers), absent, numbers)

    def aligned(self, array: xr.DataArray, what: str) -> xr.DataArray:
        """With the history's sites in the history's order; NaN at those that it lacks."""
        array = array.transpose(..., *self.layout.dims, missing_dims="ignore")
        for dim in set(self.layout.dims) & set(array.indexes) & set(self.layout.indexes):
            ours, theirs = self.layout.indexes[dim], array.indexes[dim]
            if ours.equals(theirs):
                continue
            if ours.dtype.kind == "f" and theirs.dtype.kind == "f" and len(ours) > 1:
                # Coordinates differ in their last digits from one file to another.
                close = np.abs(np.diff(np.sort(ours))).min() / 100
                array = array.sortby(dim).reindex({dim: ours}, method="nearest", tolerance=close)
            else:
                array = array.reindex({dim: ours})
        if array.isnull().all():
            raise InputError(f"{what}: no value lies at the history's sites; use the same grid")
        return array

    def wrap(self, fields: Floats, time: pd.Index | None = None) -> Any:
        """(time, site) fields, or one (site,) field, in the history's form."""
        fields = fields.reshape(*fields.shape[:-1], *self.layout.shape)
        single = fields.ndim == self.layout.ndim
        if self.container == "array":
            return fields
        if self.container == "DataFrame":
            names = self.layout.get_index(self.layout.dims[0])
            names = names.rename(self.layout.name) if names.nlevels == 1 else names
            return pd.Series(fields, names) if single else pd.DataFrame(fields, time, names)
        if single:
            return self.layout.copy(data=fields)
        layout = self.layout
        stack = xr.DataArray(
            fields, layout.coords, (self.time, *layout.dims), layout.name, layout.attrs
        )
        return stack if time is None else stack.assign_coords({self.time: (self.time, time)})

    def _unprojected(self) -> Floats | None:
        """WGS84 degrees, if the grid has a CRS and its axes are more than rows and columns."""
        axes = [self.layout[dim] for dim in self.layout.dims]
        measured = all(axis.dtype.kind == "f" or "units" in axis.attrs for axis in axes)
        if self.plane is None or not measured or (crs := crs_of(self.layout)) is None:
            return None
        return to_degrees(crs, self.plane, str(axes[-1].attrs.get("units", "")))

    def _by_name(self, series: pd.Series, what: str) -> Floats:
        names = pd.Index([str(name) for name in series.index])
        if names.has_duplicates:
            raise InputError(f"{what} names {names[names.duplicated()][0]!r} twice; keep one")
        if not names.isin(self.names).any():
            raise InputError(f"{what} names none of the history's sites, such as {self.names[0]!r}")
        return series.set_axis(names).reindex(self.names).to_numpy()


def _flat(coordinate: xr.DataArray, layout: xr.DataArray) -> Floats:
    return coordinate.variable.set_dims(dict(layout.sizes)).values.ravel()
