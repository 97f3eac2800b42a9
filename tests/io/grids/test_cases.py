"""Small invented files, each of a kind that readers get wrong, through the command line."""

import json
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
import pyproj
import pytest
import rasterio
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

CASES = Path(__file__).with_name("cases")


@pytest.fixture
def fill(command, tmp_path):
    def filled(case, *options, suffix=".nc"):
        out = tmp_path / f"out{suffix}"
        method = "linear" if case.startswith("stations") else "idw"
        status, text = command("fill", CASES / case, "-o", out, "--method", method, *options)
        assert status == 0, text
        return out, text

    return filled


@pytest.mark.parametrize(
    ("case", "filled", "unfilled", "warning"),
    [
        ("rgb_hole.tif", 48, 0, None),
        ("photo_hole.png", 48, 0, None),
        ("nodata_rounded.tif", 16, 0, None),
        ("default_fill.nc", 17, 0, None),
        ("default_fill_packed.nc", 17, 0, None),
        ("valid_range_float.nc", 17, 0, "taken to be of the packed values"),
        ("fill_value_other_type.nc", 16, 0, None),
        ("quality.nc", 16, 0, "quality_level calls 8 values bad_data"),
        ("quality.nc --where quality_level=5", 24, 0, None),
        ("quality.nc --invalid bad_data", 24, 0, None),
        ("cloud_mask_one.nc", 16, 0, None),
        ("cloud_mask_one.nc --mask mask", 16, 0, None),
        ("land_flag.nc", 16, 80, None),
        ("land_flag.nc --mask surface_flag", 16, 80, None),
        ("depth_no_time.nc --where depth=0.494025", 9, 0, None),
        ("two_levels.nc --where depth=10.0", 48, 0, None),
        ("curvilinear.nc", 0, 0, None),
        ("projected", 48, 0, None),
        ("years360", 96, 0, None),
        ("scalar_time", 48, 0, None),
        ("time_auxiliary", 48, 0, None),
        ("day_of_year", 48, 0, None),
        ("stations_360.nc", 4, 0, None),
        ("stations_noleap.nc", 4, 0, None),
        ("stations_orthogonal.nc", 4, 0, None),
        ("stations_ragged.nc", 4, 0, None),
    ],
)
def test_the_gaps_are_filled_and_the_output_follows_cf(
    fill, cf_faults, case, filled, unfilled, warning
):
    out, text = fill(*case.split())
    assert f" filled {filled} unfilled {unfilled} " in text
    assert warning in text if warning else "warning" not in text
    assert cf_faults(out) == []


def test_the_checker_can_fail(cf_faults):
    assert cf_faults(CASES / "valid_range_float.nc")


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("mixed_units", ["sst_20200103.nc is in K", "in degC"]),
        ("mixed_crs", ["t_20200103.tif is in EPSG:32634", "EPSG:32633"]),
        ("depth_no_time.nc", ["--where depth="]),
        ("hdf4_signature.hdf", ["HDF4 is not read; convert it to NetCDF or GeoTIFF"]),
    ],
)
def test_refusals_name_the_cause(command, case, words):
    status, text = command("inspect", CASES / case)
    assert status == 2
    assert all(word in text for word in words), text


@pytest.mark.parametrize(
    ("case", "calendar", "days"),
    [
        ("days360", "360_day", ["2001-01-30", "2001-02-30", "2001-03-30"]),
        ("months360", "360_day", ["2001-01-16", "2001-02-16", "2001-03-16"]),
        ("time_auxiliary", "360_day", ["2015-01-16", "2015-02-16", "2015-03-16"]),
        ("years360", "360_day", [f"200{y}-{d}" for y in "12" for d in ("01-29", "02-29", "02-30")]),
        ("scalar_time", "standard", ["2020-01-01", "2020-01-02", "2020-01-03"]),
        ("day_of_year", "standard", ["2020-01-01", "2020-01-09", "2020-01-17"]),
    ],
)
def test_a_stack_keeps_its_dates(fill, case, calendar, days):
    with netCDF4.Dataset(fill(case)[0]) as file:
        time = file["time"]
        dates = netCDF4.num2date(time[:], time.units, time.calendar)
        assert (time.calendar, [str(date)[:10] for date in dates]) == (calendar, days)


def test_scalar_times_order_the_files(read):
    layers = [read(CASES / "scalar_time" / f"{name}.nc").values for name in "cab"]
    assert_array_equal(read(CASES / "scalar_time"), layers)


