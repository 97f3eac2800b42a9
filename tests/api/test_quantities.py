from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import circmean

import gapfield
from gapfield import InputError
from gapfield.quantities import NAMES, quantity_of
from tests.examples import record, runs, wandering

STATIONS, GRIDS = (Path(__file__).parents[1] / "io" / part for part in ("stations", "grids/cases"))
PARTS = ["value", "lower", "upper"]


def filled(path, **options):
    """The data, the result, and a row of values and of each bound for the filled cells."""
    data = gapfield.read(path)
    out = gapfield.fill(data, **options)
    return data, out, out[PARTS].to_array().values[:, out["flag"].values == "filled"]


def arc(one, other):
    return np.abs((one - other + 180) % 360 - 180)


def test_rain_keeps_its_total_and_its_dry_days():
    _, _, (fills, lower, _) = filled(STATIONS / "fill_rain.csv")
    assert fills.size == 253 and 300 < fills.sum() < 600 and lower.min() == 0
    assert 0.15 < np.mean(fills > 0) <= 0.5


@pytest.mark.parametrize("method", ["auto", "linear"])
def test_a_northerly_wind_gets_no_southerly(method):
    _, _, cells = filled(STATIONS / "fill_wind_direction.csv", method=method)
    assert cells.shape == (3, 77) and arc(cells[0], 0).max() < 90
    assert cells.min() >= 0 and cells.max() <= 360
    value, lower, upper = cells
    assert ((value - lower) % 360 <= (upper - lower) % 360).all()


def test_humidity_stays_within_100():
    _, _, cells = filled(STATIONS / "fill_humidity.csv")
    assert cells.shape == (3, 92) and cells.max() == 100


@pytest.mark.parametrize("method", ["auto", "linear"])
def test_a_counter_never_falls_nor_do_its_draws(method):
    data, out, _ = filled(STATIONS / "fill_counter.csv", method=method, draws=5)
    before, after = data.to_pandas().ffill().values, data.to_pandas().bfill().values
    assert (out["value"].diff("time") >= 0).all() and (out["draws"].diff("time") >= 0).all()
    assert (out["lower"] >= before).all() and (out["upper"] <= after).all()
    assert (out["upper"] > out["lower"]).any()


def test_there_is_no_sunshine_at_night():
    _, out, _ = filled(STATIONS / "fill_solar.csv", draws=3)
    night = out.sel(time=(out.time.dt.hour >= 18) | (out.time.dt.hour <= 6))
    assert (night["flag"] == "filled").sum() == 91
    assert not any(night[part].any() for part in (*PARTS, "draws"))
    assert out["value"].sel(time=out.time.dt.hour == 12).min() > 50


def test_fills_beyond_the_ends_are_counted_and_can_be_left():
    _, out, cells = filled(STATIONS / "fill_record_ends.csv")
    assert (cells.shape[1], out.attrs["filled_beyond_ends"]) == (445, 440)
    _, out, cells = filled(STATIONS / "fill_record_ends.csv", ends=False)
    assert cells.shape[1] == 5 and (out["flag"] == "unfilled").sum() == 440


@pytest.mark.parametrize(("name", "given"), [("classes.nc", None), ("classes.tif", "class")])
def test_classes_stay_classes(name, given):
    _, _, cells = filled(GRIDS / name, quantity=given)
    assert cells.size and set(cells.ravel()) <= {10, 50, 90}


def test_what_only_looks_like_classes_gets_a_warning():
    with pytest.warns(UserWarning, match="--quantity class"):
        filled(GRIDS / "classes.tif")


def test_rasters_of_directions_and_of_chlorophyll():
    assert arc(filled(GRIDS / "direction.nc")[2][0], 0).max() < 45
    assert filled(GRIDS / "chlorophyll.nc")[2].min() > 0


SHOWERS = np.maximum(wandering((400, 2), 0.3) - 0.5, 0) ** 2
SHARES = 60 + 10 * wandering((400, 2))
SUN = 500 * np.maximum(np.sin(np.arange(400) * np.pi / 12), 0)


