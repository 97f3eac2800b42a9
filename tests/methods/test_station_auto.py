"""`auto` and `var` on records whose best possible fill is known, and on awkward ones."""

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

from gapfield.core.errors import InputError
from gapfield.core.gaps import block_cells, scattered_cells
from gapfield.core.metrics import coverage, mae, rmse
from gapfield.methods.contract import Stations
from gapfield.methods.stations import auto, linear, var
from gapfield.methods.stations.autoregression import model

both = pytest.mark.parametrize("fill", [auto.fill, var.fill], ids=["auto", "var"])
NAN = np.nan


def autoregression(steps, count, memory=0.8, shared=0.7, seed=0):
    """Innovations have unit variance, of which all stations share that much."""
    rng = np.random.default_rng(seed)
    values = (1 - shared) ** 0.5 * rng.normal(size=(steps, count))
    values += shared**0.5 * rng.normal(size=(steps, 1))
    for t in range(1, steps):
        values[t] += memory * values[t - 1]
    return values


def masked(values, length=1, **places):
    hidden = block_cells(np.isfinite(values), 0.1, length, np.random.default_rng(1))
    return Stations.of(values, **places).hiding(hidden), np.where(hidden, values, NAN)


def test_var_reaches_the_closed_form_error_of_a_single_series():
    record, truth = masked(autoregression(20_000, 1))
    assert rmse(truth, var.fill(record).value) == pytest.approx((1 + 0.8**2) ** -0.5, rel=0.04)


@pytest.mark.parametrize("length", [1, 12])
@pytest.mark.parametrize("level", [0.5, 0.9])
def test_intervals_cover_what_they_claim(length, level):
    record, truth = masked(autoregression(3000, 6), length)
    quantile = var.fill(record).quantile
    inside = coverage(truth, quantile(0.5 - level / 2), quantile(0.5 + level / 2))
    assert inside == pytest.approx(level, abs=0.06)


def test_an_outage_at_the_start_fades_to_the_mean_and_does_not_explode():
    values = autoregression(600, 12, memory=0.5)
    values[:40] = NAN
    filled = var.fill(Stations.of(values)).value
    assert np.abs(filled[:30]).max() < 0.5 * np.nanstd(values)


def test_a_nearly_empty_station_does_not_make_the_others_look_certain():
    z = autoregression(4000, 8)
    z[20:, 0] = NAN
    fit = model.fit(z, np.arange(4000.0), 0.02, np.ones(4000, bool))
    # The error of a cell given all others: 0.3 + 0.7 * 0.3 / 4.5 in variance, over 1 + 0.8^2.
    assert fit.surprise[:, 1:].std() == pytest.approx((0.347 / 1.64) ** 0.5, rel=0.1)


def test_a_long_gap_is_not_held_at_the_chance_level_of_its_ends():
    values = autoregression(1500, 8, memory=0.5)
    values[[299, 1200], 0] += 4
    hidden = np.zeros(values.shape, bool)
    hidden[300:1200, 0] = True
    assert abs((var.fill(Stations.of(values).hiding(hidden)).value - values)[hidden].mean()) < 0.4


def test_bounds_in_a_long_gap_are_wider_at_a_station_that_drifts():
    values = autoregression(3000, 8, memory=0.5)
    values[:, 0] += 2 * np.sin(np.arange(3000) / 60)
    hidden = np.zeros(values.shape, bool)
    hidden[1000:1400, :2] = True
    quantile = var.fill(Stations.of(values).hiding(hidden)).quantile
    drifting, steady = (quantile(0.95) - quantile(0.05))[1000:1400, :2].mean(axis=0)
    assert drifting > 2 * steady


def test_network_learns_what_no_linear_model_can():
    """Each station switches between two sources, which its last and next values give away."""
    rng, steps = np.random.default_rng(0), np.arange(1500)[:, None]
    source = (steps + rng.integers(200, size=8)) // rng.integers(40, 90, 8) % 2
    values = np.take_along_axis(rng.normal(size=(1500, 2)), source, axis=1)
    record, truth = masked(values + 0.1 * rng.normal(size=source.shape))
    estimate = auto.fill(record)
    assert estimate.chosen["method"] == "var+network"
    assert mae(truth, estimate.value) < 0.6 * mae(truth, var.fill(record).value)
    inside = coverage(truth, estimate.quantile(0.05), estimate.quantile(0.95))
    assert inside == pytest.approx(0.9, abs=0.06)


