"""auto and its three methods, on rasters whose truth is known."""

import json

import numpy as np
import pytest
from scipy import ndimage

from gapfield.core.errors import InputError
from gapfield.core.metrics import coverage, rmse
from gapfield.methods.contract import Grid
from gapfield.methods.rasters import auto, gaussian_patch, gmrf, modes_gmrf
from gapfield.methods.rasters.spread import Spread, waits
from gapfield.studies.peers import biharmonic, gdal

pytestmark = pytest.mark.filterwarnings("error")


def smooth(rng, shape, length):
    field = ndimage.gaussian_filter(rng.standard_normal(shape), length, axes=(-2, -1))
    return field / field.std()


def clouded(truth, gaps, **more):
    return Grid.of(np.where(gaps, np.nan, truth), **more)


def error(truth, data, value):
    cells = data.wanted
    assert np.isfinite(value.reshape(cells.shape)[cells]).all()
    return rmse(truth.reshape(cells.shape)[cells], value.reshape(cells.shape)[cells])


def test_a_plane_is_reproduced():
    y, x = np.mgrid[:20, :30]
    truth = 1e6 + 2.0 * y - 3 * x
    data = clouded(truth, (abs(y - 9) < 5) & (x > 12))
    assert error(truth, data, gmrf.fill(data).value) < 1e-6


def test_a_very_smooth_field_is_solved_to_the_end(rng):
    x = np.broadcast_to(np.arange(144), (13, 144))
    truth = 10 * np.sin(x * np.pi / 36) + 3 * np.cos(x * np.pi / 12)
    data = clouded(truth + rng.normal(0, 0.02, x.shape), abs(x % 72 - 35.5) < 3)
    assert error(truth, data, gmrf.fill(data).value) < 0.2  # about 1 after 120 steps


def test_clouds_are_filled_better_than_by_the_peers_and_intervals_cover(rng):
    shape = (70, 90)
    noise = np.where(np.arange(90) < 45, 0.1, 0.6) * rng.standard_normal(shape)
    truth = smooth(rng, shape, 5) + noise
    data = clouded(truth, smooth(rng, shape, 2) > 0.6)
    estimate = auto.fill(data)
    peers = [error(truth, data, peer(data.values[0])) for peer in (gdal, biharmonic)]
    assert error(truth, data, estimate.value) < min(peers)
    for level in (0.5, 0.9):
        lower, upper = (estimate.quantile(0.5 + side * level / 2)[0] for side in (-1, 1))
        covered = coverage(np.where(data.wanted[0], truth, np.nan), lower, upper)
        assert covered == pytest.approx(level, abs=0.06)
    assert (upper - lower)[:, 45:].mean() > 1.5 * (upper - lower)[:, :45].mean()


def test_patches_carry_stripes_of_either_direction_through_holes(rng):
    y, x = np.mgrid[:60, :120]
    truth = np.where(x < 60, (x + y) % 7 < 3, y % 5 < 2) * 255.0
    data = clouded(truth, (abs(y - 30) < 4) & (abs(x % 60 - 30) < 4))
    assert error(truth, data, gaussian_patch.fill(data).value) < 5
    estimate = auto.fill(data)
    assert estimate.chosen["patch_share"] > 0.5
    assert 0 <= estimate.quantile(0.001).min() <= estimate.quantile(0.999).max() <= 255


def test_modes_recover_what_no_stationary_field_can(rng):
    shape = (24, 10, 12)
    truth = rng.standard_normal((24, 1, 1)) * rng.standard_normal(shape[1:])
    truth += 0.05 * rng.standard_normal(shape)
    data = clouded(truth, rng.random(shape) < 0.15)
    estimate = auto.fill(data)
    assert estimate.chosen["modes_share"] > 0.5
    assert error(truth, data, estimate.value) < 0.2 * truth.std()


def test_a_stack_with_land_a_lost_image_and_a_pixel_never_seen(rng):
    hours = np.array([0.0, 24, 48, 72, 240])
    truth = smooth(rng, (16, 20), 1.5) + 0.1 * smooth(rng, (5, 16, 20), 2)
    sea = np.broadcast_to(np.arange(20) > 3, (16, 20))
    gaps = (smooth(rng, truth.shape, 2) > 0.8) | ~sea
    gaps[2] = gaps[:, 8, 10] = True
    data = clouded(truth, gaps, mask=sea, hours=hours)
    estimate = auto.fill(data)
    assert error(truth, data, estimate.value) < 0.25
    assert np.isnan(estimate.value[:, ~sea]).all()
    np.testing.assert_array_equal(waits(data)[2, 8, 10], np.inf)
    assert waits(data)[2].min() == 24
    json.dumps(estimate.chosen)


AWKWARD = {
    "one row": [[1, 2, np.nan, 4, 5, np.nan]],
    "one column": [[1], [np.nan], [3]],
    "one value": [[np.nan, -3], [np.nan, np.nan]],
    "constant": np.where(np.eye(9), np.nan, 7.5),
    "one pixel through time": np.array([1, 2, np.nan, 4, 5, 6, np.nan, 8, 9])[:, None, None],
    "infinite": [[1, np.inf, 2], [np.nan, 3, 1]],
}


@pytest.mark.parametrize("method", [auto, gaussian_patch, modes_gmrf])
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_rasters_get_sane_fills(method, name):
    data = Grid.of(np.array(AWKWARD[name], np.float32))
    seen = data.values[data.observed]
    value = method.fill(data).value
    np.testing.assert_array_equal(value[data.observed], seen)
    assert (abs(value[data.wanted] - seen.mean()) <= np.ptp(seen) + 1e-5).all()


def test_an_empty_raster_stays_empty():
    estimate = auto.fill(Grid.of(np.full((3, 4), np.nan)))
    assert np.isnan(estimate.value).all() and np.isnan(estimate.quantile(0.9)).all()


def test_the_spread_learns_a_known_law(rng):
    clues = np.column_stack([np.ones(20_000), rng.normal(0, 2, (20_000, 3))])
    law = np.array([-1, 0.4, 0.3, 0])
    spread = Spread.fit(clues, rng.laplace(0, np.exp(clues @ law)))
    np.testing.assert_allclose(spread.coefficients, law, atol=0.03)
    assert spread.multiple(0.95) == pytest.approx(np.log(10), rel=0.05)


@pytest.mark.parametrize(
    ("method", "setting"), [(gmrf, "tile"), (modes_gmrf, "modes"), (gaussian_patch, "passes")]
)
def test_a_bad_setting_is_named(method, setting):
    with pytest.raises(InputError, match=setting):
        method.fill(Grid.of(np.eye(3)), **{setting: -1})
