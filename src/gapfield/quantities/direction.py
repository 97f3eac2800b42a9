"""Angles, which are filled, compared and averaged round the circle."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np
from scipy.special import ndtr, ndtri

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.methods.contract import Estimate
from gapfield.quantities.plain import Confine, Fill, Quantity, Record

CLARITIES = np.r_[0, np.geomspace(0.05, 200, 60)]  # a vector's length over its error


@dataclass(frozen=True)
class Direction(Quantity):
    """An interval is the arc clockwise from `lower` to `upper`, so it may pass through north."""

    name = "direction"
    smooth = False
    turn: float = 360.0
    origin: float = 0.0
    prevailing: float = 0.0  # components are taken along and across it, so north plays no part
    calm: bool = False  # 0 stands for no wind, and 360 for north

    @classmethod
    def of(cls, values: Floats, units: str) -> Self:
        known = values[np.isfinite(values)].astype(float)
        turn = 2 * np.pi if units.startswith("rad") else 360.0
        origin = -turn / 2 if np.mean(known < 0) > 0.01 else 0.0
        calm = bool((known == 0).any() and (known == 360).any() and not (known % 10).any())
        mean = np.exp(2j * np.pi / turn * known[(known != 0) | (not calm)]).sum()
        prevailing = float(np.angle(mean)) * turn / (2 * np.pi)
        return cls(
            origin, origin + turn, turn=turn, origin=origin, prevailing=prevailing, calm=calm
        )

    def objection(self, values: Floats, hours: Floats | None) -> str | None:
        if self.turn == 360 and np.isfinite(values).sum() > 50 and np.nanmax(np.abs(values)) <= 36:
            return "no value is above 36, so they may be radians, tens of degrees or sectors"
        return super().objection(values, hours)

    @property
    def promise(self) -> str:
        calm = "; 0 is a calm, not north" if self.calm else ""
        return f"fills lie on a circle, and bounds run clockwise from lower to upper{calm}"

    def estimate(self, record: Record, fill: Fill) -> Estimate:
        along, across = (fill(replace(record, values=v)) for v in self.as_covariates(record.values))
        angle = np.arctan2(across.value, along.value)
        radian = self.turn / (2 * np.pi)
        value = self.prevailing + radian * angle
        if along.quantile is None or across.quantile is None:
            return Estimate(value, None, across.chosen)
        widths = (part(0.95) - part(0.05) for part in (along.quantile, across.quantile))
        sideways = np.hypot(next(widths) * np.sin(angle), next(widths) * np.cos(angle))
        clarity = np.hypot(along.value, across.value) * 2 * ndtri(0.95) / (sideways + 1e-9)

        def quantile(level: float) -> Floats:
            return value + radian * np.interp(clarity, CLARITIES, _angle_errors(level))

        return Estimate(value, quantile, across.chosen, across.runs)

    def confiner(self, record: Record) -> Confine:
        return self.wrapped

    def wrapped(self, angles: Floats) -> Floats:
        angles = (angles - self.origin) % self.turn + self.origin
        return np.where(angles == 0, 360, angles) if self.calm else angles

    def difference(self, one: Floats, other: Floats) -> Floats:
        return (one - other + self.turn / 2) % self.turn - self.turn / 2

    def as_covariates(self, values: Floats) -> list[Floats]:
        angles = (values - self.prevailing) * (2 * np.pi / self.turn)
        angles = np.where(self.at_rest(values), np.nan, angles)
        return [np.cos(angles), np.sin(angles)]

    def at_rest(self, values: Floats) -> Bools:
        return (values == 0) & self.calm

    def combined(self, values: Floats, groups: Ints) -> Floats:
        """The direction of the mean unit vector; a calm if all was calm."""
        along, across = (np.bincount(groups, np.nan_to_num(v)) for v in self.as_covariates(values))
        angles = self.prevailing + np.arctan2(across, along) * self.turn / (2 * np.pi)
        windy = np.bincount(groups, ~self.at_rest(values)) > 0
        unknown = np.bincount(groups, np.isnan(values)) > 0
        return np.where(unknown, np.nan, np.where(windy, self.wrapped(angles.round(9)), 0))


@cache
def _angle_errors(level: float) -> Floats:
    """For each clarity, that quantile of the angle of a vector with a round Gaussian error."""
    found = []
    for clarity in CLARITIES:
        angles = np.linspace(-1, 1, 801) * min(np.pi, 8 / (clarity + 1e-9))
        ahead = clarity * np.cos(angles)
        density = np.exp(-(clarity**2) / 2) / np.sqrt(2 * np.pi)
        density = density + ahead * ndtr(ahead) * np.exp((ahead**2 - clarity**2) / 2)
        below = np.cumsum(density) - density / 2
        found.append(np.interp(level * density.sum(), below, angles))
    return np.array(found)