@pytest.mark.parametrize(
    ("values", "name", "attrs", "expected"),
    [
        *[(SHOWERS, n, {}, "rain") for n in ("precip", "Niederschlag", "pluie", "降水量", "PRCP")],
        (SHOWERS, "x", {"standard_name": "precipitation_amount"}, "rain"),
        (SHOWERS, "RH", {"units": "mm"}, "rain"),
        (SHOWERS, "RH", {}, "rain"),
        (SHOWERS.cumsum(axis=0), "rain", {}, "counter"),
        (SHARES, "RH", {"units": "%"}, "humidity"),
        (SHARES, "Luftfeuchte", {}, "humidity"),
        (SHARES, "specific humidity", {"units": "g/kg"}, "plain"),
        (10 * SHARES, "humidity", {}, "plain"),
        (SHARES, "Windrichtung", {"units": "°"}, "direction"),
        (SHARES, "wind direction std", {}, "plain"),
        (SHARES, "snow depth", {"units": "cm"}, "plain"),
        (SHARES, "temperature", {"units": "degC"}, "plain"),
        (SHARES - 60, "rain anomaly", {}, "plain"),
        (SHARES - 60, "net radiation", {}, "plain"),
        (SHARES, "cumulative", {}, "plain"),
        (SUN, "Globalstrahlung", {}, "radiation"),
        (SUN, "value", {}, "radiation"),
        ((40 * wandering((400, 2))) % 360, "value", {}, "direction"),
    ],
)
def test_a_name_counts_only_if_the_units_and_values_agree(values, name, attrs, expected):
    assert quantity_of(record(values, name, **attrs)).name == expected


def test_the_result_says_what_was_assumed_and_what_was_not():
    data = record(10 * SHARES, "humidity").where(~runs(SHARES.shape))
    assert "not humidity as it seems by its name" in gapfield.fill(data, "linear").attrs["assumed"]
    assert "as given" in gapfield.fill(data, "linear", quantity="positive").attrs["assumed"]
    with pytest.raises(InputError, match="no quantity is called 'wind'; choose from plain"):
        gapfield.fill(data, quantity="wind")


def test_turning_the_compass_only_turns_the_fills():
    angles = (50 * wandering((300, 1)) + 10 * wandering((300, 3), seed=1)) % 360
    data = record(angles, "wind direction").where(~runs(angles.shape))
    one, other = (gapfield.fill(data.copy(data=(data + t) % 360), effort=0) for t in (0, 137))
    for part in PARTS:
        assert arc(one[part] + 137, other[part]).max() < 0.01


def test_scores_of_directions_go_round_the_circle():
    data = gapfield.read(STATIONS / "fill_wind_direction.csv")
    circular, plain = (gapfield.score(data, "linear", quantity=q) for q in (None, "plain"))
    assert circular["mae"][0] < 15 < plain["mae"][0]


def test_check_knows_what_is_usual_and_what_is_impossible():
    for case in ("rain", "wind_direction", "humidity", "counter", "solar"):
        assert not gapfield.check(gapfield.read(STATIONS / f"fill_{case}.csv"))["suspect"].any()
    for case, wrong in (("humidity", 104), ("counter", 300), ("wind_direction", 400)):
        data = gapfield.read(STATIONS / f"fill_{case}.csv").dropna("time")
        data[50] = wrong
        assert np.flatnonzero(gapfield.check(data)["suspect"]).tolist() == [50]


def test_a_sparse_network_keeps_its_rain():
    weather = 0.7 * wandering((1500, 1), 0.4) + 0.7 * wandering((1500, 4), 0.4, seed=1)
    truth = record((6 * np.maximum(weather - 0.4, 0) ** 1.5).round(1), "rain", "D")
    gaps = runs(truth.shape, 25)
    fills, hidden = gapfield.fill(truth.where(~gaps))["value"].values[gaps], truth.values[gaps]
    assert fills.sum() == pytest.approx(hidden.sum(), rel=0.12)
    assert (fills > 0).sum() == pytest.approx((hidden > 0).sum(), rel=0.12)
    assert np.corrcoef(fills, hidden)[0, 1] > 0.35


