"""The papers' methods as a whole: POD modes, sites chosen among the allowed, and gappy POD."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.pod import pod_modes
from gapfield.methods.placement import gappy
from gapfield.methods.placement.outages import outages


@dataclass(frozen=True)
class Basis:
    modes: Floats  # (site, mode), zero at sites that were never observed
    planned: int  # the number of sensors that the modes were meant for

    @classmethod
    def fit(cls, values: Floats, allowed: Bools, n: int, count: int) -> Self:
        """At most `count` modes: as many as the history has and the allowed sites tell apart."""
        modes = pod_modes(np.nan_to_num(values) if np.isnan(values[0]).any() else values, count)
        while not allowed.all() and modes.size:
            seen = modes[allowed]
            rank = np.count_nonzero(np.linalg.eigvalsh(seen.T @ seen) > 1e-12)
            if rank == modes.shape[1]:
                break
            modes = modes[:, :rank]
        return cls(modes, n)

    def sensors(self, choose: Callable[[Floats, int], Ints], allowed: Bools) -> Ints:
        rows = self.modes if allowed.all() else self.modes[allowed]
        return np.flatnonzero(allowed)[choose(rows, self.planned)]

    def reconstruct(self, sensors: Ints, readings: Floats) -> Floats:
        """Modes are shed in step with lost sensors, or the fit would near its collapse at P = K."""
        fields = np.full((len(readings), len(self.modes)), np.nan)
        for rows, up in outages(readings):
            count = max(1, self.modes.shape[1] * int(up.sum()) // self.planned)
            fields[rows] = gappy.reconstruct(self.modes[:, :count], sensors, readings[rows])
        return fields
