"""What the axes of a NetCDF variable are, and what its flags say."""

import gzip
import tracemalloc
import zipfile

import netCDF4
import numpy as np
import pytest
import rasterio
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

from gapfield import InputError, fill
from gapfield.api.records import seam_of
from gapfield.io.writing import write_filled

HOURS = {"units": "hours since 2020-01-01"}
NAN = np.nan
SERIES = [[1, NAN], [2, 20], [3, 30], [NAN, 40]]
PLACES = {"x": ("n", [4.0, 5], {"units": "degrees_east"}), "breite": ("n", [50.0, 51])}
NAMED = PLACES | {"kennung": ("n", ["Köln", "B"], {"cf_role": "timeseries_id"})}
MIXED = {"t": ("obs", [1, 0, 1, 3, 2, 2], HOURS | {"standard_name": "time"})}
MIXED |= {"v": ("obs", [2.0, 1, 20, 40, 3, 30])}
OWNERS = np.array([0, 0, 1, 1, 0, 1])
LAYOUTS = {
    "orthogonal": NAMED | {"time": ("time", range(4), HOURS), "v": ("time n", SERIES)},
    "with a level": NAMED
    | {"time": ("time", range(4), HOURS), "v": ("z time n", [SERIES]), "z": ("z", [2.0])},
    "incomplete": NAMED
    | {"time": ("n obs", [[0, 1, 2, -1], [1, 2, 3, -1]], HOURS | {"_FillValue": -1})}
    | {"v": ("n obs", [[1, 2, 3, 0], [20, 30, 40, 0]])},
    "contiguous": NAMED
    | {"time": ("obs", [0, 1, 2, 1, 2, 3, 9], HOURS), "v": ("obs", [1, 2, 3, 20, 30, 40, 0])}
    | {"count": ("n", [3, 3], {"sample_dimension": "obs"})},
    "indexed": NAMED | MIXED | {"which": ("obs", OWNERS, {"instance_dimension": "n"})},
    "rows": MIXED | {name: ("obs", np.array(v[1])[OWNERS], *v[2:]) for name, v in NAMED.items()},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_station_layouts(read, netcdf, layout):
    data = read(netcdf(**LAYOUTS[layout]))
    assert_array_equal(data, SERIES)
    assert data["station"].values.tolist() == ["Köln", "B"]
    assert (data["lon"].values.tolist(), data["lat"].values.tolist()) == ([4, 5], [50, 51])
    assert data["time"][-1] == np.datetime64("2020-01-01T03")


def test_a_file_for_each_unnamed_point(read, netcdf, tmp_path):
    for name, lon in (("east", 5.0), ("west", 4.0)):
        axes = {"time": ("time", range(3), HOURS), "lat": ("lat", [50.0]), "lon": ("lon", [lon])}
        netcdf(f"{name}.nc", v=("time lat lon", np.full((3, 1, 1), lon)), **axes)
    data = read(tmp_path)
    assert data.to_pandas().mean().to_dict() == data["lon"].to_series().to_dict()
    assert data["station"].values.tolist() == ["east", "west"]


def test_too_many_station_values_are_refused_from_the_header(read, tmp_path):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
        file.createDimension("time", 300_000)
        file.createDimension("station", 1000)
        file.createVariable("v", "f4", ("time", "station"), zlib=True)
    tracemalloc.start()
    with pytest.raises(InputError, match="300,000,000 cells, over the limit of 200,000,000"):
        read(tmp_path / "a.nc")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10_000_000


def test_a_swath_in_groups_is_a_raster(read, filled, netcdf, tmp_path):
    image, cells = "line pixel", np.array([[1, NAN, 3], [4, 5, 6]])
    places = {"nav__latitude": (image, np.ones((2, 3))), "nav__longitude": (image, np.eye(2, 3))}
    data = read(netcdf(geo__chl=(image, cells), time=("line", [0, 1], HOURS), **places))
    assert (data.dims, set(data.coords)) == (("line", "pixel"), {"latitude", "longitude"})
    (out,) = write_filled(filled(data, 2), tmp_path / "out.nc", data)
    assert read(out)[0].values.tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("dim", "attrs"), [("k", {"positive": "down"}), ("p", {"units": "hPa"}), ("deptht", {})]
)
def test_levels_are_not_dates(read, netcdf, dim, attrs):
    cells = np.arange(12.0).reshape(2, 2, 3)
    path = netcdf(v=(f"{dim} y x", cells), **{dim: (dim, np.float32([0.1, 500]), attrs)})
    with pytest.raises(InputError, match=f"--where {dim}=0.1"):
        read(path)
    assert_array_equal(read(path, where=f"{dim}=5e2"), cells[1])


