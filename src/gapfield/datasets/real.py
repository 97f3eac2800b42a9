"""A reader for each registered data set, named after it; it takes the data set's folder."""

import json
import tarfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import rasterio
import rdata
import xarray as xr

from gapfield.core.arrays import Floats
from gapfield.datasets.caqra_grid import on_grid
from gapfield.datasets.layout import CELSIUS, MICROGRAMS, UNITS, grid_dataset, station_array
from gapfield.datasets.register import files_of

LON_LAT = {"longitude": "lon", "latitude": "lat"}


def tianjin(folder: Path) -> xr.Dataset:
    places = pd.read_csv(folder / "station.csv", index_col="station_id").rename(columns=LON_LAT)
    places.index = places.index.astype(str)
    table = pd.read_csv(folder / "tianjin.csv", index_col=0, parse_dates=True)
    return xr.Dataset({"pm25": _stations(table, places[["lon", "lat"]], MICROGRAMS)})


def cnemc_sites(folder: Path) -> xr.Dataset:
    """The sites that have coordinates."""
    sites = pd.read_csv(folder / "match1.csv").dropna(subset=["lon", "lat"])
    names = {"id": "site", "cityid": "city", "provinceid": "province"}
    sites = sites.rename(columns=names)
    return xr.Dataset({name: ("site", np.array(sites[name].tolist())) for name in sites})


def beijing_aqi36(folder: Path) -> xr.Dataset:
    """`pm25` is the record; `pm25_masked` lacks the benchmark's hidden cells as well."""
    places = pd.read_csv(folder / "pm25_latlng.txt", dtype={"sensor_id": str})
    places = places.set_index("sensor_id").rename(columns=LON_LAT)
    tables = {
        name: pd.read_csv(folder / f"pm25_{file}.txt", index_col=0, parse_dates=True)
        for name, file in (("pm25", "ground"), ("pm25_masked", "missing"))
    }
    return xr.Dataset({name: _stations(t, places, MICROGRAMS) for name, t in tables.items()})


def beijing_pollutants(folder: Path) -> xr.Dataset:
    """Time labels are an hour earlier than those of `beijing_aqi36`."""
    rows = pd.read_csv(folder / "tmp_beijing_aq_plus_met_preprocessed.csv.gz", parse_dates=["time"])
    rows["station"] = rows["station_id"].map("{:06d}".format)
    places = rows.rename(columns=LON_LAT).groupby("station")[["lon", "lat"]].first()
    wide = rows.pivot(index="time", columns="station")
    units = {"NO2": MICROGRAMS, "CO": "mg/m³", "O3": MICROGRAMS, "SO2": MICROGRAMS}
    return xr.Dataset(
        {gas.lower(): _stations(wide[f"{gas}_Concentration"], places, units[gas]) for gas in units}
    )


def amedas(folder: Path) -> xr.Dataset:
    """Japan time. 09:00 was never collected, and has no row: a made-up one would leak."""
    rows = pd.concat(
        pd.read_csv(path, dtype={"amdno": str}).assign(time=pd.Timestamp(path.stem[:-3]))
        for path in _paths(folder, ".csv")
    )
    places = rows.groupby("amdno")[["lon", "lat", "alt"]].first().astype(float)
    table = rows.pivot(index="time", columns="amdno", values="気温")
    places = places.rename(columns={"alt": "height"})
    return xr.Dataset({"temperature": _stations(table, places, CELSIUS)})


def vlinder(folder: Path) -> xr.Dataset:
    """UTC. `background` is ERA5-Land, on its own hourly axis `hour`."""
    places = pd.read_csv(folder / "demo_metadatafile.csv", index_col="Vlinder")[["lon", "lat"]]
    rows = pd.read_csv(folder / "demo_datafile.csv", sep=";")
    rows["time"] = pd.to_datetime(rows["Datum"] + " " + rows["Tijd (UTC)"])
    table = rows.pivot(index="time", columns="Vlinder", values="Temperatuur").asfreq("5min")
    model = pd.read_csv(folder / "era5_modeldata_test.csv")
    model["time"] = pd.to_datetime(model["datetime"].astype(str), format="%Y%m%d%H%M%S")
    background = model.pivot(index="time", columns="name", values="temperature_2m") - 273.15
    return xr.Dataset(
        {
            "temperature": _stations(table, places, CELSIUS),
            "background": _stations(background, places, CELSIUS).rename(time="hour"),
        }
    )


def caqra_cities(folder: Path) -> xr.Dataset:
    """Sites are "province/city". One value is missing, and 19 cities have no position."""
    centres = {}
    for path in _paths(folder, ".json"):
        for area in json.loads(path.read_text(encoding="utf-8"))["features"]:
            facts = area["properties"]
            centres[facts.get("name")] = facts.get("centroid") or facts.get("center")
    series, places = {}, {}
    for path in _paths(folder, ".csv"):
        site = f"{path.parent.name}/{path.stem}"
        series[site] = pd.read_csv(path, usecols=["date", "PM2.5"], index_col="date")["PM2.5"]
        places[site] = (*centres.get(path.stem, (np.nan, np.nan)), path.parent.name, path.stem)
    table = pd.DataFrame(series).sort_index()
    table.index = pd.to_datetime(table.index)
    where = pd.DataFrame(places.values(), list(places), ["lon", "lat", "province", "city"])
    pm25 = station_array(table.to_numpy(), table.index, where, MICROGRAMS, dim="site")
    return xr.Dataset({"pm25": pm25})


