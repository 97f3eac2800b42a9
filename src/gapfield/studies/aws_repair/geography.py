"""Do the errors depend on terrain, station density or temperature, and do they form patterns?"""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from gapfield.core.arrays import Floats, Ints
from gapfield.core.distances import cartesian_km
from gapfield.core.metrics import correlation, rmse
from gapfield.methods.contract import Stations
from gapfield.methods.stations.cressman import from_neighbours

NEAREST = 8


def nearest(record: Stations, count: int) -> tuple[Floats, Ints]:
    """Kilometres to each station's nearest others, and which they are."""
    places = cartesian_km(record.lon, record.lat)
    km, index = KDTree(places).query(places, min(count + 1, len(places)))
    others = np.argsort(index == np.arange(len(places))[:, None], axis=1, kind="stable")[:, :-1]
    return np.take_along_axis(km, others, 1), np.take_along_axis(index, others, 1)


def rise(record: Stations, radius: float) -> Floats:
    """How far the neighbours' Cressman-weighted height lies above each station's, in metres."""
    return from_neighbours(record, record.height[None], radius)[0] - record.height


def relief(record: Stations, radius: float) -> Floats:
    """The weighted root mean square of the neighbours' heights above or below each station's."""
    mean, square = from_neighbours(record, np.stack([record.height, record.height**2]), radius)
    return np.sqrt(np.maximum(square - 2 * mean * record.height + record.height**2, 0))


def strata(errors: Mapping[str, Floats], record: Stations, radius: float) -> pd.DataFrame:
    """RMSE in each quarter of the scored cells, ranked by each factor."""
    factors = {
        "relief_m": relief(record, radius),
        "spacing_km": nearest(record, NEAREST)[0].mean(axis=1),
        "temperature_c": record.values,
    }
    cells = pd.DataFrame({method: error.ravel() for method, error in errors.items()})
    tables = []
    for factor, level in factors.items():
        table = cells.assign(level=np.broadcast_to(level, record.values.shape).ravel()).dropna()
        if table["level"].nunique() < 2:  # as relief is, without heights
            continue
        level = table.pop("level")
        quarter = (pd.qcut(level, 4, labels=False, duplicates="drop") + 1).rename("quarter")
        scores = table.pow(2).groupby(quarter).mean().pow(0.5)
        scores = scores.assign(factor=factor, median=level.groupby(quarter).median())
        tables.append(scores.reset_index())
    return pd.concat(tables).melt(
        ["factor", "quarter", "median"], var_name="method", value_name="rmse"
    )


def patterns(errors: Mapping[str, Floats], record: Stations, radius: float) -> pd.DataFrame:
    """A local extreme is warmer, or colder, than all of the eight nearest stations.

    Steep terrain is the quarter of the stations with the most relief.
    """
    neighbours = nearest(record, NEAREST)[1]
    around, own = record.values[:, neighbours], record.values[..., None]
    steepness, spacing = relief(record, radius), nearest(record, NEAREST)[0].mean(axis=1)
    steep = steepness > pd.Series(steepness).quantile(0.75)
    extreme = (own > around).all(axis=2) | (own < around).all(axis=2)
    return pd.DataFrame(
        {
            "method": method,
            "r_with_nearest_error": correlation(error, error[:, neighbours[:, 0]]),
            "r_with_temperature": correlation(error, record.values),
            "r_with_rise": _correlation(error, rise(record, radius)),
            "rmse_at_extremes": rmse(error[extreme], 0),
            "rmse_elsewhere": rmse(error[~extreme], 0),
            "r_of_size_with_relief": _correlation(np.abs(error), steepness),
            "r_of_size_with_spacing": _correlation(np.abs(error), spacing),
            "rmse_in_steep_terrain": rmse(error[:, steep], 0),
            "rmse_in_gentle_terrain": rmse(error[:, ~steep & np.isfinite(steepness)], 0),
        }
        for method, error in errors.items()
    )


def _correlation(error: Floats, factor: Floats) -> float:
    return correlation(error, factor) if np.isfinite(factor).any() else np.nan
