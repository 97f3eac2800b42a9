"""How like the cities the synthetic field is, by its singular values at the same places."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.datasets.twins.pm25_field import pm25_field


def compare(caqra_cities: xr.Dataset, coarse: Mapping[str, Any], seed: int) -> dict[str, Any]:
    cities = caqra_cities.pm25.sel(time="2017")
    cities = cities[:, np.isfinite(cities.lon.values)]
    rows, columns, _ = coarse["caqra_shape"]
    places = {axis: cities[axis].variable for axis in ("lon", "lat")}
    field = pm25_field(rows, columns, len(cities), seed).pm25.sel(places, method="nearest")
    modes = np.array([2, 3, 5, 10, 20, 50, 100])
    table = pd.DataFrame({"mode": modes})
    for name, values in (("cities", cities), ("synthetic_field", field)):
        strengths = np.linalg.svd(values.values.astype(float), compute_uv=False)
        table[name] = strengths[modes - 1] / strengths[0]
    return {"spectrum": table}
