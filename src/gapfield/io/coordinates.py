"""Where stations are: from columns, title rows or a file of their own."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.arrays import Floats
from gapfield.core.errors import InputError
from gapfield.io.report import Report, counted, listed
from gapfield.io.tables.cells import Kind, kinds_of
from gapfield.io.tables.numbers import loosely
from gapfield.io.vocabulary import COORDINATES, STATION_ROLES, key, role

_LIMITS = {"lon": (-180, 360), "lat": (-90, 90), "height": (-500, 9000)}
_FIGURE = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEW-])? ?{_FIGURE} ?(?:[°º:d ] ?(?:{_FIGURE} ?['\u2032:]? ?"
    rf"(?:{_FIGURE} ?[\"\u2033']*)?)?)?"
    " ?([NSEWm])?"
)
# Ways to compare ids, from the strictest: tools drop leading zeros and add prefixes.
_SPELLINGS: tuple[Callable[[str], str], ...] = (
    str,
    lambda name: re.sub(r"^x(?=\d)", "", key(name.removesuffix(".0"))).lstrip("0"),
    lambda name: key(name).rpartition(" ")[2].lstrip("0"),
)


def _angle(text: str) -> float:
    """
    >>> _angle("52°30'S"), _angle("12 m")
    (-52.5, 12.0)
    """
    if not (found := _ANGLE.fullmatch(text)):
        return np.nan
    before, *parts, after = found.groups()
    size = sum(float((part or "0").replace(",", ".")) / 60**n for n, part in enumerate(parts))
    return -size if {before, after} & {"S", "W", "-"} else size


def _parsed(texts: pd.Series, name: str, source: object, report: Report, strict: bool) -> Floats:
    values = loosely(texts)
    odd = np.isnan(values) & (kinds_of(texts) > Kind.ABSENT)
    values[odd] = [_angle(text) for text in texts[odd]]
    low, high = _LIMITS[name]
    coded = np.isin(values, (-999, -999.9, -999.99, -9999, 9999, -99999))
    wrong = ~coded & ((odd & np.isnan(values)) | (values < low) | (values > high))
    if wrong.any():
        unit = "metres" if name == "height" else "degrees"
        problem = (
            f"{source}: {texts[wrong].iloc[0]!r} is not a {name} in {unit} from {low} to {high}"
        )
        if strict and name != "height":
            raise InputError(f"{problem}; mend it, or check that lon and lat are not swapped")
        report.warn(f"{problem}, and is left out")
    return np.where(coded | wrong, np.nan, values)


def as_coordinates(
    texts: dict[str, list[str]],
    ids: list[str],
    source: object,
    report: Report,
    strict: bool = False,
) -> pd.DataFrame:
    """A row for each id, from texts by coordinate. An id may recur, and its first place counts."""
    columns = {
        name: _parsed(pd.Series(column, dtype="str"), name, source, report, strict)
        for name, column in texts.items()
    }
    groups = pd.DataFrame(columns, index=pd.Index(ids, dtype=object)).groupby(level=0, sort=False)
    if {"lon", "lat"} <= set(columns):
        moved = (groups.max() - groups.min())[["lon", "lat"]].max(axis=1) > 0.05
        if moved.any():
            report.warn(
                f"{source}: {listed(moved.index[moved])}: more than one place is given; "
                "the first is used"
            )
    return groups.first()


def lists_stations(names: tuple[str, ...]) -> bool:
    return {"lon", "lat"} <= {role(name) for name in names}


def from_list(table: pd.DataFrame, ids: list[str], source: object, report: Report) -> pd.DataFrame:
    """Coordinates from a table of texts, by the column of it that matches the most ids."""
    names = [str(name) for name in table.columns]
    axes = {"x": "lon", "y": "lat", "z": "height"}
    roles = [role(name) or axes.get(key(name)) for name in names]
    if not {"lon", "lat"} <= set(roles):
        raise InputError(f"{source}: no columns of lon and lat among {listed(names)}; name them so")
    others = [c for c, found in enumerate(roles) if found not in COORDINATES]
    others.sort(key=lambda c: roles[c] not in STATION_ROLES)
    best: list[tuple[str, int]] = []
    for spell in _SPELLINGS:
        wanted = pd.Series(ids, index=[spell(name) for name in ids])
        wanted = wanted[~wanted.index.duplicated(keep=False)].to_dict()
        for column in others:
            given = table.iloc[:, column]
            if spell is _SPELLINGS[-1]:  # a prefix is dropped from the data's ids only
                given = (
                    given[[" " not in key(name) for name in given]].reindex(given.index).fillna("")
                )
            pairs = [
                (wanted[spell(n)], row) for row, n in enumerate(given) if n and spell(n) in wanted
            ]
            if len(dict(pairs)) > len(dict(best)):
                best = pairs
    if not best and len(ids) == len(table) == 1:
        best = [(ids[0], 0)]
    if not best:
        raise InputError(f"{source}: no column holds the ids {listed(ids, 3)}; add one that does")
    rows = [row for _, row in best]
    texts = {c: table.iloc[rows, roles.index(c)].tolist() for c in COORDINATES if c in roles}
    return as_coordinates(texts, [name for name, _ in best], source, report, strict=True)


def locate(
    data: xr.DataArray, known: list[pd.DataFrame], source: str, report: Report
) -> xr.DataArray:
    """With lon, lat and height, each from the first table that has it."""
    if not (known := [table for table in known if table.size]):
        return data
    places = pd.concat(known).groupby(level=0).first().reindex(data["station"].values)
    places = places.dropna(axis=1, how="all")
    if {"lon", "lat"} <= set(places):
        lost = places.index[places[["lon", "lat"]].isna().any(axis=1)]
        report.note(
            "coordinates", f"for {len(places) - len(lost):,} of {counted(len(places), 'station')}"
        )
        if len(lost):
            report.warn(f"{source}: no coordinates for {listed(lost, 5)}; --stations can give them")
    return data.assign_coords(
        {c: ("station", places[c].to_numpy(float)) for c in COORDINATES if c in places}
    )