def caqra_grid_sample(folder: Path) -> xr.Dataset:
    """On the reanalysis's own grid, and NaN where the extract has no cell."""
    paths = _paths(folder, ".json")
    cells = [np.array(json.loads(path.read_bytes())) for path in paths]
    days = [day for rows in cells if (day := on_grid(*rows.T)) is not None]
    time = pd.DatetimeIndex([path.stem[-8:] for path in paths], name="time")
    pm25 = xr.concat(days, time, coords="minimal", compat="override")
    return xr.Dataset({"pm25": pm25.assign_attrs(units=MICROGRAMS)})


def era5_uk(folder: Path) -> xr.Dataset:
    """In kelvin, whatever the bands' unit tag says."""
    with (
        rasterio.Env(GRIB_NORMALIZE_UNITS="NO"),
        rasterio.open(folder / "era5-2mt-2019-03-uk.grib") as grib,
    ):
        seconds = [int(grib.tags(band)["GRIB_VALID_TIME"].split()[0]) for band in grib.indexes]
        lon = grib.transform.c + grib.transform.a * (np.arange(grib.width) + 0.5)
        lat = grib.transform.f + grib.transform.e * (np.arange(grib.height) + 0.5)
        time = pd.to_datetime(seconds, unit="s")
        return grid_dataset({"temperature": grib.read()}, lat, lon, "K", time)


def modis_sst(folder: Path) -> xr.Dataset:
    """On (lat, lon); the author worked on the transpose. The twin lacks his two outputs."""
    axes = xr.load_dataset(folder / "sst.nc")
    fields = {
        "sst": _matrix(folder / "sst.csv").T,
        "author_reconstruction": _matrix(folder / "sst_reconstruct.csv", header=True).T,
        "author_interpolation": _matrix(folder / "sst_interpolated.csv", header=True).T,
    }
    return grid_dataset(fields, axes["latitude"].values, axes["longitude"].values, CELSIUS)


def campus_photo(folder: Path) -> xr.Dataset:
    """Grey levels from 0 to 255. The twin lacks `author`, the report's own repair."""
    pictures = {
        "truth": _matrix(folder / "pic_original.csv"),
        "observed": _matrix(folder / "pic_20x20miss_square.csv"),
        "author": _matrix(folder / "X_interp.csv", header=True),
    }
    return xr.Dataset({name: (("y", "x"), picture) for name, picture in pictures.items()})


def heaton_lst(folder: Path) -> xr.Dataset:
    """Fit on `observed`; score where that is missing and `truth` is not."""
    rows = _from_r(folder / "AllSatelliteTemps.RData")["all.sat.temps"]
    lon, lat, observed, truth = (
        rows[name].to_numpy(float).reshape(300, 500)
        for name in ("Lon", "Lat", "MaskTemp", "TrueTemp")
    )
    return grid_dataset({"observed": observed, "truth": truth}, lat[:, 0], lon[0], CELSIUS)


def alboran_sst(folder: Path) -> xr.Dataset:
    """The coordinate `mask` is true at sea; the few values on land are dropped."""
    file = xr.load_dataset(folder / "alboranSST_small.nc")
    sea = file["mask"].values == 1
    sst = np.where(sea, file["SST"].values.astype(float), np.nan)
    lat, lon = (file[axis].values.astype(float) for axis in ("lat", "lon"))
    stack = grid_dataset({"sst": sst}, lat, lon, CELSIUS, file.indexes["time"])
    return stack.assign_coords(mask=(("lat", "lon"), sea))


def landsat(folder: Path) -> xr.Dataset:
    """One band, as stored, from 1982 to 2015. Many scenes are empty."""
    rows = _from_r(folder / "landsat106.rda")["landsat106"]
    table = rows.to_numpy(float, na_value=np.nan)
    time = pd.to_datetime([f"{year:.0f} {day:.0f}" for year, day in table[:, :2]], format="%Y %j")
    scenes = table[:, 2:].reshape(-1, 31, 31)
    return xr.Dataset({"reflectance": (("time", "y", "x"), scenes)}, {"time": time})


def trentino(folder: Path) -> xr.Dataset:
    """STATION_LATLON holds longitude first."""
    file = _from_r(folder / "trentino.rda")
    where = np.column_stack([file["STATION_LATLON"][:, :2], file["ELEVATION"]])
    places = pd.DataFrame(where, list(map(str, file["STATION_NAMES"])), ["lon", "lat", "height"])
    time = pd.to_datetime(file["PRECIPITATION"][["year", "month", "day"]].astype(int))
    names = {"rain": "PRECIPITATION", "tmin": "TEMPERATURE_MIN", "tmax": "TEMPERATURE_MAX"}
    tables = {name: file[old][places.index].set_axis(time) for name, old in names.items()}
    return _weather(tables, places)


