from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from gapfield.core.errors import InputError
from gapfield.methods.placement import history as history_module
from gapfield.methods.placement.constraints import Constraints
from gapfield.methods.placement.gaussian import field as field_module
from gapfield.methods.placement.gaussian import search
from gapfield.methods.placement.gaussian.field import Field
from gapfield.methods.placement.gaussian.redundancy import retirement
from gapfield.methods.placement.gaussian.search import Search
from gapfield.methods.placement.history import History
from tests.literal import posterior_placement as literal

NONE = np.array([], int)


def smooth_field(sites=24, steps=15, noise=0.1, seed=0):
    rng = np.random.default_rng(seed)
    places = rng.uniform(0, 4, (sites, 2))
    kernel = np.exp(-np.square(places[:, None] - places).sum(axis=2))
    values = rng.standard_normal((steps, sites)) @ kernel
    field = Field.fit(values, np.zeros(sites), noise * rng.random(sites), root=False)
    field = replace(field, places=places, taper=0.35, blend=0.2, nugget=1e-3)
    return field, rng.uniform(0.5, 2, sites), values


def searching(field, weights, n, **limits):
    constraints = Constraints(n, limits.pop("keep", NONE), np.ones(len(weights), bool), **limits)
    return Search(field, constraints, weights * field.unit**2, 0)


def test_the_factor_gives_the_sample_correlation():
    field, _, values = smooth_field()
    np.testing.assert_allclose(field.shapes @ field.shapes.T, np.corrcoef(values.T), atol=1e-6)


@pytest.mark.parametrize("steps", [10, 80])
def test_fewer_modes_give_the_best_approximation_of_that_rank(steps):
    *_, values = smooth_field(steps=steps)
    shapes = Field.fit(values, np.zeros(24), np.zeros(24), False, modes=3).shapes
    energy, vectors = np.linalg.eigh(np.corrcoef(values.T))
    np.testing.assert_allclose(
        shapes @ shapes.T, vectors[:, -3:] * energy[-3:] @ vectors[:, -3:].T, atol=1e-4
    )


@pytest.mark.parametrize(("nugget", "single"), [(1e-3, True), (1e-9, False)])
def test_a_large_plan_rounds_only_where_that_is_harmless(monkeypatch, nugget, single):
    field, _, values = smooth_field(300, 30, noise=0)
    fitted = Field.fit(np.square(values + 30), np.zeros(300), np.zeros(300), root=True)
    field = replace(fitted, places=field.places, taper=0.35, blend=0.2, reach=3, nugget=nugget)
    sensors = np.arange(0, 300, 3)
    readings = np.square(smooth_field(300, 33)[2][-3:, sensors] + 30)
    readings += np.random.default_rng(0).normal(0, 3, readings.shape)
    exact = replace(field).reconstruct(sensors, readings), replace(field).uncertainty(sensors)
    for name, value in (("LARGE", 0), ("BAND", 32)):
        monkeypatch.setattr(field_module, name, value)
    monkeypatch.setattr(history_module, "BLOCK_CELLS", 5000)
    error = np.abs(field.reconstruct(sensors, readings) - exact[0]).max() / field.unit.mean()
    assert (1e-8 < error < 1e-3) if single else error < 1e-6
    np.testing.assert_allclose(field.uncertainty(sensors), exact[1], 1e-4)


def test_reconstruction_and_uncertainty_are_the_conditional_moments(monkeypatch):
    monkeypatch.setattr(history_module, "BLOCK_CELLS", 100)
    field, _, values = smooth_field()
    sensors, readings = np.array([20, 3, 11, 7]), values[:2, [20, 3, 11, 7]] + 1
    readings[1, 2] = np.nan
    for row, rebuilt in zip(readings, field.reconstruct(sensors, readings)):
        up = sensors[np.isfinite(row)]
        scaled = (row[np.isfinite(row)] - field.mean[up]) / field.spread[up]
        expected = field.mean + field.spread * (literal.gain_matrix(field, up) @ scaled)
        np.testing.assert_allclose(rebuilt, expected, atol=1e-5)
    expected = literal.variances(field, sensors)
    np.testing.assert_allclose(field.uncertainty(sensors) ** 2, expected, atol=1e-5)


def test_growth_is_the_literal_greedy_choice_even_beyond_the_number_of_snapshots():
    field, weights, _ = smooth_field(steps=6)
    assert searching(field, weights, 10).grown(0).new == literal.greedy(field, weights, 10)


def test_no_single_move_improves_the_finished_network():
    field, weights, _ = smooth_field(seed=1)
    sensors = list(searching(field, weights, 6, keep=np.array([5])).run())
    reached = weights @ literal.variances(field, sensors)
    assert sensors[0] == 5
    for place in range(1, 6):
        for site in set(range(24)) - set(sensors):
            moved = [*sensors[:place], site, *sensors[place + 1 :]]
            assert weights @ literal.variances(field, moved) > reached * (1 - 1e-6)


def test_a_sampled_search_is_nearly_as_good_as_a_whole_one(monkeypatch):
    field, weights, _ = smooth_field(sites=400, steps=60)
    whole = searching(field, weights, 16).run()
    for name, size in {"WHOLE": 100, "CANDIDATES": 80, "TARGETS": 200, "ROUND": 5}.items():
        monkeypatch.setattr(search, name, size)
    sampled = searching(field, weights, 16).run()
    best, found, drawn = (
        weights @ literal.variances(field, s) for s in (whole, sampled, np.arange(16))
    )
    assert len(set(sampled)) == 16 and set(sampled) != set(whole)
    assert found < 1.1 * best < 0.8 * drawn


def test_retirement_is_literal_backward_elimination():
    field, weights, _ = smooth_field()
    sensors = np.arange(2, 20, 2)
    order, errors = retirement(field, sensors, weights)
    gone, left = zip(*literal.retirement(field, weights, sensors))
    assert sensors[order].tolist() == list(gone)
    np.testing.assert_allclose(errors, np.sqrt(np.array(left) / weights.sum()), rtol=1e-4)


@pytest.mark.parametrize("seed", range(25))
def test_spacing_and_budget_are_met_whenever_enumeration_says_they_can_be(seed):
    field, weights, _ = smooth_field(sites=11, seed=seed)
    rng = np.random.default_rng(seed)
    cost, spacing, budget = rng.uniform(1, 5, 11), rng.uniform(0.8, 2), rng.uniform(8, 14)

    def meets(sites):
        return (
            pdist(field.places[list(sites)]).min() >= spacing and cost[list(sites)].sum() <= budget
        )

    limits = {"points": field.places, "spacing": spacing, "cost": cost, "budget": budget}
    if any(map(meets, combinations(range(11), 4))):
        sensors = searching(field, weights, 4, **limits).run()
        assert len(sensors) == 4 and meets(sensors)
    else:
        with pytest.raises(InputError, match="spacing within the budget"):
            searching(field, weights, 4, **limits).run()


def test_gaps_in_a_table_of_rank_two_are_recovered_and_land_is_left():
    rng = np.random.default_rng(0)
    truth = 100 + rng.standard_normal((60, 2)) @ rng.standard_normal((2, 12))
    gappy = np.where(rng.random(truth.shape) < 0.1, np.nan, truth)
    gappy[:, 0] = np.nan
    filled = History.of(gappy).values
    assert np.isnan(filled[:, 0]).all()
    assert np.abs(filled - truth)[:, 1:][np.isnan(gappy[:, 1:])].mean() < 0.05
