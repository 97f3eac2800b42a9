"""Codes that name classes: each class's presence is filled, and the likeliest is taken."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.errors import InputError
from gapfield.methods.contract import Estimate
from gapfield.quantities.plain import Confine, Fill, Quantity, Record

MOST_CLASSES, MOST_AS_COVARIATES = 100, 6


@dataclass(frozen=True)
class Classes(Quantity):
    """Bounds are classes too, taken in the order of their codes."""

    name = "class"
    smooth = False
    codes: tuple[float, ...] = ()  # the commonest first

    @classmethod
    def of(cls, values: Floats, units: str) -> Self:
        codes, counts = np.unique(values[np.isfinite(values)], return_counts=True)
        return cls(
            statistic="mode", codes=tuple(codes[np.argsort(-counts, kind="stable")].tolist())
        )

    def objection(self, values: Floats, hours: Floats | None) -> str | None:
        if len(self.codes) > MOST_CLASSES:
            return f"there are {len(self.codes):,} different values"
        return "some values are not whole" if any(code % 1 for code in self.codes) else None

    @property
    def promise(self) -> str:
        return f"fills are among the {len(self.codes)} classes"

    def estimate(self, record: Record, fill: Fill) -> Estimate:
        if len(self.codes) > MOST_CLASSES:
            raise InputError(f"{len(self.codes):,} different values are too many to be classes")
        codes = np.sort(self.codes)
        parts = [fill(replace(record, values=_presence(record.values, code))) for code in codes]
        odds = np.array([part.value for part in parts])
        unknown = np.isnan(odds).all(axis=0)
        odds = np.nan_to_num(odds)
        value = np.where(unknown, np.nan, codes[odds.argmax(axis=0)])
        below = np.cumsum(odds.clip(1e-9, 1), axis=0)

        def quantile(level: float) -> Floats:
            return np.where(unknown, np.nan, codes[(below < level * below[-1]).sum(axis=0)])

        return Estimate(value, quantile, parts[0].chosen, parts[0].runs)

    def confiner(self, record: Record) -> Confine:
        codes = np.sort(self.codes)
        edges = (codes[1:] + codes[:-1]) / 2
        return lambda field: np.where(np.isnan(field), np.nan, codes[np.searchsorted(edges, field)])

    def difference(self, one: Floats, other: Floats) -> Floats:
        """1 for the wrong class, so a mean error is the share that is wrong."""
        return np.abs(np.sign(one - other))

    def as_covariates(self, values: Floats) -> list[Floats]:
        return [_presence(values, code) for code in self.codes[:MOST_AS_COVARIATES]]

    def at_rest(self, values: Floats) -> Bools:
        return np.isfinite(values)

    def combined(self, values: Floats, groups: Ints) -> Floats:
        codes = np.r_[self.codes, np.setdiff1d(values[np.isfinite(values)], self.codes)]
        votes = np.array([np.bincount(groups, values == code) for code in codes])
        unknown = np.bincount(groups, np.isnan(values)) > 0
        return np.where(unknown, np.nan, codes[votes.argmax(axis=0)])


def _presence(values: Floats, code: float) -> Floats:
    return np.where(np.isnan(values), values, values == code)
