import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from gapfield import check
from gapfield.datasets.loading import load
from gapfield.methods.quality.persistence import persistent

ROWS = 2000
HOURS = np.arange(float(ROWS))


def weather(stations=10, seed=0, memory=0.97):
    """Standard normal series, with most of their variance in common."""
    shocks = np.random.default_rng(seed).normal(size=(ROWS, stations + 1))
    series = lfilter([np.sqrt(1 - memory**2)], [1, -memory], shocks, axis=0)
    return 0.95 * series[:, :1] + 0.31 * series[:, 1:]


def smog(stations=10, seed=0):
    return np.exp(4 + 0.7 * weather(stations, seed)).round()


def freeze(values, rows, stations):
    values[rows, stations] = values[rows.start, stations]
    frozen = np.zeros(values.shape, bool)
    frozen[rows, stations] = True
    return frozen


def assert_found(values, frozen, hours=HOURS):
    """All of it, and beyond it only values that happen to equal the frozen ones."""
    found = persistent(values, hours)
    assert found[frozen & np.isfinite(values)].all()
    for series, flags, truth in zip(values.T, found.T, frozen.T):
        assert np.isin(series[flags], series[truth]).all()


@pytest.mark.parametrize(
    ("stations", "frozen", "length"), [(2, 2, 12), (5, 5, 6), (10, 3, 12), (10, 10, 4), (30, 30, 2)]
)
@pytest.mark.parametrize("step", [1 / 12, 1, 24])
def test_a_frozen_feed_is_found_at_any_time_step(stations, frozen, length, step):
    values = smog(stations)
    assert_found(values, freeze(values, slice(900, 900 + length), slice(frozen)), HOURS * step)


def test_a_feed_that_repeats_itself_only_between_long_gaps():
    values = smog()
    frozen = freeze(values, slice(700, 920), slice(6))
    values[700:920][np.arange(220) % 50 > 0, :6] = np.nan
    assert_found(values, frozen)


def test_a_feed_that_freezes_again_and_again():
    values = smog()
    spells = [freeze(values, slice(row, row + 4), slice(None)) for row in range(50, ROWS, 100)]
    assert_found(values, np.any(spells, axis=0))


@pytest.mark.parametrize("rows", [slice(0, 30), slice(ROWS - 30, ROWS), slice(500, ROWS)])
def test_a_feed_frozen_at_either_end_or_for_most_of_the_record(rows):
    values = smog()
    assert_found(values, freeze(values, rows, slice(None)))


def test_a_feed_frozen_at_the_worst_of_an_episode():
    values = smog()
    peak = values.mean(axis=1).argmax()
    assert_found(values, freeze(values, slice(peak, peak + 24), slice(None)))


def test_a_feed_frozen_in_the_rain():
    values = np.maximum(4 * weather(memory=0.8) - 4, 0).round(1)
    wettest = values.min(axis=1).argmax()
    assert_found(values, freeze(values, slice(wettest, wettest + 12), slice(None)))


DAY = np.sin(HOURS * np.pi / 12)[:, None]
HONEST = {
    "dry spells": lambda z: np.maximum(3 * z - 3, 0).round(1),
    "drizzle in a tipping bucket": lambda z: 0.2 * np.maximum(2 * z - 1, 0).round(),
    "calms": lambda z: np.where(z < -1.2, 0, 3 + 2 * z).round(1),
    "one calm": lambda z: np.where(abs(HOURS - 700)[:, None] < 15, 0, np.exp(1 + z / 2)).round(1),
    "calms in whole knots": lambda z: np.maximum(4 + 3 * z, 0).round(),
    "a detection limit": lambda z: np.maximum(np.exp(2 + z), 2).round(),
    "dry spells, with -0.1 for a trace": lambda z: np.where(
        abs(z - 0.9) < 0.1, -0.1, np.maximum(3 * z - 3, 0)
    ).round(1),
    "fog": lambda z: np.minimum(80 + 12 * z, 100).round(),
    "fog, each sensor with its own ceiling": lambda z: np.minimum(
        80 + 12 * z, 96 + np.arange(z.shape[1]) % 5
    ).round(),
    "nights": lambda z: (np.maximum(DAY, 0) * (500 + 100 * z)).round(),
    "whole degrees": lambda z: (10 + 3 * z).round(),
    "slack weather": lambda z: (10 + z * np.where(HOURS // 200 == 3, 0.5, 5)[:, None]).round(1),
    "a running total": lambda z: np.maximum(3 * z - 2, 0).round(1).cumsum(axis=0),
    "hourly values logged six times": lambda z: np.repeat((10 + 5 * z).round(1), 6, 0)[:ROWS],
    "copies of one station": lambda z: np.exp(4 + 0.7 * z[:, [0] * z.shape[1]]).round(),
}


@pytest.mark.parametrize("kind", HONEST)
@pytest.mark.parametrize("stations", [3, 30])
def test_honest_stillness_passes(kind, stations):
    """Rounding alone gives a station a rare run now and then, but never one at a bound."""
    values = np.array([HONEST[kind](weather(stations, seed)) for seed in range(3)])
    found = np.array([persistent(table, HOURS) for table in values])
    assert not found[(values == 0) | (values == 100)].any()
    assert found.mean() < 1e-3
    for trial, station in zip(*found.any(axis=1).nonzero()):  # no feed is called frozen
        alone = persistent(values[trial][:, [station]], HOURS)[:, 0]
        assert alone[found[trial, :, station]].all()


def test_one_sensor_that_dies_at_zero_is_no_calm():
    values = smog()
    values[900, 0] = 0
    assert_found(values, freeze(values, slice(900, 924), 0))


@pytest.mark.parametrize(("level", "length"), [(50, 12), (0, 100)])
def test_a_feed_that_writes_one_value_everywhere(level, length):
    values = smog()
    values[900] = level
    assert_found(values, freeze(values, slice(900, 900 + length), slice(None)))


def test_a_stated_duration_spares_only_the_usual_bounds():
    values = HONEST["one calm"](weather(3))
    assert persistent(values, HOURS, 24).sum() == (values == 0).sum() == 3 * 29
    assert not persistent(HONEST["dry spells"](weather(3)), HOURS, 24).any()


@pytest.mark.parametrize("kind", ["dry spells", "dry spells, with -0.1 for a trace", "one calm"])
def test_no_other_check_objects_to_a_calm_or_dry_spell(kind):
    values = HONEST[kind](weather())
    flags = check(pd.DataFrame(values, pd.date_range("2024", periods=ROWS, freq="h")))
    assert not flags.suspect.values[values == 0].any()


@pytest.mark.real_data
def test_both_of_tianjins_frozen_spells_are_found():
    flags = check(load("tianjin")["pm25"], residual=np.inf)
    values, stuck = flags.value.to_pandas(), (flags.reason == "persistence").to_pandas()
    for hours, columns in (
        (slice("2014-05-02 13", "2014-05-03 09"), "6003 6013 6017 6020 6027"),
        (slice("2015-04-03 14", "2015-04-12 17"), "6004 6008 6010 6011 6013 6014 6020 6022"),
    ):
        frozen = hours, columns.split()
        pd.testing.assert_frame_equal(stuck.loc[frozen], values.loc[frozen].notna())
    assert not stuck.loc[hours].drop(columns=columns.split()).any(axis=None)
