"""Rasters are checked after writing with the libraries that users would open them with."""

import netCDF4
import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

from gapfield.core.errors import InputError
from gapfield.io import limits
from gapfield.io.rasters.packing import Packing
from gapfield.io.report import SeveralVariablesError
from gapfield.io.writing import write_filled

TRANSFORM = rasterio.Affine(0.5, 0, 10, 0, -0.5, 50)
BYTES = np.array([[0, 7, 9], [5, 0, 255]], np.uint8)
AXES = {"lat": [50.0, 49.0], "lon": [1.0, 2.0, 3.0]}


def geotiff(path, bands, transform=TRANSFORM, **profile):
    bands = bands.reshape(-1, *bands.shape[-2:])
    profile |= dict(zip(("count", "height", "width"), bands.shape))
    with rasterio.open(
        path, "w", "GTiff", dtype=bands.dtype, crs=4326, transform=transform, **profile
    ) as out:
        out.write(bands)
        out.update_tags(maker="someone")
    return path


def test_geotiff_keeps_its_form_and_no_fill_is_nodata(read, filled, tmp_path):
    data = read(geotiff(tmp_path / "a.tif", BYTES, nodata=0, compress="zstd"))
    assert data.dims == ("lat", "lon")
    assert data["lat"].values.tolist() == [49.75, 49.25]
    paths = write_filled(filled(data, [[0.3], [260]]), tmp_path / "b.tif", data)
    assert [path.name for path in paths] == ["b.tif", "b_lower.tif", "b_upper.tif", "b_flag.tif"]
    with rasterio.open(paths[0]) as out, rasterio.open(tmp_path / "a.tif") as source:
        assert out.profile == source.profile
        assert out.read(1).tolist() == [[1, 7, 9], [5, 255, 255]]
        assert (out.tags()["maker"], out.tags()["gapfield_seed"]) == ("someone", "7")
    assert_array_equal(read(paths[3]), BYTES == 0)
    assert read(paths[2])[1, 1] == 261


def test_scaled_bands_with_a_mask_band(read, filled, tmp_path):
    path = geotiff(tmp_path / "a.tif", np.stack([BYTES, BYTES]).astype("i2"))
    with rasterio.open(path, "r+") as image:
        image.scales, image.offsets = (0.5, 2), (10, 0)
        image.write_mask(BYTES > 0)
    data = read(path)
    assert_array_equal(data[:, 0], [[np.nan, 13.5, 14.5], [np.nan, 14, 18]])
    result = filled(data, [[12], [np.nan]])
    assert_array_equal(read(write_filled(result, tmp_path / "b.tif", data)[0]), result["value"])


def test_dated_files_make_a_stack(read, filled, tmp_path):
    for name, level in (("b_20200101", 1), ("a_20200103", 3)):
        geotiff(tmp_path / f"{name}.tif", np.minimum(BYTES, level), nodata=0)
    data = read(tmp_path)
    assert_array_equal(data["time"], pd.to_datetime(["2020-01-01", "2020-01-03"]))
    assert data[:, 0, 1].values.tolist() == [1, 3]
    for name in ("out.tif", "out.nc"):
        out = write_filled(filled(data, 2), tmp_path / name, data)[0]
        xr.testing.assert_equal(read(out), data.fillna(2))


def test_a_mask_file_is_aligned_by_its_coordinates(read, tmp_path):
    path = geotiff(tmp_path / "a.tif", BYTES, nodata=0)
    upside_down = rasterio.Affine(0.5, 0, 10, 0, 0.5, 49)
    mask = geotiff(tmp_path / "m.tif", np.array([[0, 0, 0], [1, 1, 0]], "u1"), upside_down)
    assert_array_equal(read(path, mask=mask)["mask"], [[1, 1, 0], [0, 0, 0]])
    with pytest.raises(InputError, match="3 x 2 but the data are 2 x 3"):
        read(path, mask=geotiff(mask, BYTES.T))


