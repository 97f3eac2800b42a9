import numpy as np
import pytest
import xarray as xr

from gapfield.studies.pca_raster.sst import trend_lost


@pytest.mark.parametrize("kept", [0, 0.25, 1])
def test_the_trend_lost_is_the_share_of_the_slopes_whatever_the_offsets(kept):
    lon = xr.DataArray(np.arange(9.0), coords={"lon": np.arange(9.0)})
    slope = xr.DataArray([1.0, -2.0, 0.5], dims="lat")
    sst = (20 + slope * lon).where((lon != 2) | (slope < 0))
    assert trend_lost(sst, 7 * slope + kept * slope * lon) == pytest.approx(1 - kept)
