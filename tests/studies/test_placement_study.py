from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

from gapfield.core.errors import InputError
from gapfield.core.pod import pod_modes
from gapfield.harness.catalogue import load_study
from gapfield.methods.placement.gappy import reconstruct
from gapfield.studies.placement import analyses, experiments, tables
from gapfield.studies.placement.existing import busiest, sites_by_cell, sites_by_city
from gapfield.studies.placement.fields import grid_field
from gapfield.studies.placement.folds import Fold, Size, partition
from gapfield.studies.placement.geography import annual_means
from gapfield.studies.placement.grids import product, read_grid
from gapfield.studies.placement.scoring import HeldOut
from tests.literal import placement as literal

TINY = yaml.safe_load((Path(__file__).parents[1] / "tiny.yaml").read_bytes())
SIZE = TINY["placement"]["paper"]


def places(lon, lat, city="", province=""):
    table = pd.DataFrame({"lon": lon, "lat": lat, "city": city, "province": province})
    return table.rename_axis("site").to_xarray().assign_attrs(source="some sites")


@pytest.fixture(scope="module")
def grid():
    return product(None, (14, 18, 30), 0)


@pytest.fixture(scope="module")
def sites():
    rng = np.random.default_rng(0)
    return places(rng.uniform(100, 125, 12), rng.uniform(22, 45, 12))


@pytest.mark.parametrize(
    ("n", "count", "ridge", "noise"), [(5, 8, 0, 0), (8, 8, 0, 0), (20, 5, 0, 3), (20, 8, 0.01, 3)]
)
def test_scores_match_those_of_rebuilt_fields(grid, n, count, ridge, noise):
    snapshots, rng = grid.pm25.values.reshape(30, -1).astype(float), np.random.default_rng(n)
    modes, truth = pod_modes(snapshots[:24], 8), snapshots[24:]
    sensors, errors = rng.permutation(len(modes))[:n], noise * rng.normal(size=truth.shape)
    rebuilt = reconstruct(modes[:, :count], sensors, (truth + errors)[:, sensors], ridge)
    held_out = HeldOut(modes, truth)
    found = held_out.score(sensors, count, ridge, errors, "shortest")
    np.testing.assert_allclose(np.transpose(found[:3]), list(map(literal.scores, truth, rebuilt)))
    elsewhere = np.delete(rebuilt - truth, sensors, axis=1)
    np.testing.assert_allclose(found.rmse_unobserved, np.sqrt(np.square(elsewhere).mean(axis=1)))
    np.testing.assert_allclose(
        np.transpose(held_out.score_field(snapshots[0])[:3]),
        [literal.scores(snapshot, snapshots[0]) for snapshot in truth],
    )


@pytest.mark.parametrize("split", ["shuffled", "contiguous"])
def test_each_snapshot_is_held_out_once_and_never_trained_on(split):
    folds = partition(np.arange(730), split, 10, 0)
    assert sorted(np.concatenate([test for _, test in folds])) == list(range(730))
    assert all(len(train) == 657 and not np.isin(test, train).any() for train, test in folds)
    assert (np.ptp(folds[0][1]) == 72) == (split == "contiguous")


def test_held_out_values_change_no_sensor_and_no_chosen_setting(grid, sites):
    field, (train, test) = grid_field(grid, sites), partition(np.arange(30), "shuffled", 5, 0)[0]
    spoilt = field.snapshots.copy()
    spoilt[test] = spoilt[test, ::-1] * 3
    first, second = (
        Fold(each, train, test, Size(**SIZE), 0)
        for each in (field, replace(field, snapshots=spoilt))
    )
    maps = [analyses.maps(fold, analyses.OVERSAMPLED) for fold in (first, second)]
    assert maps[0].sensor.equals(maps[1].sensor)
    rows = [pd.concat(analyses.networks(fold)) for fold in (first, second)]
    assert rows[0][["modes", "ridge"]].equals(rows[1][["modes", "ridge"]])
    assert (rows[0].rmse != rows[1].rmse).all()


def test_sites_go_to_the_city_that_they_name_or_else_together_to_the_nearest():
    cities = places([100, 110, 111], 30, ["Aa city", "Bb", "Cc"], "Pp province")
    sites = places([109, 110.1, 110.9, 111], 30, ["Aa", "Zz", "Zz", "Zz"], "Pp")
    assert sites_by_city(sites, cities).tolist() == [1, 0, 3]


def test_sites_share_cells_and_those_off_the_grid_are_dropped():
    lon, lat = np.meshgrid([100.0, 101, 102], [30.0, 31])
    counts = sites_by_cell(places([100.1, 102.2, 101.9, 120], [30, 31, 30.8, 30]), lon, lat)
    assert counts.tolist() == [[1, 0, 0], [0, 0, 2]]
    assert busiest(counts.ravel(), 4, 0).tolist() == [5, 0]


def test_a_users_masked_curvilinear_grid_gives_the_papers_tables(grid, sites, tmp_path):
    lon, lat = np.meshgrid(grid.lon, grid.lat)
    values = np.where(lon > 130, np.nan, grid.pm25.values).transpose(1, 2, 0)
    variables = {"PM2_5": (("y", "x", "date"), values), "other": (("y", "x", "date"), 0 * values)}
    variables |= {"lon2d": (("y", "x"), lon + lat / 50), "lat2d": (("y", "x"), lat)}
    xr.Dataset(variables, {"date": grid.time.values}).to_netcdf(tmp_path / "mine.nc")
    mine = product(str(tmp_path / "mine.nc"), SIZE["caqra_shape"], 0)

    first = [experiments.paper_caqra(mine, sites, SIZE, 2, [0.1], 0, fold) for fold in (0, 1)]
    second = [experiments.paper_lghap(mine, sites, SIZE, 2, 0, fold) for fold in (0, 1)]
    parts = {name: [job[name] for job in jobs] for jobs in (first, second) for name in jobs[0]}
    parts |= {name: pd.concat(found) for name, found in parts.items() if "scores" in name}
    made = tables.paper(**parts, published=pd.read_csv(load_study("placement").published))

    assert set(made["paper_table1"].data) == {"mine.nc"}
    assert set(made["paper_table2"].data) == {"mine.nc; some sites"}
    assert made["paper_table1"].published_rmse.count() == 13
    assert made["paper_table2"].published_rmse.dropna().tolist() == [10.6, 37.72, 11.05, 17.9]
    year = annual_means(made["paper_caqra_folds"]).truth
    np.testing.assert_allclose(year, values.mean(axis=2), rtol=1e-5)


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda grid: grid.drop_vars("time"), "dates"),
        (lambda grid: grid.drop_vars("lon"), "longitude"),
        (lambda grid: grid.isel(time=0), "three dimensions"),
        (lambda grid: grid.where(grid.time.dt.month % 2 == (grid.lon > 100)), "every cell"),
    ],
)
def test_an_unusable_grid_is_refused_with_the_reason(grid, tmp_path, spoil, reason):
    spoil(grid).to_netcdf(tmp_path / "bad.nc")
    with pytest.raises(InputError, match=reason):
        read_grid(tmp_path / "bad.nc")
