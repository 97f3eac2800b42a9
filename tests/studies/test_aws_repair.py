import numpy as np
import pytest

from gapfield.methods.contract import Stations
from gapfield.methods.stations.iterative_eof import leave_out
from gapfield.methods.stations.linear import interpolate
from gapfield.studies.aws_repair import contest, examples, faults, geography, terrain
from gapfield.studies.aws_repair.screening import retained
from gapfield.studies.aws_repair.week import Prepared, hour_numbers
from tests.literal.iterative_eof import repair


@pytest.fixture
def record():
    rng = np.random.default_rng(0)
    hours = np.delete(np.arange(48), [9, 33])
    values = rng.normal(size=(46, 30)).cumsum(axis=0)
    values[12, 0] = np.nan
    return Stations.of(values, hours, *rng.random((3, 30)))


def test_the_line_across_a_run_is_linear_interpolation_with_that_run_hidden(record):
    runs = (record.hours + 1) // 3
    line = contest.line_across(record, runs)
    for run in np.unique(runs):
        rows = runs == run
        expected = interpolate(record.hiding(rows[:, None]).values, record.hours)
        np.testing.assert_allclose(line[rows], expected[rows])


def test_no_method_sees_the_withheld_value_even_through_a_spline(record):
    def estimates():
        prepared = Prepared.of(record, np.zeros(record.values.shape, bool))
        return [e[11, 0] for e in contest.estimates(prepared, 7, 0.75).values()]

    before = estimates()
    record.values[11, 0] += 50  # beside the splined gap
    np.testing.assert_allclose(estimates(), before, atol=1e-6, equal_nan=False)


def test_without_another_sound_station_there_is_no_estimate(record):
    sound = record.values.copy()
    sound[0] = sound[30, 1:] = np.nan  # nobody lends on the first day; one does on the second
    made = np.isfinite(leave_out(record, sound=sound).estimates[..., -1])
    assert made[23:, 1:].all()
    assert made.sum() == 23 * 29


def test_cressman_on_departures_is_exact_when_stations_differ_only_in_level(record):
    values = record.values[:, 1:2] + 10 * record.height
    level = Stations.of(values, record.hours, record.lon, record.lat)
    estimated = contest.baselines(level, 0.75, record.hours // 6)
    np.testing.assert_allclose(estimated["cressman_anomaly"], values)
    np.testing.assert_allclose(estimated["linear_cressman"], values)


def test_stations_need_both_ends_and_nine_tenths_of_the_hours():
    observed = np.ones((100, 4), bool)
    observed[4, 0] = observed[20:30, 1] = observed[20:31, 2] = observed[95, 3] = False
    assert retained(observed).tolist() == [False, True, False, False]


def test_hour_87_is_two_in_the_afternoon_of_the_fourth_day():
    assert hour_numbers(240 + np.array([0, 3 * 24 + 14])).tolist() == [1, 87]


def test_relief_and_rise_between_two_stations():
    pair = Stations.of([[0, 0]], lon=[0, 0.1], lat=[0, 0], height=[100, 400])
    np.testing.assert_allclose(geography.rise(pair, 0.75), [300, -300])
    np.testing.assert_allclose(geography.relief(pair, 0.75), [300, 300])


def test_planted_faults_are_exactly_the_changed_values():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(240, 100))
    planted = faults.plant(values, rng)
    np.testing.assert_array_equal(planted.values != values, planted.kind >= 0)
    assert set(planted.kind.ravel()) == {-1, 0, 1, 2, 3}


def test_kurtosis_and_shares_skip_gaps():
    errors = np.array([-2, 0, 0, 0, 0, 0, 0, 2, np.nan]) + 0.1
    assert contest.kurtosis(errors) == pytest.approx(4)
    assert contest.share_over(errors, 1.9) == 1 / 8  # 0.1 - 2 is a tie, whatever the rounding


def test_a_summit_that_is_left_out_is_no_neighbour_either(record):
    values = np.tile(record.values[:, 1:2], 30)
    values[:, record.height.argmax()] -= 20
    peaked = Stations.of(values, record.hours, record.lon, record.lat, record.height)
    estimated = {contest.EOF: values + 1} | contest.baselines(peaked, 0.75, np.arange(46))
    scores = terrain.subset_scores(peaked, estimated, 0.75).set_index("subset")
    assert scores["rmse_cressman"]["all"] > 20 / 30**0.5
    assert scores["rmse_cressman"]["without_highest"] == pytest.approx(0, abs=1e-9)
    assert scores["stations"]["without_highest"] == 29


def test_the_example_at_every_station_is_the_literal_repair_of_each(record):
    day = record.values[23:]
    table = examples.every_station(Prepared(record, record.values), 30)
    errors = np.abs([repair(day, 7, station)[0] - day[7, station] for station in range(30)])
    np.testing.assert_allclose(table["error_p50"][:7], np.median(errors, axis=0), atol=1e-6)
    assert len(table) == 23
