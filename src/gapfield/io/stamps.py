"""The time of a raster that has no time axis: in its name, its band's name or its attributes."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

_YEAR = r"(?<!\d)((?:19|20)\d\d)"
_DATE = re.compile(
    rf"{_YEAR}([-_.]?)(0[1-9]|1[0-2])\2(0[1-9]|[12]\d|3[01])"
    r"(?:(?:[-_T ]?|[-_.][STt]|\.(?=\d{4}))([01]\d|2[0-4])"
    r"(?:[-_:h]?([0-5]\d)(?:[-_:]?([0-5]\d))?)?)?(?!\d)"
)
_YEARDAY = re.compile(
    rf"{_YEAR}[-_.]?(?:doy|d)?([0-3]\d\d)(?:[-_.T]?([01]\d|2[0-3])([0-5]\d)([0-5]\d)?\d?)?(?!\d)"
)
_MONTH = re.compile(rf"{_YEAR}[-_.]?(0[1-9]|1[0-2])(?!\d)")
_ALONE = re.compile(rf"{_YEAR}(?![\dm])")
_STATED = re.compile(
    r"time_?coverage_?start|(acquisition|sensing|observation|start|valid|nominal)_?(date_?)?time"
    r"|(acquisition|start|rangebeginning)_?date|date_acquired"
)
_VAGUE = re.compile(r"(tifftag_)?date_?time|date|time(stamp)?")  # may be when the file was made


def _date(found: re.Match[str]) -> np.datetime64:
    year, _, month, day, *clock = found.groups()
    return np.datetime64(f"{year}-{month}-{day}", "us") + _clock(clock)


def _yearday(found: re.Match[str]) -> np.datetime64:
    year, day, *clock = found.groups()
    date = np.datetime64(year, "us") + np.timedelta64(int(day) - 1, "D")
    if date.astype("M8[Y]") != np.datetime64(year):
        raise ValueError(day)
    return date + _clock(clock)


def _month(found: re.Match[str]) -> np.datetime64:
    return np.datetime64("-".join(found.groups()), "us")


def _clock(parts: list[Any]) -> np.timedelta64:
    return np.timedelta64(sum(int(part or 0) * 60 ** (2 - n) for n, part in enumerate(parts)), "s")


def times_in(names: list[str]) -> list[np.datetime64]:
    """The first time in each name, by the first form that all have and that tells them apart.

    >>> names = ["A2020009.h18v04.20210203", "A2020017.h18v04.20210204"]
    >>> [str(time)[:10] for time in times_in(names)]
    ['2020-01-09', '2020-01-17']
    """
    readings: list[tuple[tuple[bool, int, int], list[np.datetime64]]] = []
    for pattern, read in ((_DATE, _date), (_YEARDAY, _yearday), (_MONTH, _month), (_ALONE, _month)):
        matches = [list(pattern.finditer(name)) for name in names]
        for nth in zip(*matches):
            with suppress(ValueError):
                times = [read(found) for found in nth]
                rank = len(set(times)) < len(times), nth[0].start(), len(readings)
                if pattern is not _ALONE or not rank[0]:
                    readings.append((rank, times))
    return min(readings)[1] if readings else []


def stated_time(attrs: Mapping[str, Any], vaguely: bool = False) -> np.datetime64 | None:
    """When the data begin, by a file's attributes or tags."""
    for name, text in attrs.items():
        word = name.lower().rpartition("#")[2]
        if isinstance(text, str) and (
            _STATED.fullmatch(word) or (vaguely and _VAGUE.fullmatch(word))
        ):
            text = re.sub(r"^(\d{4}):(\d\d):", r"\1-\2-", text)
            with suppress(ValueError):
                time = pd.to_datetime(text.removesuffix("UTC").strip(), format="ISO8601", utc=True)
                if time is not pd.NaT and len(text) > 4:
                    return np.datetime64(time.tz_localize(None), "us")
    return None
