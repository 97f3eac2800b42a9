import numpy as np

from gapfield.methods.contract import Stations
from gapfield.methods.stations import spline

nan = np.nan


def test_matches_the_natural_spline_through_three_points():
    # Through (0, 0), (1, 1) and (2, 0) it is 1.5 t - 0.5 t^3 on the first piece.
    record = Stations.of(np.array([[nan, 0, nan, 1, 0, nan]]).T, [-1, 0, 0.5, 1, 2, 5])
    np.testing.assert_allclose(spline.fill(record).value.ravel(), [0, 0, 0.6875, 1, 0, 0])


def test_short_and_empty_series():
    values = np.array([[1, nan, 3], [nan, 2, nan], [nan, nan, nan]]).T
    expected = [[1, 2, 3], [2, 2, 2], [nan, nan, nan]]
    np.testing.assert_allclose(spline.fill(Stations.of(values)).value.T, expected)
