"""What must hold for every registered method, whoever adds it."""

import numpy as np
import pytest
import xarray as xr

import gapfield
from gapfield.api.filling import estimating
from gapfield.methods.registry import methods_for
from tests import examples

STATION_METHODS = [method.name for method in methods_for("stations")]
EVERY = [("stations", name) for name in STATION_METHODS]
EVERY += [("rasters", method.name) for method in methods_for("rasters")]


def example(kind):
    return examples.stations() if kind == "stations" else examples.stack()


@pytest.mark.parametrize(("kind", "method"), EVERY)
def test_observed_cells_are_untouched_and_gaps_get_sane_bounded_fills(kind, method):
    data = example(kind)
    before = data.copy()
    out = gapfield.fill(data, method)
    assert data.identical(before)
    assert out["value"].where(data.notnull()).equals(data)
    assert ((out["flag"] == "observed") == data.notnull()).all()
    assert ((out["flag"] == "unfilled") == out["value"].isnull()).all()
    filled = out.where(out["flag"] == "filled")
    assert filled["value"].count() > 0.9 * data.isnull().sum()
    assert ((filled["lower"] <= filled["value"]) & (filled["value"] <= filled["upper"])).sum() == (
        filled["value"].count()
    )
    assert abs(filled["value"] - data.mean()).median() < 2 * data.std()


@pytest.mark.parametrize(("kind", "method"), EVERY)
def test_changing_a_hidden_value_changes_no_estimate(kind, method, monkeypatch):
    estimates, hidden = [], []

    def spy(method, record, settings, run=estimating.run):
        hidden.append(~record.observed)
        estimates.append(run(method, record, settings))
        return estimates[-1]

    monkeypatch.setattr(estimating, "run", spy)
    data = example(kind)
    honest = gapfield.score(data, method)
    tampered = gapfield.score(data + 1000 * hidden[0], method)
    np.testing.assert_array_equal(estimates[0].value, estimates[1].value)
    assert tampered["mae"][0] > honest["mae"][0] + 900


@pytest.mark.parametrize("method", STATION_METHODS)
def test_station_order_does_not_matter(method, rng):
    data = examples.stations(steps=48)
    shuffled = gapfield.fill(data[:, rng.permutation(6)], method)
    xr.testing.assert_identical(shuffled.sortby("station"), gapfield.fill(data, method))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", STATION_METHODS)
def test_awkward_networks_raise_nothing(method):
    data = examples.stations(steps=30)
    data[:, 0] = np.nan  # an empty station
    data[:, 1] = data[:, 1] * 0 + 5  # a constant one
    data[10] = np.nan  # a time with no station
    lon, lat = data["lon"].values.copy(), data["lat"].values.copy()
    lon[3], lat[3], lon[4] = lon[2], lat[2], np.nan  # two at one place, and one nowhere
    data = data.assign_coords(lon=("station", lon), lat=("station", lat))
    for rows in (slice(None), slice(1), slice(8, 12)):
        out = gapfield.fill(data[rows], method)
        assert np.isfinite(out["value"].values[out["flag"] != "unfilled"]).all()
