from itertools import product

import numpy as np
import pytest

from gapfield.datasets.loading import load
from gapfield.methods.contract import Estimate, Grid
from gapfield.studies.benchmark.rasters import landsat


@pytest.mark.parametrize("together", [1, 3, 5, 20])
def test_every_case_is_run_once_and_on_a_scene_of_its_own(together):
    runs = list(landsat.runs(Grid.of(np.zeros((660, 1, 1))), together))
    cases = [case for scenes, masks in runs for case in zip(scenes + 1, masks + 1)]
    assert sorted(cases) == sorted(product(landsat.CLEAR, landsat.CLOUDY))
    assert all(len(set(scenes)) == len(scenes) <= together for scenes, _ in runs)


def test_the_twins_cases_are_scored_on_the_hidden_cells_alone(monkeypatch):
    twin = load("landsat", "synthetic", 0)
    truth = landsat.papers_record(twin).values

    def off_by(amount):
        def fill(data, seed):
            value = np.where(data.wanted, truth + amount, truth)
            return Estimate(value, lambda level: value + 10 * (level - 0.5))

        return fill

    monkeypatch.setattr(landsat, "METHODS", {"auto": off_by(3), "gmrf": off_by(-7)})
    table = landsat.cases(twin, 4, 0.9, 0)["paper_raster_landsat"].set_index("method")
    assert table["rmse"].to_dict() == {"auto": 3, "gmrf": 7}
    assert table["behind_auto"].to_dict() == {"auto": 0, "gmrf": 4}
    assert table["coverage"].to_dict() == {"auto": 1, "gmrf": 0}


@pytest.mark.real_data
def test_the_record_is_the_papers():
    missing = landsat.papers_record(load("landsat", "real", 0)).wanted.mean(axis=(1, 2))
    assert (len(missing), (missing == 1).sum(), missing.mean().round(2)) == (660, 374, 0.69)
    assert not missing[np.array(landsat.CLEAR) - 1].any()
    assert all(0 < missing[row - 1] < 1 for row in landsat.CLOUDY)
