"""The random field against dense kriging, finite differences and fields of known covariance."""

import numpy as np
import pytest
from scipy import fft, ndimage
from scipy.optimize import approx_fprime
from scipy.stats import multivariate_normal

from gapfield.core.metrics import rmse
from gapfield.methods.rasters.field import fitting, planning
from gapfield.methods.rasters.field.covariance import NOISE, OFFSET, Covariance
from gapfield.methods.rasters.field.pyramid import block_means, depths
from gapfield.methods.rasters.field.solver import conditional_mean
from gapfield.methods.rasters.field.tiling import tiled_mean, windows


def covariance(variances):
    count = len(variances)
    lengths = np.array([NOISE, *0.6 * 2 ** np.arange(count - 2), OFFSET])
    others = np.outer([0.3, 0.6, -1, 1], np.ones(count))
    return Covariance(lengths, np.vstack([np.log(variances), others]))


SHORT = covariance([0.02, 0.1, 0.3, 0.5, 0.01])
LONG = covariance([0.002, 0.01, 0.02, 0.04, 0.08, 0.15, 0.3, 0.5, 0.01])


def sample(model, side, rng):
    noise = fft.rfft2(rng.standard_normal((side, side)))
    return fft.irfft2(noise * np.sqrt(model.spectra((side, side)).sum(axis=0)))[None]


def dense(model, t, y, x):
    dt, dy, dx = (np.subtract.outer(c, c).ravel() for c in (t, y, x))
    return (model.in_space(dy, dx) * model.in_time(dt)).sum(axis=0).reshape(len(t), -1)


def test_the_spectrum_is_the_transform_of_the_covariance():
    kernel = fft.irfft2(LONG.spectra((256, 256)).sum(axis=0))
    dy, dx = np.mgrid[-6:7, -6:7].reshape(2, -1)
    np.testing.assert_allclose(kernel[dy, dx], LONG.in_space(dy, dx).sum(axis=0), atol=1e-6)


@pytest.mark.parametrize(("times", "within"), [([0.0], 0.01), ([0.0, 1.0, 4.0], 0.04)])
def test_the_mean_is_that_of_dense_kriging(times, within, rng):
    shape = (len(times), 14, 17)
    date, y, x = np.indices(shape).reshape(3, -1)
    matrix = dense(SHORT, np.array(times)[date], y, x)
    truth = np.linalg.cholesky(matrix) @ rng.standard_normal(len(y))
    gaps = (rng.random(len(y)) < 0.2) | ((y < 7) & (x > 8) & (date == 0)) | (date == 1)
    kriged = matrix[gaps][:, ~gaps] @ np.linalg.solve(matrix[~gaps][:, ~gaps], truth[~gaps])
    ours = conditional_mean(np.where(gaps, np.nan, truth).reshape(shape), np.array(times), SHORT)
    assert rmse(kriged, ours.ravel()[gaps]) < within


def test_small_holes_one_by_one_come_close_to_dense_kriging(rng, monkeypatch):
    times, shape = np.array([0.0, 1, 2, 5, 6]), (5, 20, 22)
    date, y, x = np.indices(shape).reshape(3, -1)
    matrix = dense(SHORT, times[date], y, x)
    truth = np.linalg.cholesky(matrix) @ rng.standard_normal(len(y))
    gaps = rng.random(shape) < 0.02
    gaps[2, 8:11, 9:13] = gaps[1:3, 0, 0] = True
    given, lost = np.where(gaps, np.nan, truth.reshape(shape)).astype("f4"), gaps.ravel()
    kriged = matrix[lost][:, ~lost] @ np.linalg.solve(matrix[~lost][:, ~lost], truth[~lost])
    monkeypatch.setattr(planning, "tiled_mean", None)  # so that only holes can answer
    ours = planning.planned_mean(given, gaps, times, SHORT)[gaps]
    # Departures from the mean add to the error in squares: this allows it 2% more.
    assert rmse(kriged, ours) < 0.2 * rmse(kriged, truth[lost])


