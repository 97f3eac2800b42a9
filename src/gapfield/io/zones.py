"""Local clocks: turning them into UTC, and noticing their changes when the zone is unknown."""

import datetime as dt
import re
from dataclasses import replace
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from gapfield.core.arrays import Bools, Ints
from gapfield.core.errors import InputError
from gapfield.io.block import Block, spelt
from gapfield.io.report import Report, counted
from gapfield.io.tables.dates import HOURS_AHEAD, Times, are_days

# Between them these have had nearly every rule for changing the clocks.
_CHANGING = (
    "Europe/Berlin Europe/London Europe/Helsinki America/New_York Australia/Sydney "
    "Pacific/Auckland America/Mexico_City America/Santiago America/Sao_Paulo Europe/Moscow "
    "Asia/Jerusalem Asia/Tehran Africa/Cairo"
)
_OFFSET = re.compile(
    r"(?i)(?:utc|gmt)? ?([-+]?)((?:0?\d|1[0-4])(?:[.,](?:0|5|75))?)(?::?([0-5]\d))?"
)
_HOUR = np.timedelta64(1, "h")


def zone_named(name: str) -> dt.tzinfo | None:
    """
    >>> print(zone_named("utc+5:30"), zone_named("europe/berlin"), zone_named("EDT"))
    UTC+05:30 Europe/Berlin UTC-04:00
    """
    if name.lower() in HOURS_AHEAD:
        return dt.timezone(dt.timedelta(hours=HOURS_AHEAD[name.lower()]))
    if found := _OFFSET.fullmatch(name):
        hours = float(found[2].replace(",", ".")) + int(found[3] or 0) / 60
        return dt.timezone(dt.timedelta(hours=-hours if found[1] == "-" else hours))
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        known = _spellings().get(name.lower().replace(" ", "_")) if "/" in name else None
        return ZoneInfo(known) if known else None


@cache
def _spellings() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


def _readings(times: Times, zone: dt.tzinfo) -> tuple[Times, Times]:
    """In UTC, the first and the last moment at which the clock showed each time; or NaT."""
    positions, distinct = pd.factorize(times, use_na_sentinel=False)
    index = pd.DatetimeIndex(distinct)
    one, other = (
        index.tz_localize(zone, ambiguous=np.full(len(index), summer), nonexistent="NaT")
        .tz_convert(None)
        .to_numpy("M8[us]")
        for summer in (True, False)
    )
    return np.minimum(one, other)[positions], np.maximum(one, other)[positions]


def _second_pass(times: Times, backwards: bool) -> Bools:
    """Which of one station's times in a doubled hour, in the file's order, came the second time."""
    if backwards:
        return _second_pass(times[::-1], False)[::-1]
    falls = np.flatnonzero(np.diff(times) < np.timedelta64(0))
    if len(falls) == 1:
        return np.arange(len(times)) > falls[0]
    return pd.Series(times).duplicated().to_numpy()


def to_utc(times: Times, series: Ints, zone: dt.tzinfo) -> tuple[Times, Bools]:
    """The times in UTC, and those of a doubled hour that nothing places in either pass."""
    first, last = _readings(times, zone)
    doubled, unsure = np.flatnonzero(first < last), np.zeros(len(times), bool)
    if doubled.size:
        steps = np.diff(times)[np.diff(series) == 0].view(np.int64)
        backwards = bool(np.sign(steps).sum() < 0)
        months = first[doubled].astype("M8[M]")
        for _, rows in pd.Series(doubled).groupby([series[doubled], months]):
            second = _second_pass(times[rows], backwards)
            first[rows[second]], unsure[rows] = last[rows[second]], not second.any()
    return first, unsure


def in_utc(block: Block, name: str, files: Ints, report: Report) -> Block:
    """With its times, which are on that zone's clock, in UTC. `files` tells each row's file."""
    # In the zone database CET changes with the seasons, and to many providers it does not.
    if name.lower() in ("wet", "cet", "eet", "mez") or not (zone := zone_named(name)):
        raise InputError(
            f"--timezone cannot be {name!r}; name a place, such as Europe/Berlin, "
            "or the offset of a clock that never changes, such as +01:00"
        )
    if block.times.dtype.kind != "M":
        raise InputError(f"{block.place(0)}: --timezone needs dates; set --time-column")
    if not block.local or are_days(block.times):
        form = "whole days" if block.local else "in UTC already"
        report.warn(f"--timezone is not applied, since the times are {form}")
        return block
    shape = (len(block.values), block.times.shape[1])
    held = np.isfinite(block.values)
    held = (held if shape[1] > 1 else held.any(axis=1)).ravel()
    series = np.broadcast_to(block.stations[:, :1] * (files.max() + 1) + files[:, None], shape)
    local = np.broadcast_to(block.times, shape).ravel()

    def attempt(lag: np.timedelta64) -> tuple[Times, Bools, Bools]:
        times, unsure = to_utc(local - lag, series.ravel(), zone)
        return times + lag, np.isnat(times) & ~np.isnat(local) & held, unsure & held

    times, lost, unsure = attempt(np.timedelta64(0, "us"))
    if (lost | unsure).any():  # a period labelled by its end is on the clock that ran until then
        ended = attempt(np.timedelta64(1, "us"))
        if (ended[1] | ended[2]).sum() < (lost | unsure).sum():
            times, lost, unsure = ended
    if lost.any():
        raise InputError(
            f"{block.place(int(lost.argmax()) // shape[1])}: clocks in {name} never showed "
            f"{spelt(local[lost][0])}; if these keep one time all year, give --timezone an "
            "offset, such as +01:00"
        )
    if unsure.any():
        report.warn(
            f"{block.place(int(unsure.argmax()) // shape[1])}: clocks in {name} showed "
            f"{spelt(local[unsure][0])} twice, and the file has it once "
            f"({counted(int(unsure.sum()), 'such time')}); the earlier is taken"
        )
    report.note("time zone", f"{name}, converted to UTC")
    return replace(block, times=times.reshape(shape), local=False)


def warn_of_changes(times: Times, held: Bools, doubled: Times, source: str, report: Report) -> None:
    """Of an hour that is absent or doubled just where some zone's clocks change.

    An hour of rows with no value `held` counts as absent, unless that is common in this record.
    """
    if len(times) < 3 or (step := np.median(np.diff(times))) > _HOUR:
        return
    absent, blank = (
        some[:-1][np.diff(some) == step + _HOUR] + step for some in (times, times[held])
    )
    absent = np.union1d(absent, blank) if len(blank) <= 3 else absent
    for kind, suspects in (("absent", absent), ("doubled", np.unique(doubled))):
        if not suspects.size:
            continue
        index = pd.DatetimeIndex(suspects)
        at_night = (index.hour <= 3) | (index.hour == 23)
        suspects = suspects[at_night & index.month.isin((2, 3, 4, 9, 10, 11))]
        for name in _CHANGING.split() if suspects.size else ():
            first, last = _readings(suspects, ZoneInfo(name))
            if (found := np.isnat(first) if kind == "absent" else first < last).any():
                report.warn(
                    f"{source}: {spelt(suspects[found][0])} is {kind}, as at a clock change (such "
                    f"as that of {name}); if the clock is local, name its zone with --timezone"
                )
                break
