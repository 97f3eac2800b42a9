"""Who decides the claims: the cities, or the user's own files."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from gapfield.core.pod import pod_modes
from gapfield.datasets.caqra_grid import blank_map
from gapfield.datasets.loading import load
from gapfield.harness.catalogue import load_study
from gapfield.harness.claims import judged
from gapfield.harness.numbers import accounted
from gapfield.harness.results import Results
from gapfield.studies.placement import experiments, ground, tables
from gapfield.studies.placement.folds import Size
from gapfield.studies.placement.geography import agreement
from gapfield.studies.placement.grids import product
from gapfield.studies.placement.likeness import roughness, row_km
from gapfield.studies.placement.readings import literal_mcn, solve
from tests.studies import placement_files as files
from tests.studies.test_placement_study import SIZE

pytestmark = pytest.mark.xdist_group("placement_claims")
STUDY = load_study("placement")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """The tables of a tiny run on delivered files, with twins filed as the real cities."""
    root, sites = tmp_path_factory.mktemp("run"), load("cnemc_sites", "synthetic")
    files.write_caqra_netcdf(root / "caqra", files.caqra(24), files.hourly_names(12, (8, 20)))
    files.write_lghap(root / "lghap", 16)
    made = experiments.coarse_caqra(str(root / "caqra"), sites, SIZE, 2, [], 0, hours=[8, 20])
    made |= experiments.coarse_lghap(str(root / "lghap"), sites, SIZE, 2, 0)
    made |= experiments.cities(load("caqra_cities", "synthetic"), sites, SIZE, 2, [], 0)
    made |= {f"era5_{part}": made[f"cities_{part}"] for part in ("scores", "maps")}
    (root / "results/real/datasets").mkdir(parents=True)
    sites.to_netcdf(root / "results/real/datasets/cnemc_sites.nc")
    (root / "results/real/placement").mkdir()
    return root, tables.default(**made, published=pd.read_csv(STUDY.published))


def results(run, **changed):
    root, made = run
    for name, table in (made | changed).items():
        table.to_csv(root / f"results/real/placement/{name}.csv", index=False)
    return Results(STUDY, "real", root)


def verdicts(run, **changed):
    return judged(results(run, **changed))[0].set_index("claim")


def test_supplied_files_decide_every_claim(run):
    claims = verdicts(run)
    assert set(claims.data) == {"original"}
    assert "untestable" not in set(claims.verdict)


def test_without_them_the_papers_own_maps_and_figures_get_no_verdict(run):
    design = run[1]["design"].replace({"origin": {"supplied": "synthetic"}})
    claims = verdicts(run, design=design)
    assert set(claims.data) == {"substitute"}
    assert claims.query("verdict == 'untestable'").index.tolist() == [11, 12]
    numbers = accounted(results(run, design=design))
    assert set(numbers[numbers.source.str.startswith("Table")].status) == {
        "other data",
        "not computed",
    }


@pytest.mark.parametrize(("field", "method"), [("cities", "qr"), ("caqra_grid", "extrema")])
def test_neither_the_cities_nor_our_extrema_then_move_a_verdict(run, field, method):
    splits = run[1]["splits"].copy()
    splits.loc[(splits.field == field) & (splits.method == method), ["epsilon", "rmse"]] = 0.0
    assert verdicts(run, splits=splits).met.equals(verdicts(run).met)


@pytest.mark.parametrize(("scores", "verdict"), [((0, 0, 1), "holds"), ((1e9, 1e9, 0), "fails")])
def test_the_supplied_grid_does(run, scores, verdict):
    splits = run[1]["splits"].copy()
    splits.loc[
        splits.eval("field == 'caqra_grid' and method == 'qr'"), ["epsilon", "rmse", "r2"]
    ] = scores
    assert verdicts(run, splits=splits).verdict[4] == verdict


@pytest.mark.parametrize(("slope", "verdict"), [(0.01, "holds"), (0.1, "partly")])
def test_k_matters_little_if_it_matters_less_than_the_gap_to_deim(run, slope, verdict):
    cases = run[1]["sweep_cases"].copy()
    cases["epsilon"] = (0.5 - slope * (cases.modes - 4)).mask(cases.method == "deim", 0.7)
    assert verdicts(run, sweep_cases=cases).verdict[8] == verdict


def test_at_the_papers_size_its_figures_are_judged_too(run, monkeypatch):
    before = verdicts(run).met
    monkeypatch.setitem(ground._SIZES, "caqra_grid", (14, 18, 24))
    monkeypatch.setattr(ground, "_PRINTED_K", 8)
    monkeypatch.setattr(ground, "_PRINTED_P", 16)
    assert before.index[verdicts(run).met != before].tolist() == [1, 2, 3, 4, 9]
    table1 = accounted(results(run)).query("source == 'Table 1'")
    assert set(table1.method[table1.status == "other data"]) == {"Extrema"}


def test_layouts_agree_if_they_favour_the_same_boxes():
    lon, lat = np.meshgrid(np.arange(100.5, 120), np.arange(20.5, 40))

    def maps(chosen):
        dims = ("fold", "layout", "row", "column")
        variables = {"sensor": (dims, chosen[None, None]), "lon": (dims[2:], lon)}
        variables |= {"lat": (dims[2:], lat), "truth": (("fold", *dims[2:]), lon[None])}
        return xr.Dataset(variables, {"layout": ["qr_network"]})

    same, opposite = (agreement(maps(lon < 110), maps(other)) for other in (lon < 110, lon > 110))
    assert same.qr.tolist() == pytest.approx([1, 1])
    assert opposite.qr.tolist() == pytest.approx([-1, -1])
    assert (same.random.abs() < 0.1).all()


def test_the_basic_solution_meets_every_reading_with_the_strongest_modes():
    theta = np.array([[1.0, 4, 0, 1], [1, 0, 2, 0]])
    np.testing.assert_allclose(solve(theta, np.array([[8.0, 6]])), [[0, 2, 3, 0]])
    assert np.isnan(solve(np.array([[1.0, 0]]), np.ones((1, 1)), solver="lu")).all()


def test_literal_mcn_ranks_each_site_by_its_own_condition_number(rng):
    modes = pod_modes(rng.normal(size=(9, 40)), 5)
    kappas = [np.linalg.cond(np.outer(row, row)) for row in modes]
    assert literal_mcn(modes).tolist() == np.argsort(kappas, kind="stable").tolist()


def test_a_small_grid_scales_every_k_and_p_alike():
    size = Size(**SIZE | {"modes": 60, "sweep_modes": [20, 60], "sweep_sensors": [20, 150]})
    assert size.fitted(10**6, 657) == size
    for small in (size.fitted(225), size.fitted(10**6, 30)):
        assert (small.modes, small.sweep_modes, small.sweep_sensors) == (30, [10, 30], [10, 75])


def test_the_synthetic_field_takes_the_samples_mask_and_roughness(rng):
    sample = blank_map(np.arange(-60.0, 60), np.arange(-60.0, 60)).expand_dims(time=10)
    rough = sample.copy(data=rng.lognormal(3, 0.4, sample.shape))
    field = product(
        None, (68, 86, 365), 0, sample=xr.Dataset({"pm25": rough}, attrs={"source": ""})
    )
    known = field.pm25[0].notnull()
    assert known.sel(lon=105, lat=34, method="nearest")
    cells_km2 = row_km(field.pm25) ** 2 * (62 / 86) / (36 / 68) * np.cos(np.radians(field.lat))
    assert (known * cells_km2).sum() == pytest.approx(1800**2, rel=0.1)
    ours, theirs = roughness(field.pm25.values[:10], 1), roughness(rough.values, 4)
    assert ours[0] == pytest.approx(theirs[0], rel=0.1)