def molene(folder: Path) -> xr.Dataset:
    """UTC; the stations with a place and all five variables.

    A calm has no direction, and a trace of rain, written -0.1, counts as none.
    """
    with tarfile.open(folder / "RADOMEH.tar.gz") as archive:
        files = [archive.extractfile(m) for m in archive if m.name.startswith("RADOMEH")]
        rows = pd.concat(pd.read_csv(f, na_values="mq", comment="E") for f in files if f)
    rows["time"] = pd.to_datetime(rows["date"].astype(str), format="%Y%m%d%H%M%S")
    wide = rows.astype({"numer_sta": str}).pivot(index="time", columns="numer_sta").asfreq("h")
    listed = pd.read_csv(folder / "weather_stations.csv", index_col=0).rename(index=str)
    lon, lat = (_degrees(listed[name]) for name in ("Longitude", "Latitude"))
    places = pd.DataFrame({"lon": lon, "lat": lat, "height": listed["Altitude"].astype(float)})
    tables = {
        "temperature": wide["t"] - 273.15,
        "humidity": wide["u"],
        "wind_direction": wide["dd"].where(wide["dd"] > 0),
        "wind_speed": wide["ff"],
        "rain": wide["rr1"].clip(lower=0),
    }
    kept = [s for s in places.index if all(s in t and t[s].count() for t in tables.values())]
    return _weather({name: table[kept] for name, table in tables.items()}, places)


def hyytiala(folder: Path) -> xr.Dataset:
    """Times are the middles of half hours. The provider has filled every gap, unflagged.

    In 2008 its fills are gaps again, since only a measurement has two decimals and a `ustar`.
    """
    rows = _from_r(folder / "FIHyy.rda")["FIHyy"]
    rows = rows.set_axis(pd.to_datetime(rows["timestamp"].to_numpy(float), unit="s"))
    for flux in ("LE", "H"):
        measured = np.isclose(rows[flux], rows[flux].round(2), 0, 1e-7) & rows["ustar"].notna()
        rows[flux] = rows[flux].where(measured | (rows.index.year != 2008))
    places = pd.DataFrame({"lon": 24.2948, "lat": 61.8474}, ["FI-Hyy"])
    names = ("LE", "H", "Rg", "Tair", "VPD")
    return _weather({name: rows[name].to_frame("FI-Hyy") for name in names}, places)


def french_rivers(folder: Path) -> xr.Dataset:
    """The weather is a reanalysis's, over each catchment."""
    gauges = {path.stem: _from_r(path)[path.stem] for path in _paths(folder, ".rda")}
    where = [[gauge["Meta"]["Coor"][axis].item() for axis in "XY"] for gauge in gauges.values()]
    wide = pd.concat({name: g["TS"].set_index("Date") for name, g in gauges.items()}, axis=1)
    wide = wide.set_axis(pd.to_datetime(wide.index.to_numpy(float), unit="s")).swaplevel(axis=1)
    names = {"flow": "Qmmd", "rain": "Ptot", "temperature": "Temp", "evaporation": "Evap"}
    places = pd.DataFrame(where, list(gauges), ["lon", "lat"])
    return _weather({name: wide[old] for name, old in names.items()}, places)


def _from_r(path: Path) -> dict[str, Any]:
    with warnings.catch_warnings(action="ignore"):
        return rdata.read_rda(path)


def _degrees(texts: pd.Series) -> pd.Series:
    """From the form 3°00'12W."""
    parts = texts.str.extract(r"(\d+)°(\d+)'(\d+)").astype(float)
    return (parts @ [1, 1 / 60, 1 / 3600]) * np.where(texts.str.contains("[WS]"), -1, 1)


def _weather(tables: dict[str, pd.DataFrame], places: pd.DataFrame) -> xr.Dataset:
    """R's missing value is a signalling NaN, at which NumPy warns; it becomes a quiet one."""
    quiet = {name: table.where(table.notna()) for name, table in tables.items()}
    return xr.Dataset({name: _stations(t, places, UNITS[name]) for name, t in quiet.items()})


def _stations(table: pd.DataFrame, places: pd.DataFrame, units: str) -> xr.DataArray:
    return station_array(table.to_numpy(float), table.index, places.loc[table.columns], units)


def _matrix(path: Path, header: bool = False) -> Floats:
    values = np.loadtxt(path, delimiter=",", skiprows=int(header))
    return np.where(values == -99999, np.nan, values)


def _paths(folder: Path, suffix: str) -> list[Path]:
    """The registered files alone: a stray one in the folder has no checksum."""
    paths = sorted(folder.parent / file.path for file in files_of(folder.name))
    return [path for path in paths if path.suffix == suffix]
