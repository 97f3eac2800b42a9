"""Coordinate reference systems. pyproj is slow to load and to build one, so it comes last."""

import warnings
from contextlib import suppress
from typing import Any

import numpy as np
import xarray as xr

from gapfield.core.arrays import Floats

Attrs = dict[str, Any]
MARKS = ("grid_mapping_name", "crs_wkt", "spatial_ref")
_METRES = {"m": 1, "me": 1, "km": 1000, "ki": 1000}  # by a unit's first two letters


def mapping_name(data: xr.DataArray) -> str | None:
    """The coordinate that is a CF grid mapping."""
    names = (n for n, c in data.coords.variables.items() if c.attrs.keys() & set(MARKS))
    return next(map(str, names), None)


def stated_crs(data: xr.DataArray) -> Attrs:
    """The attributes that state the CRS: an image's `crs_wkt`, or those of a grid mapping."""
    if "crs_wkt" in data.attrs:
        return {"crs_wkt": data.attrs["crs_wkt"]}
    return dict(data[name].attrs) if (name := mapping_name(data)) else {}


def crs_of(data: xr.DataArray) -> Any:
    """A pyproj CRS, or None if none is stated, or none that can be understood."""
    if stated := stated_crs(data):
        import pyproj

        with suppress(pyproj.exceptions.CRSError, KeyError, ValueError, TypeError):
            return pyproj.CRS.from_cf(stated)
    return None


def same_crs(one: xr.DataArray, other: xr.DataArray) -> bool:
    if repr(stated_crs(one)) == repr(stated_crs(other)):
        return True
    ours, theirs = crs_of(one), crs_of(other)
    if ours is None or theirs is None:
        return False
    if ours.equals(theirs, ignore_axis_order=True):
        return True
    if "id" in ours.to_json_dict() and "id" in theirs.to_json_dict():
        return False
    with warnings.catch_warnings(action="ignore"):  # one has lost its names, but not its numbers
        return ours.to_dict() == theirs.to_dict() != {}


def crs_name(data: xr.DataArray) -> str:
    if (crs := crs_of(data)) is None:
        return "no known CRS"
    if code := crs.to_authority(min_confidence=90):
        return f"{':'.join(code)} ({crs.name})"
    with warnings.catch_warnings(action="ignore"):  # that a PROJ string says less than WKT
        return crs.to_proj4() or crs.name


def to_degrees(crs: Any, points: Floats, units: str) -> Floats | None:
    """(x, y) in `units` to WGS84 (lon, lat), NaN off the Earth; None for a CRS of no place."""
    from pyproj import Transformer

    if not (crs.is_geographic or crs.is_projected):
        return None
    if crs.is_projected and units.lower().startswith("rad"):  # a geostationary camera's angles
        points = points * crs.to_cf().get("perspective_point_height", np.nan)
    elif crs.is_projected and (metres := _METRES.get(units.lower()[:2])):
        points = points * metres / crs.axis_info[0].unit_conversion_factor
    degrees = np.column_stack(Transformer.from_crs(crs, 4326, always_xy=True).transform(*points.T))
    return np.where(np.isfinite(degrees), degrees, np.nan)


def as_grid_mapping(wkt: str) -> tuple[Attrs, dict[str, Attrs]]:
    """CF's attributes for a CRS, and those for its axes "X" and "Y"."""
    import pyproj

    try:
        crs = pyproj.CRS.from_user_input(wkt)
    except pyproj.exceptions.CRSError:
        return {}, {}
    with warnings.catch_warnings(action="ignore"):  # of what CF cannot say; the WKT still does
        mapping = crs.to_cf()
    if crs.coordinate_operation and "Pseudo Mercator" in crs.coordinate_operation.method_name:
        mapping |= {"grid_mapping_name": "mercator", "earth_radius": 6378137.0}
        mapping |= {"longitude_of_projection_origin": 0.0, "standard_parallel": 0.0}
    if mapping.get("grid_mapping_name") == "polar_stereographic":
        pole = float(np.copysign(90, mapping.get("standard_parallel", 1)))
        mapping.setdefault("latitude_of_projection_origin", pole)
    if "azimuth_of_central_line" in mapping:
        mapping["azimuth"] = mapping["azimuth_of_central_line"]  # its name in CF's checker
    axes = {axis["axis"]: axis for axis in crs.cs_to_cf() if "axis" in axis}
    return mapping | {"crs_wkt": wkt, "spatial_ref": wkt}, axes
