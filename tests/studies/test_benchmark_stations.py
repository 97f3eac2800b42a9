"""The station benchmark's breakdown and its table of effort, on errors that are known."""

import numpy as np
import pytest

from gapfield.methods.contract import Estimate, Stations
from gapfield.studies.benchmark.stations import fills, tables
from gapfield.studies.benchmark.stations.tasks import Task


def outcomes(**errors):
    """Each method is wrong by its own amount, and by twice that when no station reports."""
    hidden = np.zeros((96, 2), bool)
    hidden[3, 0] = hidden[10:13, 1] = hidden[30:60, 0] = hidden[70:72] = True
    task = Task.hiding(Stations.of(np.ones((96, 2))), hidden, "invented")

    def wrong_by(error):
        value = 1 + error * hidden * (1.0 + hidden.all(axis=1, keepdims=True))
        return lambda _: Estimate(value, lambda level: value + 10 * (level - 0.5))

    return fills._outcomes("aqi36", task, {name: wrong_by(e) for name, e in errors.items()})


def test_the_breakdown_counts_each_cell_once():
    cells, runs = outcomes(auto=1, var=-2, linear=3)
    table = tables.tables([cells], runs)["aqi36_breakdown"].set_index("gap")
    assert table["cells"].to_dict() == {"1": 1, "2-4": 3, "25+": 30, "no station": 4}
    assert table["var_mae"].tolist() == [2, 2, 2, 4]
    np.testing.assert_allclose(table["share_of_error"], np.array([1, 3, 30, 8]) / 42)


def test_effort_is_compared_with_the_default_on_the_same_cells():
    (default, _), (greater, runs) = outcomes(auto=2), outcomes(auto_effort4=-1.5)
    row = tables.effort([default, greater], runs)["paper_station_effort"].iloc[0]
    assert row["mae"] == pytest.approx(1.5 * 42 / 38)
    assert row["gain"] == pytest.approx(0.25)
    assert 0.5 <= row["lead_low"] <= row["lead"] <= row["lead_high"] <= 1
