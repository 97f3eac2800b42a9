"""Sensors and rebuilt fields as files for other programs."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from gapfield import __version__
from gapfield.api.placing.sites import Sites
from gapfield.core.arrays import Bools, Floats
from gapfield.core.errors import InputError
from gapfield.io.atomic import atomic_output, check_output
from gapfield.io.netcdf.output import write_field
from gapfield.io.provenance import FLAGS
from gapfield.io.table_output import SUFFIXES
from gapfield.io.writing import write_table

GEOJSON, NETCDF = ".geojson", ".nc"


def check_table_or(other: str, path: Path, sources: Sequence[Path]) -> None:
    if path.suffix.lower() not in (*SUFFIXES, other):
        raise InputError(f"{path}: cannot write that format; use {', '.join(SUFFIXES)} or {other}")
    check_output(path, sources)


def write_sensors(table: pd.DataFrame, path: Path) -> None:
    """As a table, or as GeoJSON points in WGS84. A sensor with no position has no geometry."""
    if path.suffix.lower() != GEOJSON:
        write_table(table, path)
        return
    features = []
    for row in table.to_dict("records"):
        lon, lat = (row.pop("lon") + 180) % 360 - 180, row.pop("lat")
        point = {"type": "Point", "coordinates": [round(lon, 7), round(lat, 7)]}
        geometry = point if np.isfinite(lon + lat) else None
        features.append({"type": "Feature", "geometry": geometry, "properties": row})
    with atomic_output(path) as draft:
        collection = {"type": "FeatureCollection", "features": features}
        draft.write_text(json.dumps(collection, ensure_ascii=False, indent=1) + "\n", "utf-8")


def write_fields(
    sites: Sites,
    values: Floats,
    time: pd.Index | None,
    read: Bools,
    path: Path,
    method: str,
    wide: bool,
) -> None:
    """(time, site) values; `read` is true where one is a sensor's own reading."""
    if path.suffix.lower() == NETCDF:
        with atomic_output(path) as draft:
            fields = replace(sites, container="DataArray").wrap(values, time)
            write_field(fields, draft, method, __version__)
        return
    gridded = sites.layout.ndim == 2
    listed = sites.has_data | (not gridded)  # a table has no use for a grid's land
    times, names = np.arange(len(values)) if time is None else time.to_numpy(), sites.names[listed]
    values, read = values[:, listed], read[:, listed]
    if wide:
        table = pd.DataFrame(values, columns=names)
        table.insert(0, "time", times, allow_duplicates=True)
    else:
        site = np.tile(np.arange(len(names)), len(times))
        columns = {
            "time": times.repeat(len(names)),
            "station": pd.Categorical.from_codes(site, names),
        }
        if gridded and sites.lon_lat is not None:
            columns |= dict(zip(("lon", "lat"), sites.lon_lat[listed][site].T))
        codes = np.where(np.isnan(values), 2, ~read).ravel()
        flags = pd.Categorical.from_codes(codes, FLAGS)
        table = pd.DataFrame(columns | {"value": values.ravel(), "flag": flags})
    write_table(table, path)
