import numpy as np
import pytest
from metpy.interpolate import inverse_distance_to_points

from gapfield.core.errors import InputError
from gapfield.methods.contract import Stations
from gapfield.methods.stations import cressman


def test_matches_metpy():
    rng = np.random.default_rng(0)
    places, values = rng.uniform(0, 14, (300, 2)), rng.normal(size=300)
    hidden = np.arange(300) % 3 == 0
    record = Stations.of(values[None], lon=places[:, 0], lat=places[:, 1]).hiding(hidden)
    expected = inverse_distance_to_points(
        places[~hidden], values[~hidden], places[hidden], 0.75, min_neighbors=1, kind="cressman"
    )
    assert np.isnan(expected).any()
    np.testing.assert_allclose(cressman.fill(record).value[0, hidden], expected)


def test_a_station_is_left_out_of_its_own_estimate_even_across_the_date_line():
    record = Stations.of([[1.0, 5.0, 9.0]], lon=[179.9, -179.9, np.nan], lat=[0, 0, 0])
    np.testing.assert_allclose(cressman.from_neighbours(record, record.values), [[5, 1, np.nan]])


def test_the_radius_must_be_positive():
    with pytest.raises(InputError, match="radius"):
        cressman.fill(Stations.of([[1.0]]), radius=0)
