"""Amounts that are often nil. A mean would drizzle every day, and a median would lose the total."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from gapfield.core.arrays import Bools, Floats
from gapfield.methods.contract import Estimate, Grid
from gapfield.quantities.plain import Fill, Quantity, Record


@dataclass(frozen=True)
class Amount(Quantity):
    """Summed over a period, as evaporation is; otherwise plain."""

    name = "amount"

    @classmethod
    def of(cls, values: Floats, units: str) -> Self:
        return cls(statistic="sum")

    @property
    def promise(self) -> str:
        return "periods are summed"


@dataclass(frozen=True)
class Rain(Quantity):
    name = "rain"
    least: float = 0.0  # the least amount that is ever reported

    @classmethod
    def of(cls, values: Floats, units: str) -> Self:
        wet = values[values > 0]
        return cls(0, statistic="sum", least=float(wet.min()) if wet.size else 0)

    def objection(self, values: Floats, hours: Floats | None) -> str | None:
        known = values[np.isfinite(values)]
        if np.unique(known[known < 0].round(2)).size > 2:  # one or two may be codes
            return "many values are negative"
        frequent = hours is not None and known.size > 100 and np.median(np.diff(hours)) <= 24
        return "it is never dry" if frequent and known.min() > 0.05 * known.mean() else None

    @property
    def promise(self) -> str:
        return "auto keeps totals and dry spells"

    def best(self, record: Record, fill: Fill, **settings: Any) -> Estimate:
        if isinstance(record, Grid):
            return self._on_grid(record, fill)
        from gapfield.methods.stations import rainfall  # the reader has no need of it

        return rainfall.fill(record, **settings)

    def _on_grid(self, grid: Grid, fill: Fill) -> Estimate:
        """Fill the amount and the chance of any. In each image the likeliest cells take it all."""
        amount = fill(grid)
        chance = fill(replace(grid, values=np.sign(np.maximum(grid.values, 0)))).value.clip(0, 1)
        value = np.maximum(amount.value, 0)
        for image, wet, cells in zip(value, chance, grid.wanted & np.isfinite(value + chance)):
            means, ranked = image[cells], np.argsort(-wet[cells], kind="stable")
            kept = np.zeros(means.size)
            kept[ranked[: round(wet[cells].sum())]] = 1
            kept *= np.maximum(means, self.least)
            image[cells] = kept * means.sum() / max(kept.sum(), 1e-30)
        return replace(amount, value=value)

    def as_covariates(self, values: Floats) -> list[Floats]:
        return [np.maximum(values, 0)]

    def at_rest(self, values: Floats) -> Bools:
        return values <= 0
