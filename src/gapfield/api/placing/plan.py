"""A network of sensors, with all that is needed to rebuild fields from its readings."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from gapfield.api.placing import storage
from gapfield.api.placing.readings import in_order
from gapfield.api.placing.request import Request, Solution
from gapfield.api.placing.sites import Sites, Snapshots
from gapfield.api.placing.validation import error_curve, usual_counts
from gapfield.core.arrays import Ints
from gapfield.core.errors import InputError
from gapfield.io.atomic import atomic_output
from gapfield.methods.placement.gaussian.field import Field
from gapfield.methods.placement.gaussian.redundancy import retirement


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """Made by `gapfield.place`, or by `Plan.load`."""

    _sites: Sites
    _request: Request
    _solution: Solution

    def __repr__(self) -> str:
        size = f"{len(self.sensors)} sensors among {self._sites.has_data.sum()} sites"
        return "\n".join([f"<Plan: {size}, by {self.method}>", *self.notes])

    @property
    def sensors(self) -> Ints:
        """Positions along the flattened site axis: the kept sensors, then the new by rank."""
        return self._solution.sensors.copy()

    @property
    def method(self) -> str:
        return self._request.method

    @property
    def chosen(self) -> dict[str, Any]:
        """The settings that were used, the number of modes among them."""
        return dict(self._solution.chosen)

    @property
    def notes(self) -> list[str]:
        """Where the plan is not quite what was asked for."""
        notes, limits = [], self._request.constraints
        asked, used = self._request.modes, self.chosen["modes"]
        if asked and used < asked:
            notes.append(
                f"{asked} modes were asked for, capped at {used}: no more can be learnt from "
                f"{self.chosen['snapshots']} snapshots of these sites"
            )
        if limits.points is not None:
            if lost := (self._sites.has_data & np.isnan(limits.points).any(axis=1)).sum():
                notes.append(f"{lost} sites have no coordinates, so the spacing ruled them out")
            if close := sum(np.isin(limits.near(s), limits.keep).sum() > 1 for s in limits.keep):
                notes.append(f"{close} kept sensors are nearer to one another than the spacing")
        return notes

    def table(self) -> pd.DataFrame:
        """The sensors in rank order, with their names, coordinates and costs."""
        sites, sensors, limits = self._sites, self.sensors, self._request.constraints
        rank = np.arange(1, len(sensors) + 1)
        table = pd.DataFrame({"rank": rank, "site": sites.names[sensors], "position": sensors})
        if sites.lon_lat is not None:
            table[["lon", "lat"]] = sites.lon_lat[sensors]
        elif sites.plane is not None:
            table[["x", "y"]] = sites.plane[sensors]
        table["kept"] = rank <= len(limits.keep)
        if limits.cost is not None:
            table["cost"] = np.where(table["kept"], 0, limits.cost[sensors])
        return table

    def reconstruct(self, readings: Snapshots | pd.Series) -> Any:
        """Whole fields in the history's layout, from (time, n) readings in the sensors' order.

        Columns that are named after sites are matched by name instead, and whole fields are read
        at the sensors. A sensor that is NaN or absent is down. With every sensor down, `auto`
        gives the history's mean and the other methods NaN.
        """
        values, time = in_order(readings, self._sites, self.sensors)
        fields = self._solution.model.reconstruct(self.sensors, np.atleast_2d(values))
        fields[:, ~self._sites.has_data] = np.nan
        return self._sites.wrap(fields if values.ndim == 2 else fields[0], time)

    def uncertainty(self, down: Any = None) -> Any:
        """The map of expected root mean square error, with the sensors `down` out of service."""
        lost = self._sites.positions(down, "down")
        if len(strangers := np.setdiff1d(lost, self.sensors)):
            raise InputError(f"down: there is no sensor at {self._sites.names[strangers[0]]!r}")
        return self._sites.wrap(self._field().uncertainty(np.setdiff1d(self.sensors, lost)))

    def least_useful(self) -> pd.DataFrame:
        """The sensors in the order in which to give them up.

        `expected_rmse` is that of the whole field once this sensor and those above it have gone.
        """
        order, errors = retirement(self._field(), self.sensors, self._request.weights)
        return self.table().iloc[order].assign(expected_rmse=errors).reset_index(drop=True)

    def validate(
        self, history: Snapshots, folds: int = 5, counts: Sequence[int] | None = None
    ) -> pd.DataFrame:
        """The error with the first `counts` sensors, on contiguous blocks of the history.

        Each block is rebuilt by a plan made afresh from the others, under the same constraints,
        so this takes about `folds` times as long as `place` did.
        """
        sites, values = Sites.of(history)
        if sites.layout.shape != self._sites.layout.shape or not sites.names.equals(
            self._sites.names
        ):
            raise InputError("this history has other sites than the plan's; give the same ones")
        if not isinstance(folds, Integral) or folds < 2:
            raise InputError(f"folds must be a whole number from 2, not {folds!r}")
        n = len(self.sensors)
        counts = usual_counts(n) if counts is None else sorted(set(counts))
        if not counts or not all(isinstance(c, Integral) and 0 <= c <= n for c in counts):
            raise InputError(f"counts must be whole numbers from 0 to {n}, not {counts}")
        return error_curve(self._request, self._sites, values, folds, counts)

    def save(self, path: str | Path) -> None:
        """Write a NetCDF file that this and every later release can `load`."""
        with atomic_output(path) as draft:
            storage.write(draft, self._sites, self._request, self._solution)

    @classmethod
    def load(cls, path: str | Path) -> Self:
        return cls(*storage.read(Path(path)))

    def _field(self) -> Field:
        if not isinstance(self._solution.model, Field):
            raise InputError(
                f"{self.method} has no model of its error; "
                "use place(history, keep=plan.sensors) to judge the same sites"
            )
        return self._solution.model
