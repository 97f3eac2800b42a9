"""Times are datetime64, plain numbers, or cftime's dates on a calendar such as `360_day`."""

from typing import Any

import cftime
import numpy as np
from numpy.typing import NDArray

Elapsed = NDArray[np.timedelta64]  # since 1970 began, on some calendar
USUAL = ("standard", "proleptic_gregorian")
_REFORM = np.datetime64("1582-10-15")  # before it, the standard calendar is the Julian
_EPOCH = np.datetime64("1970-01-01", "us")


def calendar_of(times: NDArray[Any]) -> str | None:
    """The calendar of cftime's dates; None for anything else."""
    first = times.flat[0] if times.dtype == object and times.size else None
    return getattr(first, "calendar", None)


def are_dates(times: NDArray[Any]) -> bool:
    return times.dtype.kind == "M" or calendar_of(times) is not None


def since_1970(dates: NDArray[Any]) -> Elapsed:
    if dates.dtype.kind == "M":
        return dates - np.datetime64("1970-01-01")
    first = dates.flat[0]
    epoch = cftime.datetime(1970, 1, 1, calendar=first.calendar, has_year_zero=first.has_year_zero)
    return (dates - epoch).astype("m8[us]")


def fits_numpy(elapsed: Elapsed, calendar: str) -> bool:
    """Whether datetime64 would give these times the dates that their calendar does."""
    julian = calendar == "standard" and (_EPOCH + elapsed < _REFORM).any()
    return calendar in USUAL and not julian


def dates_at(elapsed: Elapsed, calendar: str) -> NDArray[Any]:
    """The inverse of `since_1970`: datetime64 where that will do.

    >>> print(dates_at(np.array([59], "m8[D]"), "360_day")[0])
    1970-02-30 00:00:00
    """
    if fits_numpy(elapsed, calendar):
        return _EPOCH + elapsed
    ticks = elapsed.astype("m8[us]").astype(np.int64)
    return np.asarray(cftime.num2date(ticks, "microseconds since 1970-01-01", calendar))


def month_starts(months: NDArray[Any], calendar: str) -> Elapsed:
    """When each month begins, given its number from January 1970."""
    distinct, where = np.unique(months, return_inverse=True)
    parts = (divmod(int(month), 12) for month in distinct)
    firsts = [
        cftime.datetime(1970 + year, month + 1, 1, calendar=calendar) for year, month in parts
    ]
    return since_1970(np.array(firsts))[where].reshape(np.shape(months))
