"""One fold: modes and sensors from its training snapshots, scores on the rest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from gapfield.core.arrays import Floats, Ints
from gapfield.core.errors import InputError
from gapfield.core.pod import pod_modes
from gapfield.methods.placement import deim, extrema, mcn, qr, random
from gapfield.studies.placement.existing import busiest
from gapfield.studies.placement.fields import Field
from gapfield.studies.placement.readings import literal_mcn
from gapfield.studies.placement.scoring import HeldOut, Scores

_DENSEST = 1 / 3  # the share of a grid's cells that may hold sensors


@dataclass(frozen=True)
class Size:
    """The settings `coarse` and `paper`; workflow/config.yaml explains them."""

    modes: int
    sweep_modes: Sequence[int]
    sweep_sensors: Sequence[int]
    draws: int
    sweep_draws: int
    sweep_folds: int
    mcn_draws: int
    splits: Sequence[str]
    caqra_shape: Sequence[int]
    lghap_shape: Sequence[int]
    literal_mcn: Sequence[str] = ("cities", "supplied")

    @property
    def most_sensors(self) -> int:
        return max(2 * self.modes, *self.sweep_sensors)

    def fitted(self, sites: int, training: int | None = None) -> Self:
        """Every K and P scaled alike, until they suit that many cells and training snapshots."""
        share = min(1, _DENSEST * sites / self.most_sensors, (training or np.inf) / self.modes)

        def scaled(*counts: int) -> list[int]:
            return sorted({max(2, round(share * count)) for count in counts})

        return replace(
            self,
            modes=scaled(self.modes)[0],
            sweep_modes=scaled(*self.sweep_modes),
            sweep_sensors=scaled(*self.sweep_sensors),
        )


def partition(year: Ints, split: str, folds: int, seed: int) -> list[tuple[Ints, Ints]]:
    """Each fold's training and held-out snapshots, from those of the study year."""
    if len(year) < 2 * folds:
        raise InputError(f"{len(year)} snapshots are too few for {folds} folds; lower `folds`")
    order = year if split == "contiguous" else np.random.default_rng(seed).permutation(year)
    return [(np.setdiff1d(year, test), np.sort(test)) for test in np.array_split(order, folds)]


class Fold:
    def __init__(self, field: Field, train: Ints, test: Ints, size: Size, seed: Any) -> None:
        self.field, self.train, self.test, self.size = field, train, test, size
        self.rng = np.random.default_rng(seed)
        self.seeds = self.rng.integers(2**32, size=max(size.draws, size.sweep_draws)).tolist()
        self.modes = pod_modes(field.snapshots[train], max(size.modes, *size.sweep_modes))
        self.held_out = HeldOut(self.modes, field.snapshots[test])
        self._months = field.times.month.to_numpy()[test]
        self._layouts: dict[tuple[str, int, int], Ints] = {}

    @property
    def literal(self) -> bool:
        """Whether MCN is run as written. Where that is too dear, one random draw stands in."""
        return self.field.labels["origin"] in self.size.literal_mcn

    def capped(self, count: int) -> int:
        return min(count, self.modes.shape[1])

    def layouts(self, method: str, count: int, n: int, draws: int = 1) -> list[Ints]:
        """A layout of n sensors by `count` modes for each draw, or one if chance plays no part."""
        if method in ("mcn_random_base", "mcn_with_base"):
            draws = min(draws, self.size.mcn_draws)
        elif method not in ("random", "extrema"):
            draws = 1
        found = []
        for seed in self.seeds[:draws]:
            # A smaller layout is the start of a larger one; for DEIM, whatever the modes.
            key = method, 0 if method in ("random", "deim") else count, seed
            if len(self._layouts.get(key, ())) < n:
                self._layouts[key] = self._place(method, count, n, seed)
            found.append(self._layouts[key][:n])
        return found

    def rows(self, scores: Sequence[Scores], **labels: Any) -> pd.DataFrame:
        """A row for each held-out snapshot, averaged over the draws."""
        draws: Floats = np.array(scores)
        when = {"snapshot": self.test, "month": self._months}
        means = dict(zip(Scores._fields, draws.mean(axis=0)))
        return pd.DataFrame(labels | when | means | {"epsilon_median": np.median(draws[:, 0], 0)})

    def scored(
        self, method: str, count: int, n: int, draws: int = 1, **labels: Any
    ) -> pd.DataFrame:
        layouts = self.layouts(method, count, n, draws)
        scores = [self.held_out.score(sensors, count) for sensors in layouts]
        return self.rows(scores, method=method, modes=count, sensors=len(layouts[0]), **labels)

    def _place(self, method: str, count: int, n: int, seed: int) -> Ints:
        modes, around = self.modes[:, :count], self.field.neighbours
        return {
            "random": lambda: random.choose(modes, n, seed=seed),
            # The stand-in's seed is its own, so that it repeats none of Random's draws.
            "mcn": lambda: (
                literal_mcn(modes) if self.literal else random.choose(modes, n, seed=seed + count)
            ),
            "mcn_random_base": lambda: mcn.choose(modes, n, seed=seed),
            "mcn_with_base": lambda: mcn.choose(modes, n, keep_base=True, seed=seed),
            "mcn_greedy": lambda: mcn.choose_greedily(modes, n),
            "extrema": lambda: extrema.draw(self._pools[count - 1], n, seed),
            "extrema_strongest": lambda: extrema.choose(
                modes, n, neighbours=around, strongest_first=True
            ),
            "deim": lambda: deim.choose(modes, n),
            "qr": lambda: qr.choose(modes, n),
            "qr_literal": lambda: qr.choose_literally(modes, n),
            "existing": lambda: busiest(self.field.national_sites, n, seed),
        }[method]()

    @cached_property
    def _pools(self) -> Ints:
        """(K, site): entries in the pool of the first 1, 2, ... modes, shared by all draws."""
        peaks = extrema.find_extrema(self.modes, self.field.neighbours)
        return peaks.cumsum(axis=1, dtype=np.uint16).T.copy()
