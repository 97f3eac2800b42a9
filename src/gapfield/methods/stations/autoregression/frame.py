"""A record as the model wants it: even steps, unit spread, and stations in an order of its own."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.methods.contract import Stations

LONGEST_JUMP = 48  # steps: a longer jump in time is shortened to this
MOST_GROWTH = 3  # and jumps are shortened further until the rows grow by no more than this


@dataclass(frozen=True)
class Scale:
    """z = (x^power - centre) / spread, with a centre and a spread for each station."""

    power: float
    centre: Floats
    spread: Floats

    @classmethod
    def of(cls, values: Floats) -> Self:
        """Stations share one scale, so that their levels compare, unless one is far out of line."""
        power = 0.5 if _grows_with_level(values) else 1.0
        centre, spread = np.nanmean(values**power, axis=0), np.nanstd(values**power, axis=0)
        usual = np.median(spread[spread > 0])
        ratio = np.where(np.isfinite(values).sum(axis=0) > 10, spread / usual, 1)
        spread = usual * ratio / ratio.clip(0.5, 2)
        near = np.clip(np.median(centre), centre - 3 * spread, centre + 3 * spread)
        return cls(power, near, spread)

    def forward(self, values: Floats, stations: Ints) -> Floats:
        values = values if self.power == 1 else np.maximum(values, 0) ** self.power
        return (values - self.centre[stations]) / self.spread[stations]

    def back(self, z: Floats, stations: Ints) -> Floats:
        values = z * self.spread[stations] + self.centre[stations]
        return values if self.power == 1 else np.maximum(values, 0) ** (1 / self.power)


@dataclass(frozen=True)
class Frame:
    z: Floats  # (step, station)
    wanted: Bools  # the record's gaps, without the rows added to make the steps even
    teaching: Bools  # the steps that may be learnt from
    hours: Floats
    lon: Floats
    lat: Floats
    scale: Scale
    rows: Ints  # the record's row behind each step; -1 for an added one
    stations: Ints  # the record's column behind each station

    @classmethod
    def of(cls, record: Stations, modelled: Bools, teaching: Bools) -> Self:
        stations = np.flatnonzero(modelled)
        stations = stations[_own_order(record.select(stations))]
        kept, steps = record.select(stations), _even_steps(record.hours)
        values = np.where(kept.observed, kept.values, np.nan)
        scale, rows = Scale.of(values), np.full(steps[-1] + 1, -1)
        rows[steps] = np.arange(steps.size)
        z = np.full((rows.size, stations.size), np.nan)
        z[steps] = scale.forward(values, np.arange(stations.size))
        hours = np.interp(np.arange(rows.size), steps, record.hours)
        wanted = np.isnan(z) & (rows >= 0)[:, None]
        return cls(
            z,
            wanted,
            teaching[rows] & (rows >= 0),
            hours,
            kept.lon,
            kept.lat,
            scale,
            rows,
            stations,
        )


def _grows_with_level(values: Floats) -> bool:
    """Whether the data are amounts, which change by more when they are high."""
    level, change = values[1:] + values[:-1], np.abs(np.diff(values, axis=0))
    level, change = level[np.isfinite(level)], change[np.isfinite(level)]
    if np.nanmin(values) < 0 or not level.size:
        return False
    high = level > level.mean()
    return bool(high.any() and change[high].mean() > 1.2 * change.mean())


def _own_order(record: Stations) -> Ints:
    """An order that depends only on what the stations hold, so that the user's cannot matter."""
    keys = np.vstack([record.lon, record.lat, record.values]).T
    keys = np.where(np.isfinite(keys), keys, np.inf).astype(">f8")
    return np.array(sorted(range(len(keys)), key=lambda station: keys[station].tobytes()))


def _even_steps(hours: Floats) -> Ints:
    """Each row's place on a grid of the usual step."""
    spans = np.diff(hours)
    usual = np.median(spans[spans > 0]) if (spans > 0).any() else 1
    jumps = np.clip(np.round(spans / usual), 1, LONGEST_JUMP).astype(int)
    while jumps.sum() > MOST_GROWTH * jumps.size:
        jumps = np.minimum(jumps, jumps.max() // 2)
    return np.r_[0, np.cumsum(jumps)]
