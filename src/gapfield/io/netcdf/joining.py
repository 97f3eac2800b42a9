"""The station series of NetCDF files as one record, on their own calendar."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from gapfield.core.calendars import Elapsed, dates_at, fits_numpy, month_starts
from gapfield.core.errors import InputError
from gapfield.io.assembling import assemble
from gapfield.io.block import Block
from gapfield.io.netcdf.header import Header, common
from gapfield.io.netcdf.stations import Series
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report
from gapfield.io.steps import parse_step
from gapfield.io.units import check_units

Conversion = Callable[[NDArray[Any]], NDArray[Any]]
_HOUR, _DAY = np.timedelta64(1, "h"), np.timedelta64(1, "D")


def join_series(
    series: list[Series], source: str, options: ReadOptions, report: Report
) -> tuple[xr.DataArray, list[Block]]:
    first = series[0]
    for other in series[1:]:
        check_units(other.block.units, other.path, first.block.units, first.path, report)
        check_calendars(other.calendar, other.path, first.calendar, first.path)
    blocks = [replace(block, units=first.block.units) for block in _named(series)]
    data = assemble_on(first.calendar, blocks, source, options, report)
    attrs, header = common([s.attrs for s in series]), Header.shared([s.header for s in series])
    if "resampled" in report.notes:
        attrs.pop("cell_methods", None)
        header = replace(header, spans=None)
    data.attrs = attrs | data.attrs
    data.encoding["header"] = header
    return data, blocks


def check_calendars(calendar: str | None, file: object, usual: str | None, first: object) -> None:
    if len({"standard" if c == "proleptic_gregorian" else c for c in (calendar, usual)}) > 1:
        ours, theirs = (f"the {c} calendar" if c else "no dates" for c in (calendar, usual))
        raise InputError(f"{file} has {ours}, but {first} {theirs}; read them apart")


def _named(series: list[Series]) -> list[Block]:
    """Files that name no station, and give different places, lend them their own names."""
    places = (
        [each.block.coordinates.round(3).to_json(orient="values") for each in series]
        if len(series) > 1
        else [""]
    )
    if len(set(places)) == 1:
        return [each.block for each in series]
    blocks = []
    for place, each in zip(places, series):
        block, stem = each.block, series[places.index(place)].path.stem
        if block.nameless:
            ids = [stem] if len(block.ids) == 1 else [f"{stem} {n}" for n in block.ids]
            block = replace(block, ids=ids, coordinates=block.coordinates.set_axis(ids))
        blocks.append(block)
    return blocks


def assemble_on(
    calendar: str | None, blocks: list[Block], source: str, options: ReadOptions, report: Report
) -> xr.DataArray:
    """`assemble`, for times since 1970. It knows only the usual dates and plain hours."""
    if calendar is None:
        return assemble(blocks, source, options, report)
    there: Conversion
    back: Conversion
    if all(fits_numpy(block.times, calendar) for block in blocks):
        there, back = (lambda times: dates_at(times, calendar)), np.asarray
    else:
        report.note("calendar", calendar)
        times = np.unique(np.concatenate([block.times.ravel() for block in blocks]))
        times = times[~np.isnat(times)]
        if options.step:
            monthly = parse_step(options.step, True).unit == "M"
        else:
            monthly = len(times) > 1 and np.diff(times).min() >= 28 * _DAY
        there, back = (_by_months if monthly else _by_hours)(times, calendar)
    blocks = [replace(block, times=there(block.times)) for block in blocks]
    data = assemble(blocks, source, options, report)
    return data if back is np.asarray else data.assign_coords(time=back(data["time"].values))


def _by_hours(times: Elapsed, calendar: str) -> tuple[Conversion, Conversion]:
    origin = times[:1].astype("m8[D]").sum()  # a near midnight, so that floats lose nothing

    def back(hours: NDArray[Any]) -> NDArray[Any]:
        return dates_at(origin + np.round(hours * 3.6e9).astype("m8[us]"), calendar)

    return lambda elapsed: (elapsed - origin) / _HOUR, back


def _by_months(times: Elapsed, calendar: str) -> tuple[Conversion, Conversion]:
    """Each month stands in for its namesake, shrunk by an eighth so that it fits any."""
    first, last = (
        12 * (d.year - 1970) + d.month - 1 for d in pd.Index(dates_at(times[[0, -1]], calendar))
    )
    months = np.arange(first - 12, last + 2)
    starts, usual = month_starts(months, calendar), months.astype("M8[M]").astype("M8[us]")

    def there(elapsed: Elapsed) -> NDArray[Any]:
        month = np.searchsorted(starts, elapsed, "right") - 1
        return usual[month] + (elapsed - starts[month]) * 7 // 8

    def back(dates: NDArray[Any]) -> NDArray[Any]:
        month = np.searchsorted(usual, dates, "right") - 1
        elapsed = starts[month] + (dates - usual[month]) * 8 // 7
        return dates_at(
            np.where(elapsed < starts[month + 1], elapsed, starts[month + 1] - _DAY), calendar
        )

    return there, back
