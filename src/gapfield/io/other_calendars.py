"""Station records on calendars such as `360_day`, for which usual dates or hours stand in."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import cftime
import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from gapfield.core.calendars import Elapsed, dates_at, fits_numpy, month_starts, since_1970
from gapfield.io.assembling import assemble
from gapfield.io.block import Block
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report
from gapfield.io.steps import parse_step
from gapfield.io.tables.loading import Loaded
from gapfield.io.tables.reading import read_blocks

Conversion = Callable[[NDArray[Any]], NDArray[Any]]
_HOUR, _DAY = np.timedelta64(1, "h"), np.timedelta64(1, "D")
_STAND_IN = np.datetime64("1900-01-01", "s")


def own_blocks(
    file: Loaded, variable: str | None, report: Report
) -> tuple[list[Block], list[pd.DataFrame]]:
    """`read_blocks`, with times since 1970, for an output of ours that records its calendar."""
    table, calendar = file.tables[0], file.record["calendar"]
    used = np.unique(table.codes[:, 0])
    texts = table.texts.copy()
    fields: Any = texts.iloc[used].str.findall(r"^-?\d+|\d+").map(lambda f: list(map(int, f)))
    date: Any = partial(cftime.datetime, calendar=calendar)
    times = since_1970(np.array([date(*f) for f in fields]))
    texts.iloc[used] = np.datetime_as_string(_STAND_IN + np.arange(len(used)) * _HOUR)
    blocks, lists = read_blocks(
        [replace(file, tables=[replace(table, texts=texts)])], variable, report
    )
    return [
        replace(b, times=times[(b.times - _STAND_IN) // _HOUR], local=False) for b in blocks
    ], lists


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
