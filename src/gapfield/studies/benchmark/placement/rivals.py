"""python-sensors at its best: centred snapshots, its regularised solver, and several settings."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pysensors
from pysensors.optimizers import GQR, QR, TPGR

from gapfield.studies.benchmark.placement.trials import Attempt, Fold

MODES_PER_SENSOR = (1, 2)
NOISES = (0.12, 0.25, 0.5, 1.0)  # as shares of the anomalies' standard deviation


class PythonSensors:
    def __init__(self, fold: Fold, most_sensors: int, exact: bool = True) -> None:
        """With `exact` readings a sensor's site keeps its own, as it does for the other methods."""
        self.fold, self.exact, self.mean = fold, exact, fold.past.mean(axis=0)
        self.anomalies = fold.past - self.mean
        self.spread = float(self.anomalies.std())
        rank = min(max(MODES_PER_SENSOR) * most_sensors, *self.anomalies.shape)
        self.basis = pysensors.basis.SVD(rank, random_state=0).fit(self.anomalies)

    def attempts(
        self, n: int, optimizer: Any, noises: Sequence[float] = NOISES, **options: Any
    ) -> dict[str, Attempt]:
        found = {}
        for ratio in MODES_PER_SENSOR:
            model = pysensors.SSPOR(self.basis, optimizer, n)
            model.n_basis_modes = count = min(ratio * n, self.basis.n_basis_modes)
            if isinstance(optimizer, GQR):  # it works from the unconstrained ranking
                ranking = QR().fit(self.basis.matrix_representation(count)).get_sensors()
                options |= {"n_sensors": n, "all_sensors": ranking}
            model.fit(self.anomalies, quiet=True, prefit_basis=True, seed=0, **options)
            sensors = np.array(model.selected_sensors)
            readings = self.fold.readings[:, sensors]
            for noise in noises:
                anomalies = model.predict(readings - self.mean[sensors], noise=noise * self.spread)
                fields = self.mean + anomalies
                if self.exact:
                    fields[:, sensors] = readings
                found[f"{ratio * n} modes, noise {noise}"] = sensors, fields
        return found

    def two_point_attempts(self, n: int) -> dict[str, Attempt]:
        """TPGR's sites depend on the noise too."""
        tried = (self.attempts(n, TPGR(n, noise=noise * self.spread), [noise]) for noise in NOISES)
        return {setting: attempt for some in tried for setting, attempt in some.items()}
