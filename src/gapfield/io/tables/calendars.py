"""Dates and clocks spread over columns of numbers, known by how they count and not by name."""

from enum import IntEnum

import numpy as np
import pandas as pd

from gapfield.core.arrays import Floats
from gapfield.io.tables.cells import Kind
from gapfield.io.tables.dates import compose
from gapfield.io.tables.numbers import loosely
from gapfield.io.tables.table import Table
from gapfield.io.vocabulary import STATION_ROLES

Parts = dict[str, int]  # "date", "hour", "year" and so on, to their columns
RANGES = {"year": (1700, 2200), "month": (1, 12), "day": (1, 31), "hour": (0, 24)}
RANGES |= {"minute": (0, 59), "second": (0, 60), "yearday": (1, 366)}
# Where the other parts may stand, counted from the year. The first that fits is taken.
_ORDERS = (
    {"yearday": 1, "month": 2, "day": 3},
    {"month": 1, "day": 2, "yearday": 3},
    {"month": 1, "day": 2},
    {"day": -2, "month": -1},
    {"month": -2, "day": -1},
    {"month": 1},
    {"month": -1},
    {"yearday": 1},
)
_SAMPLE = 3000  # rows


class Ticking(IntEnum):
    """How like a clock a column runs, while the coarser parts of the time stand still."""

    NOT = 0
    FITS = 1
    EVENLY = 2  # as the numbers of stations may too
    ROUND = 3  # evenly, and round the dial


def fits(table: Table, column: int, part: str) -> bool:
    if not 0 <= column < len(table.names) or table.tally[Kind.NUMBER, column] < len(table.codes):
        return False
    values, (low, high) = loosely(table.distinct(column)[0]), RANGES[part]
    return bool(((values >= low) & (values <= high) & (values % 1 == 0)).all())


def count_times(table: Table, parts: Parts) -> int:
    """How many different times the columns tell."""
    return len(pd.unique(table.groups(list(parts.values())))) if parts else 0


def _sample(table: Table, column: int) -> Floats:
    positions, codes = pd.factorize(table.codes[:_SAMPLE, column])
    return loosely(table.texts.iloc[codes])[positions]


def counted_calendar(table: Table, named: Parts) -> Parts:
    """A year and its neighbours that count months and days, in keeping with the `named` parts."""
    years = [named["year"]] if "year" in named else range(min(6, len(table.names) - 1))
    for year in (c for c in years if "year" in named or fits(table, c, "year")):
        for order in _ORDERS:
            parts = {part: year + offset for part, offset in order.items()}
            agree = all(parts.get(part, year) == column for part, column in named.items())
            if agree and _is_calendar(table, year, parts):
                return {"year": year} | parts
        early = not named and year < 3 and len(table.codes) > 4
        if early and np.mean(np.diff(_sample(table, year)) == 1) > 0.8:
            return {"year": year}
    return {}


def is_decimal_year(table: Table, column: int) -> bool:
    if not 12 <= table.tally[Kind.NUMBER, column] == len(table.codes):
        return False
    years, (low, high) = _sample(table, column), RANGES["year"]
    return bool(low < years.min() < years.max() < high and abs(np.sign(np.diff(years)).mean()) == 1)


def _is_calendar(table: Table, year: int, parts: Parts) -> bool:
    if not all(fits(table, c, p) and table.roles[c] not in STATION_ROLES for p, c in parts.items()):
        return False
    years, found = _sample(table, year), {part: _sample(table, c) for part, c in parts.items()}
    months = compose(years, found.get("month", 1), 1).astype("M8[D]").astype(float)
    within = found.get("day", found.get("yearday", np.ones(len(years))))
    days = months + within - 1
    if len(parts) == 3:
        new_year = compose(years, 1, 1).astype("M8[D]").astype(float)
        return bool((days - new_year + 1 == found["yearday"]).all())
    if "yearday" in parts and within.max() <= 53:
        return False  # weeks
    if not (steps := np.diff(days)[np.diff(days) != 0]).size:
        return True
    if parts.get("month") != year + 1 and abs(np.sign(steps).mean()) <= 0.5:
        return False  # rows may be in any order only if the columns are in the usual one
    step = np.median(np.diff(np.unique(days)))
    if list(parts) == ["month"]:
        return bool(step < 200)
    return bool(step < 20 and (within.max() > 20 or not np.ptp(months)))


def ticking(table: Table, column: int, coarser: Parts, part: str) -> Ticking:
    """Of a column as the "hour" (also 1330, 133000 or 13.5), the "minute" or the "second"."""
    if column >= len(table.names) or table.tally[Kind.NUMBER, column] < len(table.codes):
        return Ticking.NOT
    if table.roles[column] in (*STATION_ROLES, "value", "variable"):
        return Ticking.NOT
    if count_times(table, coarser) > 0.7 * len(table.codes):
        return Ticking.NOT  # the rows have been told apart without it
    values, dial = _sample(table, column), 1440 if part == "hour" else 60
    ticks = _minutes(values) if part == "hour" else values
    if not 0 <= ticks.min() <= ticks.max() <= dial or (ticks % 1).any():
        return Ticking.NOT
    moved = np.diff(table.codes[:_SAMPLE, list(coarser.values())], axis=0).any(axis=1)
    steps = np.diff(ticks)
    inner = steps[~moved & (steps != 0)]
    loosest = Ticking.FITS if fits(table, column, part) else Ticking.NOT
    if 2 * inner.size <= moved.sum() or abs(np.sign(inner).mean()) < 0.8:
        return loosest
    step, marks = np.gcd.reduce(inner.astype(int)), len(np.unique(ticks))
    if dial % step or (4 * marks < np.ptp(ticks) / step and np.mean(inner == step) < 0.9):
        return loosest
    # Signs that ids lack: one step over midnight, or over the hour; half the dial, or all of it.
    wraps = moved.any() and np.mean((steps[moved] - np.median(inner)) % dial == 0) > 0.5
    carries = part == "hour" and step < 60 < np.ptp(ticks) and marks > 6
    spans = np.ptp(ticks) >= dial / 2 and values.min() != 1 and not ticks.min() % step
    whole_dial = np.ptp(ticks) + step >= dial
    return Ticking.ROUND if whole_dial or wraps or carries or spans else Ticking.EVENLY


def _minutes(hours: Floats) -> Floats:
    """NaN where a packed clock is none."""
    if hours.max() > 2400 and not (hours % 100).any():
        hours = hours // 100
    if hours.max() <= 24:
        return np.round(hours * 60)
    return np.where(hours % 100 < 60, hours // 100 * 60 + hours % 100, np.nan)