@pytest.mark.parametrize("quantity", NAMES)
@pytest.mark.parametrize("values", [[0, 0, np.nan, 0], [1, np.nan], [np.nan, 1, 1, np.nan, 2] * 8])
def test_any_quantity_takes_a_poor_record(quantity, values):
    out = gapfield.fill(record(values), quantity=quantity, draws=2)
    assert (out["value"].notnull() == (out["flag"] != "unfilled")).all()
    assert (out["draws"].notnull() == out["value"].notnull()).all()


def test_step_sums_rain_and_averages_directions_round_the_circle():
    hourly = gapfield.read(STATIONS / "step_wind_rain.csv", ["rain", "wind direction"], step="1h")
    assert hourly.sizes["time"] == 6
    assert_allclose(hourly["rain"], 1.8)
    assert_allclose(arc(hourly["wind direction"], 0), 0, atol=1e-6)
    means = gapfield.read(STATIONS / "step_wind_rain.csv", "rain", step="1h", statistic="mean")
    assert_allclose(means, 0.3)


@pytest.fixture
def stepped(tmp_path):
    def read(series, **options):
        series.rename_axis("time").to_csv(tmp_path / "log.csv")
        return gapfield.read(tmp_path / "log.csv", **options).to_pandas().iloc[:, 0]

    return read


@pytest.mark.parametrize("label", ["start", "end"])
@pytest.mark.parametrize(
    ("name", "values", "how"),
    [
        ("temperature", SHARES[:, 0], "mean"),
        ("rain", SHOWERS[:, 0], lambda own: own.sum(min_count=6)),
        ("cumulative rain", SHOWERS[:, 0].cumsum(), "last"),
        ("wind direction", (9 * SHARES[:, 0]) % 360, lambda own: circmean(own, 360)),
    ],
)
@pytest.mark.filterwarnings("ignore:.*sums lack a reading")
def test_step_agrees_with_pandas(stepped, name, values, how, label):
    series = record(values, freq="10min").to_pandas()["s0"].rename(name)
    series = series.drop(series.index[[20, 47, 48, 60]])
    side = {"start": "left", "end": "right"}[label]
    expected = series.resample("h", closed=side, label=side).agg(how)
    found = stepped(series, step="1h", label=label)
    assert_array_equal(found.index, expected.index)
    assert_allclose(found, expected)


def test_step_warns_of_what_it_could_not_sum(stepped):
    series = record(SHOWERS[:, 0]).to_pandas()["s0"]
    with pytest.warns(UserWarning, match="look like rain.*--statistic sum"):
        assert_allclose(stepped(series.rename("value"), step="1d"), series.resample("D").mean())
    with pytest.warns(UserWarning, match="1 of the sums lack a reading"):
        assert np.isnan(stepped(series, step="1d", quantity="rain").iloc[-1])
    with pytest.warns(UserWarning, match="count as events"):
        tips = stepped(series[series > 0].rename("rain"), step="1d")
    assert tips.sum() == pytest.approx(series.sum())


def test_step_sums_months_to_years_and_goes_by_a_standard_name(tmp_path):
    months = pd.date_range("2001", periods=36, freq="MS")
    data = record(
        np.arange(36) % 12, standard_name="precipitation_amount", cell_methods="time: sum"
    )
    xr.Dataset({"x": data.assign_coords(time=months)}).to_netcdf(tmp_path / "x.nc")
    assert_array_equal(gapfield.read(tmp_path / "x.nc", step="1year")[:, 0], [66] * 3)


def test_nights_that_are_left_blank_get_no_sunshine(tmp_path):
    sun = record(SUN * (1 + 0.1 * wandering(SUN.shape)), "RADIACAO GLOBAL")
    table = sun.where((sun > 1) & ~runs(sun.shape, 30, 200)).to_pandas()
    table.set_axis([sun.name], axis=1).assign(temp=1).to_csv(tmp_path / "sun.csv")
    out = gapfield.fill(gapfield.read(tmp_path / "sun.csv", ["RADI", "temp"])["RADI"])
    assert not out["upper"][SUN < 1].any() and out["value"][SUN > 400].min() > 200
