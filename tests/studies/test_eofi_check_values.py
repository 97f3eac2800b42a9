"""Figures that were computed apart from this code, from the same copy of the Tianjin data."""

import numpy as np
import pandas as pd
import pytest

from gapfield.core.metrics import rmse
from gapfield.datasets.loading import load
from gapfield.harness.catalogue import load_study
from gapfield.studies.eofi import forensic, main, periods, selection
from gapfield.studies.eofi.design import NEIGHBOURS, Case
from gapfield.studies.eofi.record import frozen_hours, paper_stations

pytestmark = pytest.mark.real_data


@pytest.fixture(scope="module")
def data():
    return load("tianjin"), load("cnemc_sites")


@pytest.fixture(scope="module")
def tables(data):
    published = pd.read_csv(load_study("eofi").published)
    made = main.run(*data, 6003, published, 15) | periods.run(*data, 6003, published, 15)
    return made | selection.run(*data, 6003, 15, folds=5, seed=0)


@pytest.mark.parametrize("run", [8, 12, 21])
def test_the_frozen_hours_do_not_depend_on_the_threshold(data, run):
    pm25 = data[0]["pm25"]
    frozen = frozen_hours(pm25.values, run)
    may = pd.date_range("2014-05-02 13:00", "2014-05-03 09:00", freq="h")
    april = pd.date_range("2015-04-03 14:00", "2015-04-12 17:00", freq="h")
    assert list(pm25.indexes["time"][frozen]) == [*may, *april]
    assert pm25[frozen].count() == 4051


@pytest.mark.parametrize(
    ("target", "method", "expected", "tolerance"),
    [
        (1, "idw", [14.793, 14.771, 11.177, 17.877], 0.01),
        (8, "idw", [42.532, 27.113, 25.909, 20.445], 0.01),
        (1, "surface_spline", [15.986, 14.026, 11.319, 18.154], 0.02),
        (8, "surface_spline", [42.873, 26.147, 25.584, 20.890], 0.02),
        (1, "surface_spline_as_printed", [40.34, 19.66, 25.82, 20.99], 0.05),
        (1, "thin_plate", [23.554, 21.547, 14.048, 26.920], 0.02),
        (8, "thin_plate", [45.370, 29.210, 27.291, 25.065], 0.02),
    ],
)
def test_january_to_april(tables, target, method, expected, tolerance):
    months = tables["table4"].query("shared and months == 1 and target == @target")
    assert months[method].tolist() == pytest.approx(expected, abs=tolerance)


def test_april_with_the_frozen_feed(tables):
    kept = tables["period_scores"].query("record == 'frozen hours kept'")
    april = kept.query("first_month == '2015-04'")
    assert april["idw"].tolist() == pytest.approx([27.28, 35.33], abs=0.01)


def test_the_other_column_is_far_from_the_paper(tables, data):
    monthly = tables["station_1_column"]["column_6028"][:3]
    assert monthly.tolist() == pytest.approx([36.3, 32.5, 29.1], abs=0.05)
    case = Case.of(paper_stations(*data, 6028), 1, NEIGHBOURS[1])
    errors = [rmse(case.truth, estimate) for estimate in case.modes(1).estimates.T]
    assert errors == pytest.approx([24.835, 24.331, 24.380, 24.367, 24.390], abs=1.5e-3)


def test_distances_and_the_surface_splines_weights(data):
    case = Case.of(paper_stations(*data, 6003), 1, NEIGHBOURS[1])
    assert case.km == pytest.approx([9.19, 7.62, 3.86, 7.52, 4.43], abs=0.01)
    weights = forensic.surface_spline_weights(case.places, 15)
    assert weights == pytest.approx([-0.0489, 0.2232, 0.4165, -0.0491, 0.4214], abs=0.001)


def test_winners_matched_under_each_reading(tables):
    both, *others = tables["readings"]["winners_matched"][:4]
    assert both in (18, 19)  # one period turns on 0.001
    assert others == [10, 13, 9]


@pytest.mark.parametrize(
    ("target", "by_modes", "other_power", "splines", "variants"),
    [
        (
            1,
            [14.635, 14.356, 14.270, 14.250, 14.444],
            [14.376, 14.981],
            [14.709, 21.436],
            [15.144, 14.169],
        ),
        (
            8,
            [31.463, 31.463, 30.993, 31.004, 31.138],
            [31.166, 31.210],
            [31.024, 33.583],
            [32.022, 29.144],
        ),
    ],
)
def test_the_main_experiment(tables, target, by_modes, other_power, splines, variants):
    table3 = tables["table3"].query("target == @target and neighbours == 5")
    assert table3["rmse"].tolist() == pytest.approx(by_modes, abs=0.005)
    best = tables["metrics"].groupby(["target", "power", "method"])["rmse"].min()
    best = best[target, 2 if target == 1 else 1]
    assert best[["eofi", "idw"]].tolist() == pytest.approx(other_power, abs=0.005)
    assert best[["surface_spline", "thin_plate"]].tolist() == pytest.approx(splines, abs=0.02)
    varied = tables["variants"].query("target == @target").set_index("variant")["rmse"]
    varied = varied[["four neighbours", "with coastal station"]]
    assert varied.tolist() == pytest.approx(variants, abs=0.005)


def test_the_first_mode(tables):
    whole = tables["table2"].query("quantity == 'cumulative_share' and `index` == 1")
    assert whole["value"].tolist() == pytest.approx([98.05, 98.07], abs=0.02)
    first = tables["period_modes"].query("mode == 1 and first_month >= '2015'")
    assert first["share"].min() == pytest.approx(96.72, abs=0.05)
    loadings = np.abs(first["loading"])
    assert [loadings.min(), loadings.max()] == pytest.approx([0.431, 0.455], abs=0.002)


@pytest.mark.parametrize(
    ("key", "gain", "ends", "tolerances"),
    [
        (("all", "eofi", "as written"), -0.298, [-0.37, -0.22], (0.005, 0.02)),
        (("all", "eofi", "held out"), -0.196, [-0.29, -0.11], (0.005, 0.02)),
        (("all, frozen hours kept", "eofi", "held out"), -0.103, [-0.21, 0.01], (0.005, 0.02)),
        (("all", "regression", "held out"), -1.27, [-1.67, -0.82], (0.02, 0.05)),
    ],
)
def test_the_gain_on_idw_over_all_stations(tables, key, gain, ends, tolerances):
    row = tables["selection"].set_index(["target", "method", "protocol"]).loc[key]
    assert row["minus_idw"] == pytest.approx(gain, abs=tolerances[0])
    assert [row["minus_idw_low"], row["minus_idw_high"]] == pytest.approx(ends, abs=tolerances[1])
