"""What `aggregate` returns, to a table or to NetCDF."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd
import xarray as xr

from gapfield.core.errors import InputError
from gapfield.io.atomic import atomic_output
from gapfield.io.netcdf.compliance import account, save
from gapfield.io.netcdf.header import Header
from gapfield.io.netcdf.output import as_time_series, legal_names
from gapfield.io.writing import write_table

PARTS = ["value", "lower", "upper", "filled_share"]


def as_table(found: Mapping[str, xr.Dataset]) -> pd.DataFrame:
    """Long, with a column `variable` if there are several."""
    if any(periods["value"].ndim > 2 for periods in found.values()):
        raise InputError("a stack's periods make no table; give -o FILE.nc")
    frames = {n: p.to_dataframe(p["value"].dims)[[*PARTS, "steps"]] for n, p in found.items()}
    table = pd.concat(frames, names=["variable"]).reset_index()
    names = table.pop("variable")
    if len(found) > 1:
        table.insert(2, "variable", names)
    return table


def write_periods(found: Mapping[str, xr.Dataset], path: Path, sources: list[Path]) -> None:
    sources = [source for source in sources if source.exists()]
    if path.suffix.lower() not in (".nc", ".nc4"):
        write_table(as_table(found), path, sources)
        return
    fields = {}
    for (name, periods), legal in zip(found.items(), legal_names(found)):
        what = f"{periods.attrs['how']} of {name}"
        for part in PARTS:
            key = part if len(found) == 1 else f"{legal}_{part}".removesuffix("_value")
            title = what if part == "value" else f"{what}: {part.replace('_', ' ')}"
            kept = {k: v for k, v in periods[part].attrs.items() if k == "units"}
            fields[key] = periods[part].drop_attrs(deep=False).assign_attrs(kept, long_name=title)
    line = f"gapfield: aggregated by {periods.attrs['period']}"
    file = xr.Dataset(fields, attrs=account({}, f"{', '.join(found)}, by period", line))
    file.attrs["coverage"] = periods.attrs.get("coverage", 0.9)
    with atomic_output(path, sources) as draft:
        file = as_time_series(file, Header()) if "station" in file.dims else file
        save(file, draft, Header(), periods["value"].attrs.get("crs_wkt"))
