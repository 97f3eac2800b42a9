"""What an axis of a grid is, by its name and its CF attributes."""

import re
from collections.abc import Mapping
from typing import Any

_NAMES = {
    "lon": r"(nav_|x|grid_)?lon(g|gitude)?(_?\w|_rho)?",
    "lat": r"(nav_|x|grid_)?lat(itude)?(_?\w|_rho)?",
    "level": r"\w*(depth|height|altitude|level|layer|pressure|isobaric|sigma)\w*"
    r"|[npmz]?levs?\d*|alt|pres|elevation|s_rho|s_w|bottom_top\w*|st_ocean|z_?[tlw]|siglay",
    "band": r"n?(bands?|channels?|rgba?|colou?rs?|wavelengths?)",
}
_STANDARD_NAMES = {
    "lon": "longitude",
    "lat": "latitude",
    "level": r"depth\w*|height\w*|altitude|air_pressure|sea_water_pressure|model_level_number"
    r"|(atmosphere|ocean)_\w+_coordinate\w*",
    "band": r"\w*wavelength|sensor_band\w+",
    "plane": r"grid_l(ong|at)itude|projection_\w+",
}
_UNITS = {
    "lon": r"deg(rees?)?[_ ]?e(ast)?",
    "lat": r"deg(rees?)?[_ ]?n(orth)?",
    "level": r"[hk]?pa|[md]bar|mb|millibars?|level|layer|sigma_level",
}


def axis_kind(name: object, attrs: Mapping[Any, Any]) -> str | None:
    """`lon`, `lat`, `level`, `band`, or `plane` for an axis of a projection or a rotated pole.

    >>> axis_kind("x", {"units": "degrees_east"}), axis_kind("k", {"positive": "down"})
    ('lon', 'level')
    """
    # Some give the direction of a wind or a current in `degrees_north`.
    bearing = "direction" in f"{name} {attrs.get('standard_name')} {attrs.get('long_name')}".lower()
    if str(attrs.get("axis")).upper() == "Z" or "positive" in attrs:
        return "level"
    for text, patterns in (
        (attrs.get("standard_name"), _STANDARD_NAMES),
        (None if bearing else attrs.get("units"), _UNITS),
        (name, _NAMES),
    ):
        for kind, pattern in patterns.items():
            if text is not None and re.fullmatch(pattern, str(text).strip().lower()):
                return kind
    return None
