import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import gapfield
from gapfield.api.filling.holdout import gap_sizes, hidden_cells
from gapfield.core.gaps import run_lengths
from gapfield.core.metrics import coverage
from gapfield.methods.contract import Grid, Stations
from tests import examples


def unfilled(out):
    return json.loads(out.attrs["unfilled"])


def test_a_rank_two_table_is_recovered(rng):
    truth = 100 + rng.normal(size=(40, 2)) @ rng.normal(size=(2, 6))
    table = pd.DataFrame(truth).mask(rng.random(truth.shape) < 0.1)
    assert gapfield.fill(table)["value"].values == pytest.approx(truth, abs=0.05)


def test_a_constant_series_stays_constant():
    assert gapfield.fill(pd.Series([5, 5, None, 5]))["value"].values.ravel() == pytest.approx(5)


def test_an_empty_station_needs_coordinates():
    data = examples.stations()
    truth = data[:, 0].copy()
    data[:, 0] = np.nan
    assert abs(gapfield.fill(data)["value"][:, 0] - truth).mean() < 3
    nowhere = gapfield.fill(data.drop_vars(["lon", "lat"]))
    assert (nowhere["flag"][:, 0] == "unfilled").all()
    assert unfilled(nowhere) == {"at stations with no value and no coordinates": 96}


@pytest.mark.parametrize("max_gap", [3, "3", "3h", "200min"])
def test_a_long_gap_is_left_whole(max_gap):
    data = examples.stations(gaps=0)
    data[10:20, 0] = data[30:33, 0] = np.nan
    out = gapfield.fill(data, "linear", max_gap=max_gap)
    assert (out["flag"][10:20, 0] == "unfilled").all()
    assert out["lower"][10:20, 0].isnull().all()
    assert (out["flag"][30:33, 0] == "filled").all()
    assert list(unfilled(out).values()) == [10]


def test_absent_rows_lengthen_a_gap():
    record = Stations.of(np.array([[1, 2, 3, np.nan, 5.0]]).T, np.array([0, 1, 2, 3, 9]))
    assert gap_sizes(record).ravel().tolist() == [0, 0, 0, 6, 0]


@pytest.mark.parametrize(("max_gap", "left"), [(3, 16), (4, 0)])
def test_a_wide_hole_is_left_whole(max_gap, left):
    assert (
        gapfield.fill(examples.stack()[0], "idw", max_gap=max_gap)["value"].isnull().sum() == left
    )


def test_land_is_never_filled():
    data = examples.stack()
    data[:, :5, :5] = np.nan
    assert gapfield.fill(data, "idw")["value"].isnull().sum() == 4 * 25
    everywhere = np.ones(data.shape[1:], bool)
    assert gapfield.fill(data, "idw", mask=everywhere)["value"].notnull().all()
    assert unfilled(gapfield.fill(data[0], "idw", mask=~everywhere)) == {"outside the mask": 41}


def test_a_raster_mostly_far_from_data_draws_a_warning():
    raster = xr.DataArray(np.full((40, 60), np.nan), dims=("y", "x"))
    raster[:8, :8] = 1.0
    with pytest.warns(UserWarning, match="most of the raster"):
        gapfield.fill(raster, "idw")


def test_limits_bind_fills_but_not_observations():
    series = pd.Series([23, 11, 3, None, None, 3, 11, 23])  # a parabola, -1 in the gap
    assert gapfield.fill(series, "spline", limits=(-np.inf, None))["value"].min() < 0
    assert gapfield.fill(series, "spline")["lower"].min() == 0
    out = gapfield.fill(series, "spline", limits=(2, 20))
    assert out["value"].values.ravel().tolist() == [23, 11, 3, 2, 2, 3, 11, 23]


def test_borrowed_intervals_cover_what_they_promise(rng):
    truth = rng.normal(size=(3000, 5)).cumsum(axis=0)
    gaps = np.repeat(rng.random((300, 5)) < 0.08, 10, axis=0) | (rng.random(truth.shape) < 0.05)
    out = gapfield.fill(pd.DataFrame(truth).mask(gaps), "linear", coverage=0.8)
    for cells in (run_lengths(gaps) == 1, run_lengths(gaps) >= 10):
        share = coverage(truth[cells], out["lower"].values[cells], out["upper"].values[cells])
        assert share == pytest.approx(0.8, abs=0.07)


def test_the_layout_given_comes_back():
    data = examples.stations()
    assert gapfield.fill(data.T, "linear")["value"].dims == ("station", "time")
    assert gapfield.fill(data[:, 0], "linear")["value"].dims == ("time",)


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        (lambda d: d * np.nan, {}, "every value is missing"),
        (lambda d: d.fillna(np.inf), {}, "infinite"),
        (lambda d: d[[0, 1, 1]], {}, "occurs twice"),
        (lambda d: d.values, {}, "pandas or xarray"),
        (lambda d: d.to_pandas().reset_index(), {}, "index the table by time"),
        (lambda d: d.assign_coords(lat=d["lat"] + 60), {}, "swapped"),
        (lambda d: d.drop_vars("lon"), {"method": "idw"}, "needs the coordinates"),
        (lambda d: d, {"method": "krige"}, "choose from auto"),
        (lambda d: d, {"method": "idw", "pwr": 1}, "its settings are: power"),
        (lambda d: d, {"method": "idw", "power": "two"}, "must be a number"),
        (lambda d: d, {"coverage": 90}, "such as 0.9"),
        (lambda d: d, {"max_gap": -1}, "--max-gap"),
        (lambda d: d, {"limits": (5, 1)}, "swap"),
    ],
)
def test_bad_input_names_its_remedy(change, options, words):
    with pytest.raises(gapfield.InputError, match=words):
        gapfield.fill(change(examples.stations()), **options)


def test_hidden_cells_take_the_shapes_of_the_gaps():
    values = np.ones((2000, 4))
    values[100:107] = values[900:907] = np.nan
    hidden = hidden_cells(Stations.of(values), seed=0)
    assert set(hidden.sum(axis=1)) == {0, 4}
    assert np.median(run_lengths(hidden)[hidden]) == 7
    assert 0.05 <= hidden.mean() / np.isfinite(values).mean() < 0.07
    image = np.ones((60, 60))
    image[5:25, 9] = np.nan
    assert np.median(run_lengths(cells := hidden_cells(Grid.of(image), 0)[0])[cells]) == 20


def test_score_ranks_first_the_method_that_suits_the_data(rng):
    alike = examples.stations(steps=400) * 0 + 30 * rng.normal(size=(400, 1))
    table = gapfield.score(alike, ["linear", "idw"])
    assert table["method"].tolist() == ["idw", "linear"]
    assert table["behind_low"][1] > 0
    ramps = alike * 0 + np.outer(np.arange(400), np.arange(6))
    table = gapfield.score(ramps, ["linear", "idw"])
    assert table["method"].tolist() == ["linear", "idw"]
    assert table["mae_low"][1] < table["mae"][1] < table["mae_high"][1]


def test_score_says_which_methods_it_could_not_try():
    table = gapfield.score(examples.stations(steps=48).drop_vars(["lon", "lat"]))
    assert "needs the coordinates" in table.attrs["skipped"]["idw"]
    assert {"auto", "linear"} <= set(table["method"])
