"""Where a NetCDF file keeps its times, and what they mean."""

import re
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import cftime
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gapfield.core.calendars import Elapsed, dates_at, month_starts, since_1970
from gapfield.io.netcdf.variables import Variable
from gapfield.io.report import Report
from gapfield.io.vocabulary import key

_SECOND = 1_000_000
_LENGTHS = {
    "weeks?": 604_800 * _SECOND,
    "d|days?": 86_400 * _SECOND,
    "h|hrs?|hours?": 3600 * _SECOND,
    "mins?|minutes?": 60 * _SECOND,
    "s|secs?|seconds?": _SECOND,
    "ms|msecs?|millisec(ond)?s?": 1000,
    "us|microsec(ond)?s?": 1,
    "ns|nanosec(ond)?s?": 0.001,
}
_MONTHS = {"(calendar_)?months?": 1, "(calendar_|common_)?years?|yrs?": 12}
_CALENDARS = {"gregorian": "standard", "": "standard", "365_day": "noleap", "365": "noleap"}
_CALENDARS |= {"366_day": "all_leap", "366": "all_leap", "360": "360_day", "no_leap": "noleap"}
_SINCE = re.compile(
    r"(\w+) +(?:since|after|from) +(-?\d{1,4})(?:[-/]?(\d\d?)(?:[-/]?(\d\d?))?)?"
    r"(?:[ t_]+(\d\d?)(?::?(\d\d?)(?::?(\d\d?(?:\.\d*)?))?)?)?"
    r" *(?:z|utc?|gmt)? *(?:([-+]?)(\d\d?)(?::?(\d\d))?)? *(?:utc)?"
)
_DIGITS = re.compile(r"(day as )?(%y%m%d(\.%f)?|yyyymmdd)")
_NAMES = re.compile(r"(valid |obs |x)?(times?|date|datetime|date time)( (utc|str|string|obs))?")


@dataclass(frozen=True)
class Clock:
    """Times since 1970 on a calendar; or, without one, plain numbers."""

    times: NDArray[Any]
    calendar: str | None = None

    @property
    def dates(self) -> NDArray[Any]:
        return dates_at(self.times, self.calendar) if self.calendar else self.times


def is_time(variable: Variable) -> bool:
    units = variable.text("units").lower()
    if variable.is_text:
        return bool(_NAMES.fullmatch(key(variable.name)))
    return bool(re.search(r"\w (since|after|from) +-?\d", units) or _DIGITS.fullmatch(units))


def clocks_of(target: Variable, beside: list[Variable]) -> list[Variable]:
    """The variables that may hold the target's times, the likeliest first."""
    linked = target.links("coordinates")

    def marks(clock: Variable) -> tuple[bool, ...]:
        return (
            clock.dims == (clock.name,),
            clock.text("standard_name") == "time" or clock.text("axis") == "T",
            clock.name in linked,
            bool(_NAMES.fullmatch(key(clock.name))),
        )

    def rank(clock: Variable) -> tuple[object, ...]:
        issued = "reference" in clock.text("standard_name") or "reftime" in clock.name
        return not issued, len(clock.dims) == 1, not clock.is_text, marks(clock)

    found = [v for v in beside if is_time(v) and any(marks(v))]
    return sorted(found, key=rank, reverse=True)


def read_clock(variable: Variable, source: object, report: Report) -> Clock:
    values = variable.values()
    if clock := decoded(values, variable.attrs):
        return clock
    units = f" in {variable.text('units')!r}" if "units" in variable.attrs else ""
    report.warn(f"{source}: times{units} are not calendar dates, and stay as numbers")
    numbers = np.arange(values.size).reshape(values.shape) if variable.is_text else values
    return Clock(numbers.astype(float))


