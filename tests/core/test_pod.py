import numpy as np
import pytest

from gapfield.core.errors import InputError
from gapfield.core.pod import pod_modes


@pytest.mark.parametrize("shape", [(12, 5000), (40, 12)])
@pytest.mark.parametrize("faintest", [1e-2, 1e-8])
def test_modes_are_the_singular_vectors_that_built_the_snapshots(shape, faintest):
    rng = np.random.default_rng(0)
    courses, modes = (np.linalg.qr(rng.normal(size=(size, 12)))[0] for size in shape)
    found = pod_modes(courses * np.geomspace(1, faintest, 12) @ modes.T, 12)
    np.testing.assert_allclose(np.abs(found.T @ modes), np.eye(12), atol=1e-6)


def test_count_is_capped_at_the_rank_and_signs_do_not_depend_on_it():
    rng = np.random.default_rng(1)
    snapshots = rng.normal(size=(20, 3)) @ rng.normal(size=(3, 50))
    assert pod_modes(snapshots, 10).shape == (50, 3)
    np.testing.assert_allclose(pod_modes(snapshots, 10)[:, :2], pod_modes(snapshots, 2), atol=1e-10)
    assert pod_modes(np.zeros((4, 9)), 2).shape == (9, 0)


def test_single_precision_snapshots_give_double_precision_modes():
    modes = pod_modes(50 + np.random.default_rng(2).random((10, 300), np.float32), 10)
    np.testing.assert_allclose(modes.T @ modes, np.eye(10), atol=1e-8)


def test_gaps_are_refused():
    with pytest.raises(InputError, match="gaps"):
        pod_modes(np.array([[1.0, np.nan]]), 1)
