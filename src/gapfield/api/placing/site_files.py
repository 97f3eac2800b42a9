"""Sites, or a number for each, from the files that a planner has: lists, tables and rasters."""

import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from gapfield.api.placing.sites import Sites
from gapfield.core.arrays import Floats, Ints
from gapfield.core.distances import cartesian_km
from gapfield.core.errors import InputError
from gapfield.io.options import ReadOptions
from gapfield.io.rasters.reading import read_array
from gapfield.io.report import Report
from gapfield.io.sources import DATASETS, IMAGES, format_of
from gapfield.io.tables.loading import read_cells
from gapfield.io.tables.numbers import loosely
from gapfield.io.vocabulary import role


def chosen_sites(items: Sequence[str], sites: Sites, flag: str) -> Ints:
    """Each item is a site's name, names joined by commas, "all", or a file."""
    found = [np.array([], int)]
    for item in items:
        if item in sites.names:
            found.append(sites.positions(item, flag))
        elif item == "all":
            found.append(np.flatnonzero(sites.has_data))
        elif not os.path.isfile(item):
            names = [name.strip() for name in item.split(",")]
            found.append(sites.positions(names, f"{flag} is neither a file nor sites"))
        elif _is_raster(Path(item)):
            found.append(np.flatnonzero(np.nan_to_num(_raster(Path(item), sites))))
        else:
            found.append(_rows(Path(item), sites).index.to_numpy())
    return pd.unique(np.concatenate(found))


def site_numbers(item: str, sites: Sites, flag: str) -> Floats:
    """From one number, a raster, or a table: its column named as the flag, or its only other."""
    path = Path(item)
    if not os.path.isfile(path):
        try:
            return np.full(len(sites), float(item))
        except ValueError:
            raise InputError(f"{flag} takes a number or a file, and there is no {item}") from None
    if _is_raster(path):
        return _raster(path, sites)
    rows, word = _rows(path, sites), flag.strip("-").removesuffix("s")
    named = [column for column, name in enumerate(rows.columns) if word in name.lower()]
    numeric = [c for c in range(rows.shape[1]) if np.isfinite(loosely(rows.iloc[:, c])).any()]
    if len(named or numeric) != 1:
        raise InputError(f"{path}: cannot tell which column {flag} means; name it {word}")
    if rows.index.has_duplicates:
        twice = sites.names[rows.index[rows.index.duplicated()][0]]
        raise InputError(f"{path}: site {twice!r} has several rows; keep one")
    texts = rows.iloc[:, (named or numeric)[0]]
    if (unclear := texts.str.fullmatch(r"[1-9]\d{0,2},\d{3}")).any():
        raise InputError(f"{path}: the comma in {texts[unclear].iloc[0]} is unclear; use no commas")
    numbers = np.full(len(sites), np.nan)
    numbers[rows.index] = loosely(texts)
    return numbers


def _is_raster(path: Path) -> bool:
    return format_of(path) in (*DATASETS, *IMAGES)


def _raster(path: Path, sites: Sites) -> Floats:
    raster = read_array(path, None, ReadOptions(mask="none"), Report()).squeeze(drop=True)
    if raster.ndim != 2 or sorted(raster.shape) != sorted(sites.layout.shape):
        raise InputError(f"{path} must be one raster on the history's grid; or give a table")
    if set(raster.dims) != set(sites.layout.dims):
        raster = raster.rename(dict(zip(raster.dims, sites.layout.dims)))
    return sites.values(raster, str(path))


def _rows(path: Path, sites: Sites) -> pd.DataFrame:
    """The other columns' text, by position. Sites are named or, on a grid, given by lon and lat."""
    cells = next(iter(read_cells(path, ReadOptions(), Report()).values()))
    table = pd.DataFrame(np.asarray(cells.texts, object)[cells.codes]).astype(str)
    table = table[(table != "").any(axis=1)]
    if table.empty:
        raise InputError(f"{path} lists no site; add some, or leave the file out")
    header = table.iloc[0]
    roles = [role(name) for name in header]
    # A spreadsheet's guard against formulas is no part of a name.
    names = table.where(table.isin(sites.names), table.map(lambda text: text.removeprefix("'")))
    matches = names.isin(sites.names).sum().to_numpy()
    labelled = [c for c, name in enumerate(header) if name.lower() in ("site", "station", "id")]
    column = next((c for c in labelled if matches[c]), int(matches.argmax()))
    if sites.layout.ndim == 2 and {"lon", "lat"} <= set(roles):
        degrees = (loosely(table.iloc[1:, roles.index(axis)]) for axis in ("lon", "lat"))
        table, positions = table[1:], _nearest_cells(cartesian_km(*degrees), sites, path)
    else:
        start = int(names.iloc[0, column] not in sites.names or column in labelled)
        if start == len(table):
            raise InputError(
                f"{path} names none of the history's sites, such as {sites.names[0]!r}"
            )
        table, positions = table[start:], sites.names.get_indexer(names.iloc[start:, column])
        sites.positions(names.iloc[start:, column], str(path))  # refuses a name that is unknown
    others = [c for c, kind in enumerate(roles) if c != column and kind not in ("lon", "lat")]
    return table.set_axis(header, axis=1).set_axis(positions).iloc[:, others]


def _nearest_cells(points: Floats, sites: Sites, path: Path) -> Ints:
    if sites.lon_lat is None:
        raise InputError(f"{path} gives lon and lat, which the history lacks; name cells as r0c0")
    if np.isnan(points).any():
        raise InputError(
            f"{path}: row {np.isnan(points).any(axis=1).argmax() + 2} lacks lon or lat"
        )
    centres = cartesian_km(*sites.lon_lat.T)
    placed = np.flatnonzero(np.isfinite(centres).all(axis=1))
    tree = KDTree(centres[placed])
    distances, nearest = tree.query(points)
    across = tree.query(tree.data[nearest], min(5, len(placed)))[0].reshape(len(points), -1)[:, -1]
    if (outside := distances > across).any():
        raise InputError(f"{path}: row {outside.argmax() + 2} lies outside the grid; drop it")
    return placed[nearest]
