import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from gapfield.studies.pca_raster.holes import Holes
from gapfield.studies.pca_raster.script import SIDES, Script
from tests.literal.pca_raster import as_the_author


@pytest.fixture
def holes(rng):
    truth = 100 * gaussian_filter(rng.normal(size=(45, 50)), 2) + rng.normal(0, 0.2, (45, 50))
    return Holes(truth, np.array([[8, 30], [26, 9]]))


@pytest.mark.parametrize("clockwise", [True, False])
def test_the_script_matches_turning_the_picture(holes, clockwise):
    expected = as_the_author(holes.observed, 1 if clockwise else -1)
    ours = Script(clockwise=clockwise).as_run(holes.observed)
    np.testing.assert_allclose(ours, expected, atol=1e-6)


def test_by_hole_turns_each_hole_as_if_it_were_alone(holes):
    expected = [as_the_author(window) for window in holes.cut(holes.observed, 7)]
    np.testing.assert_allclose(holes.cut(Script().by_hole(holes.observed), 7), expected, atol=1e-6)


@pytest.mark.parametrize(("turns", "side"), list(enumerate(SIDES)))
def test_a_side_is_the_first_corner_of_the_turned_picture(holes, turns, side):
    expected = np.rot90(as_the_author(np.rot90(holes.observed, -turns), 0), turns)
    np.testing.assert_allclose(Script().from_side(holes.observed, side), expected, atol=1e-6)


def test_constant_columns_give_the_mean_of_the_patch():
    patch = np.tile(np.arange(7.0), (1, 7, 1))
    patch[0, -1, -1] = np.nan
    assert Script().estimate(patch) == pytest.approx((7 * 21 - 6) / 48)
    assert Script(patch_mean=False).estimate(patch) == pytest.approx(6)
