"""The plain quantity, which the others refine, and those that only add limits to it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal, Self

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.methods.contract import Estimate, Grid, Stations

Record = Stations | Grid
Fill = Callable[[Any], Estimate]
Confine = Callable[[Floats], Floats]
Statistic = Literal["mean", "sum", "last", "mode"]
WIDE_RANGE = 30  # between the 2nd and 98th percentiles, for a raster to be filled in logarithms


@dataclass(frozen=True)
class Quantity:
    """Any number. Whatever it learns from the values is a field, so a sample can teach it."""

    name: ClassVar[str] = "plain"
    smooth: ClassVar[bool] = True  # a spike, or a departure from the neighbours, is suspect
    low: float = -np.inf
    high: float = np.inf
    statistic: Statistic = "mean"  # what stands for a period
    evidence: str = ""  # why it was taken to be this

    @classmethod
    def of(cls, values: Floats, units: str) -> Self:
        return cls()

    def objection(self, values: Floats, hours: Floats | None) -> str | None:
        """Why these values cannot be this. `hours` is None but for stations."""
        least, most = np.nanquantile(values, [0.01, 0.99])
        slack = 0.1 * (most - least)
        if least < self.low - slack or most > self.high + slack:
            return f"the values run from {least:.4g} to {most:.4g}"
        return None

    @property
    def promise(self) -> str:
        return "no fill is negative" if self.low == 0 else "no rule binds the fills"

    @property
    def summary(self) -> str:
        return f"{self.name}, {self.evidence}: {self.promise}"

    def estimate(self, record: Record, fill: Fill) -> Estimate:
        """By any method. It calls `fill` on the same fields in the same order, for any record."""
        return fill(record)

    def best(self, record: Record, fill: Fill, **settings: Any) -> Estimate:
        """For `auto`, which is `fill` with these settings, but may be improved on."""
        return self.estimate(record, fill)

    def confiner(self, record: Record) -> Confine:
        """What makes a field of estimates, bounds or draws possible."""
        return lambda field: np.clip(field, self.low, self.high)

    def difference(self, one: Floats, other: Floats) -> Floats:
        return one - other

    def as_covariates(self, values: Floats) -> list[Floats]:
        return [values]

    def at_rest(self, values: Floats) -> Bools:
        """Where standing still is no fault."""
        return np.zeros(values.shape, bool)

    def impossible(self, values: Floats) -> Bools:
        """Beyond the limits by more than a sound sensor's offset."""
        slack = 0.02 * np.ptp(np.nanquantile(np.clip(values, self.low, self.high), [0, 0.99]))
        return (values < self.low - slack) | (values > self.high + slack)

    def out_of_order(self, values: Floats) -> Bools:
        return np.zeros(values.shape, bool)

    def combined(self, values: Floats, groups: Ints) -> Floats:
        """The statistic of each group. Groups count from 0, and values come in time order."""
        if self.statistic == "last":
            return values[len(groups) - 1 - np.unique(groups[::-1], return_index=True)[1]]
        totals = np.bincount(groups, values)
        return totals if self.statistic == "sum" else totals / np.bincount(groups)


@dataclass(frozen=True)
class Bounded(Quantity):
    """A share of a whole."""

    name = "bounded"

    @classmethod
    def of(cls, values: Floats, units: str) -> Self:
        if units.startswith("o"):  # oktas
            return cls(0, 8)
        return cls(0, 100 if "%" in units or np.nanquantile(values, 0.99) > 1.2 else 1)

    @property
    def promise(self) -> str:
        return f"fills lie from {self.low:g} to {self.high:g}"

    def at_rest(self, values: Floats) -> Bools:
        return (values <= self.low) | (values >= self.high)


@dataclass(frozen=True)
class Humidity(Bounded):
    name = "humidity"

    @classmethod
    def of(cls, values: Floats, units: str) -> Self:
        """Fractions are often labelled as per cent."""
        return super().of(values, "")

    def objection(self, values: Floats, hours: Floats | None) -> str | None:
        """Some services call their rain RH."""
        nil = (values <= 0).sum() > 0.3 * np.isfinite(values).sum()
        return "it is often nil" if nil else super().objection(values, hours)

    def at_rest(self, values: Floats) -> Bools:
        return values >= self.high


@dataclass(frozen=True)
class Index(Bounded):
    """A normalised difference, such as NDVI, which files often hold times 10,000."""

    name = "index"

    @classmethod
    def of(cls, values: Floats, units: str) -> Self:
        reach = 10_000 if np.nanquantile(np.abs(values), 0.99) > 300 else 1
        return cls(-reach, reach)


@dataclass(frozen=True)
class Positive(Quantity):
    """Such as a concentration or a flow. Fills stay above half of the least value."""

    name = "positive"
    logarithmic: bool = False

    @classmethod
    def of(cls, values: Floats, units: str) -> Self:
        low, middle, high = np.nanquantile(values, [0.02, 0.5, 0.98])
        skewed = high > WIDE_RANGE * low > 0 and high - middle > 3 * (middle - low)
        if (values <= 0).sum() > 0.001 * np.isfinite(values).sum():
            return cls(0)
        return cls(float(values[values > 0].min()) / 2, logarithmic=bool(skewed))

    def objection(self, values: Floats, hours: Floats | None) -> str | None:
        return "some values are negative" if (values < 0).any() else None

    @property
    def promise(self) -> str:
        return "fills are positive" if self.low > 0 else "no fill is negative"

    def best(self, record: Record, fill: Fill, **settings: Any) -> Estimate:
        """The station method finds a scale for itself."""
        if not self.logarithmic or isinstance(record, Stations):
            return fill(record)
        logs = fill(replace(record, values=np.log(np.maximum(record.values, self.floor))))
        return mapped(logs, np.exp, scale="logarithms")

    @property
    def floor(self) -> float:
        return max(self.low, 1e-30)


def mapped(estimate: Estimate, rising: Confine, **chosen: Any) -> Estimate:
    """The estimate and its quantiles, through a function that keeps their order."""
    bound = estimate.quantile
    return replace(
        estimate,
        value=rising(estimate.value),
        quantile=None if bound is None else lambda level: rising(bound(level)),
        chosen=estimate.chosen | chosen,
    )
