"""Outputs of `fill`, read back whole: values, bounds, flags and draws."""

import json
from functools import partial
from pathlib import Path
from typing import Any

import cftime
import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.errors import InputError
from gapfield.io import provenance
from gapfield.io.provenance import COLUMNS, FLAGS, NAME, Record
from gapfield.io.report import reason
from gapfield.io.sources import DATASETS, format_of
from gapfield.io.table_output import SEPARATORS, SUFFIXES

_KEPT = ("method", "quantity", "statistic", "coverage", "seed", "gapfield_version")


def draws_beside(path: Path) -> Path:
    return path.with_stem(f"{path.stem}_draws")


def read_filled(path: Path) -> dict[str, xr.Dataset]:
    """By variable, as `fill` returned them. A table whose record is lost has no attributes."""
    if not path.exists():
        raise InputError(f"{path} does not exist")
    form = format_of(path)
    try:
        if form in DATASETS:
            return _from_arrays(path)
        if path.suffix.lower() in SUFFIXES:
            return _from_table(path, form)
    except InputError:
        raise
    except Exception as error:  # each library has its own ways to fail
        raise InputError(f"{path} is not as `gapfield fill` wrote it: {reason(error)}") from None
    raise _not_ours(path)


def _not_ours(path: Path) -> InputError:
    return InputError(
        f"{path} holds no bounds and flags; make it with `gapfield fill`, as NetCDF or as a table "
        "without --wide"
    )


def _attrs(name: str, made: Record) -> dict[str, Any]:
    return {key: made[key] for key in _KEPT if key in made} | ({"variable": name} if made else {})


def _from_arrays(path: Path) -> dict[str, xr.Dataset]:
    engine = "zarr" if path.is_dir() else "netcdf4"
    file = xr.load_dataset(path, engine=engine, decode_timedelta=False)
    if not provenance.checked(file.attrs, path):
        raise _not_ours(path)
    made: Record = {key: file.attrs.get(f"{NAME}_{key}", file.attrs.get(key)) for key in _KEPT}
    made = {key: value for key, value in made.items() if value is not None}
    made["coverage"] = float(made.get("coverage", 0.9))
    several = json.loads(file.attrs.get(f"{NAME}_variables", "{}"))
    found = {}
    for key, array in file.items():
        linked = str(array.attrs.get("ancillary_variables", "")).split()
        parts = {name.removesuffix("_gapfield").rpartition("_")[2]: name for name in linked}
        if {"lower", "upper", "flag"} <= parts.keys():
            name = str(file.attrs.get(f"{NAME}_variable", key) if key == "value" else key)
            own = several.get(name, made)
            fields = {p: file[parts[p]] for p in (*COLUMNS[3:], "draws") if p in parts}
            attrs = _attrs(name, own)
            found[own.get("variable", name)] = xr.Dataset({"value": array, **fields}, attrs=attrs)
    if not found:
        raise _not_ours(path)
    return found


def _from_table(path: Path, form: str) -> dict[str, xr.Dataset]:
    made = _workbook_record(path) if path.suffix.lower() == ".xlsx" else {}
    made = made or provenance.recorded(path, form)
    frame = _frame(path, made)
    if frame.empty or not set(COLUMNS) <= set(frame):
        raise _not_ours(path)
    drawn = None
    if any(own.get("draws") for own in made.get("variables", {"": made}).values()):
        if not draws_beside(path).exists():
            raise InputError(f"{draws_beside(path)} holds the draws of {path}, and is missing")
        drawn = _frame(draws_beside(path), made)
    found = {}
    for name, rows in frame.groupby("variable", sort=False):
        own = made.get("variables", {}).get(name, made)
        times, stations = pd.Index(rows["time"].unique()), pd.Index(rows["station"].unique())
        cells = times.get_indexer(rows["time"]), stations.get_indexer(rows["station"])
        if len(rows) != len(times) * len(stations) or rows.duplicated(["time", "station"]).any():
            raise InputError(f"{path} has lost or gained rows since it was filled; fill it again")
        fields: dict[str, Any] = {}
        for part in COLUMNS[2:]:
            table = np.empty((len(times), len(stations)), object if part == "flag" else float)
            table[cells] = rows[part]
            units = {"units": own["units"]} if "units" in own and part != "flag" else {}
            fields[part] = (("time", "station"), table, units)
        if drawn is not None:
            rows = drawn[drawn["variable"] == name]
            cells = times.get_indexer(rows["time"]), stations.get_indexer(rows["station"])
            filled = fields["flag"][1] == FLAGS[1]
            if len(rows) != filled.sum() or not filled[cells].all():
                raise InputError(f"{draws_beside(path)} is of another fill than {path}")
            draws = np.repeat(fields["value"][1][None], own["draws"], axis=0)
            draws[:, *cells] = rows.filter(like="draw_").to_numpy(float).T
            fields["draws"] = (("draw", "time", "station"), draws)
        coords = {"time": _times(times, made.get("calendar")), "station": stations.to_numpy(str)}
        found[str(name)] = xr.Dataset(fields, coords, _attrs(str(name), own))
    return found


def _frame(path: Path, made: Record) -> pd.DataFrame:
    suffix, names = path.suffix.lower(), dict.fromkeys(("station", "variable"), str)
    blanks: Any = {"dtype": names, "keep_default_na": False, "na_values": [""]}
    if suffix == ".parquet":
        frame = pd.read_parquet(path)
    elif suffix == ".xlsx":
        frame = pd.read_excel(path, engine="calamine", **blanks)
    else:
        frame = pd.read_csv(path, sep=SEPARATORS[suffix], **blanks)
        for name in names.keys() & set(frame):  # the apostrophe that guards a spreadsheet
            frame[name] = frame[name].str.replace(r"^'(?='*[-=+@])", "", regex=True)
    return frame if "variable" in frame else frame.assign(variable=made.get("variable", "value"))


def _workbook_record(path: Path) -> Record:
    with pd.ExcelFile(path, engine="calamine") as book:
        if NAME not in book.sheet_names:
            return {}
        rows = book.parse(NAME, header=None, dtype=str, keep_default_na=False).to_numpy()
    return provenance.checked({row[0]: json.loads("".join(row[1:])) for row in rows}, path)


def _times(labels: pd.Index, calendar: str | None) -> Any:
    if calendar:
        fields = labels.astype(str).str.findall(r"^-?\d+|\d+")
        date: Any = partial(cftime.datetime, calendar=calendar)
        return [date(*map(int, each)) for each in fields]
    return labels if labels.dtype.kind in "fiu" else pd.to_datetime(labels, format="ISO8601")