def test_neither_station_order_nor_threads_matter():
    values, order = autoregression(80, 60), np.random.default_rng(0).permutation(60)
    values[:, 7] = NAN
    record, _ = masked(values, lon=np.arange(60.0) // 2, lat=np.zeros(60))
    with threadpool_limits(1):
        first = auto.fill(record)
    with threadpool_limits(2):
        second = auto.fill(record.select(order))
    np.testing.assert_allclose(first.value[:, order], second.value, atol=1e-9)
    np.testing.assert_allclose(first.quantile(0.9)[:, order], second.quantile(0.9), atol=1e-9)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("smooth", [True, False])
def test_a_table_of_rank_two_is_recovered(seed, smooth):
    rng, time = np.random.default_rng(seed), np.arange(40)[:, None]
    modes = np.sin(time / [3, 7]) if smooth else rng.normal(size=(40, 2))
    values = 100 + modes @ rng.normal(0, 10, (2, 6))
    hidden = scattered_cells(np.isfinite(values), 0.1, rng)
    estimate = auto.fill(Stations.of(values).hiding(hidden))
    np.testing.assert_allclose(estimate.value, values, atol=0.01)


def test_auto_falls_back_to_linear_interpolation_between_sudden_steps():
    levels = np.random.default_rng(0).normal(size=(10, 1))
    record, _ = masked(np.repeat(levels, 30, axis=0), length=3)
    assert auto.fill(record).chosen["method"] == "linear"


@both
def test_a_constant_stays_constant(fill):
    assert fill(Stations.of(np.array([[5], [5], [NAN], [5]]))).value[2, 0] == 5
    record, _ = masked(np.column_stack([autoregression(50, 2), np.full(50, 5)]))
    assert (fill(record).value[:, 2] == 5).all()


@both
def test_an_empty_station_needs_coordinates(fill):
    values = autoregression(50, 5)
    values[:, 3:] = NAN
    record, _ = masked(values, lon=[0, 1, 1, 0.001, NAN], lat=[0, 0, 0, 0, NAN])
    estimate = fill(record)
    np.testing.assert_allclose(estimate.value[:, 3], estimate.value[:, 0], atol=1e-3)
    assert (estimate.quantile(0.95)[:, 3] > estimate.value[:, 3]).all()
    assert np.isnan(estimate.value[:, 4]).all() and np.isfinite(estimate.value[:, :4]).all()


def test_an_empty_station_is_adjusted_for_its_height():
    rng = np.random.default_rng(0)
    height = np.r_[3000, rng.uniform(0, 1000, 29)]
    values = autoregression(20, 1) - 0.0065 * height
    record = Stations.of(values, None, *rng.random((2, 30)), height)
    filled = var.fill(record.hiding(np.arange(30) == 0)).value
    np.testing.assert_allclose(filled, values, atol=0.01)


@both
def test_amounts_are_never_negative(fill):
    record, _ = masked(np.maximum(autoregression(200, 4), 0) ** 2, length=4)
    estimate = fill(record)
    assert estimate.chosen["transform"] == "sqrt"
    assert estimate.quantile(0.001).min() == 0 and estimate.value.min() >= 0


def test_absent_rows_count_as_time():
    hours = np.flatnonzero(np.random.default_rng(0).random(600) < 0.7)
    record, truth = masked(np.sin(hours / 5)[:, None], hours=hours)
    assert mae(truth, var.fill(record).value) < 0.5 * mae(truth, linear.fill(record).value)


@both
@pytest.mark.parametrize("shape", [(1, 3), (2, 1), (6, 1), (7, 3), (8, 70), (40, 2)])
@pytest.mark.parametrize("share", [0, 0.3, 0.85])
@pytest.mark.filterwarnings("error")
def test_any_station_with_a_value_gets_ordered_quantiles(fill, shape, share):
    gaps = np.random.default_rng(0).random(shape) < share
    record = Stations.of(autoregression(*shape)).hiding(gaps)
    estimate, live = fill(record), record.observed.any(axis=0)
    fields = np.array([estimate.quantile(0.05), estimate.value, estimate.quantile(0.95)])
    assert (np.diff(fields[..., live], axis=0) >= 0).all()
    assert np.isnan(fields[..., ~live]).all()


def test_effort_is_checked():
    with pytest.raises(InputError, match="effort"):
        auto.fill(Stations.of(np.ones((3, 1))), effort=-1)
