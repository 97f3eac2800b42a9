import pickle
import sys
import warnings
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import pytest
import rasterio.shutil
import xarray as xr
import zarr

from gapfield import InputError
from gapfield.io import limits
from gapfield.io.projections import same_crs
from gapfield.io.rasters import reading, windows
from gapfield.io.report import ReadWarning
from gapfield.io.writing import write_filled

CASES = sorted(Path(__file__).with_name("cases").iterdir())
FILES = [case for case in CASES if case.suffix == ".nc"]
DAYS = pd.date_range("2020-01-01", periods=6)


def stack(rng, shape=(6, 40, 50)):
    values = (20 + rng.standard_normal(shape)).astype("f4")
    values[rng.random(shape) < 0.2] = np.nan
    axes = {"time": DAYS, "y": np.arange(shape[1]) * 1.0, "x": np.arange(shape[2]) * 1.0}
    return xr.DataArray(values, axes, name="sst", attrs={"units": "K"})


def outcome(read, path, **options):
    try:
        return read(path, **options)
    except InputError as error:
        return str(error)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_a_lazy_read_gives_what_an_eager_one_does(read, case):
    eager, lazy = outcome(read, case), outcome(read, case, chunks=17)
    if isinstance(eager, str):
        assert lazy == eager
        return
    assert max(lazy.data.chunksize) <= 17
    assert lazy.dtype == eager.dtype
    assert lazy.encoding["warnings"] == eager.encoding["warnings"]
    xr.testing.assert_identical(pickle.loads(pickle.dumps(lazy)).compute(), eager)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("quality.nc", {"where": "quality_level=4,5"}),
        ("quality.nc", {"invalid": "bad_data"}),
        ("two_levels.nc", {"variable": "all"}),
        ("rgb_hole.tif", {"variable": "band 2", "missing": 100}),
    ],
)
def test_options_reach_every_window(read, name, options):
    path = CASES[0].with_name(name)
    eager, lazy = outcome(read, path, **options), outcome(read, path, chunks=13, **options)
    assert lazy == eager if isinstance(eager, str) else lazy.compute().identical(eager)


@pytest.mark.parametrize("form", [2, 3])
@pytest.mark.parametrize("name", ["land_flag.nc", "curvilinear.nc", "stations_orthogonal.nc"])
def test_zarr_reads_as_the_same_netcdf_does(read, tmp_path, name, form):
    path, store = CASES[0].with_name(name), tmp_path / "a.zarr"
    with xr.open_dataset(path) as file, warnings.catch_warnings(action="ignore"):
        file.to_zarr(store, zarr_format=form)
    xr.testing.assert_identical(read(store), read(path))
    xr.testing.assert_identical(read(store, chunks="auto").compute(), read(path))


def test_a_store_of_gdals_keeps_its_crs_and_nodata(read, tiff, tmp_path):
    path = tiff(np.arange(20, dtype="i2").reshape(4, 5), nodata=7)
    rasterio.shutil.copy(path, tmp_path / "a.zarr", driver="Zarr")
    store, image = read(tmp_path / "a.zarr"), read(path)
    np.testing.assert_array_equal(store, image)
    assert same_crs(store, image) and np.isnan(store[1, 2])


def test_a_folder_of_stores_is_a_stack_unless_it_holds_files(read, tmp_path, rng):
    data = stack(rng)
    for part in (slice(3, 6), slice(0, 3)):
        data[part].to_zarr(tmp_path / f"{9 - part.start}.zarr", zarr_format=2)
    for path in (tmp_path, tmp_path / "*.zarr"):
        xr.testing.assert_equal(read(path, chunks={"time": 2}).compute(), data)
    data[:2].to_netcdf(tmp_path / "a.nc")
    assert len(read(tmp_path)) == 2


def test_any_slice_of_the_cells(read, tmp_path, rng):
    data = stack(rng)
    for day in range(0, 6, 2):
        data[day : day + 2].to_netcdf(tmp_path / f"{day}.nc")
    cells = windows.Cells.behind(read(tmp_path, chunks="auto"))
    for index in np.s_[1:5, 3, ::-7], np.s_[::-2, 5:30:4, -1], np.s_[4, 2:2], np.s_[-1, 0, 0]:
        np.testing.assert_array_equal(cells[index], data.values[index])
    assert windows.Cells.behind(read(tmp_path, chunks="auto")[1:]) is None


def test_a_code_that_the_sample_misses_is_a_gap_all_the_same(read, tmp_path, rng, monkeypatch):
    data = stack(rng, (6, 400, 500))
    data[3, 201, 7] = -999
    data.to_netcdf(tmp_path / "a.nc")
    monkeypatch.setattr(reading, "SAMPLE", 10_000)
    lazy = read(tmp_path / "a.nc", chunks=100)
    assert not lazy.encoding["warnings"] and "a sample" in lazy.encoding["reading"]["looked at"]
    with pytest.warns(ReadWarning, match="-999 is read as a gap"):
        xr.testing.assert_identical(lazy.compute(), read(tmp_path / "a.nc"))


@pytest.mark.parametrize("sample", [10_000, 10_000_000])
def test_a_depth_of_999_is_no_code_in_the_window_where_it_is_least(
    read, tmp_path, monkeypatch, sample
):
    depths = -np.add.outer(np.arange(400), np.arange(1000)).astype("f4") - 600
    xr.DataArray(depths, dims=("y", "x"), name="depth").to_netcdf(tmp_path / "a.nc")
    monkeypatch.setattr(reading, "SAMPLE", sample)
    lazy = read(tmp_path / "a.nc", chunks=(400, 1))
    assert lazy[:, 0].min() == -999


