import numpy as np
import pandas as pd
import pytest
import xarray as xr

from gapfield import InputError, place
from gapfield.core.distances import pairwise_km
from gapfield.methods.registry import methods_for

METHODS = [method.name for method in methods_for("placement")]


def stack(steps=60, rows=8, columns=11, seed=0):
    """A smooth field, with latitude descending."""
    rng = np.random.default_rng(seed)
    y, x = (np.exp(-np.square(np.arange(n)[:, None] - np.arange(n)) / 6) for n in (rows, columns))
    coords = {
        "time": pd.date_range("2020-01-01", periods=steps),
        "lat": 55 - 0.5 * np.arange(rows),
        "lon": 0.5 * np.arange(columns),
    }
    return xr.DataArray(y @ rng.standard_normal((steps, rows, columns)) @ x, coords, name="t")


def table(steps=5, sites=20):
    values = np.random.default_rng(0).standard_normal((steps, sites))
    return pd.DataFrame(values, columns=[f"{number:03d}" for number in range(sites)])


def rmse(plan, truth):
    return float(np.sqrt(np.square(plan.reconstruct(truth) - truth).mean()))


@pytest.mark.parametrize("method", METHODS)
def test_a_cap_on_the_modes_is_applied_and_stated(method):
    n = 10 if method == "deim" else 25
    plan = place(table(10, 40), n, method, modes=20)
    assert plan.chosen["modes"] == 10
    assert "20 modes were asked for, capped at 10" in repr(plan)


@pytest.mark.parametrize("method", [m for m in METHODS if m != "deim"])
def test_no_forbidden_site_is_chosen_and_too_many_sensors_are_refused(method):
    sensors = place(table(), 8, method, forbid=range(10)).sensors
    assert len(set(sensors)) == 8 and sensors.min() >= 10
    with pytest.raises(InputError, match=r"11 sensors .* only 10 sites"):
        place(table(), 11, method, forbid=range(10))


@pytest.mark.parametrize("method", METHODS)
def test_land_is_never_chosen_or_filled_and_gaps_do_no_harm(method):
    history, truth = stack(), stack(seed=1)
    history = history.where(np.random.default_rng(0).random(history.shape) > 0.15)
    history[:, :2] = np.nan
    history = history.assign_coords(mask=(history["lon"] < 4.2) & (history["lat"] > 0))
    plan = place(history, 20, method, mask=history["lon"] > 0)
    chosen, rebuilt = plan.table(), plan.reconstruct(truth)
    assert chosen["lat"].max() <= 54 and chosen["lon"].between(0.5, 4).all()
    assert np.isfinite(rebuilt[:, 2:, :9]).all() and rebuilt.count() == 60 * 6 * 9
    if method in ("auto", "qr"):
        assert rmse(plan, truth) < (0.2 if method == "auto" else 0.7) * truth.std()


def test_auto_beats_qr_and_foretells_its_own_error():
    history, truth = stack(), stack(seed=1)
    plan = place(history, 12)
    assert rmse(plan, truth) < 0.8 * rmse(place(history, 12, "qr"), truth)
    assert np.sqrt(np.square(plan.uncertainty()).mean()) == pytest.approx(
        rmse(plan, truth), rel=0.25
    )


@pytest.mark.parametrize("offset", [0, 50])
def test_a_field_of_rank_three_is_rebuilt_from_three_sensors(offset):
    truth = stack(3).values
    fields = offset + np.tensordot(np.random.default_rng(0).standard_normal((60, 3)), truth, 1)
    plan = place(fields[:40], 3)
    np.testing.assert_allclose(plan.reconstruct(fields[40:]), fields[40:], atol=1e-3)


def test_skewed_values_are_modelled_as_roots_and_never_go_negative():
    history, truth = (np.exp(stack(120, seed=seed) / 3) for seed in (0, 1))
    plan = place(history, 10)
    assert plan.chosen["root"] and plan.reconstruct(truth).min() >= 0


