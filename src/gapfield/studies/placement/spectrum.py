"""How like the real data the synthetic field is: its singular values, and its roughness."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.datasets.caqra_grid import CELL_KM
from gapfield.studies.placement.grids import product
from gapfield.studies.placement.likeness import PARTS, roughness, row_km


def compare(
    caqra_cities: xr.Dataset,
    coarse: Mapping[str, Any],
    seed: int,
    caqra_grid_sample: xr.Dataset | None = None,
) -> dict[str, Any]:
    cities = caqra_cities.pm25.sel(time="2017")
    cities = cities[:, np.isfinite(cities.lon.values)]
    shape = (*coarse["caqra_shape"][:2], len(cities))
    field = product(None, shape, seed, sample=caqra_grid_sample).pm25
    places = {axis: cities[axis].variable for axis in ("lon", "lat")}
    there = field.sel(places, method="nearest").values
    known = np.isfinite(there[0])
    modes = np.array([2, 3, 5, 10, 20, 50, 100])
    table = pd.DataFrame({"mode": modes})
    for name, values in (("cities", cities.values), ("synthetic_field", there)):
        strengths = np.linalg.svd(values[:, known].astype(float), compute_uv=False)
        table[name] = strengths[modes - 1] / strengths[0]
    if caqra_grid_sample is None:
        return {"spectrum": table}
    return {"spectrum": table, "roughness": _roughness(field, caqra_grid_sample.pm25)}


def _roughness(field: xr.DataArray, sample: xr.DataArray) -> pd.DataFrame:
    rows = []
    for lag in (1, 2, 4):
        km = lag * row_km(field)
        real = roughness(sample.values, max(1, round(km / CELL_KM)))
        ours = roughness(field.values[: len(sample)], lag)
        rows += [(part, round(km), *pair) for part, *pair in zip(PARTS, real, ours)]
    table = pd.DataFrame(rows, columns=["part", "km", "sample", "synthetic_field"])
    return table.sort_values(["part", "km"])
