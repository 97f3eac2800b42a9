"""What the correcting network sees of a gap: its own series, the whole network, its neighbours.

Differences are divided by the local size of an error and squashed, so that one network serves
every station, in calm weather and in storms. A record can be viewed backwards and upside down,
which gives the network four times the examples and four opinions of each gap.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.methods.stations.autoregression.model import Fit, cycle, period
from gapfield.methods.stations.autoregression.neighbours import Pairs, described
from gapfield.methods.stations.autoregression.packing import packed, squashed
from gapfield.methods.stations.autoregression.scene import Gaps, Scene, local_mean, steps_either_way

VIEWS = ((1, 1), (-1, -1), (-1, 1), (1, -1))  # the direction of time, and the sign of the values
LAGS = np.array([-24, -12, -6, -3, -2, -1, 1, 2, 3, 6, 12, 24])
BATCH_CELLS = 20_000  # stations are described a few at a time, to bound the memory


class Features(NamedTuple):
    """Packed."""

    own: Ints  # (cell, feature)
    neighbours: Ints  # (cell, neighbour, feature)

    def rows(self, cells: Ints) -> "Features":
        return Features(*(part.take(cells, 0) for part in self))


class Describer:
    """`places` is (station, 2), in any unit; `tags` is (station, any number of features)."""

    def __init__(
        self, fit: Fit, hours: Floats, places: Floats, tags: Floats, view: tuple[int, int]
    ) -> None:
        self.view, self.tags = view, tags
        way, sign = view
        fields = (sign * fit.filled, sign * fit.surprise, fit.seen)
        filled, surprise, seen = (np.ascontiguousarray(field[::way]) for field in fields)
        self.scene = Scene(fit._replace(filled=filled, surprise=surprise, seen=seen))
        self.cycle = cycle(hours[::way])
        self.day = max(1, round(period(hours) / np.median(np.diff(hours))))
        z, seen = self.scene.z, self.scene.seen
        self.common = z.mean(axis=1, keepdims=True)
        self.quartiles = np.sort(z, axis=1)[:, np.linspace(0, z.shape[1] - 1, 5).astype(int)]
        self.scatter = (z - z.mean(axis=0)).std(axis=1, keepdims=True)
        self.bend = np.pad(z[1:-1] - (z[2:] + z[:-2]) / 2, ((1, 1), (0, 0)))
        departure = z - self.common
        self.levels = [local_mean(z, seen, width, z) for width in (25, 169)] + [
            self.common + local_mean(departure, seen, width, departure) for width in (25, 169, 721)
        ]
        self.roughness = [self.scene.roughness(width) for width in (7, 25, 169)]
        self.conditions = self._conditions()
        # Stuck sensors and stale feeds repeat their last value.
        pairs = np.pad(seen[1:] & seen[:-1], ((1, 0), (0, 0)))
        repeats = pairs & (z == np.roll(z, 1, axis=0))
        self.stuck = local_mean(repeats, pairs, 49, 0)
        self.stale = repeats.sum(axis=1, keepdims=True) / (pairs.sum(axis=1, keepdims=True) + 1)
        self.pairs = Pairs.of(z, fit.reliance, places)

    def batches(self, steps: Ints, stations: Ints) -> Iterator[Features]:
        """The features of those cells, which come in order of station."""
        scene, length = self.scene, len(self.scene.z)
        steps = steps if self.view[0] == 1 else length - 1 - steps
        cuts = np.flatnonzero(np.diff(stations // max(1, BATCH_CELLS // length))) + 1
        for t, i in zip(np.split(steps[:, None], cuts), np.split(stations[:, None], cuts)):
            before, after = scene.since[t, i], scene.until[t, i]
            first = np.where(t < before, t + after, t - before)
            last = np.where(t + after >= length, first, t + after)
            gaps = Gaps(t, i, before, after, first, last, scene.unit[t, i])
            yield Features(self._own(gaps), described(scene, self.roughness[1], self.pairs, gaps))

    def _conditions(self) -> Floats:
        """For each time: the size of the surprises, the depth of an outage, and the hour."""
        storms = [np.log(self.scene.storminess(width)) for width in (1, 5, 25)]
        outage = np.log1p(steps_either_way(self.scene.reporting == 0))
        view = np.tile(self.view, (len(self.cycle), 1))
        return np.hstack([*storms, *outage, self.cycle, self.cycle * self.view[1], view])

    def _own(self, gaps: Gaps) -> Ints:
        z, seen, (t, i) = self.scene.z, self.scene.seen, gaps[:2]
        here, common = z[t, i], self.common[t, 0]
        ends = np.hstack([gaps.first + np.arange(-2, 1), gaps.last + np.arange(3)])
        line = z[gaps.first, i] + (z[gaps.last, i] - z[gaps.first, i]) * gaps.progress
        others = [_at(z, t + LAGS, i), _at(z, ends, i), line, common, self.quartiles[t[:, 0]]]
        differences = [
            np.hstack(others + [level[t, i] for level in self.levels]) - here,
            _at(self.common, t + LAGS, 0) - common,
            2 * _at(self.scene.surprise, ends[:, 1:5], i),
            _at(self.bend, t + self.day * np.array([-3, -2, -1, 1, 2, 3]), i),
            _at(self.scatter, t + np.array([-2, 0, 2]), 0),
        ]
        columns = [
            squashed(np.hstack(differences, dtype=np.float32) / gaps.unit),
            *(_at(seen, steps, i) for steps in (t + LAGS[2:-2], ends[:, [1, 4]])),
            _at(self.scene.reporting, t + np.arange(-2, 3), 0) / z.shape[1],
            np.log(np.hstack([gaps.before, gaps.after, gaps.unit, self.scene.usual[i]])) / 2,
            *(np.log(roughness[t, i] / gaps.unit) for roughness in self.roughness),
            *(gaps.progress, gaps.first > t, gaps.last < t, 1 / gaps.before, 1 / gaps.after),
            *(3 * self.stuck[t, i], 3 * _at(self.stale, t + np.arange(2), 0)),
            *(here * self.view[1], common * self.view[1]),
            *(self.conditions[t[:, 0]], self.tags[i[:, 0]]),
        ]
        return packed(np.hstack(columns, dtype=np.float32))


def _at(field: Floats | Bools, steps: Ints, stations: Ints | int) -> Floats:
    """The field at those cells; beyond the record's ends, at the ends."""
    return field.take(steps.clip(0, len(field) - 1) * field.shape[1] + stations)
