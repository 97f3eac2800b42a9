import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from gapfield.core.bootstrap import block_interval
from gapfield.studies import peers
from gapfield.studies.pca_raster import designed
from gapfield.studies.pca_raster.holes import (
    MARGIN,
    SIDE,
    Holes,
    by_hole,
    clipping,
    method_rows,
    texture_rows,
    towards_centre,
)
from gapfield.studies.pca_raster.scoring import interval, resampled

Y, X = np.mgrid[:33, :33]
MIDDLE = np.array([[11, 11]])


@pytest.mark.parametrize(
    ("picture", "texture"),
    [
        (0.1 * X, "uniform"),
        (40 * np.sin(X / 2), "aligned"),
        (40 * np.sin((Y + 0.1 * X) / 2), "aligned"),
        (40 * np.sin((Y + 0.5 * X) / 2), "slanting"),
        (40 * np.random.default_rng(0).normal(size=X.shape), "irregular"),
    ],
)
def test_textures_are_classed(picture, texture):
    assert Holes(picture, MIDDLE).textures()["texture"].item() == texture


def test_punched_holes_keep_their_margin_and_can_be_found_again():
    holes = Holes.punched(np.zeros((130, 160)), 1000, np.random.default_rng(0))
    assert len(holes.corners) > 10
    assert (np.isnan(holes.cut(holes.observed, MARGIN)).sum(axis=(1, 2)) == SIDE**2).all()
    found = Holes.found(holes.truth, holes.observed)
    assert sorted(found.corners.tolist()) == sorted(holes.corners.tolist())


def test_fillers_see_no_truth_and_are_scored_in_the_holes_alone():
    errors = Holes(np.where(abs(X - 16) + abs(Y - 16) == 0, 22.0, 0), MIDDLE).errors(
        {"zero": np.nan_to_num}
    )
    zero, flat = method_rows(errors)
    assert zero["rmse"] == flat["rmse"] == pytest.approx(22 / SIDE)


@pytest.mark.parametrize(("peer", "tolerance"), [(peers.gdal, 1.0), (peers.biharmonic, 1e-8)])
def test_peers_continue_a_plane_and_keep_what_is_known(peer, tolerance):
    holes = Holes(0.3 * X + 0.1 * Y, MIDDLE)
    observed = holes.observed
    filled, known = peer(observed), np.isfinite(observed)
    assert not known.all()
    np.testing.assert_array_equal(filled[known], holes.truth[known])
    np.testing.assert_allclose(filled, holes.truth, atol=tolerance)


def test_estimates_are_clipped_and_counted():
    holes = Holes(np.full(X.shape, 200.0), MIDDLE)
    raw = holes.errors({"wild": lambda _: np.select([X == 11, X == 12], [1e5, -7], 200)})
    clipped = holes.clip(raw)["wild"]
    assert np.unique(clipped).tolist() == [-200, 0, 55]
    assert clipping(raw["wild"], clipped)["clipped"] == 2 * SIDE


def test_resamples_give_the_block_bootstraps_interval(rng):
    errors = rng.normal(size=(30, 4, 4)) * rng.uniform(1, 5, (30, 1, 1))
    ours = interval("rmse", np.sqrt(resampled(errors, by_hole(errors))))
    assert list(ours.values()) == pytest.approx(block_interval(errors, by_hole(errors), "rmse"))


def test_textures_are_compared_whatever_their_contrast():
    texture = np.repeat(["aligned", "slanting"], 20)
    flat = np.repeat([100.0, 2.0], 20)[:, None, None] * np.ones((SIDE, SIDE))
    pca = flat * np.repeat([0.5, 1.0], 20)[:, None, None]
    errors = {"pca_patch": pca, "idw": flat, "flat": flat}
    row = texture_rows(errors, texture, ["aligned"], by_hole(flat))[0]
    assert (row["rmse"], row["error_left"]) == pytest.approx((50, 0.25))
    assert row["left_over_slanting_high"] == row["left_over_rest_high"] == pytest.approx(-0.75)


def test_the_middle_of_a_hole_is_set_against_its_edge():
    errors = np.pad(np.pad(np.full((5, 5), 7.0), 2, constant_values=99), 1, constant_values=3)
    row = towards_centre(np.array([errors, -errors]))
    assert (row["rmse_edge"], row["centre_over_edge"]) == pytest.approx((3, 4))


def test_kriging_is_exact_on_a_plane_and_beats_its_rivals_on_its_own_field(rng):
    plane = Holes(5 + 0.3 * X - 2.0 * Y, MIDDLE)
    assert abs(plane.errors({"k": designed.kriging(2)})["k"]).max() < 1e-8
    field = gaussian_filter(rng.normal(size=(330, 330)), 2)
    truth = designed.SPREAD * field / field.std() + rng.normal(0, designed.NOISE, field.shape)
    rivals = {f"smoothing {s}": designed.kriging(s) for s in (1, 2, 4)} | {"gdal": peers.gdal}
    rows = method_rows(Holes.punched(truth, 100, rng).errors(rivals))
    assert min(rows, key=lambda row: row["rmse"])["method"] == "smoothing 2"
