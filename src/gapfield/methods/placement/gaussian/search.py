"""The search for sites: add the best in turn, exchange while that helps, then rank.

A small field is searched whole. In a large one each round weighs a fresh sample of the open sites
against a sample of all sites, so that the cost does not grow with the field.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.progress import track
from gapfield.methods.placement.constraints import Constraints, Network, packed
from gapfield.methods.placement.gaussian.field import Field
from gapfield.methods.placement.gaussian.pool import Pool

WHOLE = 2000  # the most sites that are searched without sampling
CANDIDATES = 800
TARGETS = 3000
ROUND = 75  # sensors taken from one sample
MOST_EXCHANGED = 200  # more sensors would fit the sample of targets, and take long
SWEEPS, SAMPLED_SWEEPS = 6, 2
THRIFTS = (0.0, 0.5, 1.0)  # under a budget, sites are taken by gain / cost**thrift


@dataclass(frozen=True)
class Search:
    field: Field
    constraints: Constraints
    importance: Floats  # the worth of each site's standardised variance
    seed: int

    def run(self) -> Ints:
        """The kept sensors, then the new ones from the most useful."""
        thrifts = (0.0,) if self.constraints.cost is None else THRIFTS
        networks = [network for t in thrifts if not (network := self.grown(t)).short]
        if len(thrifts) == len(networks) == 1 and len(networks[0].new) > MOST_EXCHANGED:
            return np.concatenate([self.constraints.keep, networks[0].new])  # in order already
        ranked = [self.ranked(self.exchanged(n)) for n in networks or [packed(self.constraints)]]
        return np.concatenate([self.constraints.keep, max(ranked, key=lambda r: r[1])[0]])

    def grown(self, thrift: float) -> Network:
        limits, network = self.constraints, Network(self.constraints)
        price = np.ones(len(limits.allowed)) if limits.cost is None else limits.cost
        pool: Pool | None = None
        for step in track(range(limits.wanted or int(limits.free.sum())), "Placing sensors"):
            if not (is_open := network.open()).any():
                break
            due = self._sampled and step % ROUND == 0
            if pool is None or due or not is_open[pool.sites].any():
                given = np.concatenate([limits.keep, network.new]).astype(int)
                pool = self._pool(given, self._candidates(is_open, step), step)
            merit = pool.gains() / np.maximum(price[pool.sites], 1e-30) ** thrift
            best = _best(merit, is_open[pool.sites])
            pool.add(best)
            network.add(int(pool.sites[best]))
        return network

    def exchanged(self, network: Network) -> Network:
        """Move each new sensor in turn to the best site that the others leave open."""
        if not 0 < len(network.new) <= MOST_EXCHANGED:
            return network
        for sweep in track(range(SAMPLED_SWEEPS if self._sampled else SWEEPS), "Exchanging sites"):
            if sweep == 0 or self._sampled:
                sites = np.union1d(network.new, self._candidates(self.constraints.free, sweep))
                pool = self._pool(self.constraints.keep, sites)
                for place in np.searchsorted(sites, network.new):
                    pool.add(place)
            moved = [_move(pool, network, place) for place in list(pool.chosen)]
            if not any(moved):
                break
        return network

    def ranked(self, network: Network) -> tuple[Ints, float]:
        """The new sensors, each the most useful after those before it, and their total gain."""
        sites = np.array(network.new, int)
        if not len(sites):
            return sites, 0.0
        pool, total = self._pool(self.constraints.keep, sites), 0.0
        waiting = np.ones(len(sites), bool)
        for _ in sites:
            best = _best(gains := pool.gains(), waiting)
            pool.add(best)
            waiting[best], total = False, total + gains[best]
        return sites[pool.chosen], total

    @cached_property
    def _sampled(self) -> bool:
        return int(np.count_nonzero(self.constraints.allowed | (self.importance > 0))) > WHOLE

    def _candidates(self, is_open: Bools, draw: int) -> Ints:
        """A sample that leans towards the sites that matter most."""
        sites = np.flatnonzero(is_open)
        if not self._sampled or len(sites) <= CANDIDATES:
            return sites
        lean = np.sqrt(self.importance[sites])
        odds = lean + (lean.mean() / 4 or 1)
        rng = np.random.default_rng([self.seed, draw, 0])
        return rng.choice(sites, CANDIDATES, replace=False, p=odds / odds.sum())

    def _pool(self, given: Ints, sites: Ints, draw: int = 0) -> Pool:
        worth = self.importance.copy()
        worth[given] = worth[sites] = 0
        others = np.flatnonzero(worth)
        weights = worth[others]
        if len(others) > TARGETS:
            # One draw from each equal slice of the weight covers the field evenly.
            offsets = np.random.default_rng([self.seed, draw, 1]).random(TARGETS)
            marks = (offsets + np.arange(TARGETS)) / TARGETS * weights.sum()
            hits = np.searchsorted(np.cumsum(weights)[:-1], marks)
            others, counts = np.unique(others[hits], return_counts=True)
            weights = counts * weights.sum() / TARGETS
        return Pool(self.field, given, sites, others, np.r_[self.importance[sites], weights])


def _move(pool: Pool, network: Network, place: int) -> bool:
    network.remove(int(pool.sites[place]))
    gains, is_open = pool.gains_without(place), network.open()[pool.sites]
    best = _best(gains, is_open)
    moved = is_open[best] and gains[best] > gains[place] * (1 + 1e-6) and best != place
    if moved:
        pool.remove(place)
        pool.add(best)
    network.add(int(pool.sites[best if moved else place]))
    return bool(moved)


def _best(merit: Floats, is_open: Bools) -> int:
    return int(np.where(is_open, merit, -np.inf).argmax())
