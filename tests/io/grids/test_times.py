"""Times wherever files keep them, on every calendar, and the stacks that they order."""

import cftime
import numpy as np
import pyproj
import pytest
import xarray as xr
from numpy.testing import assert_array_equal

from gapfield import InputError, fill
from gapfield.io.netcdf.clocks import decoded
from gapfield.io.writing import write_filled

CALENDARS = ["standard", "proleptic_gregorian", "julian", "noleap", "366_day", "360_day"]
IMAGE = np.float32([[1, 2, 3], [4, np.nan, 6]])
AXES = {"lat": ("lat", [50.0, 51]), "lon": ("lon", [1.0, 2, 3])}
DAYS = {"units": "days since 2020-01-01"}


def days(data):
    return [str(time)[:10] for time in data["time"].values]


@pytest.mark.parametrize(
    ("units", "number", "date"),
    [
        ("hours since 1-1-1 00:00:0.0", 17067072.0, "1948-01-01T00:00"),  # Julian until 1582
        ("seconds since 1992-10-8 15:15:00 -6:00", 60, "1992-10-08T21:16"),
        ("Hours since 2000-01-01 12", 1, "2000-01-01T13:00"),
        ("minutes since 2000-01-01T00:00:00+05:30", 0, "1999-12-31T18:30"),
        ("seconds since 1970-01-01 00:00:00 UTC", 2**31 + 52, "2038-01-19T03:15"),
        ("nanoseconds since 1970-01-01", 1_600_000_020 * 10**9, "2020-09-13T12:27"),
        ("days since 1900-01-01", np.float32(43829 + 1 / 24), "2020-01-01T01:00"),
        ("months since 1960-01-01", 721, "2020-02-01T00:00"),
        ("years since 2000", 21, "2021-01-01T00:00"),
        ("day as %Y%m%d.%f", 20200229.5, "2020-02-29T12:00"),
    ],
)
def test_units_of_time(units, number, date):
    assert decoded(np.array([number]), {"units": units}).dates[0] == np.datetime64(date)


@pytest.mark.parametrize("calendar", CALENDARS)
@pytest.mark.parametrize("year", [1, 1500, 2100])
def test_every_calendar_survives_a_stack(read, filled, netcdf, tmp_path, calendar, year):
    expected = []
    for name, start in (("b.nc", year), ("a.nc", year + 1)):
        about = {"units": f"hours since {start:04}-02-27", "calendar": calendar, "bounds": "ends"}
        hours = np.array([12.0, 36, 60, 84])
        ends = ("t two", hours[:, None] + [-12, 12])
        netcdf(name, t=("t", hours, about), ends=ends, v=("t lat lon", [IMAGE] * 4), **AXES)
        expected += list(cftime.num2date(hours, about["units"], calendar))
    data = read(tmp_path)
    (out,) = write_filled(filled(data, 5), tmp_path / "out.nc", data)
    stored = xr.load_dataset(out, decode_times=False)
    about = stored["time"].units, stored["time"].calendar
    assert list(cftime.num2date(stored["time"], *about)) == expected
    assert cftime.num2date(0, *about).calendar == expected[0].calendar
    assert_array_equal(stored["time_bounds"] - stored["time"], [[-12, 12]] * 8)
    assert_array_equal(read(out)["time"], data["time"])


@pytest.mark.parametrize(
    ("calendar", "numbers", "inserted"),
    [
        ("360_day", [57, 58, 60, 61], "2004-02-30"),
        ("noleap", [57, 58, 60, 61], "2004-03-01"),
        ("noleap", [0, 31, 90, 120], "2004-03-01"),
        ("360_day", [29, 59, 119, 149], "2004-03-30"),
    ],
)
def test_absent_rows_are_those_of_the_calendar(read, netcdf, calendar, numbers, inserted):
    time = ("time", numbers, {"units": "days since 2004-01-01", "calendar": calendar})
    data = read(netcdf(time=time, v=("time", [1.0, 2, 4, 5])))
    assert (len(data), days(data)[2]) == (5, inserted)
    assert fill(data, "linear")["value"][2] == pytest.approx(3, abs=0.06)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".parquet"])
@pytest.mark.parametrize("wide", [False, True])
def test_a_table_keeps_a_models_calendar(read, filled, netcdf, tmp_path, suffix, wide):
    time = ("time", [57, 58, 59, 60], {"units": "days since 0001-01-01", "calendar": "360_day"})
    data = read(netcdf(time=time, v=("time station", np.arange(8.0).reshape(4, 2))))
    out = write_filled(filled(data), tmp_path / f"out{suffix}", data, wide=wide)[0]
    xr.testing.assert_equal(read(out), data)


def test_months_of_a_models_calendar_are_averaged(read, netcdf):
    time = ("time", np.arange(60), {"units": "days since 2001-01-01", "calendar": "360_day"})
    data = read(netcdf(time=time, v=("time", np.arange(60.0))), step="1month")
    assert (days(data), data.values.ravel().tolist()) == (
        ["2001-01-01", "2001-02-01"],
        [14.5, 44.5],
    )


def test_a_forecast_is_dated_by_when_it_holds(read, netcdf):
    issued = ("time", [0, 1], DAYS | {"standard_name": "forecast_reference_time"})
    valid = ("time", [5, 6], DAYS | {"standard_name": "time"})
    data = read(netcdf(time=issued, valid_time=valid, v=("time y x", [IMAGE] * 2)))
    assert days(data) == ["2020-01-06", "2020-01-07"]


