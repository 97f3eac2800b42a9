import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from gapfield import InputError, Plan, place
from tests.api.test_placing import stack


@pytest.fixture(scope="module")
def history():
    data = stack(40, 4, 5)
    names = [f"{number:03d}" for number in range(20)]
    return pd.DataFrame(data.values.reshape(40, -1), data.indexes["time"], names)


@pytest.fixture(scope="module")
def plan(history):
    return place(history, 5)


def test_readings_in_any_form_give_the_same_fields(history, plan):
    readings = history.iloc[:, plan.sensors]
    fields = plan.reconstruct(readings)
    pd.testing.assert_frame_equal(fields.iloc[:, plan.sensors], readings)
    assert fields.columns.equals(history.columns)
    shuffled, plain = readings.iloc[:, ::-1], readings.to_numpy()
    for form in (
        plain,
        pd.DataFrame(plain),
        shuffled,
        xr.DataArray(shuffled),
        history,
        history.values,
    ):
        np.testing.assert_allclose(plan.reconstruct(form), fields)
    for lone in (plain[0], shuffled.iloc[0]):
        np.testing.assert_allclose(plan.reconstruct(lone), fields.iloc[0])


def test_unnamed_columns_are_not_taken_for_numbered_sites(history):
    numbered = pd.DataFrame(history.to_numpy())
    plan = place(numbered, keep=[7, 1, 0])
    readings = numbered[[7, 1, 0]].to_numpy()
    np.testing.assert_array_equal(plan.reconstruct(pd.DataFrame(readings))[[7, 1, 0]], readings)


def test_a_grid_comes_back_as_it_was_laid_out():
    history = stack(20, 4, 5).assign_attrs(units="K")
    plan = place(history.transpose("lat", "lon", "time"), 20)
    xr.testing.assert_identical(plan.reconstruct(history.sortby("lat").transpose()), history)


def test_a_sensor_that_is_down_is_as_if_never_built(history, plan):
    readings = history.iloc[:, plan.sensors].copy()
    lost, absent = readings.columns[0], plan.reconstruct(readings.iloc[:, 1:])
    readings[lost] = np.nan
    pd.testing.assert_frame_equal(plan.reconstruct(readings), absent)
    assert np.square(absent - history)[lost].mean() < history[lost].var()
    assert plan.uncertainty()[lost] == 0 < plan.uncertainty(down=[lost])[lost]
    np.testing.assert_allclose(plan.reconstruct(np.full(5, np.nan)), history.mean())


def test_gappy_pod_does_not_collapse_when_sensors_are_lost():
    plan, truth = place(stack(), 20, "qr"), stack(seed=1).values.reshape(60, -1)
    readings = np.where(np.arange(20) % 2, truth[:, plan.sensors], np.nan)
    assert np.std(plan.reconstruct(readings).values.reshape(60, -1) - truth) < 1.2 * truth.std()


def test_one_of_two_twin_stations_matters_least(history):
    order = place(
        history.assign(twin=history["000"]), keep=["000", "009", "017", "twin"]
    ).least_useful()
    twins = order["site"].isin(["000", "twin"])
    assert twins[0] and not twins[1]
    assert order["expected_rmse"].is_monotonic_increasing


def test_validation_is_placing_and_rebuilding_on_contiguous_blocks(history, plan):
    curve = plan.validate(history, folds=2).set_index("sensors")
    halves = history[:20], history[20:]
    errors = pd.concat(place(a, 5).reconstruct(b) - b for a, b in (halves[::-1], halves)).to_numpy()
    guesses = pd.concat(a.mean() - b for a, b in (halves[::-1], halves)).to_numpy()
    relative = np.linalg.norm(errors, axis=1) / np.linalg.norm(history, axis=1)
    assert curve.index.tolist() == [0, 1, 2, 5]
    assert curve.loc[5, "epsilon"] == pytest.approx(relative.mean())
    assert curve.loc[5, "rmse"] == pytest.approx(np.sqrt(np.square(errors).mean()))
    assert curve.loc[0, "rmse"] == pytest.approx(np.sqrt(np.square(guesses).mean()))


@pytest.mark.parametrize("form", ["grid", "stacked", "frame", "array"])
@pytest.mark.parametrize("method", ["auto", "qr"])
def test_a_saved_plan_is_the_same_plan(form, method, history, tmp_path):
    grid = stack(12, 4, 5).assign_attrs(units="K")
    stacked = grid.stack(site=("lat", "lon"))
    data = {"grid": grid, "stacked": stacked, "frame": history, "array": grid.values}[form]
    wishes = {"keep": [3], "cost": 1, "budget": 9, "noise": 0.1} if method == "auto" else {}
    plan = place(data, 4, method, forbid=[0], **wishes)
    plan.save(tmp_path / "plan.nc")
    again = Plan.load(tmp_path / "plan.nc")
    pd.testing.assert_frame_equal(again.table(), plan.table())
    pd.testing.assert_frame_equal(again.validate(data, 2, [4]), plan.validate(data, 2, [4]))
    rebuilt = [p.reconstruct(data) for p in (plan, again)]
    assert type(rebuilt[0]) is type(rebuilt[1]) is type(data)
    xr.testing.assert_identical(*map(xr.DataArray, rebuilt))


def test_a_plan_keeps_the_work_that_no_reading_changes(tmp_path, monkeypatch):
    grid = np.exp(stack(12, 4, 5) / stack(12, 4, 5).std())
    plan = place(grid, 4)
    assert plan.chosen["root"]
    plan.save(tmp_path / "plan.nc")
    monkeypatch.delattr("gapfield.methods.placement.gaussian.field.Field._all_left")
    again = Plan.load(tmp_path / "plan.nc")
    xr.testing.assert_identical(again.reconstruct(grid), plan.reconstruct(grid))


def test_other_files_are_refused(plan, tmp_path):
    path = tmp_path / "plan.nc"
    with pytest.raises(InputError, match="no such file"):
        Plan.load(path)
    plan.save(path)
    with netCDF4.Dataset(path, "a") as file:
        file.gapfield_plan_format = 99
    with pytest.raises(InputError, match="newer format"):
        Plan.load(path)
    for spoil in (
        lambda: path.write_bytes(path.read_bytes()[:900]),
        lambda: stack().to_netcdf(path),
    ):
        spoil()
        with pytest.raises(InputError, match="not a plan"):
            Plan.load(path)


def test_readings_that_cannot_be_matched_are_refused(history, plan):
    with pytest.raises(InputError, match="4 columns for 5 sensors"):
        plan.reconstruct(np.ones((2, 4)))
    with pytest.raises(InputError, match="none of the sensors"):
        plan.reconstruct(history.drop(columns=plan.table()["site"]))
    with pytest.raises(InputError, match="other sites"):
        plan.validate(history.iloc[:, ::-1])
