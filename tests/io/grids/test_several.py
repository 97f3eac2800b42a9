"""Several variables as a Dataset, and in `inspect`."""

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

from gapfield import InputError
from gapfield.io.writing import write_filled

WEATHER = """time,site,lon,lat,temp (°C),no2,o3
2020-01-01 00:00,B,4,50,1.5,20,
2020-01-01 01:00,B,4,50,,21,
2020-01-01 00:00,A,5,51,3.5,,
2020-01-01 01:00,A,5,51,4.5,23,
"""
NAMED_IN_ROWS = """time,site,lon,lat,parameter,value
2020-01-01 01:00,B,4,50,no2,1
2020-01-01 02:00,B,4,50,no2,2
2020-01-01 00:00,A,5,51,o3,3
2020-01-01 01:00,A,5,51,o3,4
"""
DAYS = ("time", [0, 1], {"units": "days since 2020-01-01"})
CELLS = np.arange(12.0).reshape(2, 2, 3)


def test_each_is_as_it_is_when_read_alone(read, write):
    path = write(WEATHER)
    data = read(path, ["no2", "temp"])
    assert list(data) == ["no2", "temp"]
    for name in data:
        xr.testing.assert_identical(data[name], read(path, name).rename(name))
    assert set(read(path, "all")) == {"no2", "temp (°C)"}
    with pytest.raises(InputError, match="nothing fits --variable 'so2'"):
        read(path, ["no2", "so2"])


def test_variables_share_all_times_and_stations(read, write):
    data = read(write(NAMED_IN_ROWS), "all")
    assert data["lon"].to_series().to_dict() == {"B": 4, "A": 5}
    assert_array_equal(data["no2"].sel(station="B"), [np.nan, 1, 2])
    assert_array_equal(data["o3"].sel(station="A"), [3, 4, np.nan])


def test_a_table_of_one_nameless_variable(read, write):
    data = read(write("time,A,B\n2020-01-01,1,2\n2020-01-02,3,4\n"), "all")
    assert data["value"].shape == (2, 2)


def test_grids_with_and_without_levels(read, filled, netcdf, tmp_path):
    deep = ("depth time y x", [CELLS, CELLS + 1])
    path = netcdf(time=DAYS, depth=("depth", [0, 10]), ssh=("time y x", CELLS), temp=deep)
    data = read(path, "all")
    assert list(data) == ["ssh"] and "--where depth=0" in data.encoding["warnings"][0]
    data = read(path, "all", where="depth=10")
    assert (data["temp"] - data["ssh"] == 1).all() and "depth" not in data["ssh"].coords
    (out,) = write_filled(filled(data["temp"]), tmp_path / "out.nc", data["temp"])
    assert "temp_flag" in xr.load_dataset(out)


def test_a_file_for_each_variable(read, netcdf, tmp_path):
    for name, level in (("u", 1), ("u10", 2)):
        netcdf(f"{name}.nc", time=DAYS, **{name: ("time y x", CELLS * level)})
    data = read(tmp_path, "all")
    assert (data["u10"] == 2 * data["u"]).all() and not data.encoding["warnings"]
    with pytest.raises(InputError, match="--variable: u10, u"):
        read(tmp_path)


def test_named_bands(read, tiff):
    data = read(tiff(CELLS, names=["red", "nir"]), "all")
    assert_array_equal(data["nir"], CELLS[1])


def test_inspect_describes_every_variable(command, write, tmp_path):
    status, text = command("inspect", path := write(WEATHER))
    temp, no2 = text.partition("Choose one")[2].split(" no2 ")[:2]
    assert status == 0
    assert "least 1.5, mean 3.167, greatest 4.5" in temp and "gaps 1 cells" in temp
    assert "least 20, mean 21.333, greatest 23" in no2
    status, text = command("score", path, "--variable", "all", "-o", tmp_path / "out.csv")
    assert status == 2 and "takes one variable" in text
