"""The protocols of the ST-2SMR study hide what they say they hide."""

import numpy as np
import pytest
import xarray as xr

from gapfield.studies.st2smr.trials import Row, Trial
from gapfield.studies.st2smr.variants import CONDITIONS, METHODS, Setup, Variant

DESIGN = {"hours": None, "test_share": 0.1, "block_hours": 6}


@pytest.fixture
def data():
    rng = np.random.default_rng(0)
    values = 80 + rng.normal(size=(120, 1)).cumsum(axis=0) + rng.normal(size=(120, 12))
    values[rng.random(values.shape) < 0.15] = np.nan
    places = {c: ("station", rng.uniform(40, 41, 12)) for c in ("lon", "lat")}
    return xr.DataArray(values, {"time": np.arange(120), **places}, ("time", "station"))


def before_and_after_corrupting_the_test_cells(data, protocol, gaps):
    trial = Trial(data, protocol, gaps, DESIGN, 0)
    corrupted = data + 9 * (trial.asked & trial.record.observed)
    return trial, Trial(corrupted, protocol, gaps, DESIGN, 0)


@pytest.mark.parametrize("gaps", ["scattered", "block"])
def test_clean_estimates_ignore_the_test_values(data, gaps):
    before, after = before_and_after_corrupting_the_test_cells(data, "clean", gaps)
    for setup in (*CONDITIONS.values(), Setup(("idw_ses", "st_hc"), None)):
        for variant in (Variant(method, setup) for method in METHODS):
            if setup.passes or not setup.window:  # else a block leaves nothing of the target
                assert np.isfinite(before.estimate(variant)).mean() > 0.9
            np.testing.assert_array_equal(before.estimate(variant), after.estimate(variant))


@pytest.mark.parametrize(
    ("protocol", "condition", "leaks"),
    [("literal", "window", True), ("late", "window", False), ("late", "coarse+window", True)],
)
def test_late_hiding_leaks_through_the_coarse_fill_alone(data, protocol, condition, leaks):
    trials = before_and_after_corrupting_the_test_cells(data, protocol, "scattered")
    before, after = (t.estimate(Variant("st_hc", CONDITIONS[condition])) for t in trials)
    assert np.array_equal(before, after, equal_nan=True) != leaks


def test_rows_are_scored_on_the_same_cells(data):
    trial = Trial(data.assign_coords(lon=data["lon"] * np.nan), "clean", "block", DESIGN, 0)
    short, long = (Variant("idw_ses", Setup(reach=reach)) for reach in (1, 14))
    first, second = trial.scores([Row({}, short, short), Row({}, long, short)]).itertuples()
    assert first.rc < 50 < second.rc
    assert second.mae - first.mae == pytest.approx(second.excess)
    assert first.mae == pytest.approx(first.own_mae)
