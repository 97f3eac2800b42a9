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

METHODS = ("st_kriging", "p_bshade", "st_hc", "st2smr")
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
    window: str | None = "min_12"
    reach: int = 14
    ridge: float = fine.RIDGE


CONDITIONS = {
    "plain": Setup((), None),
    "window": Setup(()),
    "coarse": Setup(window=None),
    "coarse+window": Setup(),
}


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
    """

    def __init__(self, record: Stations, cells: Bools, withheld: Bools | None = None) -> None:
        self.record, self.cells, self.withheld = record, cells, withheld
        self.filled = cache(self._filled)
        self.space, self.time = cache(self._space), cache(self._time)

    def estimate(self, variant: Variant) -> Floats:
        """At the cells, by any method but ST-2SMR, whose network needs a second view."""
        setup = variant.setup
        match variant.method:
            case "linear":
                return linear.fill(self.record).value[self.cells]
            case "idw_ses":
                return idw_ses.fill(self.record, reach=setup.reach).value[self.cells]
            case "p_bshade":
                return self.space(setup, variant.ms).value
            case "st_hc":
                return st_hc.blend(self.space(setup, variant.ms), self.time(setup, variant.nt))
        values, window = self.given(setup)
        record = replace(self.record, values=values)
        model = variogram.fit(record, window)
        return st_kriging.krige(record, self.cells, model, window)[self.cells]

    def inputs(self, variant: Variant) -> Floats:
        """FS and FT at the cells."""
        space, time = self.space(variant.setup, variant.ms), self.time(variant.setup, variant.nt)
        return np.column_stack([space.value, time.value])

    def given(self, setup: Setup) -> tuple[Floats, Window | None]:
        values = self.filled(setup.passes, setup.reach)
        values = values if self.withheld is None else hide(values, self.withheld)
        return values, WINDOWS[setup.window](values) if setup.window else None

    def _filled(self, passes: tuple[str, ...], reach: int) -> Floats:
        """Each pass estimates all the original gaps again, from the one before."""
        if not passes:
            return self.record.values
        before, gaps = self.filled(passes[:-1], reach), self.record.wanted
        view = View(replace(self.record, values=before), gaps)
        fresh = view.estimate(Variant(passes[-1], Setup((), None, reach)))
        after = before.copy()
        after[gaps] = np.where(np.isnan(fresh), before[gaps], fresh)
        return after

    def _space(self, setup: Setup, neighbours: int) -> Fine:
        return self._fine(fine.spatial, setup, neighbours)

    def _time(self, setup: Setup, neighbours: int) -> Fine:
        return self._fine(fine.temporal, setup, neighbours)

    def _fine(self, step: Callable[..., Fine], setup: Setup, neighbours: int) -> Fine:
        values, window = self.given(setup)
        found = step(values, self.cells, window, neighbours, setup.ridge)
        return Fine(found.value[self.cells], found.correlation[self.cells])
