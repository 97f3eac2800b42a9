import numpy as np
import pytest

from gapfield.api.records import as_grid
from gapfield.datasets.loading import load
from gapfield.methods.dineof import reconstruct, temporal_filter
from tests.literal.dineof import dineof


def low_rank(rng, steps, sites, noise):
    cycles = np.sin(np.outer(np.arange(steps), [0.2, 0.5]) + 1)
    truth = (cycles - cycles.mean(axis=0)) @ (rng.normal(size=(2, sites)) * [[5], [3]])
    values = truth + noise * rng.normal(size=truth.shape)
    return truth, np.where(rng.random(truth.shape) < 0.15, np.nan, values)


@pytest.mark.parametrize("steps", [30, 120], ids=["exact modes", "tracked modes"])
@pytest.mark.parametrize(("smoothing", "shrink"), [(0, False), (0.1, False), (0.1, True)])
def test_it_matches_a_full_svd_in_every_iteration(rng, steps, smoothing, shrink):
    _, values = low_rank(rng, steps, 25, noise=0.3)
    hours = np.arange(steps, dtype=float)
    found = reconstruct(values, hours, 2, smoothing, tolerance=1e-7, shrink=shrink)
    smoother = temporal_filter(hours, smoothing, 3).toarray()
    assert found.value == pytest.approx(dineof(values, 2, smoother, 1e-7, shrink), abs=1e-4)


def test_validation_finds_the_rank(rng):
    truth, values = low_rank(rng, 100, 40, noise=0.5)
    found = reconstruct(values, np.arange(100.0))
    assert found.modes == 2
    assert np.std((found.value - truth)[np.isnan(values)]) < 0.25


def test_the_filter_is_diffusion_on_uneven_times():
    even = temporal_filter(np.arange(5.0), 0.1, 1).toarray()
    assert even[2] == pytest.approx([0, 0.1, 0.8, 0.1, 0])
    hours = np.array([0.0, 1, 3, 4, 8])
    curvature = (temporal_filter(hours, 0.1, 1) @ hours**2 - hours**2) / 0.1
    assert curvature[1:-1] == pytest.approx(2)


def test_a_site_never_observed_stays_empty(rng):
    _, values = low_rank(rng, 30, 10, noise=0.1)
    values[:, 4] = np.nan
    found = reconstruct(values, np.arange(30.0)).value
    assert np.isnan(found).any(axis=0).nonzero()[0].tolist() == [4]


@pytest.mark.real_data
def test_alboran_gives_the_fortran_programs_modes_and_error():
    grid = as_grid(load("alboran_sst")["sst"])
    found = reconstruct(grid.values.reshape(10, -1), grid.hours, 3, 0.01, shrink=True)
    assert found.modes == 3
    assert found.validation_rmse[2] == pytest.approx(0.4445, rel=0.03)
