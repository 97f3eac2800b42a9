import numpy as np
import pytest
from scipy.linalg import qr as lapack_qr
from scipy.ndimage import gaussian_filter

from gapfield.core.errors import InputError
from gapfield.methods.placement import deim, extrema, gappy, mcn, pivoting, qr, random
from tests.literal import placement as literal

CHOOSERS = [qr.choose, qr.choose_literally, mcn.choose, mcn.choose_greedily, extrema.choose]


def basis(sites, count, smooth=0, seed=0):
    noise = np.random.default_rng(seed).normal(size=(sites, count))
    return np.linalg.qr(gaussian_filter(noise, (smooth, 0)))[0]


@pytest.mark.parametrize("smooth", [0, 5, 60])
def test_qr_gives_lapacks_pivots_through_nested_shortlists(smooth, monkeypatch):
    monkeypatch.setattr(pivoting, "_THREADED", 0 if smooth else np.inf)
    modes = basis(20_000, 40, smooth)
    expected = lapack_qr(modes.T, mode="r", pivoting=True)[1]
    assert qr.choose(modes, 40).tolist() == expected[:40].tolist()
    assert qr.choose(modes, 7).tolist() == expected[:7].tolist()


def test_qr_gives_lapacks_pivots_when_most_rows_wait_for_the_second_stage(monkeypatch):
    widths, rough = [], pivoting._Search.rough
    monkeypatch.setattr(
        pivoting._Search, "rough", lambda *a: widths.append((r := rough(*a)).shape[1]) or r
    )
    modes = basis(6000, 60) * np.random.default_rng(1).lognormal(0, 0.2, (6000, 1))
    assert (
        qr.choose(modes, 60).tolist()
        == lapack_qr(modes.T, mode="r", pivoting=True)[1][:60].tolist()
    )
    assert widths[0] == 60 and 0 < widths[1] < 50


def test_qr_separates_rows_that_single_precision_cannot():
    rows = np.repeat(basis(1500, 8), 2, axis=0)
    rows[1::2] *= 1 + 1e-11
    assert (qr.choose(rows, 8) % 2 == 1).all()


def test_qr_agrees_with_python_sensors():
    from pysensors.optimizers import QR

    modes = basis(3000, 25, 3)
    assert qr.choose(modes, 25).tolist() == QR().fit(modes).get_sensors()[:25].tolist()


def test_oversampled_qr_grows_the_determinant_greedily(monkeypatch):
    monkeypatch.setattr(pivoting, "_SHORTEST", 12)
    modes = basis(150, 6, 1)
    sensors = qr.choose(modes, 20)
    assert sensors.tolist() == literal.grow_determinant(modes, sensors[:6], 20)
    assert qr.choose_literally(modes, 20)[:6].tolist() == sensors[:6].tolist()


def test_deim_follows_its_recursion():
    modes = basis(400, 15, 2)
    assert deim.choose(modes, 15).tolist() == literal.deim(modes)
    with pytest.raises(InputError, match="one sensor a mode"):
        deim.choose(modes, 16)


@pytest.mark.parametrize(("sites", "count"), [(120, 5), (1400, 52)])
def test_mcn_shortcut_ranks_by_condition_number(sites, count):
    modes = basis(sites, count)
    base = random.choose(modes, count, seed=3).tolist()
    ranked = literal.rank_by_condition(modes, base)
    assert mcn.choose(modes, 30, seed=3).tolist() == ranked[:30]
    assert mcn.choose(modes, count + 4, keep_base=True, seed=3).tolist() == base + ranked[:4]


def test_greedy_mcn_takes_the_least_condition_number_at_every_step():
    modes = basis(90, 6)
    sensors = mcn.choose_greedily(modes, 12).tolist()
    for step in range(1, 12):
        assert sensors[step] == literal.rank_by_condition(modes, sensors[:step])[0]


def test_extrema_are_those_of_the_eight_neighbours():
    modes = basis(11 * 14, 3, 1)
    neighbours = extrema.grid_neighbours(np.ones((11, 14), bool))
    expected = np.column_stack([literal.local_extrema(m.reshape(11, 14)).ravel() for m in modes.T])
    assert (extrema.find_extrema(modes, neighbours) == expected).all()
    pool = np.flatnonzero(expected.any(axis=1))
    assert set(extrema.choose(modes, pool.size, neighbours=neighbours)) == set(pool)
    strongest = extrema.choose(modes, 1, neighbours=neighbours, strongest_first=True)
    assert strongest == np.abs(modes).max(axis=1).argmax()


def test_extrema_are_drawn_in_proportion_to_their_entries():
    firsts = [extrema.draw(np.array([1, 0, 3]), 1, seed)[0] for seed in range(1000)]
    np.testing.assert_allclose(np.bincount(firsts) / 1000, [0.25, 0, 0.75], atol=0.04)


def test_neighbours_skip_masked_cells_and_unlocated_sites():
    around = extrema.grid_neighbours(np.array([[True, False, True, True]]))
    assert [set(row) for row in around] == [{0}, {1, 2}, {1, 2}]
    around = extrema.nearest_neighbours(np.array([0, np.nan, 1, 5]), np.zeros(4), 1)
    assert [set(row) for row in around] == [{0, 2}, {1}, {0, 2}, {2, 3}]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("choose", [*CHOOSERS, random.choose])
@pytest.mark.parametrize("count", [1, 3])
def test_every_site_can_be_chosen_once_even_among_twins_and_dead_sites(choose, count):
    modes = np.vstack([basis(5, count), basis(5, count), np.zeros((3, count))]) / np.sqrt(2)
    assert sorted(choose(modes, 13)) == list(range(13))
    with pytest.raises(InputError, match="1 to 13"):
        choose(modes, 14)


@pytest.mark.parametrize("n", [4, 8, 20])
@pytest.mark.parametrize("ridge", [0, 0.03])
def test_reconstruction_is_the_shortest_least_squares_fit(n, ridge):
    modes, readings = basis(60, 8), np.random.default_rng(1).normal(size=(5, n))
    sensors = random.choose(modes, n)
    theta = modes[sensors]
    inverse = np.linalg.pinv(theta.T @ theta + ridge * np.eye(8), rcond=1e-12)
    expected = readings @ theta @ inverse @ modes.T
    expected[:, sensors] = readings
    found = gappy.reconstruct(modes, sensors, readings, ridge)
    np.testing.assert_allclose(found, expected, atol=1e-8)


def test_sensors_that_repeat_one_another_are_averaged():
    weights = gappy.coefficients(np.array([[1.0, 1.0], [1.0, 1.0]]), np.array([[1.0, 3.0]]))
    np.testing.assert_allclose(weights, [[1, 1]])


def test_sensors_out_of_service_are_rebuilt_from_the_rest():
    modes = basis(50, 4)
    fields = np.random.default_rng(2).normal(size=(3, 4)) @ modes.T
    sensors = qr.choose(modes, 7)
    readings = fields[:, sensors]
    readings[1, :2] = readings[2] = fields[2] = np.nan
    np.testing.assert_allclose(gappy.reconstruct(modes, sensors, readings), fields, atol=1e-12)
