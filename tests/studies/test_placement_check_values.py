"""Values on the real data that were worked out apart from this code, each with its tolerance."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml
from pytest import approx

from gapfield.datasets.loading import load
from gapfield.studies.placement import analyses
from gapfield.studies.placement.fields import city_field, grid_field
from gapfield.studies.placement.folds import Fold, Size, partition
from gapfield.studies.placement.grids import product
from gapfield.studies.placement.readings import literal_mcn

pytestmark = [pytest.mark.real_data, pytest.mark.xdist_group("placement_check_values")]

SETTINGS = Path(__file__).parents[2] / "workflow" / "config.yaml"
SIZE = Size(**yaml.safe_load(SETTINGS.read_bytes())["placement"]["coarse"])
UNDERSAMPLED = [(10, k) for k in range(20, 61, 10)] + [(30, k) for k in (40, 50, 60)]


def shuffled(field, snapshots):
    parts = partition(snapshots, "shuffled", 10, 0)
    return [Fold(field, *part, SIZE, (0, number)) for number, part in enumerate(parts)]


def literal_mcn_epsilon(folds, count, n):
    """Rounding picks these sensors, so one run is one draw. The last digits are drawn afresh."""
    rng, errors = np.random.default_rng(0), []
    for fold in folds:
        modes = fold.modes[:, :count]
        for _ in range(5):
            sensors = literal_mcn(modes * (1 + rng.normal(0, 1e-13, modes.shape)))[:n]
            errors.append(fold.held_out.score(sensors, count).epsilon)
    return np.concatenate(errors).mean()


def epsilon(folds, method, count, n):
    if method == "mcn":
        return literal_mcn_epsilon(folds, count, n)
    return pd.concat(fold.scored(method, count, n, 20) for fold in folds).epsilon.mean()


@pytest.fixture(scope="module")
def sites():
    return load("cnemc_sites")


@pytest.fixture(scope="module")
def folds(sites):
    field = city_field(load("caqra_cities"), sites)
    return shuffled(field, np.flatnonzero(field.times.year == 2017))


@pytest.fixture(scope="module")
def undersampled(folds):
    """The mean error of the 32 cases with P < K, by each solver."""
    rows = []
    for fold in folds:
        fold.size = replace(SIZE, sweep_sensors=[10, 30])
        rows += analyses.sweep(fold)
        fold.size = SIZE
    cases = pd.concat(rows).query("sensors < modes").dropna()
    cases["weight"] = cases.snapshots * (cases.layouts - cases.singular)
    sums = cases.eval("total = weight * epsilon").groupby(["solver", "method", "sensors", "modes"])
    return sums.total.sum() / sums.weight.sum()


@pytest.fixture(scope="module")
def north_west(folds):
    return pd.concat(row for fold in folds for row in analyses.north_west(fold)).set_index("method")


@pytest.mark.parametrize(
    ("method", "expected", "tolerance"),
    [
        ("random", {99: 0.34, 132: 0.23}, 0.015),
        ("mcn", {99: 0.35, 132: 0.24}, 0.03),
        ("qr", {66: 0.2388, 99: 0.1323, 132: 0.1177}, 0.0005),
    ],
)
def test_table_1(folds, method, expected, tolerance):
    assert {n: epsilon(folds, method, 66, n) for n in expected} == approx(expected, abs=tolerance)


@pytest.mark.parametrize(
    ("method", "ratio", "tolerance"),
    [("mcn", 1.05, 0.12), ("mcn_random_base", 1.3, 0.1), ("extrema", 0.84, 0.05)],
)
def test_ratios_to_random_at_2k(folds, method, ratio, tolerance):
    ours, random = (epsilon(folds, each, 66, 132) for each in (method, "random"))
    assert ours / random == approx(ratio, abs=tolerance)


def test_our_extrema_is_like_random_on_a_real_grid(sites):
    era5 = load("era5_uk")
    field = grid_field(era5.assign(temperature=era5.temperature - 273.15), sites)
    folds = shuffled(field, np.arange(len(field.times)))
    ours, random = (epsilon(folds, method, 66, 132) for method in ("extrema", "random"))
    assert ours / random == approx(0.95, abs=0.05)


@pytest.mark.parametrize(
    ("solver", "expected"), [("basic", [1.378, 1.093, 1.748]), ("shortest", [0.839, 0.977, 0.749])]
)
def test_qr_with_fewer_sensors_than_modes(undersampled, solver, expected):
    cases = undersampled[solver, "qr"][[(10, 20), (10, 60), (30, 50)]]
    assert cases.tolist() == approx(expected, abs=0.002)


def test_the_solver_decides_how_many_cases_exceed_1(undersampled):
    above = (undersampled > 1).groupby("solver").agg(["sum", "size"])
    assert above["size"].tolist() == [32, 32, 32]
    assert above["sum"]["basic"] >= 28
    assert above["sum"][["lu", "shortest"]].tolist() == [32, 0]


def test_so_it_is_with_mcn_on_a_random_base(folds, undersampled):
    ours = [epsilon(folds, "mcn_random_base", count, n) for n, count in UNDERSAMPLED]
    assert (np.append(undersampled["basic"].drop("mcn"), ours) > 1).sum() >= 28


def test_fewer_modes_suit_literal_mcn_with_60_sensors(folds):
    assert epsilon(folds, "mcn", 10, 60) < epsilon(folds, "mcn", 50, 60)


def test_the_north_western_bias_changes_sign_between_folds(north_west):
    subsample, whole = (100 * north_west.north_west_bias[m] for m in ("existing", "existing_whole"))
    assert [subsample.min(), subsample.max()] == approx([-13, 17], abs=4)
    assert [whole.min(), whole.max()] == approx([-1.9, 1.8], abs=0.2)


@pytest.mark.parametrize(
    ("method", "there", "tolerance", "elsewhere"),
    [("existing", 41.7, 1.5, 6.7), ("existing_whole", 9.1, 0.1, 4.2), ("qr", 5.2, 0.1, 5.2)],
)
def test_errors_in_the_north_west_and_elsewhere(north_west, method, there, tolerance, elsewhere):
    assert north_west.rmse_north_west[method].mean() == approx(there, abs=tolerance)
    assert north_west.rmse_elsewhere[method].mean() == approx(elsewhere, abs=0.15)


def test_table_2(folds):
    rows = pd.concat(part for fold in folds for part in analyses.networks(fold))
    table = rows.query("setting == 'as_published'").groupby("method")[["sensors", "rmse"]].mean()
    assert table.sensors[["existing", "existing_whole", "qr_whole"]].tolist() == [150, 339, 339]
    assert table.rmse["existing"] == approx(12.28, abs=0.3)
    others = table.rmse[["qr", "existing_whole", "qr_whole"]]
    assert others.tolist() == approx([4.84, 4.46, 2.37], abs=0.01)


def test_random_beats_qr_on_a_smooth_synthetic_field_of_lghaps_size(sites):
    field = grid_field(product(None, (410, 680, 365), 1), sites)
    train, test = partition(np.arange(365), "shuffled", 10, 0)[0]
    fold = Fold(field, train, test, replace(SIZE, modes=328), (0, 0))
    random, qr = (fold.scored(method, 328, 1500, 5).rmse.mean() for method in ("random", "qr"))
    assert random == approx(5.5, abs=0.15)
    assert qr == approx(6.01, abs=0.05)
