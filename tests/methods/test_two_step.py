"""ST-2SMR, its steps and its baselines."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pykrige.ok3d import OrdinaryKriging3D

from gapfield.core.distances import cartesian_km, pairwise_km
from gapfield.core.errors import InputError
from gapfield.core.metrics import mae
from gapfield.methods.contract import Stations
from gapfield.methods.stations import idw_ses, p_bshade, st2smr, st_hc, st_kriging
from gapfield.methods.stations.two_step import fine, fusion, shortlist, variogram, windows
from tests.literal import st2smr as literal

METHODS = [idw_ses, st_kriging, p_bshade, st_hc, st2smr]


def field(steps=90, count=14, missing=0.0, noise=0.1):
    """Covariance 100 exp(-h / 40 km) exp(-u / 8 h), plus noise."""
    rng = np.random.default_rng(0)
    lon, lat = rng.uniform(116, 116.6, count), rng.uniform(40, 40.5, count)
    root = np.linalg.cholesky(np.exp(-pairwise_km(lon, lat) / 40))
    values, keep = rng.normal(size=(steps, count)) @ root.T, np.exp(-1 / 8)
    for t in range(1, steps):
        values[t] = keep * values[t - 1] + np.sqrt(1 - keep**2) * values[t]
    values = 80 + 10 * (values + noise * rng.normal(size=values.shape))
    return Stations.of(values, lon=lon, lat=lat).hiding(rng.random(values.shape) < missing)


def test_coarse_fill_matches_its_twin():
    record = field(missing=0.3)
    record.values[30:65] = np.nan
    km = pairwise_km(record.lon, record.lat)
    expected = [literal.coarse(record.values, km, t, s) for t, s in np.argwhere(record.wanted)]
    assert 0 < np.isnan(expected).sum() < len(expected)
    np.testing.assert_allclose(idw_ses.fill(record).value[record.wanted], expected)


def test_smoothing_counts_time_not_rows():
    record = Stations.of([[1], [1], [2], [np.nan], [9]], [0, 1, 2, 3, 500])
    assert idw_ses.fill(record, smoothing=0.5).value[3, 0] == pytest.approx(2.75 / 1.75)


@pytest.mark.parametrize("least", [0, 12])
def test_window_matches_its_twin(least):
    values = field(missing=0.2).values
    expected = [literal.window(values, t, least) for t in range(len(values))]
    np.testing.assert_array_equal(np.transpose(windows.dynamic(values, least)), expected)


def test_printed_running_mean_stops_at_lag_three_while_the_mean_still_rises():
    rng = np.random.default_rng(0)
    values = rng.normal(size=500) + np.c_[[0, 0.8, 0.6, 0.4, 0.2, 0.1, 5, 5]] * rng.normal(size=500)
    assert windows.dynamic(values, 0, as_printed=True).stop[0] - 1 == 3
    assert windows.dynamic(values, 0).stop[0] - 1 == 6


@pytest.mark.parametrize("missing", [0, 0.25])
@pytest.mark.parametrize("windowed", [True, False])
def test_fine_step_matches_its_twin(missing, windowed):
    values = field(missing=missing).values
    cells = np.random.default_rng(1).random(values.shape) < 0.06
    cells[40:44] = True  # neighbouring cells share work
    window = windows.dynamic(values) if windowed else None
    start, stop = window or windows.fixed(len(values), len(values))
    expected = [literal.fine(values, t, s, start[t], stop[t]) for t, s in np.argwhere(cells)]
    found = [step(values, cells, window).value[cells] for step in (fine.spatial, fine.temporal)]
    assert np.isfinite(expected).all()
    np.testing.assert_allclose(np.transpose(found), expected, rtol=1e-8)


@pytest.mark.parametrize("gappy_rows", [0, 40, 300])
def test_shortlist_holds_the_best_correlated(gappy_rows):
    series = field(300, 30).values
    series[:gappy_rows][np.random.default_rng(1).random((gappy_rows, 30)) < 0.1] = np.nan
    best = np.argsort(-pd.DataFrame(series.T).corr().to_numpy())[:, :50]
    listed = shortlist.shortlist(series, np.arange(300))
    assert all(set(b) <= set(row) for b, row in zip(best, listed))


def test_a_short_window_returns_its_own_target_even_for_noise():
    noise = np.random.default_rng(0).uniform(50, 100, (40, 14))
    cells = np.ones(noise.shape, bool)
    short, long = (fine.spatial(noise, cells, windows.fixed(40, h), ridge=1e-9) for h in (2, 24))
    assert mae(noise, short.value) < 1e-4
    assert mae(noise, long.value) > 5


def test_p_bshade_recovers_a_multiple_of_another_station():
    record = field()
    record.values[:, 0] = 3 * record.values[:, 1]
    record.values[50, 0] = np.nan
    estimate = p_bshade.fill(record, neighbours=1).value
    assert estimate[50, 0] == pytest.approx(3 * record.values[50, 1])


def test_st_hc_blends_by_correlation():
    space, time = fine.Fine(np.r_[10.0], np.r_[0.9]), fine.Fine(np.r_[20.0], np.r_[0.6])
    assert st_hc.blend(space, time) == pytest.approx(14)


def test_kriging_at_one_time_matches_pykrige():
    record = field(1, 11)
    model = variogram.Variogram(np.array([[[5.0, 0, 0], [0, 0, 100], [0, 0, 0]]]), 40, 8)
    points, expected = cartesian_km(record.lon, record.lat), []
    for s in range(11):
        peer = OrdinaryKriging3D(
            *np.delete(points, s, 0).T,
            np.delete(record.values[0], s),
            variogram_model="exponential",
            variogram_parameters={"psill": 100, "range": 3 * 40, "nugget": 5},
        )
        expected.append(peer.execute("points", *points[s, :, None])[0][0])
    np.testing.assert_allclose(st_kriging.krige(record, record.observed, model)[0], expected)


def test_space_time_kriging_matches_pykrige_given_the_covariance():
    # PyKrige knows only distances, so the layout lets each distance name its two separations.
    record = replace(field(5, 2), lon=np.r_[116.0, 116.0], lat=np.r_[40.0, 40.1])
    record.values[[1, 2], 0] = np.nan
    sills = np.array([[1.0, 2, 3], [4, 50, 6], [7, 30, 0]])
    km = np.linalg.norm(np.diff(cartesian_km(record.lon, record.lat), axis=0))

    def gamma(_, distance):
        apart, lag = distance > 50, np.sqrt(np.round(distance**2) % 10_000)
        space = [~apart, np.exp(-apart.astype(float) * km / 40), np.ones_like(lag)]
        time = [lag == 0, np.exp(-lag / 8), np.ones_like(lag)]
        return sills.sum() - np.einsum("a...,ab,b...->...", space, sills, time)

    t, s = np.array([(0, 0), (3, 0), (0, 1), (2, 1), (3, 1)]).T
    peer = OrdinaryKriging3D(
        100.0 * s, t, 0 * t, record.values[t, s], "custom", [0], variogram_function=gamma
    )
    model = variogram.Variogram(np.tile(sills, (5, 1, 1)), 40, 8)
    found = st_kriging.krige(record, record.wanted, model)[2, 0]
    assert found == pytest.approx(peer.execute("points", [0.0], [2.0], [0.0])[0][0])


def test_variogram_recovers_a_known_covariance():
    model = variogram.fit(field(6000, 25, missing=0.1, noise=0.3))
    for km, hours in [(0, 1), (0, 12), (10, 0), (30, 0), (20, 6)]:
        space = [km == 0, np.exp(-km / model.range_km), 1]
        time = [hours == 0, np.exp(-hours / model.memory_hours), 1]
        fitted = model.sills[0].sum() - space @ model.sills[0] @ time
        assert fitted == pytest.approx(109 - 100 * np.exp(-km / 40 - hours / 8), rel=0.1)


def test_windowed_variogram_follows_the_local_variance():
    record = field(300)
    record.values[150:] *= 10
    total = variogram.fit(record, windows.fixed(300, 24)).sills.sum(axis=(1, 2))
    assert 40 < np.median(total[180:]) / np.median(total[:90]) < 250


def test_network_learns_what_no_linear_blend_can():
    inputs = np.random.default_rng(0).uniform(0, 100, (3000, 2))
    labels = inputs.max(axis=1)
    network = fusion.train(inputs[:2500], labels[:2500])
    assert mae(labels[2500:], network(inputs[2500:])) < 3  # the best plane errs by 10


@pytest.mark.parametrize("method", METHODS)
def test_beats_the_hourly_mean_in_any_order_of_stations(method):
    truth, record = field(300).values, field(300, missing=0.05)
    value = method.fill(record).value
    gaps = record.wanted
    plain = np.where(gaps, np.nanmean(record.values, axis=1, keepdims=True), np.nan)
    assert np.isfinite(value).all()
    assert mae(truth[gaps], value[gaps]) < 0.8 * mae(truth, plain)
    np.testing.assert_allclose(
        method.fill(record.select(np.arange(14)[::-1])).value, value[:, ::-1]
    )


def awkward_records():
    record = field(40, 6, missing=0.2)
    holed = record.hiding((np.arange(40)[:, None] == 7) | (np.arange(6) == 2))
    return [
        holed,
        replace(holed, lon=np.r_[np.nan, np.nan, record.lon[2:]]),
        replace(record, lon=np.zeros(6), lat=np.zeros(6)),
        replace(record, values=record.values - np.nanmean(record.values, axis=0)),
        replace(record, hours=np.arange(40.0) ** 3),
        record.select([0]),
        record.hiding(record.observed),
        Stations.of(record.values),
        field(1, 6, missing=0.4),
        field(2, 6, missing=0.4),
        field(5, 6),
    ]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", METHODS)
def test_awkward_records_give_bounded_values_or_none(method):
    for record in awkward_records():
        value = method.fill(record).value
        assert value.shape == record.values.shape
        assert not (np.abs(value) > 200).any()
    flat = field(40, 6, missing=0.2)
    value = method.fill(replace(flat, values=flat.values * 0 + 0.1)).value
    np.testing.assert_allclose(value[np.isfinite(value)], 0.1, atol=0.01)


@pytest.mark.parametrize(
    "setting",
    ["smoothing", "reach", "spatial_neighbours", "ridge", "hidden_units", "learning_rate"],
)
def test_a_setting_of_zero_is_refused(setting):
    with pytest.raises(InputError, match="must"):
        st2smr.fill(field(20, 4, missing=0.2), **{setting: 0})


def test_a_row_that_is_constant_but_for_rounding_correlates_with_nothing():
    values = field().values
    values[40] = 113.9 * (1 + 1e-16 * np.arange(14))
    assert np.ptp(values[40]) > 0
    estimates = fine.temporal(values, np.isfinite(values), windows.dynamic(values)).value
    assert np.isnan(estimates[40]).all() and np.isfinite(estimates[39]).all()
