"""What auto adds on long stacks: an annual cycle, similar pixels, samples and threads."""

import numpy as np
import pandas as pd
import pytest
from threadpoolctl import threadpool_limits

from gapfield.core.metrics import coverage, rmse
from gapfield.datasets.twins.ingredients import clouds
from gapfield.datasets.twins.land import greenness
from gapfield.methods.contract import Grid
from gapfield.methods.rasters import analogues, auto, gmrf, rehearsal, seasons
from gapfield.methods.rasters.seasons import Cycle
from tests.literal.stacks import cycle_of_pixel, similar_pixels

pytestmark = pytest.mark.filterwarnings("error")


def own_seasons(rng, noise):
    """Three years of uneven dates on which each pixel has its own amplitude and phase."""
    days = np.cumsum(rng.choice([8.0, 16, 40], 54))
    amplitude, phase = rng.uniform(0.5, 2, (2, 12, 14))
    cycle = 5 + amplitude * np.sin(2 * np.pi * days[:, None, None] / 365.2425 + phase)
    values = cycle + rng.normal(0, noise, cycle.shape)
    return cycle, Grid.of(np.where(rng.random(cycle.shape) < 0.4, np.nan, values), hours=24 * days)


@pytest.fixture(scope="module")
def farmland():
    rng, dates = np.random.default_rng(0), pd.date_range("2020", periods=69, freq="16D")
    truth = greenness(rng, dates, (24, 28))
    hidden = np.array([clouds(rng, (24, 28), rng.uniform(0, 0.6)) for _ in dates])
    return truth, Grid.of(truth, hours=384.0 * np.arange(len(dates))).hiding(hidden)


def test_the_cycle_is_each_pixels_posterior_mean(rng):
    _, data = own_seasons(rng, 0.1)
    data.values[:, 0, 0] = np.nan
    root = rng.standard_normal((11, 11))
    prior = rng.standard_normal(11), root @ root.T, 0.3
    pattern = Cycle(5.0, 2.0, *prior).pattern(data, rounds=1)
    for y, x in [(0, 0), (3, 4), (11, 13)]:
        literal = cycle_of_pixel((data.values[:, y, x] - 5) / 2, data.hours / 24, *prior)
        np.testing.assert_allclose(pattern[:, y, x], 5 + 2 * literal, atol=1e-4)


def test_the_fit_finds_the_noise_and_that_three_terms_suffice(rng):
    truth, data = own_seasons(rng, 0.2)
    cycle = Cycle.fit([data], rng)
    assert cycle.unit * np.sqrt(cycle.noise) == pytest.approx(0.2, rel=0.1)
    # Least squares on all eleven terms of some 32 values would leave 0.2 * sqrt(11 / 32).
    assert rmse(truth, cycle.pattern(data)) < 0.2 * np.sqrt(4 / 32)


def test_strips_leave_no_trace_in_the_cycle(rng, monkeypatch):
    _, data = own_seasons(rng, 0.2)
    data = Grid.of(np.tile(data.values, (1, 5, 1)), hours=data.hours)
    cycle = Cycle.fit([data], rng)
    whole = cycle.pattern(data)
    monkeypatch.setattr(seasons, "BATCH", 1)
    np.testing.assert_allclose(cycle.pattern(data), whole, atol=1e-3)


def test_similar_pixels_match_their_literal_twin(rng):
    histories, mean = rng.standard_normal((9, 40), "f4"), rng.standard_normal(40, "f4")
    places = np.array(np.unravel_index(rng.permutation(100)[:40], (10, 10)))
    given = histories, rng.random(9, "f4"), mean, places, rng.standard_normal(30, "f4")
    np.testing.assert_allclose(analogues.krige(*given), similar_pixels(*given), atol=2e-3)


def test_similar_pixels_recover_crops_that_are_scattered_at_random(rng):
    crop = rng.integers(4, size=(30, 26))
    truth = rng.standard_normal((30, 4))[:, crop]
    hidden = np.zeros(truth.shape, bool)
    hidden[7, 4:28, :14] = hidden[20] = True
    data = Grid.of(truth).hiding(hidden)
    first = np.nan_to_num(data.values)
    value = analogues.refine(data, first)
    assert rmse(truth[7][hidden[7]], value[7][hidden[7]]) < 0.02
    hidden[20] = False  # an empty image has no pixels to borrow from
    np.testing.assert_array_equal(value[~hidden], first[~hidden])


def test_farmland_gains_on_the_field_alone_and_intervals_cover(farmland):
    truth, data = farmland
    estimate, hidden = auto.fill(data), np.where(data.wanted, truth, np.nan)
    assert estimate.chosen["annual_cycle"] and estimate.chosen["analogues_share"]
    assert rmse(hidden, estimate.value) < 0.9 * rmse(hidden, gmrf.fill(data).value)
    covered = coverage(hidden, estimate.quantile(0.05), estimate.quantile(0.95))
    assert covered == pytest.approx(0.9, abs=0.04)


@pytest.mark.parametrize("dates_with_gaps", [69, 2], ids=["many gaps", "few gaps"])
def test_results_are_the_same_on_any_number_of_threads(farmland, dates_with_gaps):
    truth, data = farmland
    hidden = data.wanted & (np.arange(69) < dates_with_gaps)[:, None, None]
    data, results = Grid.of(truth, hours=data.hours).hiding(hidden), []
    for threads in (1, 3):
        with threadpool_limits(threads):
            estimate = auto.fill(data)
            results.append((estimate.value, estimate.quantile(0.9), estimate.chosen))
    np.testing.assert_equal(*results)


def test_rehearsals_follow_the_gaps_and_have_a_bound(rng):
    def cells(share):
        values = np.where(rng.random((60, 200, 200)) < share, np.float32("nan"), 0)
        parts = list(rehearsal.rehearsals([Grid.of(values)], rng))
        assert all(part.observed[hidden].all() for part, hidden in parts)
        return sum(part.values.size for part, _ in parts)

    assert 0 < 4 * cells(0.003) < cells(0.5) <= 2 * rehearsal.MOST_CELLS


AWKWARD = {
    "constant": lambda v, h: (0 * v + 3, h),
    "one pixel": lambda v, h: (v[:, :1, :1], h),
    "one row": lambda v, h: (v[:, :1], h),
    "a half never seen": lambda v, h: (np.where(np.arange(14) < 7, np.nan, v), h),
    "summers only": lambda v, h: (np.where((h % 8766 < 4000)[:, None, None], v, np.nan), h),
    "latest first": lambda v, h: (v[::-1], h[::-1]),
    "two scenes a day": lambda v, h: (v, h[::2].repeat(2)),
    "one scene a year": lambda v, h: (v, 8766.0 * np.arange(len(h))),
    "infinite": lambda v, h: (np.where(v > 6.9, np.inf, v), h),
    "tiny": lambda v, h: ((1e-12 * v).astype("f4"), h),
    "far from zero": lambda v, h: (1e9 + v, h),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_long_stacks_get_sane_fills(name, rng):
    plain = own_seasons(rng, 0.1)[1]
    values, hours = AWKWARD[name](plain.values, plain.hours)
    data = Grid.of(values, hours=hours)
    seen, estimate = data.values[data.observed], auto.fill(data)
    np.testing.assert_array_equal(estimate.value[data.observed], seen)
    assert (abs(estimate.value[data.wanted] - seen.mean()) <= 1.001 * np.ptp(seen) + 1e-15).all()
    assert np.isfinite(estimate.quantile(0.95)[data.wanted]).all()