def test_the_size_limit_is_for_what_is_read_whole(read, tmp_path):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
        for dim, size in (("time", 500), ("y", 8000), ("x", 8000)):
            file.createDimension(dim, size)
        sst = file.createVariable("sst", "i2", ("time", "y", "x"), chunksizes=(1, 100, 100))
        sst.scale_factor = 0.5
        with warnings.catch_warnings(action="ignore"):
            sst[432, 7000, 10:12] = [3, 4.5]
    with pytest.raises(InputError, match=r"over the limit.*chunks"):
        read(tmp_path / "a.nc")
    lazy = read(tmp_path / "a.nc", chunks="auto")
    assert lazy.size > 60 * limits.RASTER_CELLS
    np.testing.assert_array_equal(lazy[432, 7000, 9:12], [np.nan, 3, 4.5])


@pytest.mark.parametrize("chunks", ["big", 0, (1, 2, 3, 4), {"depth": 3}])
def test_bad_chunks_are_refused(read, chunks):
    with pytest.raises(InputError, match="chunks"):
        read(CASES[0].with_name("land_flag.nc"), chunks=chunks)


def test_a_damaged_store_or_a_bare_array_is_refused(read, tmp_path, rng):
    zarr.create_array(tmp_path / "bare.zarr", data=np.ones((5, 5)))
    with pytest.raises(InputError, match="named axes"):
        read(tmp_path / "bare.zarr")
    stack(rng).to_zarr(tmp_path / "a.zarr", zarr_format=2)
    (tmp_path / "a.zarr/sst/0.0.0").write_bytes(b"not what was written")
    with pytest.raises(InputError, match=r"cannot read .*a\.zarr"):
        read(tmp_path / "a.zarr")


def test_the_absent_libraries_are_named(read, tmp_path, rng, monkeypatch, filled):
    stack(rng).to_zarr(tmp_path / "a.zarr", zarr_format=2)
    data = read(tmp_path / "a.zarr")
    for library in ("dask", "zarr"):
        monkeypatch.setitem(sys.modules, library, None)
    for attempt in (
        lambda: read(FILES[0], chunks="auto"),
        lambda: read(tmp_path / "a.zarr"),
        lambda: write_filled(filled(data), tmp_path / "b.zarr", data),
    ):
        with pytest.raises(
            InputError, match=r"needs (dask|zarr); run pip install .gapfield\[large"
        ):
            attempt()


@pytest.mark.parametrize("name", ["land_flag.nc", "days360", "day_of_year", "stations_noleap.nc"])
def test_zarr_is_written_and_read_back(read, filled, tmp_path, name):
    data = read(CASES[0].with_name(name))
    for estimate in (1, 2):  # the second replaces the first
        result = filled(data, estimate)
        write_filled(result, tmp_path / "out.zarr", data)
    back = read(tmp_path / "out.zarr")
    np.testing.assert_array_equal(back, result["value"])
    assert all(back.indexes[dim].equals(data.indexes[dim]) for dim in data.indexes)
    np.testing.assert_array_equal(xr.open_zarr(tmp_path / "out.zarr")["flag"], data.isnull())
    assert [path.name for path in tmp_path.iterdir()] == ["out.zarr"]


def test_no_store_replaces_an_input_or_a_plain_folder(read, filled, tmp_path, rng):
    stack(rng).to_zarr(tmp_path / "a.zarr", zarr_format=2)
    (tmp_path / "notes.zarr").mkdir()
    data = read(tmp_path / "a.zarr")
    for name, message in ("a.zarr", "input"), ("a.zarr/b.zarr", "input"), ("notes.zarr", "folder"):
        with pytest.raises(InputError, match=message):
            write_filled(filled(data), tmp_path / name, data)


@pytest.mark.parametrize(
    ("name", "output"),
    [
        ("land_flag.nc", "a.nc"),
        ("valid_range_float.nc", "a.nc"),
        ("projected", "a.nc"),
        ("day_of_year", "a.tif"),
        ("rgb_hole.tif", "a.tif"),
        ("photo_hole.png", "a.png"),
    ],
)
def test_writing_in_windows_gives_the_same_file(read, filled, tmp_path, monkeypatch, name, output):
    written = []
    for folder, chunks in (("whole", None), ("windows", 16)):
        data = read(CASES[0].with_name(name), chunks=chunks)
        result = filled(data.compute(), float(data.max()))
        (tmp_path / folder).mkdir()
        if chunks:
            monkeypatch.setattr(windows, "WINDOW", 300)
            result = result.chunk(chunks)
        written.append(write_filled(result, tmp_path / folder / output, data))
    for whole, windowed in zip(*written, strict=True):
        if whole.suffix == ".nc":
            files = (xr.load_dataset(path, decode_cf=False) for path in (whole, windowed))
            xr.testing.assert_identical(*files)
            continue
        with (
            warnings.catch_warnings(action="ignore"),
            rasterio.open(whole) as one,
            rasterio.open(windowed) as other,
        ):
            np.testing.assert_equal(dict(one.profile), dict(other.profile))
            np.testing.assert_array_equal(one.read(), other.read())
            np.testing.assert_array_equal(one.read_masks(), other.read_masks())
