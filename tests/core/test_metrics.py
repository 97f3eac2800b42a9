import numpy as np
import pytest
from scipy import stats
from sklearn.metrics import r2_score

from gapfield.core import metrics
from gapfield.core.bootstrap import block_interval


def test_only_cells_with_both_values_count():
    truth, estimate = [1, np.nan, 3], [2, 9, 3]
    assert metrics.paired(truth, estimate)[0].size == 2
    assert metrics.mae(truth, estimate) == 0.5
    assert metrics.rmse(truth, estimate) == pytest.approx(0.5**0.5)
    assert metrics.mre(truth, estimate) == 0.25
    assert np.isnan(metrics.mae([np.nan], [1]))


def test_skill_scores_match_their_peers(rng):
    truth = rng.normal(size=50)
    estimate = truth + rng.normal(size=50)
    assert metrics.correlation(truth, estimate) == pytest.approx(stats.pearsonr(truth, estimate)[0])
    assert metrics.nash_sutcliffe(truth, estimate) == pytest.approx(r2_score(truth, estimate))
    assert metrics.index_of_agreement([1, 2, 3], [2, 2, 4]) == pytest.approx(1 - 2 / 10)


def test_the_crps_of_a_point_forecast_is_its_relative_error(rng):
    truth, estimate = rng.uniform(1, 9, (2, 40))
    crps = metrics.normalised_crps(truth, lambda level: estimate)
    assert crps == pytest.approx(metrics.mre(truth, estimate))


def test_a_missing_interval_covers_nothing():
    truth, lower = np.array([1, 5, 1, np.nan]), np.array([0, 0, np.nan, 0])
    assert metrics.coverage(truth, lower, lower + 2) == pytest.approx(1 / 3)


def test_the_bootstrap_counts_blocks_not_cells(rng):
    means = rng.normal(size=200)
    interval = block_interval(np.repeat(means, 30), np.repeat(np.arange(200), 30), "mean")
    assert interval.value == pytest.approx(means.mean())
    assert interval.high - interval.low == pytest.approx(2 * 1.96 * stats.sem(means), rel=0.1)


def test_a_paired_difference_cancels_what_the_methods_share(rng):
    errors = rng.uniform(1, 9, 300)
    interval = block_interval(errors + 0.5, np.arange(300) // 10, minus=errors)
    assert interval == pytest.approx((0.5, 0.5, 0.5))
