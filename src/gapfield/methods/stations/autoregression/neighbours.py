"""What the correcting network sees of a gap's neighbours: a row of features for each."""

from typing import NamedTuple

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.compiling import compiled
from gapfield.methods.stations.autoregression.packing import packed, squashed
from gapfield.methods.stations.autoregression.scene import Gaps, Scene

NEIGHBOURS, CANDIDATES = 8, 24
WIDTHS = (4, 24, 168)  # steps either side of a gap, over which a pair's offset is averaged
ABSENT = 3.1  # a silent station counts as this many times further down the ranking
FILL = 0.3  # the weight of a filled value in an offset, against an observed one
DIFFERENCES, SIZES, FLAGS, TRAITS = 16, 4, 5, 6


class Pairs(NamedTuple):
    """What does not change with time, for each station and its likest others in order."""

    others: Ints  # (station, rank)
    offset: Floats
    reliance: Floats
    traits: Floats  # (station, rank, trait)

    @classmethod
    def of(cls, z: Floats, reliance: Floats, places: Floats) -> "Pairs":
        unlike, level, i = _unlikeness(z), z.mean(axis=0), np.arange(z.shape[1])[:, None]
        j = np.argsort(unlike, axis=1, kind="stable")[:, 1 : CANDIDATES + 1].copy()
        traits = [
            np.broadcast_to(np.log1p(np.arange(j.shape[1])) - 1.5, j.shape),
            unlike[i, j] - unlike[i, j[:, :1]],
            *(10 * _leads(z)[i, j], 8 * reliance[i, j]),
            *(np.arcsinh(axis[j] - axis[i]) for axis in places.T),
        ]
        floats = level[i] - level[j], reliance[i, j], np.stack(traits, axis=-1)
        return cls(j, *(np.ascontiguousarray(part, np.float32) for part in floats))


def described(scene: Scene, roughness: Floats, pairs: Pairs, gaps: Gaps) -> Ints:
    """(cell, neighbour, feature): the likest stations, preferring those that reported then."""
    count = min(NEIGHBOURS, pairs.others.shape[1])
    if not count:
        return np.zeros((gaps.step.size, 1, 1), np.int16)
    rows = np.empty((gaps.step.size, count, DIFFERENCES + SIZES + FLAGS + TRAITS), np.float32)
    columns = Gaps(*(field.ravel() for field in gaps))
    _describe(scene.z, scene.seen, scene.surprise, roughness, pairs, columns, rows)
    return packed(rows)


@compiled(error_model="numpy")
def _describe(
    z: Floats,
    seen: Bools,
    surprise: Floats,
    roughness: Floats,
    pairs: Pairs,
    gaps: Gaps,
    rows: Floats,
) -> None:
    """The cells come in order of station, so each station's running sums are made once."""
    sums, final = np.zeros((len(z) + 1, pairs.others.shape[1], 3)), len(z) - 1
    ranks = np.empty(rows.shape[1], np.int64)
    for cell in range(len(rows)):
        t, i, first, last = gaps.step[cell], gaps.station[cell], gaps.first[cell], gaps.last[cell]
        if cell == 0 or i != gaps.station[cell - 1]:
            _accumulate(z, seen, i, pairs.others, sums)
        _choose(seen, t, i, pairs.others, ranks)
        before, after, inverse = gaps.before[cell], gaps.after[cell], 1 / gaps.unit[cell]
        earlier, later = max(t - 1, 0), min(t + 1, final)
        for slot in range(ranks.size):
            rank = ranks[slot]
            j, row = pairs.others[i, rank], rows[cell, slot]
            there = z[t, j]
            apart = z[t, i] - there
            opening, closing = z[first, i] - z[first, j] - apart, z[last, i] - z[last, j] - apart
            row[0], row[1], row[2], row[3] = apart, pairs.offset[i, rank] - apart, opening, closing
            row[4] = opening + (closing - opening) * before / (before + after)
            row[5], row[6] = z[max(t - 2, 0), j] - there, z[earlier, j] - there
            row[7], row[8] = z[later, j] - there, z[min(t + 2, final), j] - there
            row[9], row[10] = 2 * surprise[earlier, j], 2 * surprise[later, j]
            row[11], row[12] = 2 * surprise[t, j], 10 * pairs.reliance[i, rank] * surprise[t, j]
            for k in range(len(WIDTHS)):
                start, stop = max(t - before - WIDTHS[k] + 1, 0), min(t + after + WIDTHS[k], len(z))
                share = 1 / (sums[stop, rank, 0] - sums[start, rank, 0])
                mean = (sums[stop, rank, 1] - sums[start, rank, 1]) * share
                square = (sums[stop, rank, 2] - sums[start, rank, 2]) * share
                row[13 + k], row[16 + k] = mean - apart, np.sqrt(max(square - mean * mean, 0.0))
            row[19] = roughness[t, j]
            for k in range(DIFFERENCES):
                row[k] = squashed(np.float32(row[k] * inverse))
            for k in range(DIFFERENCES, DIFFERENCES + SIZES):
                size = row[k] * inverse + 0.1
                row[k] = 2.5 * (size - 1) / (size + 1)  # much like its logarithm
            row[20], row[21], row[22] = seen[earlier, j], seen[t, j], seen[later, j]
            row[23], row[24] = seen[first, j], seen[last, j]
            for k in range(TRAITS):
                row[25 + k] = pairs.traits[i, rank, k]


@compiled
def _accumulate(z: Floats, seen: Bools, i: int, others: Ints, sums: Floats) -> None:
    """Running sums of the weight, the offset of station i from each other, and its square."""
    for t in range(len(z)):
        for rank in range(others.shape[1]):
            j = others[i, rank]
            weight, offset = seen[t, i] * (1.0 if seen[t, j] else FILL), z[t, i] - z[t, j]
            sums[t + 1, rank, 0] = sums[t, rank, 0] + weight
            sums[t + 1, rank, 1] = sums[t, rank, 1] + weight * offset
            sums[t + 1, rank, 2] = sums[t, rank, 2] + weight * offset * offset


@compiled
def _choose(seen: Bools, t: int, i: int, others: Ints, ranks: Ints) -> None:
    """Merge the ranking of the stations that reported with that of the silent ones."""
    count, present, silent = others.shape[1], 0, 0
    for slot in range(ranks.size):
        while present < count and not seen[t, others[i, present]]:
            present += 1
        while silent < count and seen[t, others[i, silent]]:
            silent += 1
        if silent == count or (present < count and present + 1 < ABSENT * (silent + 1)):
            ranks[slot], present = present, present + 1
        else:
            ranks[slot], silent = silent, silent + 1


def _unlikeness(z: Floats) -> Floats:
    """How far apart two stations run, in level and in change; least for a station and itself."""
    total = np.zeros((z.shape[1], z.shape[1]))
    for series in (z, z[2:] - z[:-2]):
        covariance = np.atleast_2d(np.cov(series.T))
        variance = covariance.diagonal()
        total += np.log(np.maximum(variance + variance[:, None] - 2 * covariance, 1e-8)) / 2
    np.fill_diagonal(total, -np.inf)
    return total


def _leads(z: Floats) -> Floats:
    """How much more station i follows j than j follows i."""
    change = np.diff(z, axis=0)
    change /= change.std(axis=0) + 1e-6
    follows = change[1:].T @ change[:-1] / len(z)
    return follows - follows.T
