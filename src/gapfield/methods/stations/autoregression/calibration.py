"""Quantiles from the errors made on rehearsed gaps of like length (split conformal prediction)."""

from typing import NamedTuple

import numpy as np

from gapfield.core.arrays import Floats, Ints

FEWEST_ERRORS = 300  # a class of lengths with fewer borrows from the classes beside it


class Guess(NamedTuple):
    """Estimates of some cells, with the rough size of an error on either side."""

    centre: Floats
    below: Floats
    above: Floats

    @classmethod
    def joined(cls, parts: list["Guess"]) -> "Guess":
        return cls(*map(np.concatenate, zip(*parts)))

    def scores(self, truth: Floats) -> Floats:
        error = truth - self.centre
        return error / np.where(error < 0, self.below, self.above)

    def at(self, scores: Floats) -> Floats:
        return self.centre + scores * np.where(scores < 0, self.below, self.above)


def length_classes(lengths: Ints) -> Ints:
    """Gaps of 1, 2 to 3, 4 to 7, ... steps; from 64 up there are too few to tell apart."""
    return np.log2(lengths.clip(1, 64)).astype(int)


def pools(scores: Floats, classes: Ints) -> list[Floats]:
    """For each class of lengths, its scores in ascending order."""
    found = []
    for wanted in length_classes(2 ** np.arange(7)):
        unlikeness = np.abs(classes - wanted)
        found.append(np.sort(scores[unlikeness <= np.sort(unlikeness)[:FEWEST_ERRORS][-1]]))
    return found


def conformal_quantile(ascending: Floats, level: float) -> float:
    """A new score falls below the k-th of n with probability k / (n + 1).

    >>> conformal_quantile(np.arange(1.0, 20), 0.95)
    19.0
    """
    rank = np.clip(level * (ascending.size + 1), 1, ascending.size)
    low = int(rank)
    return float(np.interp(rank - low, [0, 1], ascending[[low - 1, min(low, ascending.size - 1)]]))
