import numpy as np
import pytest

from gapfield.core.errors import InputError
from gapfield.methods.contract import Stations
from gapfield.methods.stations import iterative_eof
from tests.literal.iterative_eof import repair


def weather(stations, steps=24, noise=0.3):
    """Rank three: a level, and a daily cycle with its own amplitude and phase."""
    rng = np.random.default_rng(0)
    angle = np.arange(steps)[:, None] * np.pi / 12 + rng.normal(0, 0.5, stations)
    smooth = rng.normal(8, 4, stations) + rng.uniform(2, 6, stations) * np.sin(angle)
    return smooth + noise * rng.normal(size=smooth.shape)


@pytest.mark.parametrize(("stations", "modes"), [(120, 24), (30, 7), (4, 7)])
def test_leave_one_out_matches_the_literal_twin(stations, modes):
    day = weather(stations)
    fast = iterative_eof.leave_out(Stations.of(day), modes=modes)
    for hour, station in [(0, 0), (14, 1), (23, 3)]:
        values, iterations = repair(day, hour, station, modes)
        np.testing.assert_allclose(fast.estimates[hour, station], values, atol=1e-6)
        np.testing.assert_array_equal(fast.iterations[hour, station], iterations)


def test_runs_gaps_and_neighbours_match_the_literal_twin():
    day = weather(40)
    record = Stations.of(day.copy())
    record.values[20, 0] = record.values[3, 5] = np.nan
    neighbours = (np.arange(40)[:, None] + np.arange(1, 31)) % 40
    runs = np.arange(24) // 3
    fast = iterative_eof.leave_out(record, runs=runs, start=5.0, neighbours=neighbours)
    values, _ = repair(np.delete(day[:, :31], 5, axis=1), [6, 7, 8, 20], 0, start=5.0)
    np.testing.assert_allclose(fast.estimates[6:9, 0], values[:, :3].T, atol=1e-6)
    assert np.isnan(fast.estimates[20, 0]).all()


def test_a_withheld_value_does_not_reach_its_estimate():
    day = weather(30)
    before = iterative_eof.leave_out(Stations.of(day)).estimates[9, 2]
    day[9, 2] += 40
    after = iterative_eof.leave_out(Stations.of(day)).estimates[9, 2]
    np.testing.assert_allclose(after, before, atol=1e-7)


def test_fill_from_zero_is_the_papers_repair():
    days = weather(40, steps=48)
    gappy = days.copy()
    gappy[30, 0] = gappy[40, 1] = np.nan
    filled = iterative_eof.fill(Stations.of(gappy), start="zero").value
    expected, _ = repair(np.delete(days[24:], 1, axis=1), 6, 0)
    assert filled[30, 0] == pytest.approx(expected[-1], abs=1e-6)


def test_a_long_gap_gets_fewer_modes():
    day = weather(40)
    gappy = day.copy()
    gappy[8:14, 0] = np.nan
    estimate = iterative_eof.fill(Stations.of(gappy), start="zero")
    expected, _ = repair(day, np.arange(8, 14), 0, modes=3)
    np.testing.assert_allclose(estimate.value[8:14, 0], expected[-1], atol=1e-6)
    assert estimate.chosen["station_days_with_fewer_modes"] == 1


@pytest.mark.parametrize(("step", "scale"), [(1, 1), (1 / 12, 1e-6), (24, 1e5)])
def test_fill_recovers_a_low_rank_field_at_any_step_and_scale(step, scale):
    truth = scale * weather(60, steps=48, noise=0)
    hidden = np.random.default_rng(1).random(truth.shape) < 0.02
    record = Stations.of(truth, np.arange(48) * step).hiding(hidden)
    assert np.abs(iterative_eof.fill(record).value - truth).max() < 0.1 * scale


def test_fill_has_no_estimate_without_the_station_or_the_hour():
    values = np.full((24, 5), 3.0)
    values[4] = values[:, 0] = values[9, 1] = np.nan
    filled = iterative_eof.fill(Stations.of(values)).value
    assert np.isnan(filled[4]).all() and np.isnan(filled[:, 0]).all()
    assert filled[9, 1] == pytest.approx(3)
    assert np.isnan(iterative_eof.fill(Stations.of(values[:, 1:2])).value[9, 0])
    assert iterative_eof.fill(Stations.of(values * 0)).value[9, 1] == pytest.approx(0)


@pytest.mark.parametrize("setting", [{"modes": 0}, {"modes": 1.5}, {"start": "mean"}])
def test_bad_settings_are_refused(setting):
    with pytest.raises(InputError, match=next(iter(setting))):
        iterative_eof.fill(Stations.of(weather(3)), **setting)
