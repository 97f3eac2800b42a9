import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy.stats import circmean

import gapfield
from gapfield import InputError
from tests import examples
from tests.examples import record, runs, wandering

pytestmark = pytest.mark.filterwarnings("ignore:the record covers", "ignore:with no draws")


@pytest.fixture(scope="module")
def drawn():
    truth = record(wandering((2400, 6), 0.95))
    gaps = runs(truth.shape, 24, 144)
    return truth, gaps, gapfield.fill(truth.where(~gaps), draws=200, effort=0)


def test_draws_keep_the_readings_and_agree_with_the_bounds(drawn):
    truth, gaps, out = drawn
    draws = out["draws"]
    assert draws.dims == ("draw", "time", "station") and draws.notnull().all()
    assert (draws.values[:, ~gaps] == truth.values[~gaps]).all()
    inside = (out["lower"] <= draws) & (draws <= out["upper"])
    assert inside.mean("draw").values[gaps].mean() == pytest.approx(0.9, abs=0.01)


def test_draws_are_as_rough_as_the_record(drawn):
    truth, gaps, out = drawn
    steps = out["draws"].diff("time").values[:, gaps[1:] | gaps[:-1]]
    assert steps.std() == pytest.approx(truth.diff("time").std().item(), rel=0.35)


def test_bounds_on_means_hold_the_truth_and_are_narrower_with_draws(drawn):
    truth, _, out = drawn
    periods, true = gapfield.aggregate(out, "2D"), truth.resample(time="2D").mean()
    mended = periods["filled_share"].values > 0.1
    inside = (periods["lower"] <= true) & (true <= periods["upper"])
    assert mended.sum() > 90 and 0.82 < inside.values[mended].mean() < 0.97
    with pytest.warns(UserWarning, match="usually too wide"):
        crude = gapfield.aggregate(out.drop_vars("draws"), "2D")
    assert (periods["upper"] - periods["lower"]).sum() < 0.9 * (
        crude["upper"] - crude["lower"]
    ).sum()


def test_stations_that_fail_together_are_drawn_together():
    truth = record(wandering((600, 1)) + 0.2 * wandering((600, 4), seed=1))
    truth[300:330] = np.nan
    draws = gapfield.fill(truth, draws=100, effort=0)["draws"].values[:, 315]
    assert np.corrcoef(draws.T).min() > 0.7


def test_draws_follow_the_seed_and_change_no_fill():
    data = examples.stations()
    one, same, other = (gapfield.fill(data, "idw", seed=seed, draws=3) for seed in (0, 0, 1))
    xr.testing.assert_identical(one, same)
    xr.testing.assert_equal(one.drop_dims("draw"), gapfield.fill(data, "idw"))
    assert not one["draws"].equals(other["draws"])


@pytest.mark.parametrize("how", ["mean", "sum", "min", "max", "last"])
@pytest.mark.parametrize(("period", "frequency"), [("1month", "MS"), ("W", "W"), ("6h", "6h")])
def test_figures_agree_with_pandas(drawn, how, period, frequency):
    _, gaps, out = drawn
    periods = gapfield.aggregate(out.isel(draw=slice(5)), period, how)
    table = out["value"].to_pandas()
    assert (periods.indexes["time"] == table.resample(frequency).mean().index).all()
    assert_allclose(periods["value"], table.resample(frequency).agg(how))
    assert_allclose(periods["filled_share"], table.mask(gaps).isna().resample(frequency).mean())
    assert ((periods["lower"] <= periods["value"]) & (periods["value"] <= periods["upper"])).all()


def test_each_quantity_has_its_own_figure():
    def daily(values, name, **how):
        data = record(values, name).where(~runs((96, 1), 3, 30))
        out = gapfield.fill(data, "linear", draws=9)
        return out["value"].values.reshape(4, 24), gapfield.aggregate(out, "D", **how)["value"][
            :, 0
        ]

    showers = np.maximum(wandering((96,), 0.3), 0)
    hours, days = daily(showers, "rain")
    assert_allclose(days, hours.sum(axis=1))
    hours, days = daily((30 * wandering((96,))) % 360, "wind direction")
    assert_allclose(days, circmean(hours, 360, axis=1))
    hours, days = daily(showers.cumsum(), "counter", how="rise")
    assert_allclose(days, np.diff(hours[:, -1], prepend=hours[0, 0]))
    assert daily(np.repeat([1, 5, 9, 5], [20, 30, 30, 16]), "class")[1].values.tolist() == [
        1,
        5,
        9,
        5,
    ]
    with pytest.raises(InputError, match="direction values have no sum"):
        daily((30 * wandering((96,))) % 360, "wind direction", how="sum")


def test_a_period_with_an_unfilled_gap_has_no_value_and_a_short_one_is_told():
    data = record(np.arange(70.0), freq="D")
    data[35:45] = np.nan
    with pytest.warns(UserWarning, match="covers 1 of the 3 periods only in part.*2021-03-01"):
        months = gapfield.aggregate(gapfield.fill(data, "linear", max_gap=5), "MS", "sum")
    assert_allclose(months["value"][:, 0], [465, np.nan, 704])
    assert months["steps"].values.tolist() == [31, 28, 11]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("step", "count"), [("D", 730), ("MS", 24), ("ME", 24)])
@pytest.mark.parametrize("period", ["YS", "YE", "QS", "MS"])
def test_whole_periods_get_no_warning(step, count, period):
    out = gapfield.fill(record(np.cos(np.arange(count)), freq=step), "linear")
    assert gapfield.aggregate(out, period)["steps"].sum() == count


def test_other_calendars_ends_lone_series_and_stacks():
    days = xr.date_range("2001-01-01", periods=90, calendar="360_day", use_cftime=True)
    series = xr.DataArray(np.r_[1, np.nan, np.ones(88)], {"time": days})
    assert_allclose(gapfield.aggregate(gapfield.fill(series), "MS", "sum")["value"], [30] * 3)
    hours = gapfield.fill(record(np.arange(49.0) % 24), "linear")
    ends = gapfield.aggregate(hours, "D", "last", label="end")
    assert ends["steps"].values.tolist() == [1, 24, 24] and not ends["value"].any()
    out = gapfield.fill(examples.stack(), "idw")
    assert_allclose(gapfield.aggregate(out, "MS")["value"][0], out["value"].mean("time"))


@pytest.mark.parametrize("period", ["fortnight", "0D", "", "1min"])
def test_bad_periods_are_refused(drawn, period):
    with pytest.raises(InputError, match="period"):
        gapfield.aggregate(drawn[2], period)