def test_all_constraints_hold_together():
    history = stack()
    cost = np.random.default_rng(0).uniform(1, 9, (8, 11))
    wishes = {"keep": ["r0c0", "r0c1"], "forbid": range(40, 50), "spacing": 90, "noise": 0.1}
    plan = place(history, 9, cost=cost, budget=20, **wishes)
    chosen = plan.table()
    apart = pairwise_km(chosen["lon"].values, chosen["lat"].values) + 1e3 * np.eye(9)
    assert plan.sensors[:2].tolist() == [0, 1] and not set(plan.sensors) & set(range(40, 50))
    assert apart[2:].min() >= 90
    assert chosen["cost"].sum() == pytest.approx(cost.flat[plan.sensors[2:]].sum())
    assert chosen["cost"].sum() <= 20
    assert "2 kept sensors are nearer" in plan.notes[0]


def test_a_budget_alone_buys_as_many_as_it_can():
    assert len(place(table(), cost=0.1, budget=0.3).sensors) == 3


def test_the_densest_packing_of_a_grid_is_found():
    assert len(place(stack(rows=5, columns=5).values, 9, spacing=2).sensors) == 9


def test_weights_draw_sensors_and_noise_repels_them():
    history = stack()
    west = (history["lon"] < 2).broadcast_like(history[0])
    assert place(history, 4, weights=west.sortby("lat")).table()["lon"].max() <= 2
    assert place(history, 4, noise=100 * west).table()["lon"].min() >= 2


def test_noisy_readings_are_smoothed():
    history, truth = stack(), stack(seed=1)
    noisy = truth + 2 * np.random.default_rng(0).standard_normal(truth.shape)
    plans = [place(history, keep=range(0, 88, 2), noise=noise) for noise in (2, None)]
    told, untold = (np.square(plan.reconstruct(noisy) - truth).mean() for plan in plans)
    assert told < 0.6 * untold


def test_a_site_with_hardly_any_history_is_not_taken_for_a_good_one():
    history = stack().values.reshape(60, -1)
    favourites = place(history, 4).sensors
    history[3:, favourites] = np.nan
    assert not set(place(history, 4).sensors) & set(favourites)


@pytest.mark.parametrize(
    "history", [np.full((6, 4), 5.0), np.zeros((2, 3)), np.arange(9.0)[:, None]]
)
def test_degenerate_histories_are_rebuilt(history):
    np.testing.assert_allclose(place(history, 1).reconstruct(history), history)


def test_the_order_of_the_sites_does_not_matter():
    history = pd.DataFrame(stack().values.reshape(60, -1)).add_prefix("s")
    forth, back = (place(h, 6).table()["site"].tolist() for h in (history, history.iloc[:, ::-1]))
    assert forth == back


@pytest.mark.parametrize(
    ("wishes", "complaint"),
    [
        ({"n": 0}, "whole number from 1"),
        ({"n": None}, "how many"),
        ({"method": "qr", "keep": [1]}, "qr cannot take keep"),
        ({"method": "deim", "n": 8}, "there are 5 modes"),
        ({"keep": range(4)}, "4 sensors are to be kept"),
        ({"keep": ["001"], "forbid": [1]}, "'001' is to be kept, but is forbidden"),
        ({"keep": ["1"]}, "no site '1'"),
        ({"forbid": [20]}, "no site 20"),
        ({"spacing": 5}, "needs the sites' coordinates"),
        ({"cost": 1}, "go together"),
        ({"cost": 2, "budget": 5}, "cost at least 6"),
        ({"cost": {"000": 1}, "budget": 5}, "cost at site '001' is nan"),
        ({"weights": np.ones(3)}, r"shape \(3,\)"),
        ({"weights": 0}, "weights are 0"),
        ({"noise": -1}, "noise at site '000' is -1"),
        ({"history": np.ones((2, 20_000)), "n": None, "cost": 1, "budget": 1e9}, "too many"),
        ({"history": table(1)}, "2 or more snapshots"),
        ({"history": table().assign(name="a")}, "array of numbers"),
        ({"history": table() * np.nan}, "every value is missing"),
        ({"history": stack(), "spacing": 2000}, "no way to fit 3 sensors at this spacing"),
    ],
)
def test_what_cannot_be_done_is_named(wishes, complaint):
    with pytest.raises(InputError, match=complaint):
        place(**{"history": table(), "n": 3} | wishes)
