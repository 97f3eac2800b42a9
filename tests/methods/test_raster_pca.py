import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from gapfield.core.errors import InputError
from gapfield.core.metrics import rmse
from gapfield.methods.contract import Grid
from gapfield.methods.rasters import idw, pca, pca_order, pca_patch, pca_rotated
from tests.literal import pca_raster as literal

METHODS = [pca, pca_patch, pca_rotated, idw]


def field(shape=(30, 34), gaps=0.0, seed=0):
    rng = np.random.default_rng(seed)
    values = 10 * gaussian_filter(rng.normal(size=shape), 1.5)
    return np.where(rng.random(shape) < gaps, np.nan, values)


def holed(picture, *boxes):
    picture = picture.copy()
    for y, x, side in boxes:
        picture[y : y + side, x : x + side] = np.nan
    return picture


def stripes(degrees):
    y, x = np.mgrid[:35, :35]
    return np.sin((x * np.sin(np.radians(degrees)) + y * np.cos(np.radians(degrees))) / 2)


def filled(method, raster, **settings):
    return method.fill(Grid.of(raster), **settings).value[0]


@pytest.mark.parametrize("centring", ["column", "row"])
@pytest.mark.parametrize("threshold", [0.8, 0.99])
def test_whole_raster_matches_the_literal_steps(centring, threshold):
    raster = field((14, 19), gaps=0.1)
    raster[:, 3] = raster[5] = raster[2:, 8] = np.nan  # empty lines, and fewer entries than modes
    expected = np.where(np.isnan(raster), literal.reconstruct(raster, threshold, centring), raster)
    settings = {"threshold": threshold, "centring": centring}
    np.testing.assert_allclose(
        filled(pca, raster, transpose=False, **settings), expected, atol=1e-7
    )
    np.testing.assert_allclose(filled(pca, raster.T, **settings).T, expected, atol=1e-7)


def test_one_mode_recovers_a_product_of_two_profiles():
    truth = np.outer([1, -2, 3, 1, 2], np.sin(np.arange(2000))) + np.arange(5)[:, None]
    raster = truth.copy()
    raster[2, 8] = np.nan
    estimate = pca.fill(Grid.of(raster), centring="row", transpose=False)
    assert estimate.chosen == {"most_modes": 1}
    assert estimate.value[0, 2, 8] == pytest.approx(truth[2, 8], abs=0.01)


@pytest.mark.parametrize(("order", "turns"), [("one_corner", 1), ("picture_corners", 4)])
def test_sweeps_match_turning_the_picture(order, turns):
    picture = holed(field(), (7, 8, 5), (14, 16, 6))
    expected = literal.by_turning(picture, turns)
    np.testing.assert_allclose(filled(pca_patch, picture, order=order), expected, atol=1e-8)


@pytest.mark.parametrize("steps", [[-4, -3, -2, -1, 0], [-2, -1, 0, 1, 2]])
def test_waves_match_one_gap_at_a_time(steps):
    picture = holed(field((20, 22), gaps=0.1), (0, 0, 4), (9, 9, 6))
    gaps = np.isnan(picture)
    expected = literal.in_turn(picture, *pca_order.inward(~gaps, gaps, pca_order.TURNS, 5), steps)
    ours = filled(pca_patch, picture, size=5, centred=steps[-1] > 0)
    np.testing.assert_allclose(ours, expected, atol=1e-7)


def test_a_square_is_peeled_from_four_corners_with_full_patches():
    gaps = np.isnan(holed(field(), (9, 9, 11)))
    pixels, frames = pca_order.inward(~gaps, gaps, pca_order.TURNS, 7)
    assert (np.diff(abs(pixels - 14).max(axis=1)) <= 0).all()
    assert ((pixels - 14) * frames.sum(axis=1) <= 0).all()  # every patch reaches outward
    patches = pca_order.patch_points(pixels, frames, np.arange(-6, 1))
    for pixel, y, x in zip(pixels, *patches):
        assert gaps[y, x].sum() == 1
        gaps[*pixel] = False


@pytest.mark.parametrize("method", [pca_patch, pca_rotated])
def test_workers_and_batches_change_nothing(method, monkeypatch):
    picture = holed(field((70, 70), gaps=0.004), (8, 8, 9), (30, 28, 9), (52, 50, 9))
    alone = filled(method, picture)
    monkeypatch.setattr(pca_order, "BATCH_ENTRIES", 200)
    np.testing.assert_array_equal(filled(method, picture, workers=2), alone)


@pytest.mark.parametrize("degrees", [0, 20, 45, 90, 120])
def test_rotation_finds_and_follows_stripes(degrees):
    truth = stripes(degrees)
    picture = holed(truth, (12, 12, 11))
    gaps = np.isnan(picture)
    found = np.degrees(pca_rotated.texture_angles(picture, gaps, 7))
    assert abs((found - degrees + 90) % 180 - 90).max() < 0.5
    assert rmse(truth[gaps], filled(pca_rotated, picture)[gaps]) < 0.1 * truth.std()


@pytest.mark.parametrize("power", [1, 2, 4])
def test_idw_matches_its_formula(power):
    picture = holed(field(), (1, 20, 6))
    window = picture[:10, 17:29]
    known, gaps = np.argwhere(np.isfinite(window)), np.argwhere(np.isnan(window))
    weights = np.linalg.norm(gaps[:, None] - known, axis=2) ** -power
    expected = weights @ window[*known.T] / weights.sum(axis=1)
    np.testing.assert_allclose(
        filled(idw, picture, power=power, reach=3)[1:7, 20:26].ravel(), expected
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", METHODS)
class TestEveryMethod:
    def test_a_stack_is_filled_image_by_image(self, method):
        images = [field(gaps=0.1), np.full((30, 34), np.nan), field(seed=1)]
        stack = np.array(images, np.float32)
        value = method.fill(Grid.of(stack)).value
        assert value.dtype == np.float32
        np.testing.assert_array_equal(value[0], filled(method, stack[0]))
        np.testing.assert_array_equal(value[1:], stack[1:])

    def test_land_is_left_and_holes_on_the_border_are_filled(self, method):
        picture = holed(field(), (0, 0, 12), (20, 24, 10))
        sea = np.ones(picture.shape, bool)
        sea[25:, 29:] = False
        value = method.fill(Grid.of(picture, sea)).value[0]
        np.testing.assert_array_equal(np.isfinite(value), sea)

    @pytest.mark.parametrize("shape", [(1, 9), (9, 1), (2, 2), (12, 12)])
    def test_a_constant_stays_constant(self, method, shape):
        raster = np.full(shape, -0.1)
        raster.flat[1::3] = np.nan
        np.testing.assert_allclose(filled(method, raster), -0.1)


@pytest.mark.parametrize(
    ("method", "settings"),
    [
        (pca, {"threshold": 80}),
        (pca, {"centring": "both"}),
        (pca_patch, {"covariance": "robust"}),
        (pca_patch, {"order": "spiral"}),
        (pca_patch, {"size": 1}),
        (pca_rotated, {"workers": 0}),
        (idw, {"power": -1}),
        (idw, {"reach": 0}),
    ],
)
def test_bad_settings_are_named(method, settings):
    with pytest.raises(InputError, match=next(iter(settings))):
        filled(method, field(gaps=0.1), **settings)


@pytest.mark.parametrize("method", METHODS)
def test_a_huge_hole_is_refused(method):
    raster = np.full((1001, 4001), np.nan, np.float32)
    raster[0] = 1
    with pytest.raises(InputError, match="auto"):
        filled(method, raster)
