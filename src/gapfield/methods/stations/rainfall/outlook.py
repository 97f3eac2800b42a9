"""What falls when so much is expected, as the rehearsals show it."""

import numpy as np
from scipy.signal import lfilter

from gapfield.core.arrays import Bools, Floats, Ints

PER_CLASS, MOST_CLASSES = 400, 60
LEVELS = 32  # quantiles that stand for one cell's odds
LIGHT = 0.3  # the share of wet steps whose fills follow the odds, not the mean
SPELL = 61  # a station's fills are balanced so many at a time
JITTER = 0.2  # on the logarithm of the mean: where means are alike, chance picks the wet spells


class Outlook:
    """Cells fall into classes by their mean. Within one, amounts are in proportion to the mean."""

    def __init__(self, means: Floats, truth: Floats, least: float) -> None:
        count = int(np.clip(means.size // PER_CLASS, 1, MOST_CLASSES))
        self.edges = np.unique(np.quantile(means, np.arange(1, count) / count, method="lower"))
        self.edges = self.edges[self.edges < means.max()]
        classes = np.searchsorted(self.edges, means)
        self.ratios = [np.sort((truth / means)[classes == c]) for c in range(self.edges.size + 1)]
        wet = truth[truth > 0] if truth.any() else np.array([least])
        self.light = np.quantile(wet, LIGHT)
        self.usual = np.unique(np.quantile(wet, np.linspace(0, LIGHT, 31), method="lower"))

    def quantile(self, means: Floats, level: float) -> Floats:
        ratios = np.array(
            [each[min(int(level * each.size), each.size - 1)] for each in self.ratios]
        )
        amounts = means * ratios[np.searchsorted(self.edges, means)]
        # Gauges read in steps, so a light amount is one that they have read.
        read = self.usual[np.searchsorted((self.usual[1:] + self.usual[:-1]) / 2, amounts)]
        return np.where(amounts >= self.usual[-1], amounts, read * (amounts > 0))

    def scores(self, means: Floats, truth: Floats, rng: np.random.Generator) -> Floats:
        """The level at which each truth lies; for a dry one, any of the levels that are dry."""
        classes, found = np.searchsorted(self.edges, means), np.zeros(means.size)
        for number, ratios in enumerate(self.ratios):
            own = (truth / means)[classes == number]
            ends = (np.searchsorted(ratios, own, side) for side in ("left", "right"))
            found[classes == number] = rng.uniform(*ends) / ratios.size
        return found

    def weather(self, means: Floats, stations: Ints, rng: np.random.Generator) -> Floats:
        """Fills whose dry and light steps are as many as the odds say, and whose sum is the means'.

        The cells of a spell are ranked by their means, and take the quantiles of their pooled odds.
        The others keep their means, and share what is left of the total.
        """
        odds = np.array([self.quantile(means, (k + 0.5) / LEVELS) for k in range(LEVELS)])
        chance = lfilter([0.9], [1, -0.45], rng.standard_normal(means.size))
        keys, fills = np.log(means) + JITTER * chance, np.zeros(means.size)
        heavy = np.zeros(means.size, bool)
        for own in np.split(np.arange(means.size), np.flatnonzero(np.diff(stations)) + 1):
            for cells in np.array_split(own, -(-own.size // SPELL)):
                cells = cells[np.argsort(keys[cells])]
                fills[cells] = np.sort(odds[:, cells], axis=None)[rng.integers(LEVELS) :: LEVELS]
                heavy[cells] = fills[cells] >= self.light
                self._top_up(fills, means, cells, heavy)
        self._top_up(fills, means, np.arange(means.size), heavy, fills.copy())
        return fills

    def _top_up(
        self, fills: Floats, means: Floats, cells: Ints, heavy: Bools, start: Floats | None = None
    ) -> None:
        """The heavy fills start from their means, and share what the cells' total lacks."""
        if (wettest := cells[heavy[cells]]).size:
            start = (means if start is None else start)[wettest]
            lacking = means[cells].sum() - fills[cells[~heavy[cells]]].sum() - start.sum()
            fills[wettest] = np.maximum(start + lacking / wettest.size, self.light)
