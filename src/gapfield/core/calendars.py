"""Times are datetime64, plain numbers, or cftime's dates on a calendar such as `360_day`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def calendar_of(times: NDArray[Any]) -> str | None:
    """The calendar of cftime's dates; None for anything else."""
    return getattr(times.flat[0], "calendar", None) if times.dtype == object and times.size else None


def are_dates(times: NDArray[Any]) -> bool:
    return times.dtype.kind == "M" or calendar_of(times) is not None


def since_1970(dates: NDArray[Any]) -> NDArray[np.timedelta64]:
    """The time since 1970 began on the dates' own calendar."""
    if dates.dtype.kind == "M":
        return dates - np.datetime64("1970-01-01")
    return (dates - epoch_of(dates)).astype("m8[us]")


def epoch_of(dates: NDArray[Any]) -> Any:
    return dates.flat[0].replace(
        year=1970, month=1, day=1, hour=0, minute=0, second=0, microsecond=0
    )
