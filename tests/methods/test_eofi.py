import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import RBFInterpolator
from sklearn.linear_model import LinearRegression
from sklearn.neighbors import KNeighborsRegressor

from gapfield.harness.catalogue import load_study
from gapfield.methods.contract import Stations
from gapfield.methods.stations import eofi, idw, regression, surface_spline, thin_plate
from gapfield.methods.stations.local_weights import offsets_km
from gapfield.studies.eofi.design import NEIGHBOURS


@pytest.fixture
def network(rng):
    """Station 0 is silent; the other seven are complete."""
    values = rng.gamma(4, 20, (30, 8))
    values[:, 0] = np.nan
    return Stations.of(values, lon=rng.uniform(117, 117.1, 8), lat=rng.uniform(39, 39.1, 8))


@pytest.mark.parametrize("power", [1, 2])
def test_all_modes_give_exactly_idw(rng, power):
    complete, weights = rng.gamma(4, 20, (200, 5)), idw.weights(rng.uniform(3, 9, 5), power)
    modes = eofi.decompose(complete, weights)
    assert modes.estimates[:, -1] == pytest.approx(complete @ weights, rel=1e-12)
    assert modes.loadings @ modes.loadings == pytest.approx(weights @ weights)


def test_k_modes_are_idw_of_the_rank_k_svd(rng):
    complete, weights = rng.gamma(4, 20, (200, 5)), idw.weights(rng.uniform(3, 9, 5), 1)
    u, s, vt = np.linalg.svd(complete, full_matrices=False)
    modes = eofi.decompose(complete, weights)
    assert modes.estimates[:, 1] == pytest.approx((u[:, :2] * s[:2]) @ vt[:2] @ weights)
    assert modes.cumulative_share == pytest.approx(100 * np.cumsum(s**2) / np.sum(s**2))


@pytest.mark.parametrize("target", NEIGHBOURS)
@pytest.mark.parametrize("power", [1, 2])
def test_the_published_weights_follow_from_the_published_distances(target, power):
    published = pd.read_csv(load_study("eofi").published, index_col="setting")
    printed = published.loc[published["experiment"] == f"station {target}", "value"]
    km, weights = (
        printed[[f"{prefix}neighbour={j}" for j in NEIGHBOURS[target]]].to_numpy()
        for prefix in ("", f"P={power};")
    )
    assert idw.weights(km, power) == pytest.approx(weights, abs=7e-4)


def test_the_prefill_takes_the_hours_mean_then_interpolates():
    values = np.array([[1, 3, np.nan], [np.nan] * 3, [5, 5, 8]])
    assert eofi.prefill(values, np.arange(3.0)).tolist() == [[1, 3, 2], [3, 4, 5], [5, 5, 8]]


def test_eofi_of_a_silent_station_is_idw(network):
    expected = idw.fill(network, power=1).value[:, 0]
    assert eofi.fill(network, neighbours=7).value[:, 0] == pytest.approx(expected)


def test_idw_matches_scikit_learn(network):
    places = np.radians(np.column_stack([network.lat, network.lon]))
    peer = KNeighborsRegressor(7, weights=lambda d: d**-2.0, metric="haversine")
    expected = peer.fit(places[1:], network.values[:, 1:].T).predict(places[:1])[0]
    assert idw.fill(network).value[:, 0] == pytest.approx(expected)


def test_the_thin_plate_spline_matches_scipy_on_the_stations_observed(network):
    network.values[3, 2] = np.nan
    points, found = offsets_km(network, 0, np.arange(1, 8)), thin_plate.fill(network).value
    for hour in (0, 3):
        known = np.isfinite(values := network.values[hour, 1:])
        peer = RBFInterpolator(points[known], values[known], kernel="thin_plate_spline")
        assert found[hour, 0] == pytest.approx(peer([[0, 0]])[0], rel=1e-4)


def test_the_surface_spline_solves_the_printed_system(network):
    def g(d):
        q = d**2 / 15**2
        return q * np.log(q) + 1 - q if d else 1.0

    points = offsets_km(network, 0, np.arange(1, 8))
    system = [[g(np.hypot(*(a - b))) for b in points] for a in points]
    strengths = np.linalg.solve(system, network.values[0, 1:])
    expected = sum(s * g(np.hypot(*point)) for s, point in zip(strengths, points))
    found = surface_spline.fill(network, radius_km=15).value[0, 0]
    assert found == pytest.approx(expected, rel=1e-4)


def test_regression_matches_scikit_learn(network):
    record = network.select(np.arange(1, 7))
    record.values[:5, 0] = np.nan
    peer = LinearRegression().fit(record.values[5:, 1:], record.values[5:, 0])
    assert regression.fill(record).value[:5, 0] == pytest.approx(
        peer.predict(record.values[:5, 1:])
    )