def decoded(values: NDArray[Any], attrs: Mapping[str, Any]) -> Clock | None:
    """
    >>> print(*decoded(np.array([1.5]), {"units": "months since 1960", "calendar": "360"}).dates)
    1960-02-16 00:00:00
    """
    named = str(attrs.get("calendar", attrs.get("calendar_type", ""))).strip().lower()
    calendar, units = _CALENDARS.get(named, named), str(attrs.get("units", "")).strip().lower()
    with suppress(ValueError, OverflowError), warnings.catch_warnings(action="ignore"):
        if values.dtype.kind == "U":
            texts = pd.Series(values.ravel()).str.replace("_", "T")
            dates = pd.to_datetime(texts, format="ISO8601", utc=True).dt.tz_localize(None)
            return Clock(since_1970(dates.to_numpy("M8[us]")).reshape(values.shape), "standard")
        known = np.isfinite(values)
        times = np.full(values.shape, np.timedelta64("NaT", "us"))
        if known.any():
            times[known] = _elapsed(values[known], units, calendar)
        return Clock(times, calendar)
    return None


def _elapsed(numbers: NDArray[Any], units: str, calendar: str) -> Elapsed:
    if _DIGITS.fullmatch(units):
        year, month, day = numbers // 10000, numbers // 100 % 100, numbers % 100
        if not ((month >= 1) & (month <= 12) & (day >= 1) & (day < 32)).all():
            raise ValueError(units)
        starts = month_starts(12 * (year - 1970) + month - 1, calendar)
        return _tidied(starts + _scaled(day - 1, 86_400 * _SECOND), _SECOND)
    if not (found := _SINCE.fullmatch(units)) or np.abs(numbers).max() > 9e18:
        raise ValueError(units)
    unit, *fields, sign, zone_hours, zone_minutes = found.groups()
    year, month, day = (int(part or 1) for part in fields[:3])
    zone = (3600 * int(zone_hours or 0) + 60 * int(zone_minutes or 0)) * (-1 if sign == "-" else 1)
    seconds = sum(float(part or 0) * 60 ** (2 - n) for n, part in enumerate(fields[3:])) - zone
    date = cftime.datetime(year, month, day, calendar=calendar)
    origin = since_1970(np.array([date]))[0] + np.timedelta64(round(seconds * _SECOND), "us")
    for pattern, length in _LENGTHS.items():
        if re.fullmatch(pattern, unit):
            times = origin + _scaled(numbers, length)
            if numbers.dtype.kind != "f":
                return times
            return _tidied(times, float(np.spacing(np.abs(numbers).max())) * length)
    for pattern, length in _MONTHS.items():
        if re.fullmatch(pattern, unit):  # those of the calendar, which is what providers mean
            first = np.array(12 * (year - 1970) + month - 1)
            whole, part = np.divmod(np.round(numbers.astype(float) * length, 3), 1)
            starts, ends = (month_starts(first + whole + n, calendar) for n in (0, 1))
            into = origin - month_starts(first, calendar)
            last = ends - np.timedelta64(1, "s")
            return _tidied(np.minimum(starts + into + (ends - starts) * part, last), 0)
    raise ValueError(units)


def _scaled(numbers: NDArray[Any], length: float) -> Elapsed:
    """Whole numbers stay exact."""
    if float(np.abs(numbers).max()) * length > 4e18:
        raise OverflowError
    if length < 1:
        return (numbers // round(1 / length)).astype(np.int64).astype("m8[us]")
    whole, part = np.divmod(numbers, 1)
    ticks = whole.astype(np.int64) * int(length) + np.round(part * np.float64(length)).astype(int)
    return ticks.astype("m8[us]")


def _tidied(times: Elapsed, blur: float) -> Elapsed:
    """To the hour or minute if floats only blur that; else to the second, unless times merge."""
    ticks = times.astype(np.int64)
    for step in (3600 * _SECOND, 60 * _SECOND, _SECOND, 1000):
        rounded = (ticks + step // 2) // step * step
        error = np.abs(rounded - ticks).max()
        if error <= min(blur, step / 4) or (
            step <= _SECOND and len(np.unique(rounded)) == len(np.unique(ticks))
        ):
            return rounded.astype("m8[us]")
    return times
