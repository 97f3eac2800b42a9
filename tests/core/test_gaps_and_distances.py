from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod
from scipy.spatial.distance import cdist

from gapfield.core import distances, gaps


@given(st.lists(st.booleans(), min_size=1))
def test_run_lengths_match_a_plain_count(missing):
    runs = [list(run) for _, run in groupby(missing)]
    assert gaps.run_lengths(np.array(missing)).tolist() == [len(r) * x for r in runs for x in r]


def test_blocks_have_their_length_and_share(rng):
    hidden = gaps.block_cells(np.ones((3000, 20), bool), 0.2, 6, rng)
    assert set(gaps.run_lengths(hidden)[6:-6].ravel()) == {0, 6}
    assert hidden.mean() == pytest.approx(0.2, abs=0.015)


def test_shifted_gaps_keep_an_outage_network_wide(rng):
    observed = np.ones((200, 5), bool)
    observed[50:57] = False
    assert sorted(set(gaps.shifted_cells(observed, rng).sum(axis=1))) == [0, 5]


def test_distances_match_pyproj_across_the_date_line(rng):
    lon, lat = (rng.uniform(179.8, 180.2, 6) + 180) % 360 - 180, rng.uniform(39, 39.3, 6)
    metres = Geod(a=6371e3, f=0).inv(np.full(6, lon[0]), np.full(6, lat[0]), lon, lat)[2]
    assert distances.pairwise_km(lon, lat)[0] == pytest.approx(metres / 1000)
    for project in (distances.planar_km, distances.cartesian_km):
        points = project(lon, lat)
        assert cdist(points, points)[0] == pytest.approx(metres / 1000, rel=3e-3)