def test_times_in_text_and_places_repeated_at_each(read, netcdf):
    texts = np.array([b"2020-01-02_00:00:00", b"2020-01-03_00:00:00"]).view("S1").reshape(2, -1)
    grid, places = "Time south_north west_east", np.ones((2, 2, 3)) * [1, 2, 3]
    variables = {"XLAT": (grid, places + 40), "XLONG": (grid, places)}
    data = read(netcdf(Times=("Time n", texts), T2=(grid, [IMAGE] * 2), **variables))
    assert days(data) == ["2020-01-02", "2020-01-03"]
    assert data["XLONG"].dims == data.dims[1:]


def test_fills_go_to_their_own_layer_when_time_runs_backwards(read, netcdf, tmp_path):
    cells = [np.full((2, 3), 10.0), IMAGE * 0 + 20]
    data = read(netcdf(time=("time", [1, 0], DAYS), v=("time y x", cells)))
    (out,) = write_filled(fill(data, "idw"), tmp_path / "out.nc", data)
    assert xr.load_dataset(out)["v"][:, 1, 1].values.tolist() == pytest.approx([10, 20])


@pytest.mark.parametrize(
    "names",
    [
        ["A2020009.h18v04.061.2021300101010", "A2020017.h18v04.061.2021200101010"],
        ["v20210505_sst_20200109", "v20210505_sst_20200117"],
        ["b_20200109103015_run20210505", "a_20200117103015_run20210401"],
        ["S2B_20200109T103015", "S2A_20200117T103015"],
        ["chirps-v2.0.2020.01.09", "chirps-v2.0.2020.01.17"],
        ["3B-HHR.20200109-S003000-E005959", "3B-HHR.20200117-S000000-E002959"],
        ["z_2020_009", "a_2020_017"],
        ["2020/01/09/sst", "2020/01/17/sst"],
    ],
)
def test_dates_in_names(read, tiff, tmp_path, names):
    for level, name in enumerate(names):
        tiff(IMAGE + level, f"{name}.tif")
    data = read(tmp_path)
    assert (days(data), data[:, 0, 0].values.tolist()) == (["2020-01-09", "2020-01-17"], [1, 2])


def test_dates_in_attributes_outrank_those_of_processing(read, netcdf, tmp_path):
    for made, day in ((1, 17), (2, 9)):
        about = {"time_coverage_start": f"2020-01-{day:02}T00:00:00Z"}
        netcdf(f"made_2024010{made}.nc", about, v=("y x", IMAGE * day))
    data = read(tmp_path)
    assert (days(data), data[:, 0, 0].values.tolist()) == (["2020-01-09", "2020-01-17"], [9, 17])


@pytest.mark.parametrize(
    ("second", "order"), [("2020:01:09 10:00", [2, 1]), ("2020:01:17 09:59", [1, 2])]
)
def test_a_tiffs_own_date_counts_unless_all_were_made_at_once(read, tiff, tmp_path, second, order):
    for level, time in ((1, "2020:01:17 10:00"), (2, second)):
        tiff(IMAGE * level, f"{level}.tif", {"TIFFTAG_DATETIME": f"{time}:00"})
    data = read(tmp_path)
    assert data[:, 0, 0].values.tolist() == order and len(data.encoding["warnings"]) == 1


def test_files_whose_times_interleave(read, netcdf, tmp_path):
    for name, numbers in (("a.nc", [0, 2]), ("b.nc", [3, 1])):
        netcdf(name, time=("time", numbers, DAYS), v=("time y x", [IMAGE * n for n in numbers]))
    assert read(tmp_path)[:, 0, 0].values.tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("names", "axis"),
    [
        (["NDVI_2020_01_09", "NDVI_2020_01_17"], "time"),
        (["2020-01-09", "2020-01-17"], "time"),
        (["1610", "2190"], "band"),
        (["2020-01-09 red", "2020-01-09 green"], "band"),
    ],
)
def test_bands_are_dates_only_if_they_say_so(read, tiff, names, axis):
    assert read(tiff([IMAGE, IMAGE], names=names)).dims[0] == axis


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"v": ("lat lon", IMAGE, {"units": "mm"})}, "b.nc is in mm, but .*a.nc in m"),
        ({"lon": ("lon", [1.5, 2.5, 3.5])}, "b.nc is not on the grid"),
        ({"depth": ("", 10.0)}, "b.nc is at depth 10.0, but .*a.nc at 0.0"),
        ({"time": ("", 1, DAYS | {"calendar": "noleap"})}, "b.nc has the noleap calendar"),
        ({"time": ("", 0, DAYS)}, "a.nc and .*b.nc: two layers have the same time, 2020-01-01"),
        ({"crs": ("", 0, pyproj.CRS(4230).to_cf())}, "b.nc is in EPSG:4230"),
        ({"v": ("lat lon", IMAGE, {"units": "metres"})}, None),
        ({"lon": ("lon", np.float32([1, 2, 3]) + 1e-4)}, None),
        ({"crs": ("", 0, {"spatial_ref": pyproj.CRS(4326).to_wkt("WKT1_ESRI")})}, None),
    ],
)
def test_files_are_stacked_only_if_they_agree(read, netcdf, tmp_path, change, message):
    usual = AXES | {"v": ("lat lon", IMAGE, {"units": "m", "coordinates": "depth"})}
    usual |= {"depth": ("", 0.0), "crs": ("", 0, pyproj.CRS(4326).to_cf())}
    netcdf("a.nc", time=("", 0, DAYS), **usual)
    netcdf("b.nc", **usual | {"time": ("", 1, DAYS)} | change)
    if message:
        with pytest.raises(InputError, match=message):
            read(tmp_path)
    else:
        assert read(tmp_path).shape == (2, 2, 3)
