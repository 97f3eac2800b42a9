"""A variant is a method with its coarse steps, window and settings; a View evaluates variants."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from gapfield.core.arrays import Bools, Floats
from gapfield.core.gaps import hide
from gapfield.methods.contract import Stations
from gapfield.methods.stations import idw_ses, linear, st_hc, st_kriging
from gapfield.methods.stations.two_step import fine, variogram, windows
from gapfield.methods.stations.two_step.fine import Fine
from gapfield.methods.stations.two_step.windows import Window
from gapfield.studies.st2smr import fixed_lists

SPATIAL = ("st_kriging", "p_bshade")  # the paper's ST-kriging behaves as if it used no other hour
METHODS = (*SPATIAL, "st_hc", "st2smr")
YARDSTICKS = ("idw_ses", "linear", "product_sum")  # ours; the last is the users' `st_kriging`
WINDOWS: dict[str, Callable[[Floats], Window]] = {
    "printed": lambda c: windows.dynamic(c, 0, as_printed=True),
    "corrected": lambda c: windows.dynamic(c, 0),
    "min_12": lambda c: windows.dynamic(c, 12),
    "min_24": lambda c: windows.dynamic(c, 24),
    "fixed_24": lambda c: windows.fixed(len(c), 24),
}


class Setup(NamedTuple):
    """What the fine step is given. By default, the full method's."""

    passes: tuple[str, ...] = ("idw_ses",)  # the methods that fill the gaps first, in order
    window: str | None = "printed"  # Algorithm 2's, with no least width
    reach: int = 14
    ridge: float = fine.RIDGE


CONDITIONS = {
    "plain": Setup((), None),
    "window": Setup(()),
    "coarse": Setup(window=None),
    "coarse+window": Setup(),
}
COARSE_FILLS: dict[str, tuple[str, ...]] = {name: (name,) for name in ("idw_ses", *SPATIAL)}
EXTRA_PASSES: dict[str, tuple[str, ...]] = {"none": ("idw_ses",)}
EXTRA_PASSES |= {name: ("idw_ses", name) for name in (*SPATIAL, "st_hc")}


@dataclass(frozen=True)
class Variant:
    method: str = "st2smr"
    setup: Setup = CONDITIONS["coarse+window"]
    ms: int = 10
    nt: int = 10
    repeat: int = 0  # which start of the network


class View:
    """A record as the methods see it, and the cells asked of them. Every step runs once.

    The cells `withheld` take part in the coarse steps but are kept from the fine one.

    Without a window, ST-kriging and P-BSHADE are those of `fixed_lists`. Hiding cells makes their
    zeros far commoner than they were for the paper, so where `lists` is False they serve only after
    a coarse fill, and on the raw record each cell takes the best neighbours that have a value.
    """

    def __init__(
        self, record: Stations, cells: Bools, withheld: Bools | None = None, lists: bool = True
    ) -> None:
        self.record, self.cells, self.withheld, self.lists = record, cells, withheld, lists
        self.filled, self.given = cache(self._filled), cache(self._given)
        self.guess = cache(self._guess)
        self.space, self.time = cache(self._space), cache(self._time)

    def estimate(self, variant: Variant) -> Floats:
        """At the cells, by any method but ST-2SMR, whose network needs a second view."""
        method, setup = variant.method, variant.setup
        match method:
            case "linear":
                return linear.fill(self.record).value[self.cells]
            case "idw_ses":
                return self.guess(setup.reach)[self.cells]
            case "product_sum":
                model = variogram.fit(self.record, None)
                return st_kriging.krige(self.record, self.cells, model)[self.cells]
            case "st_hc":
                found = st_hc.blend(self.space(setup, variant.ms), self.time(setup, variant.nt))
            case _ if self._listed(variant):
                values = self.given(setup)[0]
                found = fixed_lists.estimate(values, method == "st_kriging", variant.ms)[self.cells]
            case "st_kriging":
                found = self.space(setup, variant.ms, True).value
            case "p_bshade":
                found = self.space(setup, variant.ms).value
            case _:
                raise ValueError(f"a view cannot estimate by {method}")
        return self.or_coarse(found, setup)

    def inputs(self, variant: Variant) -> Floats:
        """FS and FT at the cells."""
        space, time = self.space(variant.setup, variant.ms), self.time(variant.setup, variant.nt)
        return np.column_stack([space.value, time.value])

    def or_coarse(self, estimate: Floats, setup: Setup) -> Floats:
        """A cell with no fine estimate keeps its coarse one, which is never its own observation."""
        if not setup.passes:
            return estimate
        guess = self.guess(setup.reach) if setup.passes[0] == "idw_ses" else np.nan
        coarse = np.where(self.record.observed, guess, self.filled(setup.passes, setup.reach))
        return np.where(np.isnan(estimate), coarse[self.cells], estimate)

    def forensic(self, variant: Variant) -> bool:
        """Whether `fixed_lists` has a part in the estimate, as the method or as a pass."""
        passes = variant.setup.passes
        steps = [Variant(name, Setup(passes[:i], None)) for i, name in enumerate(passes)]
        return any(map(self._listed, [*steps, variant]))

    def _listed(self, variant: Variant) -> bool:
        allowed = self.lists or bool(variant.setup.passes)
        return allowed and variant.method in SPATIAL and variant.setup.window is None

    def _guess(self, reach: int) -> Floats:
        return idw_ses.fill(self.record, reach=reach).value

    def _given(self, setup: Setup) -> tuple[Floats, Window | None]:
        values = self.filled(setup.passes, setup.reach)
        values = values if self.withheld is None else hide(values, self.withheld)
        return values, WINDOWS[setup.window](values) if setup.window else None

    def _filled(self, passes: tuple[str, ...], reach: int) -> Floats:
        """Each pass estimates all the original gaps again, from the one before."""
        if not passes:
            return self.record.values
        if passes == ("idw_ses",):
            return np.where(self.record.observed, self.record.values, self.guess(reach))
        before, gaps = self.filled(passes[:-1], reach), self.record.wanted
        view = View(replace(self.record, values=before), gaps, lists=self.lists or len(passes) > 1)
        fresh = view.estimate(Variant(passes[-1], Setup((), None, reach)))
        after = before.copy()
        after[gaps] = np.where(np.isnan(fresh), before[gaps], fresh)
        return after

    def _space(self, setup: Setup, neighbours: int, equal_means: bool = False) -> Fine:
        values, window = self.given(setup)
        found = fine.spatial(values, self.cells, window, neighbours, setup.ridge, equal_means)
        return Fine(found.value[self.cells], found.correlation[self.cells])

    def _time(self, setup: Setup, neighbours: int) -> Fine:
        values, window = self.given(setup)
        found = fine.temporal(values, self.cells, window, neighbours, setup.ridge)
        return Fine(found.value[self.cells], found.correlation[self.cells])
