import numpy as np
import xarray as xr
from numpy.testing import assert_allclose

from gapfield.core.gaps import run_lengths
from gapfield.studies.benchmark.variables import rivals
from gapfield.studies.benchmark.variables.tasks import hidden_runs
from tests.examples import record, wandering


def test_a_tenth_of_the_observed_cells_is_hidden_in_runs(rng):
    observed = np.ones((3000, 20), bool)
    observed[:500, :5] = False
    hidden = hidden_runs(observed, 90, rng)
    lengths = run_lengths(hidden)[hidden]
    assert not hidden[~observed].any() and 0.1 <= hidden.sum() / observed.sum() < 0.102
    assert lengths.min() == 1 and np.median(lengths) > 30


def test_normal_ratio_and_log_regression_are_exact_for_gauges_in_proportion():
    truth = record(np.exp(wandering((200, 1))) * [1, 2, 3, 5, 8])
    truth = truth.assign_coords(lon=("station", np.arange(5.0)), lat=("station", np.zeros(5)))
    data = truth.copy()
    data[50:60, 0] = data[55:70, 1] = np.nan
    for rival in (rivals.normal_ratio, rivals.log_regression):
        assert_allclose(rival(data, None)[data.isnull()], truth.values[data.isnull()])


def test_mds_takes_like_weather_first_and_then_the_time_of_day():
    steps = np.arange(48 * 30)
    flux, noon = record(steps, freq="30min"), 48 * 15 + 24
    flux[noon] = np.nan
    weather = xr.Dataset({name: record(0 * steps, freq="30min") for name in rivals.ALIKE})
    weather["Rg"][[noon, noon - 10, noon + 300, noon + 400]] = 500  # the last is 8 days off
    assert rivals.mds(flux, weather)[noon] == noon + 145
    weather["Tair"][noon + 300] = 3
    assert rivals.mds(flux, weather)[noon] == noon + 195
    weather["Rg"][noon], flux[noon - 2] = np.nan, np.nan
    assert_allclose(rivals.mds(flux, weather)[noon], noon + 2 / 3)
