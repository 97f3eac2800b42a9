"""Running totals: the readings either side of a gap fix what was added, and a fill shares it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import betaincinv, gammaincinv

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.gaps import steps_since_observed
from gapfield.methods.contract import Estimate, Stations
from gapfield.quantities.plain import Confine, Fill, Quantity, Record

EVEN = 0.2  # of the mean increment goes to every step, so that no gap is without weight
RESETS = 0.02  # falls for each rise, at most


@dataclass(frozen=True)
class Counter(Quantity):
    """A gap in which it was reset is left, since nothing tells when that happened."""

    name = "counter"
    smooth = False

    @classmethod
    def of(cls, values: Floats, units: str) -> Self:
        return cls(statistic="last")

    def objection(self, values: Floats, hours: Floats | None) -> str | None:
        if hours is None:
            return "these are no station records"
        changes = np.concatenate([np.diff(v[np.isfinite(v)]) for v in values.T])
        falls, rises = (changes < 0).sum(), (changes > 0).sum()
        return f"the values fall {falls:,} times" if falls > max(1, RESETS * rises) else None

    @property
    def promise(self) -> str:
        return "fills never fall, and lie between the readings either side"

    def estimate(self, record: Record, fill: Fill) -> Estimate:
        values = record.values.reshape(len(record.values), -1)
        (rises,) = self.as_covariates(values)
        first, last = _readings_either_side(values)
        start, end = (np.take_along_axis(values, rows, 0) for rows in (first, last))
        steps = np.diff(record.hours, prepend=2 * record.hours[0] - record.hours[1:2].sum())
        usual, rates, chosen = _mean_rates(values, record.hours) * steps[:, None], rises, {}
        if isinstance(record, Stations) and np.isfinite(rises).any():
            filled = fill(replace(record, values=rises))
            rates, chosen = np.where(np.isnan(rises), filled.value, rises), filled.chosen
        inside = np.isfinite(start + end)
        # Only neighbours could say more than the mean rate beyond an end, and may say it wrongly.
        added = np.where(inside, np.fmax(rates, 0) + EVEN * usual, usual) + 1e-12
        total = np.cumsum(added, axis=0)
        before, after = (np.take_along_axis(total, rows, 0) for rows in (first, last))
        share = (total - before) / np.maximum(after - before, 1e-300)
        beyond = np.where(np.isnan(end), total - before, total - after)
        away = np.abs(np.arange(len(values))[:, None] - np.where(np.isnan(end), first, last))
        evenness = _evenness(values, np.where(inside, (last - first) / 2, away))
        jump = np.where(end >= start, end - start, np.nan)

        def placed(share: Floats, factor: Floats | float) -> Floats:
            field = np.where(inside, start + share * jump, np.fmax(start, end) + factor * beyond)
            return field.reshape(record.values.shape)

        def quantile(level: float) -> Floats:
            """Increments are taken as gamma variables, so a share of their sum is a beta one."""
            shares, factors, gaps = share.copy(), np.ones(share.shape), np.isnan(values)
            weight, mean = evenness[gaps], share[gaps].clip(1e-6, 1 - 1e-6)
            shares[gaps] = betaincinv(2 * weight * mean, 2 * weight * (1 - mean), level)
            factors[gaps] = gammaincinv(weight, np.where(beyond[gaps] > 0, level, 1 - level))
            return placed(shares, factors / evenness)

        return Estimate(placed(share, 1), quantile, chosen)

    def confiner(self, record: Record) -> Confine:
        values = record.values.reshape(len(record.values), -1)
        gaps = np.isnan(values.T)
        runs = np.cumsum(steps_since_observed(gaps.T).T[gaps] == 1)
        start, end = (
            np.take_along_axis(values, r, 0).T[gaps] for r in _readings_either_side(values)
        )

        def confine(field: Floats) -> Floats:
            series = field.reshape(values.shape).T.copy()
            fills = series[gaps][np.lexsort((series[gaps], runs))]
            fills = np.where(fills < start, start, np.where(fills > end, end, fills))
            series[gaps] = np.clip(fills, self.low, self.high)
            return series.T.reshape(field.shape)

        return confine

    def as_covariates(self, values: Floats) -> list[Floats]:
        rises = np.diff(values, axis=0, prepend=np.nan)
        return [np.where(rises >= 0, rises, np.nan)]

    def at_rest(self, values: Floats) -> Bools:
        return np.isfinite(values)

    def out_of_order(self, values: Floats) -> Bools:
        """Readings outside the two beside them, where those rise; a reset does not."""
        found = np.zeros(values.shape, bool)
        for series, flags in zip(values.T, found.T):
            rows = np.flatnonzero(np.isfinite(series))
            before, own, after = series[rows[:-2]], series[rows[1:-1]], series[rows[2:]]
            flags[rows[1:-1]] = (before <= after) & ((own < before) | (own > after))
        return found


def _readings_either_side(values: Floats) -> tuple[Ints, Ints]:
    """Their rows; beyond the first or last reading, the row at that end, which is a gap."""
    gaps, rows = np.isnan(values), np.arange(len(values))[:, None]
    before, after = steps_since_observed(gaps), steps_since_observed(gaps[::-1])[::-1]
    return np.maximum(rows - before, 0), np.minimum(rows + after, len(values) - 1)


def _mean_rates(values: Floats, hours: Floats) -> Floats:
    """Each series's rise in an hour, resets aside."""
    rates = np.zeros(values.shape[1])
    for index, series in enumerate(values.T):
        known = np.isfinite(series)
        rises, spans = np.diff(series[known]), np.diff(hours[known])
        rates[index] = rises[rises >= 0].sum() / max(spans[rises >= 0].sum(), 1e-9)
    return rates


def _evenness(values: Floats, steps: Floats) -> Floats:
    """The squared mean over the variance of what is added in so many steps."""
    spans = 2 ** np.arange(max(1, int(np.log2(max(len(values) / 8, 1))) + 1))
    found = np.ones(values.shape)
    for index, series in enumerate(values.T):
        rises = [(rise := series[span:] - series[:-span])[rise >= 0] for span in spans]
        shapes = [r.mean() ** 2 / (r.var() + 1e-6 * r.mean() ** 2) if r.any() else 1 for r in rises]
        found[:, index] = np.interp(steps[:, index], spans, shapes)
    return found
