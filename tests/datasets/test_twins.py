import numpy as np
import pandas as pd
import pytest

from gapfield.core.distances import pairwise_km
from gapfield.core.gaps import run_lengths
from gapfield.core.metrics import mae
from gapfield.datasets.loading import load
from gapfield.datasets.register import MANIFEST, REGISTER
from gapfield.methods.stations.linear import interpolate


def test_the_register_and_the_manifest_list_the_same_data():
    assert set(pd.read_csv(MANIFEST)["dataset"]) == set(REGISTER)


@pytest.mark.parametrize("name", REGISTER)
def test_a_twin_follows_its_seed_and_says_what_it_is(name):
    twin = load(name, "synthetic", seed=1)
    assert twin.identical(load(name, "synthetic", seed=1))
    assert not twin.equals(load(name, "synthetic", seed=2))
    assert twin.attrs["source"].startswith("SYNTHETIC")


def test_the_pollution_twin_has_a_networks_structure():
    pm25 = load("beijing_aqi36", "synthetic")["pm25"]
    table, missing = pm25.to_pandas(), pm25.isnull().values
    pairs = np.triu_indices(36, 1)
    km = pairwise_km(pm25["lon"].values, pm25["lat"].values)[pairs]
    assert np.corrcoef(km, table.corr().to_numpy()[pairs])[0, 1] < -0.5
    by_hour = table.groupby(table.index.hour).median().mean(axis=1)
    assert by_hour[23] > 1.15 * by_hour[11]
    assert pm25.quantile(0.99) > 3 * pm25.median()
    assert missing.all(axis=1).any()
    assert run_lengths(missing).max() > 24


def test_the_temperature_twin_is_colder_uphill():
    mean = load("amedas", "synthetic")["temperature"].mean("time")
    design = np.column_stack([np.ones(mean.size), mean["lat"], mean["height"]])
    assert np.linalg.lstsq(design, mean.values)[0][2] == pytest.approx(-0.0065, abs=0.002)


@pytest.mark.real_data
@pytest.mark.parametrize("name", REGISTER)
def test_a_twin_is_laid_out_like_the_real_data(name):
    def layout(dataset):
        return {n: v.dims for n, v in dataset.variables.items() if not n.startswith("author")}

    assert layout(load(name, "synthetic")) == layout(load(name))


@pytest.mark.real_data
def test_the_benchmark_mask_gives_its_known_figures():
    beijing = load("beijing_aqi36")
    tested = beijing["pm25_masked"].isnull() & beijing["time"].dt.month.isin([3, 6, 9, 12])
    truth = beijing["pm25"].where(tested)
    assert (beijing["pm25"].isnull().sum(), truth.count()) == (41_771, 20_434)
    linear = interpolate(beijing["pm25_masked"].values, np.arange(len(truth)))
    assert mae(truth, linear) == pytest.approx(14.683, abs=5e-4)