def test_transparent_pixels_of_a_png_are_gaps(read, filled, tmp_path):
    pixels = np.dstack([BYTES, BYTES // 2, BYTES // 3, (BYTES > 0) * np.uint8(255)])
    Image.fromarray(pixels).save(tmp_path / "a.png")
    data = read(tmp_path / "a.png")
    assert (data.dims, data.count()) == (("band", "y", "x"), 12)
    out = write_filled(filled(data, [[300], [np.nan]]), tmp_path / "b.png", data)[0]
    pixels[0, 0] = 255
    with Image.open(out) as image:
        assert_array_equal(image, pixels)
        assert image.text["gapfield_method"] == "linear"
    assert len(list(tmp_path.iterdir())) == 5


def test_a_given_code_in_a_grey_png_is_never_a_fill(read, filled, tmp_path):
    Image.fromarray(BYTES).save(tmp_path / "a.png")
    data = read(tmp_path / "a.png", missing=0)
    with Image.open(write_filled(filled(data, -4), tmp_path / "b.png", data)[0]) as image:
        assert_array_equal(image, np.maximum(BYTES, 1))


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_CLASSIC"])
def test_packed_netcdf(read, filled, tmp_path, form):
    raw = np.array([[[-32768, 100, -1], [5, 6, -32768]]], "i2")
    attrs = {"_FillValue": raw.min(), "missing_value": raw[0, 0, 2], "units": "K"}
    attrs |= {"scale_factor": np.float32(0.01), "add_offset": np.float32(280)}
    coords = {**AXES, "t": ("t", [1.5], {"units": "days since 2020-01-01"})}
    variables = {"sst": (("t", "lat", "lon"), raw, attrs), "other": (("lat", "lon"), BYTES + 0.5)}
    source = xr.Dataset(variables, coords, {"title": "kept"}).expand_dims("depth")
    source.transpose("lat", "depth", "lon", "t").to_netcdf(tmp_path / "a.nc", format=form)
    with pytest.raises(SeveralVariablesError):
        read(tmp_path / "a.nc")
    data = read(tmp_path / "a.nc", "sst")
    assert data["time"] == np.datetime64("2020-01-02T12")
    assert_allclose(data, [[[np.nan, 281, np.nan], [280.05, 280.06, np.nan]]])
    result = filled(data, [[-1e3, 0, 279.991], [0, 0, 1e3]])
    (out,) = write_filled(result, tmp_path / "b.nc", data)
    with netCDF4.Dataset(out) as file:
        file.set_auto_maskandscale(False)
        assert file["sst"][:].squeeze().tolist() == [[-32767, 100, 0], [5, 6, 32767]]
        assert file["sst_flag"][:].squeeze().tolist() == [[1, 0, 1], [0, 0, 1]]
        assert (file.title, file.gapfield_format, file.data_model) == ("kept", "1", form)
        assert_array_equal(file["other"][:].squeeze(), BYTES + 0.5)
    assert read(out, "sst").count() == 6


@pytest.mark.parametrize("sea", [0, 1])
def test_the_data_tell_land_from_sea(read, tmp_path, sea):
    values = np.array([[np.nan, 1, -999], [np.nan, 2, 3]], "f4")
    mask = np.array([[1 - sea, sea, sea]] * 2)
    variables = {
        "sst": (tuple(AXES), values, {"_FillValue": -999}),
        "land_mask": (tuple(AXES), mask),
    }
    xr.Dataset(variables, AXES).to_netcdf(tmp_path / "a.nc")
    data = read(tmp_path / "a.nc")
    assert data.count() == 3
    assert_array_equal(data["mask"], mask == sea)
    assert "mask" not in read(tmp_path / "a.nc", mask="none").coords
    xr.DataArray(values, AXES, name="other").to_netcdf(tmp_path / "b.nc")
    assert_array_equal(read(tmp_path / "b.nc", mask=tmp_path / "a.nc")["mask"], mask == sea)


def test_levels_must_be_chosen(read, tmp_path):
    coords = {"time": pd.date_range("2020", periods=1), "depth": [0.0, 10.0], **AXES}
    xr.DataArray(np.arange(12.0).reshape(1, 2, 2, 3), coords, name="v").to_netcdf(tmp_path / "a.nc")
    with pytest.raises(InputError, match="--where depth="):
        read(tmp_path / "a.nc")
    assert read(tmp_path / "a.nc", where="depth=10").min() == 6


def test_netcdf_of_stations(read, tmp_path):
    times = pd.to_datetime(["2020-01-01", "2020-01-02", "2020-01-04"])
    variables = {"pm": (("n", "time"), BYTES), "station_name": ("n", np.array([b"001", b"B"]))}
    variables |= {"longitude": ("n", [1.0, 2.0]), "latitude": ("n", [50.0, 51.0])}
    xr.Dataset(variables, {"time": times}).to_netcdf(tmp_path / "a.nc")
    data = read(tmp_path / "a.nc")
    assert_array_equal(data.sel(station="001"), [0, 7, np.nan, 9])
    assert data["lat"].values.tolist() == [50, 51]


def test_a_matrix_in_text_is_a_raster(read, write, filled, tmp_path):
    data = read(write("1.5,2,-99999\n,,\n4,5,6\n,,\n"))
    assert (data.shape, data.count()) == ((4, 3), 5)
    xr.testing.assert_equal(read(write_filled(filled(data), tmp_path / "b.csv", data)[0]), data)


@pytest.mark.parametrize("dtype", ["u1", "i2", "i8", "f4"])
def test_packing_gives_the_nearest_value_that_is_not_nodata(dtype):
    values = np.r_[np.random.default_rng(0).uniform(0, 10, 200), 5, 6]
    raw = Packing(np.dtype(dtype), (5, 6)).pack(values)
    assert not np.isin(raw, (5, 6)).any()
    allowed = np.setdiff1d(range(11), (5, 6))
    assert (np.abs(raw - values) <= np.abs(values[:, None] - allowed).min(axis=1) + 1e-6).all()


def test_a_classic_netcdf_that_is_cut_short_is_not_read_as_zeros(read, tmp_path):
    path = tmp_path / "a.nc"
    xr.DataArray(np.ones((30, 30)), name="v").to_netcdf(path, format="NETCDF3_CLASSIC")
    path.write_bytes(path.read_bytes()[:5000])
    with pytest.raises(InputError, match="cut short"):
        read(path)


def test_damaged_and_oversized_rasters_are_refused(read, tmp_path, monkeypatch):
    xr.DataArray(BYTES, AXES, name="v").to_netcdf(tmp_path / "a.nc")
    for path in (tmp_path / "a.nc", geotiff(tmp_path / "a.tif", BYTES)):
        with monkeypatch.context() as patch, pytest.raises(InputError, match="over the limit"):
            patch.setattr(limits, "RASTER_CELLS", 5)
            read(path)
        path.write_bytes(path.read_bytes()[:60])
        with pytest.raises(InputError, match=f"cannot read .*{path.name}"):
            read(path)
