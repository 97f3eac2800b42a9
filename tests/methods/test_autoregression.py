"""The parts of `var` and `auto`, each against a dense or numerical twin."""

import numpy as np
import pytest

from gapfield.core.gaps import run_lengths
from gapfield.methods.stations.autoregression import conditional, model, neighbourhoods, scene
from gapfield.methods.stations.autoregression.features import Features
from gapfield.methods.stations.autoregression.layers import Pass
from gapfield.methods.stations.autoregression.network import DEEP, LIGHT, Network
from gapfield.methods.stations.autoregression.packing import packed, unpacked
from gapfield.methods.stations.autoregression.rehearsal import copied_gaps


@pytest.mark.parametrize("steps", [4, 5, 6, 30])
def test_banded_solve_is_the_dense_least_squares_solution(steps):
    rng, count = np.random.default_rng(steps), 3
    whitener = np.vstack([0.4 * rng.normal(size=(2 * count, count)), np.eye(count)])
    z, offset = rng.normal(size=(steps, count)), rng.normal(size=(steps - 2, count))
    missing = rng.random(z.shape) < 0.2
    missing[[0, -1], [0, 1]] = missing[steps // 2, :2] = True
    system = np.zeros((offset.size, z.size))
    for t in range(steps - 2):
        system[t * count : (t + 1) * count, t * count : (t + 3) * count] = whitener.T
    root = rng.normal(size=(2 * count, 2 * count))
    system = np.vstack([system, np.pad(root, ((0, 0), (0, z.size - 2 * count)))])
    gaps = missing.ravel()
    rest = np.r_[offset.ravel(), np.zeros(2 * count)] - system[:, ~gaps] @ z[~missing]
    expected = np.linalg.lstsq(system[:, gaps], rest)[0]

    law = conditional.Law(whitener, offset, root.T @ root)
    filled = conditional.conditional_mean(z, missing, law)
    np.testing.assert_allclose(filled[missing], expected, rtol=2e-3, atol=2e-3)
    assert (filled[~missing] == z[~missing]).all()


def test_the_first_guess_bridges_gaps_as_a_plain_loop_does():
    rng = np.random.default_rng(0)
    series = rng.normal(size=80)
    series[[0, 1, 9, 20, 21, 23, 79]] = series[30:65] = np.nan
    known, expected = np.flatnonzero(np.isfinite(series)), series.copy()
    for t in np.flatnonzero(np.isnan(series)):
        values, weights = [], []
        for side in (known[known < t][::-1], known[known > t]):
            steps = abs(t - side[0]) if side.size else 0
            values += [*series[side[:steps]]]
            weights += [1 / steps**2 for _ in side[:steps]]
        expected[t] = np.average(values, weights=weights)
    np.testing.assert_allclose(model._bridged(series), expected)


def test_the_ends_of_a_record_are_no_observations():
    missing = np.array([1, 1, 1, 0, 1, 1, 1, 0, 1, 1], bool)[:, None]
    depths = scene.depths(*scene.steps_either_way(missing))
    assert depths[:, 0].tolist() == [3, 2, 1, 0, 1, 2, 1, 0, 1, 2]


def noise(rng, cells):
    own, near = packed(rng.normal(size=(cells, 5))), packed(rng.normal(size=(cells, 2, 4)))
    return Features(own, near)


@pytest.mark.parametrize("shape", [LIGHT, DEEP])
def test_network_slopes_match_finite_differences(shape):
    rng = np.random.default_rng(0)
    features = noise(rng, 8)
    network, direction = Network(features, shape, rng), rng.normal(size=(8, 3))
    network.weights = {name: w.astype(float) for name, w in network.weights.items()}
    network.forward(features, net := Pass(network.weights))
    slopes = net.backward(direction)
    for name, weights in network.weights.items():
        nudge = 1e-7 * rng.normal(size=weights.shape)
        before = (network(features) * direction).sum()
        weights += nudge
        change = (network(features) * direction).sum() - before
        assert change == pytest.approx((slopes[name] * nudge).sum(), rel=1e-3), name


@pytest.mark.parametrize("shape", [LIGHT, DEEP])
def test_network_learns_the_quantiles_of_a_known_law(shape):
    rng = np.random.default_rng(0)
    features = noise(rng, 20_000)
    signal = unpacked(features.neighbours[..., 0]).mean(axis=1) + unpacked(features.own[:, 0])
    network = Network(features, shape, rng)
    network.train(features, signal + rng.normal(size=20_000), np.ones(20_000), 150, rng)
    rest = network(features) - signal[:, None]
    np.testing.assert_allclose(rest.mean(axis=0), [-1.28, 0, 1.28], atol=0.12)
    assert rest[:, 1].std() < 0.25


def test_copied_gaps_keep_their_length_and_outages():
    gaps = np.zeros((2000, 4), bool)
    gaps[100:106] = True
    hidden = copied_gaps(gaps, ~gaps, np.random.default_rng(0))
    assert 0.08 < hidden.mean() < 0.13 and not (hidden & gaps).any()
    assert np.median(run_lengths(hidden)[hidden]) == 6
    assert (hidden.all(axis=1) == hidden.any(axis=1)).all()


@pytest.mark.parametrize("located", [1.0, 0.8, 0.0])
def test_neighbourhoods_fill_each_station_once_and_keep_like_stations_together(located):
    rng, side = np.random.default_rng(0), np.arange(192) % 2
    z = rng.normal(size=(60, 2))[:, side] + 0.1 * rng.normal(size=(60, 192))
    lon = np.where(rng.random(192) < located, 20 * side + rng.random(192), np.nan)
    parts = neighbourhoods.divide(z, lon, rng.random(192))
    assert sorted(np.concatenate([s[:core] for s, core in parts])) == list(range(192))
    assert all(len(set(s)) == len(s) <= 40 and np.ptp(side[s]) == 0 for s, _ in parts)
