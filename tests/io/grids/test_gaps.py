"""A gap is what netCDF4 and GDAL mask, on seeded random files; and a fill is never one."""

import warnings

import netCDF4
import numpy as np
import pytest
import rasterio
from numpy.testing import assert_allclose, assert_array_equal

from gapfield.io.writing import write_filled

TYPES = ["i1", "u1", "i2", "u2", "i4", "i8", "f4", "f8"]


def random_variable(rng, dtype):
    dtype = np.dtype(dtype)
    cells = rng.integers(1, 100, (6, 7)).astype(dtype)
    cells.flat[:3] = netCDF4.default_fillvals[dtype.str[1:]]
    cells.flat[3:6] = np.array([-2, -3, np.nan if dtype.kind == "f" else 120]).astype(dtype)
    choices = {
        "_FillValue": cells[0, 3],
        "missing_value": cells[0, 4 : 5 + rng.integers(2)],
        "valid_range": np.array([5, 90], dtype),
        "valid_min": dtype.type(10),
        "valid_max": dtype.type(80),
        "scale_factor": np.float32(0.25),
        "add_offset": np.float32(-3),
        "_Unsigned": "true",
    }
    return cells, {name: value for name, value in choices.items() if rng.random() < 0.35}


@pytest.mark.parametrize("dtype", TYPES)
def test_netcdf_gaps_are_those_of_netcdf4(read, filled, netcdf, tmp_path, dtype):
    pytest.importorskip("netCDF4", "1.7.6")  # older ones mask bytes and unsigned values otherwise

    def theirs(path):
        with netCDF4.Dataset(path) as file:
            return file["v"][:].astype(float).filled(np.nan)

    rng = np.random.default_rng(TYPES.index(dtype))
    for _ in range(12):
        cells, attrs = random_variable(rng, dtype)
        data = read(path := netcdf(v=("y x", cells, attrs)), missing="none")
        assert_allclose(data, theirs(path), 1e-6, err_msg=str(attrs))
    (out,) = write_filled(filled(data, -2), tmp_path / "out.nc", data)
    assert np.isfinite(theirs(out)).all()


@pytest.mark.parametrize("dtype", ["u1", "i1", "i2", "u2", "i4", "f4", "f8"])
def test_tiff_gaps_are_those_of_gdal(read, filled, tiff, tmp_path, dtype):
    rng, floats = np.random.default_rng(0), dtype[0] == "f"
    span = np.finfo(dtype) if floats else np.iinfo(dtype)
    codes = [0, 99, span.min, span.max, *([np.nan, -9999.9, -3.40282e38, 1e20] * floats or [2.5])]
    for code in map(float, codes):
        bands = rng.integers(0, 6, (rng.choice([1, 3]), 4, 9)).astype(dtype)
        with np.errstate(over="ignore"):
            near = np.array([1, 1 + 2e-7, 1 - 2e-7, 1 + 1e-5] if floats else [1]) * code
            bands[0, 0, : len(near)] = np.clip(near, span.min, span.max)
        path = tiff(bands, nodata=code)
        data = read(path, missing="none")
        with rasterio.open(path) as image:
            masked = (image.read_masks() == 0) | np.isnan(bands)
        assert_array_equal(data.isnull(), masked.squeeze(), str(code))
        with warnings.catch_warnings(action="ignore"):
            result = filled(data, code if abs(code) < 1e30 else 1)
        with rasterio.open(write_filled(result, tmp_path / "out.tif", data)[0]) as image:
            assert image.read_masks().all(), code


def test_a_colour_key_hides_only_pixels_that_have_it_in_every_band(read, tiff):
    bands = np.array([[[0, 0, 5]], [[0, 7, 5]], [[0, 0, 0]]], "u1")
    path = tiff(bands, tags={"NODATA_VALUES": "0 0 0"})
    with rasterio.open(path) as image:
        assert_array_equal(read(path).isnull(), image.read_masks() == 0)
    assert read(path).count() == 6


def test_a_valid_range_in_unpacked_units(read, netcdf):
    attrs = {"scale_factor": 0.01, "add_offset": 477.65, "valid_range": np.float32([150, 400])}
    data = read(netcdf(air=("y x", np.int16([[-19765, -19000], [200, -18765]]), attrs)))
    assert_allclose(data, [[280, 287.65], [np.nan, 290]])
    assert "unpacked" in data.encoding["warnings"][0]


def test_codes_beside_the_declared_one_are_not_silent(read, tiff):
    data = read(tiff(np.float32([[1, -3e38, 2], [-1, -9999, 3]]), nodata=-1))
    assert_array_equal(data, [[1, np.nan, 2], [np.nan, -9999, 3]])
    assert "--missing=-9999" in data.encoding["warnings"][1]


def test_an_esri_ascii_grid(read, write):
    head = "ncols 3\nnrows 2\nxllcorner 10\nyllcorner 40\ncellsize 2\nNODATA_value -1\n"
    data = read(write(head + "0.1 -1 3\n4 5 6\n", "a.asc"))
    assert_array_equal(data, [[0.1, np.nan, 3], [4, 5, 6]])
    assert (data["x"].values.tolist(), data["y"].values.tolist()) == ([11, 13, 15], [43, 41])


def test_the_space_around_a_matrix_is_no_row_of_gaps(read, write):
    data = read(write("Depths,,\n,,\n1.5,2,3\n  \n,,\n4,5,6\n"), layout="grid")
    assert_array_equal(data, [[1.5, 2, 3], [np.nan] * 3, [4, 5, 6]])