def test_bands_that_come_last_are_still_bands(read, netcdf):
    cells = np.ones((6, 7, 3))
    cells[1:4, 1:4] = NAN
    data = read(netcdf(v=("y x rgb", cells)))
    assert data.dims == ("rgb", "y", "x")
    assert fill(data, "idw")["value"].notnull().all()


SCENE = np.array([[NAN, 1, 2, NAN], [NAN, 3, 4, 5]])  # the first column is not the data's surface


@pytest.mark.parametrize(
    ("name", "cells", "attrs"),
    [
        (
            "l2p_flags",
            [[2, 0, 1, 8], [3, 1, 0, 0]],
            {"flag_masks": [1, 2, 4, 8], "flag_meanings": "microwave land ice cloud"},
        ),
        (
            "kind",
            [[7, 8, 8, 9], [7, 8, 8, 8]],
            {"flag_values": "7, 8, 9", "flag_meanings": "open_water clear_land cloud_over_land"},
        ),
        (
            "masque",
            [[0, 1, 1, 2], [0, 1, 1, 1]],
            {"flag_values": [0, 1, 2], "flag_meanings": "terre mer nuage"},
        ),
    ],
)
def test_surfaces_are_told_from_clouds(read, netcdf, name, cells, attrs):
    path = netcdf(v=("y x", SCENE), **{name: ("y x", np.int8(cells), attrs)})
    assert read(path)["mask"].values.tolist() == [[False, True, True, True]] * 2
    mask = netcdf("m.nc", **{name: ("y x", np.int8(cells), attrs)})
    assert_array_equal(
        read(netcdf("b.nc", v=("y x", SCENE)), mask=mask)["mask"], read(path)["mask"]
    )


def test_land_under_a_cloud_at_one_time_is_still_land(read, netcdf):
    meanings = {"flag_values": [0, 1, 2], "flag_meanings": "sea land cloud"}
    flags = [[[2, 0, 0, 2], [2, 0, 0, 0]], [[1, 0, 0, 2], [1, 0, 0, 0]]]
    path = netcdf(v=("time y x", [SCENE] * 2), mask=("time y x", np.int8(flags), meanings))
    assert read(path)["mask"].values.tolist() == [[False, True, True, True]] * 2


def test_a_cloud_mask_with_no_meanings_is_not_land(read, netcdf):
    mask = ("y x", np.isnan(SCENE).astype("i1"), {"long_name": "cloud mask"})
    assert "mask" not in read(netcdf(v=("y x", SCENE), mask=mask)).coords


def test_a_mask_that_is_named_is_obeyed(read, netcdf):
    meanings = {"flag_values": [0, 1], "flag_meanings": "invalid valid"}
    path = netcdf(v=("y x", SCENE), domain=("y x", np.int8([[0, 1, 1, 1]] * 2), meanings))
    assert read(path, mask="domain")["mask"].sum() == 6


