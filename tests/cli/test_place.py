import json

import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr
from rasterio.transform import Affine

from gapfield import Plan
from gapfield.cli.app import run
from gapfield.core.distances import pairwise_km
from tests.api.test_placing import stack

NAMES = ["=1+1", *(f"{number:06d}" for number in range(1, 20))]


@pytest.fixture
def history(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data = stack(30, 4, 5)
    table = pd.DataFrame(data.values.reshape(30, -1), data.indexes["time"], NAMES).round(3)
    table.to_csv("history.csv")
    lat, lon = (c.values.ravel() for c in xr.broadcast(data["lat"], data["lon"]))
    pd.DataFrame({"id": NAMES, "lon": lon, "lat": lat}).to_csv("sites.csv", index=False)
    return table


def write_raster(path, values):
    """Cells of 10 km in UTM zone 31, whose central meridian is 3° E."""
    placing = {"crs": "EPSG:32631", "transform": Affine(1e4, 0, 475e3, 0, -1e4, 4e4)}
    with rasterio.open(path, "w", "GTiff", 5, 4, 1, dtype="float32", **placing) as file:
        file.write(values.astype("float32"), 1)


def test_a_table_goes_from_history_to_sensors_to_fields(history, tmp_path, capsys):
    (tmp_path / "kept.txt").write_text("000007\n=1+1\n")
    pd.DataFrame({"site": NAMES, "price": range(1, 21)}).to_csv("prices.csv", index=False)
    wishes = "--keep kept.txt --forbid 000001,000002 --cost prices.csv --budget 30 --folds 2"
    assert run(f"place history.csv -n 5 -o s.csv --modes 50 {wishes}".split()) == 0
    said = capsys.readouterr()
    plan = Plan.load("s.plan.nc")
    sensors = pd.read_csv("s.csv", dtype={"site": str})
    assert sensors["site"][:2].tolist() == ["000007", "'=1+1"]
    assert sensors["position"].tolist() == plan.sensors.tolist() and not {1, 2} & set(plan.sensors)
    assert (plan.sensors[2:] + 1).sum() == sensors["cost"].sum() <= 30
    assert f"{pd.read_csv('s.error.csv')['rmse'].iloc[-1]:.4g}" in said.out
    assert "matter least" in said.out and "capped at 20" in said.err

    readings = history.iloc[:4, plan.sensors[:0:-1]].copy()
    readings.iloc[2] = np.nan
    readings.to_csv("readings.csv")
    assert run(["reconstruct", "s.plan.nc", "readings.csv", "-o", "field.csv"]) == 0
    assert "4 of 5 have readings" in capsys.readouterr().out
    field = pd.read_csv("field.csv")
    expected = plan.reconstruct(readings).values
    expected[2] = np.nan
    np.testing.assert_allclose(field["value"], expected.ravel())
    assert field["flag"].value_counts().to_dict() == {"filled": 48, "unfilled": 20, "observed": 12}


def test_a_projected_stack_gives_geojson_in_degrees_and_fields_on_its_grid(history, tmp_path):
    (tmp_path / "days").mkdir()
    for day in range(1, 9):
        write_raster(f"days/t_202001{day:02d}.tif", history.iloc[day].to_numpy().reshape(4, 5))
    write_raster("barred.tif", np.arange(20).reshape(4, 5) < 5)
    (tmp_path / "kept.csv").write_text("name,longitude,latitude\nport,3.01,0.05\n")
    wishes = "--keep kept.csv --forbid barred.tif --spacing 19 --folds 0"
    assert run(f"place days -n 3 -o s.geojson {wishes}".split()) == 0
    features = json.loads((tmp_path / "s.geojson").read_text())["features"]
    lon, lat = np.transpose([feature["geometry"]["coordinates"] for feature in features])
    assert features[0]["properties"] == {"rank": 1, "site": "r3c2", "position": 17, "kept": True}
    assert (lon[0], lat[0]) == pytest.approx((3, 5 / 110.53), abs=1e-4)
    assert lat.max() < 0.3 and (pairwise_km(lon, lat) + 99 * np.eye(3)).min() >= 19

    (tmp_path / "readings.csv").write_text("time,r3c2\n2021-01-01,1.5\n2021-01-02,2.5\n")
    assert run(["reconstruct", "s.plan.nc", "readings.csv", "-o", "field.nc"]) == 0
    field = xr.load_dataset("field.nc")
    assert field["value"].sel(x=500_000, y=5_000).values.tolist() == [1.5, 2.5]
    assert field["value"].notnull().all() and "UTM zone 31N" in field["crs"].attrs["crs_wkt"]


@pytest.mark.parametrize(
    ("command", "complaint"),
    [
        ("place history.csv -n 21 -o s.csv", "only 20 sites"),
        ("place history.csv -n 2 -o s.geojson", "GeoJSON needs lon and lat"),
        ("place history.csv -n 2 -o s.shp", "cannot write that format"),
        ("place history.csv -n 2 -o sites.csv --forbid sites.csv", "is an input"),
        ("place history.csv -n 2 -o s.csv --keep 7", "no site '7'"),
        ("place history.csv -n 2 -o s.csv --weights sites.csv", "which column"),
        ("place history.csv -n 9 -o s.csv --stations sites.csv --spacing 99", "at this spacing"),
        ("reconstruct sites.csv history.csv -o s.csv", "not a plan"),
    ],
)
def test_bad_input_is_one_line_and_writes_nothing(history, command, complaint, tmp_path, capsys):
    assert run(command.split()) == 2
    said = capsys.readouterr().err
    assert complaint in said and said.count("\n") == 1
    assert sorted(path.name for path in tmp_path.iterdir()) == ["history.csv", "sites.csv"]
