"""Cells to estimate in one neighbourhood: the record's gaps, or rehearsed ones."""

from dataclasses import dataclass
from itertools import cycle, islice
from typing import NamedTuple

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.gaps import hide, run_lengths
from gapfield.methods.stations.autoregression import model
from gapfield.methods.stations.autoregression.calibration import Guess, length_classes
from gapfield.methods.stations.autoregression.frame import Frame
from gapfield.methods.stations.autoregression.neighbourhoods import divide
from gapfield.methods.stations.autoregression.rehearsal import copied_gaps
from gapfield.methods.stations.autoregression.scene import Scene


class Budget(NamedTuple):
    """Rehearsing stops at whichever comes first."""

    cells: float
    rehearsals: int


@dataclass(frozen=True)
class Task:
    frame: Frame
    stations: Ints  # the neighbourhood, as columns of the frame
    steps: Ints  # the cells, in order of station
    columns: Ints  # within the neighbourhood

    @classmethod
    def of(cls, frame: Frame, stations: Ints, cells: Bools) -> "Task":
        return cls(frame, stations, *np.nonzero(cells.T)[::-1])

    @property
    def cells(self) -> tuple[Ints, Ints]:
        """Within the frame."""
        return self.steps, self.stations[self.columns]

    @property
    def truth(self) -> Floats:
        return self.frame.z[self.cells]

    @property
    def z(self) -> Floats:
        """The neighbourhood with the cells hidden."""
        cells = np.zeros((len(self.frame.z), self.stations.size), bool)
        cells[self.steps, self.columns] = True
        return hide(self.frame.z.take(self.stations, axis=1), cells)

    @property
    def classes(self) -> Ints:
        return length_classes(self.pick(run_lengths(np.isnan(self.z))))

    def pick(self, field: Floats) -> Floats:
        return field[self.steps, self.columns]

    def losses(self, estimates: Floats) -> Floats:
        """Absolute errors in the record's units, with outsized stations scaled to the rest."""
        scale, stations = self.frame.scale, self.cells[1]
        errors = scale.back(estimates, stations) - scale.back(self.truth, stations)
        return np.abs(errors) / scale.spread[stations] ** (1 / scale.power)


@dataclass(frozen=True)
class Solved:
    """A task after the first stage."""

    task: Task
    fit: model.Fit
    guess: Guess

    @classmethod
    def of(cls, task: Task, shrinkage: float) -> "Solved":
        fit = model.fit(task.z, task.frame.hours, shrinkage, task.frame.teaching)
        unit = task.pick(Scene(fit).unit)
        return cls(task, fit, Guess(task.pick(fit.filled), unit, unit))


def real_tasks(frame: Frame) -> list[Task]:
    """One for each neighbourhood that has a gap to fill."""
    tasks = [
        Task.of(frame, stations, frame.wanted[:, stations[:core]])
        for stations, core in divide(frame.z, frame.lon, frame.lat)
    ]
    return [task for task in tasks if task.steps.size]


def rehearsals(real: list[Task], budget: Budget, rng: np.random.Generator) -> list[Task]:
    """Tasks with known answers, in each neighbourhood by turns."""
    frame, cells, found = real[0].frame, budget.cells, []
    for index in islice(cycle(rng.permutation(len(real))), budget.rehearsals):
        stations = real[index].stations
        seen = np.isfinite(frame.z[:, stations]) & frame.teaching[:, None]
        hidden = copied_gaps(frame.wanted[:, stations], seen, rng)
        if hidden.any():
            found.append(Task.of(frame, stations, hidden))
        if (cells := cells - hidden.sum()) <= 0:
            break
    return found
