"""`--step`: the readings within each step become one value, as suits what they measure."""

import warnings
from dataclasses import replace
from typing import Any, cast

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.arrays import Floats, Ints
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report, counted
from gapfield.io.steps import Step
from gapfield.io.tables.dates import Times
from gapfield.quantities import Quantity, quantity_of
from gapfield.quantities.inference import BY_LOOK

SAMPLE = 2_000_000  # cells, from which the quantity is judged
_RESULTS = {"mean": "means", "sum": "sums", "last": "last readings", "mode": "commonest classes"}


def resampled(
    times: Times,
    cells: Ints,
    values: Floats,
    width: int,
    about: dict[str, Any],
    step: Step,
    options: ReadOptions,
    report: Report,
) -> tuple[Times, Ints, Floats]:
    """`cells` lie in a flattened table of that `width`. `about` has the name and attributes."""
    order = np.argsort(cells, kind="stable")
    cells, values = cells[order], values[order]
    quantity = _quantity(times, cells, values, width, about, options, report)
    label = step.ceiling if options.label == "end" else step.floor
    periods, rows = np.unique(label(times), return_inverse=True)
    found, groups = np.unique(rows[cells // width] * width + cells % width, return_inverse=True)
    combined = quantity.combined(values, groups)
    results = "means round the circle" if quantity.name == "direction" else None
    report.note(
        "resampled",
        f"{counted(len(values), 'value')} to {len(found):,} "
        f"{results or _RESULTS[quantity.statistic]}, labelled by the step's "
        f"{options.label or 'start'}",
    )
    if quantity.statistic != "sum":
        return periods, found, combined
    if quantity.name == "rain" and (values > 0).all():
        report.warn("no reading is 0, so they count as events; a step with none is left as a gap")
        return periods, found, combined
    absent, stations = _absent(times[cells // width], cells % width)
    short = pd.Index(periods).get_indexer(label(absent))
    whole = ~np.isin(found, (short * width + stations)[short >= 0])
    if not whole.any():
        report.warn(
            f"every step of {step} lacks a reading, so the sums are of what there is and may be "
            "too low; fill first and then use `gapfield aggregate`, or give --statistic mean"
        )
        return periods, found, combined
    if not whole.all():
        report.warn(
            f"{(~whole).sum():,} of the sums lack a reading, and are left as gaps; to use what "
            "they have, fill first and then use `gapfield aggregate`"
        )
    return periods, found[whole], combined[whole]


def _quantity(
    times: Times,
    cells: Ints,
    values: Floats,
    width: int,
    about: dict[str, Any],
    options: ReadOptions,
    report: Report,
) -> Quantity:
    first = cells[0] // width
    times = times[first : first + max(SAMPLE // width, 1)]
    table, inside = np.full((len(times), width), np.nan), cells < (first + len(times)) * width
    table.flat[cells[inside] - first * width] = values[inside]
    sample = xr.DataArray(table, {"time": times}, ("time", "station"), about["name"], about)
    with warnings.catch_warnings(action="ignore"):  # it is for `fill` to advise
        quantity = quantity_of(sample, options.quantity_for(about["name"]))
    if options.statistic:
        usual = options.statistic == quantity.statistic
        return quantity if usual else Quantity(statistic=cast(Any, options.statistic))
    if quantity.evidence == BY_LOOK and quantity.statistic != "mean":
        report.warn(
            f"the values look like {quantity.name}, but nothing says so, and --step took their "
            f"means; if they are, give --quantity {quantity.name} or "
            f"--statistic {quantity.statistic}"
        )
        return replace(quantity, statistic="mean")
    return quantity


def _absent(times: Times, stations: Ints) -> tuple[Times, Ints]:
    """When readings were due but did not come, at each end of a station's holes and record."""
    found, owners = [], []
    for station, own in pd.Series(times).groupby(stations):
        moments = own.to_numpy()
        apart = np.diff(moments if len(moments) > 1 else np.unique(times))
        usual = np.sort(apart)[len(apart) // 2] if apart.size else moments[0] - moments[0]
        holes = np.diff(moments) > 1.5 * usual
        found += [moments[np.r_[holes, True]] + usual, moments[np.r_[True, holes]] - usual]
        owners += [station] * (2 * holes.sum() + 2)
    return np.concatenate(found), np.array(owners)
