import numpy as np
import pytest

from gapfield.studies import peers
from gapfield.studies.pca_raster.holes import MARGIN, SIDE, Holes, method_rows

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
