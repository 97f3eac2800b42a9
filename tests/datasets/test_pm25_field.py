import numpy as np

from gapfield.datasets.twins.pm25_field import pm25_field


def test_the_seed_sets_the_weather_but_not_the_sources():
    first, again, other = (pm25_field(20, 30, 120, seed).pm25 for seed in (0, 0, 1))
    assert first.shape == (120, 20, 30)
    assert first.equals(again)
    assert not np.allclose(first, other, rtol=0.1)
    assert np.corrcoef(first.mean("time").data.ravel(), other.mean("time").data.ravel())[0, 1] > 0.9


def test_the_field_is_positive_seasonal_and_of_full_rank():
    field = pm25_field(24, 32, 200).pm25
    plain = field.sel(lon=slice(112, 119), lat=slice(33, 40)).mean(["lon", "lat"])
    seasons = plain.groupby("time.season").mean()
    assert field.min() > 0
    assert seasons.sel(season="DJF") > 1.3 * seasons.sel(season="JJA")
    strengths = np.linalg.svd(field.values.reshape(200, -1), compute_uv=False)
    assert strengths[-1] > 1e-3 * strengths[0]
