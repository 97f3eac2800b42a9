import numpy as np
import pandas as pd
import pytest
import xarray as xr

from gapfield import InputError, check
from gapfield.cli.app import run

TIME = pd.date_range("2024-03-01", periods=480, freq="h")


def weather():
    rng = np.random.default_rng(0)
    return 10 + 4 * np.sin(np.arange(480) * np.pi / 12) + rng.normal(0, 0.4, 480).cumsum()


def network(stations=8):
    rng = np.random.default_rng(1)
    values = weather()[:, None] + rng.normal(0, 2, stations) + rng.normal(0, 0.3, (480, stations))
    return pd.DataFrame(values.round(1), TIME, [f"s{i}" for i in range(stations)])


def flagged(result):
    cells = zip(*np.nonzero(result.suspect.values))
    return {(int(t), int(s)): result.reason.values[t, s] for t, s in cells}


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (10, 0), (1e-4, 0), (1, 273.15)])
def test_each_fault_gets_its_reason_in_any_unit(scale, offset):
    table = network()
    table.iloc[20:25, 0] = -999
    table.iloc[60, 0] = 9999
    table.iloc[100:112, 1] = table.iloc[100, 1] + 0.05
    table.iloc[200, 2] += 12
    table.iloc[250:252, 2] -= 12
    table.iloc[300:310, 3] += 5
    table.iloc[400:420, 4] = np.nan
    expected = {(t, 0): "range" for t in [*range(20, 25), 60]}
    expected |= {(t, 1): "persistence" for t in range(100, 112)}
    expected |= {(t, 2): "step" for t in (200, 250, 251)}
    expected |= {(t, 3): "eof_residual" for t in range(300, 310)}
    result = check(table * scale + offset)
    assert flagged(result) == expected
    np.testing.assert_array_equal(result.value, table * scale + offset)


def test_the_command_names_a_frozen_feed_even_across_a_gap(tmp_path, capsys):
    table = network()
    table.iloc[400:420, 7] = table.iloc[400, 7]
    table.to_csv(path := tmp_path / "feed.csv")
    assert run(["check", str(path)]) == 0
    assert "frozen" not in capsys.readouterr().out
    table.iloc[25:48, :5] = table.iloc[25, :5] + 0.05
    table.iloc[30:40] = np.nan
    table.to_csv(path)
    assert run(["check", str(path)]) == 0
    words = " ".join(capsys.readouterr().out.split())
    assert (
        "frozen feed: first last stations values 2024-03-02 01:00:00 2024-03-02 23:00:00 5 65"
        in words
    )


def test_a_value_between_two_spikes_is_spared():
    series = network()["s0"].copy()
    series.iloc[[50, 52]] += 15
    assert flagged(check(series)) == {(50, 0): "step", (52, 0): "step"}


def test_rain_saturation_and_shared_episodes_pass():
    rng = np.random.default_rng(2)
    rain = (rng.random((480, 5)) < 0.08) * rng.gamma(0.5, 6, (480, 5))
    rain[:, 0] = 0
    humidity = np.minimum(100, 60 + 4 * network())
    smog = np.exp(network() / 6)
    smog.iloc[240] *= 5
    for table in (pd.DataFrame(rain.round(1), TIME), humidity, smog, network().round()):
        assert not check(table).suspect.any()


def test_codes_in_rain_are_flagged_but_a_storm_is_not():
    rain = pd.Series(0.0, TIME)
    rain.iloc[::12] = np.linspace(0.1, 4, 40)
    rain.iloc[[5, 6, 7]] = -999, 30, 999
    assert flagged(check(rain)) == {(5, 0): "range", (7, 0): "range"}


def test_a_coarse_background_in_kelvin_exposes_a_lone_series():
    series = network()["s0"].copy()
    series.iloc[300:320] += 6
    background = pd.Series(weather() + 273.15, TIME, name="model").iloc[::2]
    assert not check(series).suspect.any()
    assert flagged(check(series, background)) == {(t, 0): "eof_residual" for t in range(300, 320)}


def test_the_background_is_matched_by_name_and_may_be_incomplete():
    table = network()
    background = table.iloc[:240, :1:-1] + np.random.default_rng(3).normal(0, 0.3, (240, 6))
    table.iloc[100:110, 3] += 5
    table.iloc[300:310, 0] += 5
    expected = {(t, 3) for t in range(100, 110)} | {(t, 0) for t in range(300, 310)}
    assert set(flagged(check(table, background))) == expected


def test_keywords_override_the_thresholds():
    series = pd.Series([1.0, 2, 6, 3, 4, 4, 4, 5, 9], TIME[:9])
    found = flagged(check(series, limits=(None, 8), step=2.5, persistence=3))
    assert found == {(2, 0): "step", (8, 0): "range"} | {(t, 0): "persistence" for t in (4, 5, 6)}
    table = network()
    table.iloc[100:130, 0] = 30
    assert not check(table, persistence=np.inf, step=np.inf, residual=np.inf).suspect.any()


def test_an_array_keeps_its_layout():
    array = xr.DataArray(network(), dims=("time", "station")).T
    for data in (array, array[0]):
        assert check(data).suspect.dims == data.dims


def test_station_order_does_not_matter():
    table = network(20) + np.random.default_rng(4).standard_t(2, (480, 20)) / 3
    forward, backward = check(table), check(table.iloc[:, ::-1])
    assert forward.suspect.any()
    xr.testing.assert_equal(forward, backward.sel(station=forward.station))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("rows", [1, 2, 30])
def test_short_records_and_empty_stations(rows):
    assert not check(network().iloc[:rows].assign(s1=np.nan, s2=0.0)).suspect.any()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"limits": (5, 1)}, "lowest"),
        ({"step": 0}, "positive"),
        ({"background": network().add_prefix("x")}, "none of the stations"),
        ({"background": network().shift(400, freq="D")}, "dates"),
        ({"background": xr.DataArray(np.ones((3, 3)), dims=("y", "x"))}, "time, station"),
    ],
)
def test_bad_input_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        check(network(), **arguments)
