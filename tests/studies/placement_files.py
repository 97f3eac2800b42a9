"""Small invented files in the forms in which CAQRA and LGHAP are delivered."""

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.datasets.caqra_grid import blank_map
from gapfield.datasets.twins.pm25_field import pm25_field

HEADER = "PM2.5(微克每立方米), PM10(微克每立方米), U(m/s), TEMP(K), lat, lon,\n"


def caqra(steps, spacing=12):
    """(time, row, column) on every `spacing`th cell of CAQRA's grid, about its centre."""
    grid = blank_map(spacing * np.arange(-6.0, 8), spacing * np.arange(-9.0, 9))
    return grid.expand_dims(time=steps).copy(data=pm25_field(14, 18, steps).pm25.values)


def write_caqra_netcdf(folder, stack, names, level=True, **options):
    folder.mkdir(exist_ok=True)
    dims = ("bottom-top", "south-north", "west-east")
    for name, values in zip(names, stack.values, strict=True):
        variables = {key: (dims, k * values[None]) for key, k in (("pm10", 2), ("pm25", 1))}
        for axis in ("lon", "lat"):
            degrees = stack[axis].values
            variables[f"{axis}2d"] = (dims, degrees[None]) if level else (dims[1:], degrees)
        xr.Dataset(variables).to_netcdf(folder / name, **options)


def hourly_names(days, hours):
    dates = pd.date_range("2017-01-01", periods=days)
    return [f"CN-Reanalysis{day:%Y%m%d}{hour:02}.nc" for day in dates for hour in hours]


def write_caqra_csv(folder, stack, inside):
    rng = np.random.default_rng(0)
    for day, values in zip(pd.date_range("2017-01-25", periods=len(stack)), stack.values):
        cells = np.column_stack(
            [values[inside], stack.lat.values[inside], stack.lon.values[inside]]
        )
        rows = [f"{v:.2f}, 9, 1, 280, {y:.2f}, {x:.2f}\n" for v, y, x in rng.permutation(cells)]
        path = folder / f"{day:%Y%m}" / f"CN-Reanalysis-daily-{day:%Y%m%d}00.csv"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(HEADER + "".join(rows), encoding="utf-8")


def write_lghap(folder, days, rows=32, columns=56):
    """Longitude first, north first, packed in tenths, with a sea whose fill value changes."""
    folder.mkdir(exist_ok=True)
    stack = pm25_field(rows, columns, days, 1).pm25.isel(lat=slice(None, None, -1)).round(1)
    stack = stack.where((stack.lon < 124) | (stack.lat > 40))
    for step, day in enumerate(pd.date_range("2017-01-01", periods=days)):
        packing = {"dtype": "uint16", "scale_factor": 0.1, "_FillValue": 65535 - step % 2}
        xr.Dataset({"PM25": stack[step].drop_vars("time").T}).to_netcdf(
            folder / f"LGHAP.PM25.D001.A{day:%Y%m%d}.nc", encoding={"PM25": packing}
        )
    return stack