def test_one_cloud_in_a_clear_stack_is_solved_in_a_box(rng, monkeypatch):
    truth = sample(SHORT, 200, rng) + 0.5 * np.vstack([sample(SHORT, 200, rng) for _ in range(4)])
    gaps = np.zeros(truth.shape, bool)
    gaps[1, 10:45, 150:190] = gaps[3, 120, 30] = True
    given, times, solved = np.where(gaps, np.nan, truth).astype("f4"), np.arange(4.0), []
    monkeypatch.setattr(
        planning, "tiled_mean", lambda box, *rest: solved.append(box.size) or tiled_mean(box, *rest)
    )
    ours = planning.planned_mean(given, gaps, times, SHORT)[gaps]
    whole = conditional_mean(given, times, SHORT, tolerance=1e-5)[gaps]
    assert 0 < sum(solved) < given.size / 4
    assert rmse(whole, ours) < 0.1 * rmse(whole, truth[gaps])


@pytest.mark.parametrize("shape", [(3, 17, 23), (2, 1, 9), (2, 9, 1)])
@pytest.mark.parametrize("share", [0.3, 0.97])
def test_depths_are_scipys_distances(shape, share, rng):
    gaps = rng.random(shape) < share
    gaps[:, 0, 0] = False
    np.testing.assert_allclose(depths(gaps), [*map(ndimage.distance_transform_edt, gaps)], 1e-6)


def test_block_means_skip_gaps_and_keep_ragged_edges():
    means, counts = block_means(np.array([[[1, np.nan, 5], [2, 6, 7], [np.nan, np.nan, 9]]]), 2)
    np.testing.assert_array_equal(means, [[[3, 6], [np.nan, 9]]])
    np.testing.assert_array_equal(counts, [[[3, 2], [0, 1]]])


def test_the_likelihood_and_its_gradient(rng):
    values = np.where(rng.random((3, 6, 6)) < 0.5, np.nan, rng.standard_normal((3, 6, 6)))
    groups = fitting.draw_groups(values, np.array([0.0, 1, 3]), np.array([1, 2]), rng)

    def misfit(flat):
        model = Covariance(SHORT.lengths, flat.reshape(5, -1))
        return fitting.negative_log_likelihood(model, groups)[0]

    value, slope = fitting.negative_log_likelihood(SHORT, groups)
    table = SHORT.in_space(groups.dy, groups.dx).T @ SHORT.in_time(groups.dt)
    expected = -sum(
        multivariate_normal(cov=table.take(pairs[kept][:, kept])).logpdf(cells[kept])
        for cells, kept, pairs in zip(groups.values, groups.present, groups.pairs)
    )
    assert value + groups.present.sum() * np.log(2 * np.pi) / 2 == pytest.approx(expected)
    numerical = approx_fprime(SHORT.parameters.ravel(), misfit, 1e-6)
    np.testing.assert_allclose(slope.ravel(), numerical, rtol=1e-3, atol=1e-2)


def test_the_fit_recovers_a_slanted_variogram(rng):
    values = np.where(rng.random((1, 96, 96)) < 0.3, np.nan, sample(SHORT, 96, rng))
    fitted = fitting.fit_covariance(values, np.zeros(1), rng)
    dy, dx = np.array([[0, 0, 1, 1, 1, 3, 3], [0, 1, 0, 1, -1, 3, -3]])
    found, true = (model.in_space(dy, dx).sum(axis=0) for model in (fitted, SHORT))
    np.testing.assert_allclose(found[0] - found[1:], true[0] - true[1:], rtol=0.2)


@pytest.mark.parametrize("size", [1, 120, 121, 200, 201, 1000])
def test_window_weights_sum_to_one(size):
    total = np.zeros(size)
    for run, weights in windows(size, 120, 40):
        assert len(weights) <= 120
        total[run] += weights
    np.testing.assert_allclose(total, 1, atol=1e-6)


def test_tiles_match_one_solve_and_leave_no_seam(rng):
    truth = sample(LONG, 256, rng)[:, :200, :200]
    gaps = ndimage.gaussian_filter(rng.standard_normal(truth.shape), 8) > 0.012
    given = np.where(gaps, np.nan, truth)
    whole, tiled = (tiled_mean(given, np.zeros(1), LONG, tile) for tile in (200, 120))
    assert rmse(truth[gaps], tiled[gaps]) < 1.05 * rmse(truth[gaps], whole[gaps])
    for axis in (1, 2):
        steps = np.abs(np.diff(tiled - whole, axis=axis)).mean(axis=(0, 3 - axis))
        overlap = np.s_[79:120]  # of the two tiles
        assert steps[overlap].max() < 1.5 * np.delete(steps, overlap)[10:-10].max()
