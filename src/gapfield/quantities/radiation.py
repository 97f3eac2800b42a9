"""Sunlight, which is nil at night. The record tells when that is, whatever its clock's zone."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from gapfield.core.arrays import Bools, Floats
from gapfield.core.gaps import run_lengths, steps_since_observed
from gapfield.methods.contract import Stations
from gapfield.quantities.plain import Confine, Quantity, Record

DARK = 0.001  # of a bright reading: at most this is darkness
NEAR_DAYS, WITNESSES = 10, 4
YEAR = 365.2422 * 24  # hours
EQUINOX = 78.8 * 24  # hours into 1970


@dataclass(frozen=True)
class Radiation(Quantity):
    name = "radiation"
    dark: float = 0.0

    @classmethod
    def of(cls, values: Floats, units: str) -> Self:
        """A sensor may read a little off zero all night, either way."""
        bright, dimmest = np.nanquantile(values, [0.99, 0.1])
        offset = dimmest if 0 < dimmest < 0.005 * bright else 0
        return cls(0, dark=float(DARK * bright + 2 * offset))

    @property
    def promise(self) -> str:
        return "fills are nil at night, and never negative"

    def confiner(self, record: Record) -> Confine:
        if isinstance(record, Stations):
            series = record.values.T
        else:  # an image is dark if all of it is
            series = np.fmax.reduce(record.values, axis=(1, 2))[None]
        night = np.column_stack([self.night(values, record.hours) for values in series])
        if isinstance(record, Stations):  # a station with no history shares the others' night
            live = record.observed.any(axis=0)
            night[:, ~live] = night[:, live].all(axis=1, keepdims=True)
        else:
            night = night[..., None]
        return lambda field: np.where(night, 0 * field, np.clip(field, self.low, self.high)) + 0.0

    def at_rest(self, values: Floats) -> Bools:
        return values <= self.dark

    def night(self, series: Floats, hours: Floats) -> Bools:
        seen, dark = np.isfinite(series), series <= self.dark
        if seen.sum() < 4 or np.median(np.diff(hours)) >= 12:
            return np.zeros(series.size, bool)
        blank = _blank_every_night(dark, seen, hours)
        seen, dark = seen | blank, dark | blank
        if not dark.any():
            return dark
        by_habit = _dark_on_days_nearby(dark, seen, hours)
        return np.where(seen, dark, by_habit | _sun_is_down(dark, seen, hours))


def _blank_every_night(dark: Bools, seen: Bools, hours: Floats) -> Bools:
    """Some services report nothing at night: gaps of a night's length, at the same hours daily."""
    lasting = run_lengths(~seen[:, None])[:, 0] * np.median(np.diff(hours))
    nightly = ~seen & (lasting >= 4) & (lasting <= 20) & (dark[seen].mean() < 0.2)
    slot = np.unique(np.round(hours % 24, 3), return_inverse=True)[1]
    days = np.bincount(slot, nightly)
    return nightly & ((days >= WITNESSES) & (days > np.bincount(slot, seen)))[slot]


def _dark_on_days_nearby(dark: Bools, seen: Bools, hours: Floats) -> Bools:
    """Whether that time of day was dark on every one of the days round it that were observed."""
    day = (hours // 24 - hours[0] // 24).astype(int)
    slot = np.unique(np.round(hours % 24, 3), return_inverse=True)[1]
    lit, known = np.zeros((2, day[-1] + 1, slot.max() + 1), bool)
    lit[day, slot], known[day, slot] = seen & ~dark, seen

    def days_to(cells: Bools) -> Floats:
        far = np.ones((NEAR_DAYS + 1, cells.shape[1]), bool)
        padded = np.vstack([far, ~cells, far])
        either = steps_since_observed(padded), steps_since_observed(padded[::-1])[::-1]
        return np.minimum(*either)[len(far) : -len(far)]

    counts = np.vstack([np.zeros(known.shape[1]), np.cumsum(known, axis=0)])
    ends = (np.clip(day + shift, 0, len(known)) for shift in (NEAR_DAYS + 1, -NEAR_DAYS))
    witnesses = counts[next(ends), slot] - counts[next(ends), slot]
    return (days_to(lit)[day, slot] > NEAR_DAYS) & (
        witnesses >= min(WITNESSES, len(known) // 2 + 1)
    )


def _sun_is_down(dark: Bools, seen: Bools, hours: Floats) -> Bools:
    """The sine of the sun's height is linear in three terms, whose weights depend on the place.

    A logistic fit finds them. Night is where the sun is lower than at nearly any lit reading.
    """
    tilt = np.arcsin(0.3978 * np.sin(2 * np.pi * (hours - EQUINOX) / YEAR))
    clock = 2 * np.pi * hours / 24
    sun = [np.sin(tilt), np.cos(tilt) * np.cos(clock), np.cos(tilt) * np.sin(clock)]
    terms = np.column_stack([*sun, np.ones(hours.size)])
    known, lit = terms[seen], ~dark[seen]
    if not lit.any():
        return np.zeros(hours.size, bool)

    def loss(weights: Floats) -> tuple[float, Floats]:
        odds = known @ weights
        value = (np.logaddexp(0, odds) - lit * odds).sum() + 1e-3 * weights @ weights
        return value, known.T @ (expit(odds) - lit) + 2e-3 * weights

    height = terms @ minimize(loss, np.zeros(4), jac=True, method="L-BFGS-B").x
    return height < min(np.quantile(height[seen][lit], 0.005), -2)
