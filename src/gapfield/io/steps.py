"""The time step of a record: finding it, completing the axis, and binning onto a given one."""

import re

import numpy as np

from gapfield.core.arrays import Bools, Ints
from gapfield.core.errors import InputError
from gapfield.io.report import counted
from gapfield.io.tables.dates import Times

_SECOND = 1_000_000
_LENGTHS = {"day": 86400 * _SECOND, "hour": 3600 * _SECOND, "minute": 60 * _SECOND}
_LENGTHS |= {"second": _SECOND, "microsecond": 1}
_UNITS = {
    "MS?|ME|mo|mon|months?": ("M", 1),
    "(?i:y|ys|a|yr|years?)": ("M", 12),
    "(?i:w|weeks?)": ("us", 7 * _LENGTHS["day"]),
    "(?i:d|days?)": ("us", _LENGTHS["day"]),
    "(?i:h|hrs?|hours?|)": ("us", _LENGTHS["hour"]),
    "m|T|(?i:mins?|minutes?)": ("us", _LENGTHS["minute"]),
    "(?i:s|secs?|seconds?)": ("us", _SECOND),
}


class Step:
    """A whole number of months ("M") or microseconds ("us"). Plain times count as hours."""

    def __init__(self, size: int, unit: str = "us") -> None:
        self.size, self.unit = int(size), unit

    def __str__(self) -> str:
        lengths = {"year": 12, "month": 1} if self.unit == "M" else _LENGTHS
        name = next(name for name, length in lengths.items() if self.size % length == 0)
        return counted(self.size // lengths[name], name)

    def ticks(self, times: Times) -> Ints:
        """Times in this step's unit."""
        if times.dtype.kind == "M":
            return times.astype(f"M8[{self.unit}]").view(np.int64)
        return np.round(times * _LENGTHS["hour"]).astype(np.int64)

    def times(self, ticks: Ints, like: Times) -> Times:
        if like.dtype.kind == "M":
            return ticks.astype(f"M8[{self.unit}]").astype("M8[us]")
        return ticks / _LENGTHS["hour"]

    def fits(self, times: Times) -> bool:
        """Whether sorted times are whole steps apart."""
        apart = np.diff(self.ticks(times))
        return bool(((apart % self.size == 0) & (apart > 0)).all())

    def floor(self, times: Times) -> Times:
        """The start of the step in which each time lies."""
        return self.times(self.ticks(times) // self.size * self.size, times)

    def ceiling(self, times: Times) -> Times:
        """The end of the step in which each time lies; a time on the end is of that step."""
        starts = self.floor(times)
        return np.where(starts == times, starts, self.times(self.ticks(starts) + self.size, times))

    def positions(self, times: Times) -> Ints:
        ticks = self.ticks(times)
        return (ticks - ticks[0]) // self.size

    def axis(self, times: Times) -> Times:
        """Every step from the first time to the last. The given times keep their labels."""
        positions = self.positions(times)
        ticks = self.ticks(times[:1]) + self.size * np.arange(positions[-1] + 1)
        axis = self.times(ticks, times)
        if self.unit == "M":  # at the same distance from the month's start, or from its end
            after, before = times - axis[positions], self.times(ticks + 1, times)[positions] - times
            ends = np.ptp(before) < np.ptp(after) or before.max() <= np.timedelta64(1, "D")
            axis = self.times(ticks + 1, times) - before[0] if ends else axis + after.min()
        axis[positions] = times
        return axis


def parse_step(text: str, dated: bool) -> Step:
    """
    >>> print(parse_step("90min", True), parse_step("MS", True), sep=", ")
    90 minutes, 1 month
    """
    found = re.fullmatch(r"(\d{1,6}(?:\.\d+)?)? ?([A-Za-z]*)", text.strip())
    for pattern, (unit, length) in _UNITS.items():
        if found and (found[2] or not dated) and re.fullmatch(pattern, found[2]):
            size = float(found[1] or 1) * length
            if 1 <= size < 2**62 and (unit == "us" or (dated and size % 1 == 0)):
                return Step(round(size), unit)
    raise InputError(f"--step cannot be {text!r}; write it like 10min, 1h, 1d or 1month")


def find_step(times: Times, observed: Bools) -> Step | None:
    """The step on which all the sorted times lie, or None if they are irregular.

    Stations that report at odd minutes all lie on a step of one minute, but that is nobody's
    step. So it must be the usual one between a station's values, or a common one between rows.
    """
    if times.dtype.kind == "M":
        months = np.diff(Step(1, "M").ticks(times))
        days = np.diff(times) / np.timedelta64(1, "D")
        drift = np.abs(np.cumsum(days - 30.437 * months))
        weekly = len(days) > 1 and not np.ptp(days) and days[0] < 30
        if months.min() > 0 and drift.max() < 4 and not weekly:
            return Step(np.gcd.reduce(months), "M")
    ticks = Step(1).ticks(times)
    stations, rows = np.nonzero(observed[:, :200].T)
    own = np.diff(ticks[rows])[np.diff(stations) == 0]
    if own.size:
        lengths, counts = np.unique(own, return_counts=True)
        if (usual := Step(max(lengths[counts.argmax()], 1))).fits(times):
            return usual
    apart = np.diff(ticks)
    least = Step(max(apart.min(), 1))
    common = np.mean(apart == least.size) >= 0.25 and np.median(apart) <= 3 * least.size
    spread = own.size and np.median(own) > 10 * least.size and least.size < _LENGTHS["hour"]
    return least if common and not spread and least.fits(times) else None
