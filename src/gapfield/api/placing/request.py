"""What was asked of `place`, in plain arrays, so that it can be asked again of another history."""

import inspect
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from gapfield.api.placing.sites import Sites
from gapfield.core.arrays import Floats, Ints
from gapfield.core.errors import InputError
from gapfield.methods.placement import auto, extrema
from gapfield.methods.placement.basis import Basis
from gapfield.methods.placement.constraints import Constraints
from gapfield.methods.placement.gaussian.field import Field
from gapfield.methods.placement.gaussian.settings import Settings
from gapfield.methods.placement.history import History
from gapfield.methods.registry import find


class Solution(NamedTuple):
    sensors: Ints
    model: Field | Basis
    chosen: dict[str, Any]  # the settings used; JSON types


@dataclass(frozen=True)
class Request:
    method: str
    constraints: Constraints
    weights: Floats
    noise: Floats
    modes: int | None
    seed: int

    def solve(self, values: Floats, sites: Sites) -> Solution:
        history = History.of(values)
        return self._auto(history, sites) if self.method == "auto" else self._pod(history, sites)

    def _auto(self, history: History, sites: Sites) -> Solution:
        most = min(len(history.values), int(history.observed.any(axis=0).sum()))
        modes = min(self.modes or most, most)
        sensors, field = auto.choose(
            history,
            self.constraints,
            self.weights,
            self.noise,
            sites.points,
            modes=modes if modes < most else None,
            seed=self.seed,
        )
        settings = {name: getattr(field, name) for name in (*Settings._fields, "inflation")}
        return Solution(
            sensors, field, {"snapshots": len(history.values), "modes": modes} | settings
        )

    def _pod(self, history: History, sites: Sites) -> Solution:
        n, allowed = int(self.constraints.wanted or 0), self.constraints.allowed
        # Two sensors to a mode keep least squares well away from its collapse at one to one.
        count = self.modes or (n if self.method == "deim" else max(1, n // 2))
        basis = Basis.fit(history.values, allowed, n, count)
        if self.method == "deim" and basis.modes.shape[1] > n:
            raise InputError(
                f"deim takes one mode for each sensor; leave modes out, or make it {n}"
            )
        choose = find("placement", self.method).load()
        takes = inspect.signature(choose).parameters
        extras: dict[str, Any] = {"seed": self.seed} if "seed" in takes else {}
        if "neighbours" in takes and sites.layout.ndim == 2:
            extras["neighbours"] = extrema.grid_neighbours(allowed.reshape(sites.layout.shape))
        elif "neighbours" in takes and sites.lon_lat is not None:
            extras["neighbours"] = extrema.nearest_neighbours(*sites.lon_lat[allowed].T)
        sensors = basis.sensors(partial(choose, **extras), allowed)
        chosen = {"snapshots": len(history.values), "modes": basis.modes.shape[1]}
        return Solution(sensors, basis, chosen)
