"""Where each cell of our Tables 2 to 4 stands in published.csv."""

from typing import Any

import numpy as np
import pandas as pd

from gapfield.studies.eofi.design import COMMON_NEIGHBOURS, NEIGHBOURS, POWER, PRINTED_NAMES

Key = tuple[str, str, str, str]  # source, experiment, method and setting


def in_table2(row: Any) -> Key:
    method, setting = {
        "distance_km": ("", "neighbour="),
        "weight": ("IDW", f"P={row.power:.0f};neighbour="),
        "loading": ("EOFI", f"P={row.power:.0f};k="),
        "cumulative_share": ("EOF", "k="),
    }.get(row.quantity, ("", "not printed"))
    return "Table 2", f"station {row.target}", method, f"{setting}{row.index}"


def in_table3(row: Any) -> Key:
    near = "+".join(map(str, NEIGHBOURS[row.target] if row.neighbours == 5 else COMMON_NEIGHBOURS))
    setting = f"P={row.power};neighbours={near};k={row.modes}"
    return "Table 3", f"station {row.target}", "EOFI", setting


def in_table4(row: Any, method: str) -> Key:
    first = pd.Period(row.first_month)
    ends = dict.fromkeys(str(month.month) for month in (first, first + row.months - 1))
    setting = f"group=E{row.months};months={'-'.join(ends)}" if first.year == 2015 else "in 2014"
    power = f";P={POWER[row.target]}" if method in ("idw", "eofi") else ""
    return "Table 4", f"station {row.target}", PRINTED_NAMES[method], setting + power


def look_up(published: pd.DataFrame, keys: list[Key]) -> list[float]:
    """The paper's number for each key, or NaN where it prints none."""
    rows = published.fillna("").itertuples()
    values = {(row.source, row.experiment, row.method, row.setting): row.value for row in rows}
    return [values.get(key, np.nan) for key in keys]  # type: ignore[arg-type,misc]
