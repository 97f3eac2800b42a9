"""New NetCDF files pass the IOOS compliance checker, and keep what their input said."""

import numpy as np
import pyproj
import pytest
import rasterio
import xarray as xr
from numpy.testing import assert_allclose

from gapfield.io.writing import write_filled

IMAGE = np.float32([[1, 2, 3], [4, np.nan, 6]])
ROWS = "2020-01-01 00:00,1,4\n2020-01-01 01:00,,5\n2020-01-01 02:00,3,6\n"


@pytest.fixture
def written(filled, cf_faults, tmp_path):
    def checked(data):
        (out,) = write_filled(filled(data, 5), tmp_path / "out.nc", data)
        assert cf_faults(out) == []
        return out

    return checked


@pytest.mark.parametrize(
    "places", [None, "id,lon,lat,alt\nA,4,50,3\nZürich,8,47,400\n", "id,lon,lat\nA,4,50\n"]
)
def test_stations(read, write, written, places):
    data = read(write("time,A,Zürich\n" + ROWS), stations=places and write(places, "sites.csv"))
    xr.testing.assert_identical(read(written(data)), data.fillna(5))


@pytest.mark.parametrize(("units", "spelt"), [("deg C", "degC"), ("octas", None)])
def test_units_that_cf_does_not_know(read, write, written, units, spelt):
    data = read(write("time,A,B\n" + ROWS)).assign_attrs(units=units)
    assert xr.load_dataset(out := written(data))["value"].attrs.get("units") == spelt
    assert read(out).attrs == {"units": units}


@pytest.mark.parametrize("crs", [4326, 3413, 3035, 2154, 2263, 2056])
def test_images_keep_their_place(read, tiff, written, crs):
    transform = rasterio.Affine(0.5, 0, 10, 0, -0.5, 50)
    out = written(data := read(tiff(IMAGE, crs=crs, transform=transform)))
    with rasterio.open(f"netcdf:{out}:value") as image:
        assert (image.crs.to_epsg(), image.transform) == (crs, transform)
    assert read(out).attrs["crs_wkt"] == data.attrs["crs_wkt"]


def test_a_rotated_image_gets_the_place_of_each_cell(read, tiff, written):
    turned = rasterio.Affine(0, 1, 10, 1, 0, 50)
    out = xr.load_dataset(written(read(tiff(IMAGE, crs=4326, transform=turned))))
    assert_allclose([out["lon"][1, 0], out["lat"][0, 2]], [11.5, 52.5])


def test_no_claim_is_made_of_a_projection_that_cf_lacks(read, filled, tiff, tmp_path):
    data = read(tiff(IMAGE, crs="ESRI:54009"))
    out = xr.load_dataset(write_filled(filled(data), tmp_path / "out.nc", data)[0])
    assert "Conventions" not in out.attrs and "Mollweide" in out["crs"].crs_wkt


def test_stations_keep_their_names_and_crs(read, netcdf, written):
    path = netcdf(
        time=("time", [0, 1, 2], {"units": "days since 2020-01-01"}),
        station_id=("n", [7, 8]),
        station_name=("n", ["Åre", "Bø"]),
        lon=("n", [4.0, 5]),
        lat=("n", [50.0, 51]),
        wgs=("", 0, pyproj.CRS(4326).to_cf()),
        v=("n time", IMAGE, {"grid_mapping": "wgs"}),
    )
    out = xr.load_dataset(written(read(path)))
    assert out["station_name"].sel(station="8") == "Bø"
    assert pyproj.CRS.from_cf(out[out["value"].grid_mapping].attrs).to_epsg() == 4326


def test_a_copy_of_what_xarray_writes(read, written, tmp_path):
    time = ("time", [0.0], {"units": "days since 2020-01-01"})
    grid = xr.DataArray(
        [IMAGE], {"time": time, "lat": [1.0, 2], "lon": [1.0, 2, 3]}, ["time", "lat", "lon"]
    )
    xr.Dataset({"v": grid, "w": grid}, attrs={"Conventions": "CF-1.8"}).to_netcdf(tmp_path / "a.nc")
    out = xr.load_dataset(written(read(tmp_path / "a.nc", "v")))
    xr.testing.assert_equal(out["w"], xr.load_dataset(tmp_path / "a.nc")["w"])


def test_a_models_stack(read, netcdf, written, tmp_path):
    pole = {"grid_mapping_name": "rotated_latitude_longitude"}
    pole |= {"grid_north_pole_latitude": 39.25, "grid_north_pole_longitude": -162.0}
    about = {"units": "K", "standard_name": "air_temperature", "comment": "kept"}
    about |= {"cell_methods": "time: mean"}
    links = {"coordinates": "height lat lon", "grid_mapping": "pole", "cell_measures": "area: a"}
    for day in (0, 1):
        netcdf(
            f"{day}.nc",
            {"Conventions": "CF-1.4, ACDD-1.3", "model-id": "M", "tracking_id": str(day)},
            time=("time", [day], {"units": "days since 1949-12-01", "calendar": "365_day"}),
            rlat=(
                "rlat",
                [0.0, 1],
                {"standard_name": "grid_latitude", "units": "degrees", "bounds": "b"},
            ),
            rlon=("rlon", [0.0, 1, 2], {"standard_name": "grid_longitude", "units": "degrees"}),
            b=("rlat two", [[-0.5, 0.5], [0.5, 1.5]]),
            lat=("rlat rlon", np.ones((2, 3)), {"units": "degrees North"}),
            lon=("rlat rlon", np.ones((2, 3))),
            height=("", 2, {"standard_name": "height", "units": "m", "positive": "up"}),
            pole=("", np.array(b"", "S1"), pole),
            tas=("time rlat rlon", [IMAGE], about | links),
        )
    out = xr.load_dataset(written(read(tmp_path)))
    assert out["value"].attrs.items() >= about.items()
    assert out["pole"].attrs.items() >= pole.items()
    assert (out["height"], out["rlat_bounds"].shape, out.model_id) == (2, (2, 2), "M")
    assert out.Conventions == "CF-1.8, ACDD-1.3" and "tracking_id" not in out.attrs
