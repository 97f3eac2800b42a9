import json

import numpy as np
import pytest
import xarray as xr

import gapfield
from gapfield import InputError
from gapfield.api.filling import estimating
from gapfield.api.filling.covariates import with_covariates
from gapfield.api.filling.running import as_record
from tests import examples
from tests.examples import record, runs, wandering


def driven(stations=1, steps=1200):
    """A record that is its driver and a fifth as much noise; the driver; and where it has gaps."""
    driver = wandering((steps, stations), 0.7)
    truth = record(10 + driver + 0.2 * wandering((steps, stations), 0, seed=1))
    return truth, record(driver, "driver"), runs(truth.shape)


def error(out, truth, gaps):
    return np.sqrt(np.square((out["value"] - truth).values[gaps]).mean())


@pytest.mark.parametrize("stations", [1, 4])
def test_a_driver_leaves_only_the_noise(stations):
    truth, driver, gaps = driven(stations)
    out = gapfield.fill(truth.where(~gaps), covariates=driver.to_dataset(), effort=0)
    assert error(out, truth, gaps) < 0.24
    assert 0.8 < ((out["lower"] <= truth) & (truth <= out["upper"])).values[gaps].mean() < 0.98


def test_a_useless_covariate_changes_nothing():
    truth, _, gaps = driven(3)
    noise = xr.Dataset({n: record(wandering(truth.shape, seed=5 + n)) for n in range(3)})
    helped, alone = (
        gapfield.fill(truth.where(~gaps), covariates=c, effort=0) for c in (noise, None)
    )
    xr.testing.assert_equal(helped, alone)
    assert json.loads(helped.attrs["chosen"])["covariates_used"] == 0


def test_a_driver_that_fails_with_the_record_promises_no_help():
    truth, driver, gaps = driven(steps=2400)
    data, driver = truth.where(~gaps), driver.where(~gaps)
    out = gapfield.fill(data, covariates=driver, effort=0)
    assert ((out["lower"] <= truth) & (truth <= out["upper"])).values[gaps].mean() > 0.82
    assert gapfield.score(data, "auto", covariates=driver)["rmse"][0] > 0.7


def test_a_lone_daily_record_learns_its_year():
    days = np.arange(365 * 6)
    cycle = 10 * np.maximum(np.sin(2 * np.pi * days / 365.25), 0) ** 2
    truth = record(cycle + wandering(days.shape, 0.5), freq="D")
    gaps = runs(truth.shape, 120, 800)
    assert error(gapfield.fill(truth.where(~gaps), effort=0), truth, gaps) < 1.4


def test_a_hidden_value_changes_no_estimate_and_no_draw(monkeypatch):
    """`score` hides cells of the record, and of the covariates that fail with it."""
    truth, driver, gaps = driven(2, 500)
    data, seen = truth.where(~gaps), []
    others = xr.Dataset({"beside": driver, "with": (truth + driver).where(~gaps)})

    def spy(method, record, settings, run=estimating.run):
        seen.append(record)
        return run(method, record, settings | {"effort": 0})

    def outcome(data, others):
        mae = gapfield.score(data, "auto", covariates=others)["mae"][0]
        trial = seen[-1]
        visible = {n: data.copy(data=trial.covariates[..., k]) for k, n in enumerate(others)}
        return mae, gapfield.fill(data.copy(data=trial.values), covariates=visible, draws=4), trial

    monkeypatch.setattr(estimating, "run", spy)
    honest, before, trial = outcome(data, others)
    lost = np.isnan(trial.covariates[..., 1])
    assert (lost & ~gaps).any()
    others["with"] = others["with"] + 1000 * lost
    tampered, after, _ = outcome(data + 1000 * ~trial.observed, others)
    xr.testing.assert_identical(before, after)
    assert tampered > honest + 900


def aligned(covariates, data):
    return with_covariates(as_record(data), data, covariates).covariates


def test_covariates_are_matched_by_id_and_interpolated_in_time():
    data = examples.stations(steps=25, count=3)
    ramp = data.copy(data=np.add.outer(np.arange(25.0), [0, 100, 200])).rename("ramp")
    np.testing.assert_allclose(aligned(ramp[::6, ::-1], data)[..., 0], ramp, atol=1e-5)
    shared = ramp[:, 0].to_pandas().to_frame("ramp")
    np.testing.assert_allclose(aligned(shared, data)[..., 0], ramp[:, [0, 0, 0]])


def test_a_reanalysis_is_taken_at_the_nearest_cells():
    data = examples.stations(steps=5)
    axes = {"time": data.time, "lat": np.arange(52, 50, -0.05), "lon": np.arange(3, 5, 0.05)}
    grid = xr.DataArray(np.random.default_rng(0).normal(size=(5, 40, 40)), axes, name="t2m")
    expected = grid.sel(lon=data.lon, lat=data.lat, method="nearest")
    np.testing.assert_array_equal(aligned(grid, data)[..., 0], expected)


def test_covariates_that_cannot_be_used_are_refused():
    data = examples.stations()
    later = data.assign_coords(time=data.time + np.timedelta64(400, "D"))
    with pytest.raises(InputError, match="no value at the data's times and stations"):
        gapfield.fill(data, covariates=later)
    with pytest.raises(InputError, match="linear cannot use covariates"):
        gapfield.fill(data, "linear", covariates=data)
    with pytest.raises(InputError, match="for station records"):
        gapfield.fill(examples.stack(), covariates=data)
