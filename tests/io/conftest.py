import warnings

import numpy as np
import pytest
import xarray as xr

from gapfield.api import reading
from gapfield.io.report import ReadWarning


@pytest.fixture(scope="session")
def read():
    """`gapfield.read`, with its warnings left in `encoding`."""

    def quietly(*arguments, **options):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", ReadWarning)
            return reading.read(*arguments, **options)

    return quietly


@pytest.fixture
def write(tmp_path):
    def written(text, name="data.csv", encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text.encode(encoding))
        return path

    return written


@pytest.fixture(scope="session")
def filled():
    """A result like that of `fill`, with the given estimates in the gaps."""

    def result(data, estimates=np.nan):
        value = data.copy(data=np.where(data.isnull(), estimates, data).astype(data.dtype))
        codes = np.where(data.notnull(), 0, np.where(value.isnull(), 2, 1))
        flag = data.copy(data=np.array(["observed", "filled", "unfilled"], object)[codes])
        reach = (codes == 1).astype(data.dtype)
        made = {"method": "linear", "settings": '{"k": 2}', "chosen": "{}", "seed": 7}
        made |= {"coverage": 0.9, "gapfield_version": "0.1.0"}
        parts = {"value": value, "lower": value - reach, "upper": value + reach, "flag": flag}
        return xr.Dataset(parts, attrs=made)

    return result