def test_quality_flags_of_stations(read, netcdf):
    meanings = {"flag_values": [1, 3, 4], "flag_meanings": "PASS SUSPECT FAIL"}
    flags = {"v_qc": ("n time", [[1, 4, 1, 1], [1, 1, 3, 1]], meanings)}
    flags |= {"w": ("time n", SERIES), "w_qc": ("n time", np.full((2, 4), 4), meanings)}
    path = netcdf(**LAYOUTS["orthogonal"], **flags)
    (warning,) = read(path, "v").encoding["warnings"]
    assert "v_qc calls 2 values SUSPECT, FAIL" in warning
    assert not read(path, "v", valid="all").encoding["warnings"]
    assert read(path, "v", invalid="fail").sum() == 96 - 2
    assert read(path, "v", where="v_qc=pass,4").sum() == 96 - 30
    with pytest.raises(InputError, match="no flag of v means awful"):
        read(path, "v", invalid="awful")


def test_a_rejected_value_that_is_not_filled_becomes_a_gap(read, filled, netcdf, tmp_path):
    path = netcdf(
        v=("y x", np.int16([[1, 2], [3, 4]]), {"ancillary_variables": "q"}), q=("y x", np.eye(2))
    )
    data = read(path, where="q=0")
    (out,) = write_filled(filled(data, [[7], [NAN]]), tmp_path / "out.nc", data)
    assert_array_equal(read(out), [[7, 2], [3, NAN]])


@pytest.mark.parametrize(
    ("lon", "period"),
    [
        (np.arange(-175, 180, 10), 36),
        (np.arange(360, -1, -10), 36),
        (np.arange(200, 560, 10) % 360, 36),
        (np.arange(0, 340, 10), None),
        (np.linspace(0, 0.001, 30), None),
    ],
)
def test_only_a_grid_that_closes_has_a_seam(lon, period):
    grid = xr.DataArray(np.ones((len(lon), 3)), {"longitude": lon, "latitude": [0, 1, 2]})
    assert seam_of(grid) == (period and (-2, period))


@pytest.mark.parametrize(("crs", "half"), [(6933, 17_367_530), (3857, 20_037_508), (32633, 175)])
def test_a_projected_map_of_the_world_has_a_seam(read, tiff, crs, half):
    transform = rasterio.Affine(half / 18, 0, -half, 0, -1000, 0)
    seam = seam_of(read(tiff(np.ones((2, 36)), crs=crs, transform=transform)))
    assert seam == (None if crs == 32633 else (-1, 36))


def test_where_the_globe_is_cut_changes_no_fill():
    lon = np.arange(0.0, 360, 10)
    grid = xr.DataArray(np.sin(np.radians(lon)) + np.ones((9, 1)), {"lat": range(9), "lon": lon})
    grid[2:6, :3] = NAN
    turned = grid.roll(lon=18, roll_coords=True)
    assert_allclose(fill(grid, "idw")["value"], fill(turned, "idw")["value"].sortby("lon"))


@pytest.mark.parametrize(
    ("name", "start", "message"),
    [
        ("a.jpg", b"\xff\xd8\xff\xe0\0\x10JFIF", "JPEG is not read; convert"),
        ("a.gpkg", b"SQLite format 3\0", "GeoPackage is not read"),
        ("a.nc", b"<!DOCTYPE html>\n<html><body>Log in</body></html>", "HTML is not read"),
        ("a.json", b'[{"time": "2020-01-01", "v": 1},\n{"time": "2020-01-02", "v": 2}]', "JSON"),
        ("a.nc.gz", gzip.compress(b"CDF\x01" + bytes(99)), "NetCDF in an archive .* unpack"),
        ("folder/a.hdf", b"\x0e\x03\x13\x01", "a.hdf: HDF4 is not read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_format_that_is_not_read_is_named(read, tmp_path, name, start, message):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_bytes(start)
    with pytest.raises(InputError, match=message):
        read(tmp_path / name.partition("/")[0])


def test_a_zip_that_is_called_netcdf(read, netcdf, tmp_path):
    with zipfile.ZipFile(tmp_path / "download.nc", "w") as archive:
        archive.write(netcdf(v=("y x", SCENE)), "data.nc")
    with pytest.raises(InputError, match="NetCDF in an archive"):
        read(tmp_path / "download.nc")