@pytest.mark.parametrize(("case", "calendar"), [("360", "360_day"), ("noleap", "noleap")])
def test_stations_keep_their_calendar(fill, case, calendar):
    case = f"stations_{case}.nc"
    ours, theirs = xr.load_dataset(fill(case)[0]), xr.load_dataset(CASES / case)
    assert ours["time"].encoding["calendar"] == calendar
    assert_array_equal(ours["time"], theirs["time"])


def test_stations_keep_their_attributes(fill):
    out = xr.load_dataset(fill("stations_orthogonal.nc")[0])
    source = xr.load_dataset(CASES / "stations_orthogonal.nc")
    assert out["value"].attrs.items() >= source["tas"].attrs.items()
    assert all(
        out.attrs[name] == source.attrs[name] for name in ("license", "title", "institution")
    )
    assert out["value"].dims == ("time", "station")
    assert out["station"].values.tolist() == source["name"].astype(str).values.tolist()


def test_incomplete_series_have_their_own_times(read):
    data, source = (f(CASES / "stations_incomplete.nc") for f in (read, xr.load_dataset))
    assert data.count() == source["tas"].count()
    for n in range(3):
        assert_array_equal(data[:, n].sel(time=source["time"].values[n]), source["tas"][n])


def test_ragged_series_are_the_orthogonal_ones(read):
    source = xr.load_dataset(CASES / "stations_ragged.nc")
    assert_array_equal(read(CASES / "stations_ragged.nc").T, source["tas"].values.reshape(3, 48))


def test_a_stack_keeps_its_crs_places_and_attributes(fill):
    out = fill("projected")[0]
    ours, theirs = xr.load_dataset(out), xr.load_dataset(CASES / "projected/sst_20200101.nc")
    for name in ("lat", "lon", "x", "y"):
        assert_array_equal(ours[name], theirs[name])
    assert ours.attrs["title"] == theirs.attrs["title"]
    with rasterio.open(f"netcdf:{out}:value") as image:
        assert image.crs.to_epsg() == 32633


def test_a_global_grid_wraps(command, tmp_path):
    command("fill", CASES / "global_seam.nc", "-o", tmp_path / "out.nc")
    out = xr.load_dataset(tmp_path / "out.nc")
    truth = 20 + 10 * np.sin(np.radians(out["lon"])) + 3 * np.cos(np.radians(3 * out["lon"]))
    errors = (out["sst"] - truth).where(out["sst_flag"] == 1)
    assert np.sqrt((errors**2).mean()) < 0.35  # 2.84 with no help from the far side


def test_fills_of_cells_never_seen_are_counted(fill):
    assert "16 of the fills are of cells that no image shows" in fill("islet.nc")[1]


def test_the_flag_of_other_levels_is_declared_missing(fill):
    with netCDF4.Dataset(fill("two_levels.nc", "--where", "depth=10")[0]) as file:
        assert file["temp_flag"][:].mask.all(axis=(0, 2, 3)).tolist() == [True, False]


def test_bits_per_sample_are_kept(fill):
    with rasterio.open(fill("nbits.tif", suffix=".tif")[0]) as image:
        assert image.tags(1, "IMAGE_STRUCTURE")["NBITS"] == "3"
        assert image.read_masks().all()


@pytest.mark.parametrize("case", ["rgb_hole.tif", "photo_hole.png"])
def test_a_picture_comes_back_whole(fill, read, case):
    assert read(fill(case, suffix=Path(case).suffix)[0]).count() == 3 * 16 * 20


def test_place_uses_two_dimensional_coordinates(command, cf_faults, tmp_path):
    case, out = CASES / "curvilinear.nc", tmp_path / "s.geojson"
    assert command("place", case, "-n", 3, "--spacing", 30, "--folds", 0, "-o", out)[0] == 0
    points = json.loads(out.read_text())["features"]
    cells = pd.DataFrame(point["properties"] for point in points)["position"]
    lon, lat = (xr.load_dataset(case)[axis].values.ravel()[cells] for axis in ("lon", "lat"))
    assert_allclose([point["geometry"]["coordinates"] for point in points], np.c_[lon, lat], 1e-6)
    metres = pyproj.Geod(ellps="WGS84").inv(lon, lat, np.roll(lon, 1), np.roll(lat, 1))[2]
    assert metres.min() > 29_900
    command("reconstruct", tmp_path / "s.plan.nc", case, "-o", tmp_path / "fields.nc")
    assert cf_faults(tmp_path / "fields.nc") == []
