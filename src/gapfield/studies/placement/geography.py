"""Where each layout puts its sensors, and where its annual mean goes wrong."""

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.arrays import Floats, Ints
from gapfield.core.distances import cartesian_km
from gapfield.studies.placement.fields import in_north_west

_BOX = 5.0  # degrees
_FEWEST_BOXES = 12
_DRAWS = 200


def annual_means(maps: xr.Dataset) -> xr.Dataset:
    """Each snapshot is held out once, so the folds' means add up to the year's."""
    return (maps[["truth", "rebuilt"]] * maps.days).sum("fold", skipna=False) / maps.days.sum()


def describe_layouts(maps: xr.Dataset) -> pd.DataFrame:
    """A row for each layout. Sensors are pooled over the folds; biases are shares of the truth.

    The north lies above 35°N, the north-west is its part short of 105°E, and the east lies beyond
    110°E and below 42°N. Ratios compare the sensors with all sites. Unevenness is the share of the
    sensors that would have to change their 5° box to be spread as the sites are. Chance clusters
    cancel between folds, and a method's likings do not.
    """
    year = annual_means(maps)
    known = np.isfinite(year.truth.values + maps.lon.values)
    lon, lat, truth = maps.lon.values[known], maps.lat.values[known], year.truth.values[known]
    north, east, points = lat >= 35, (lon >= 110) & (lat < 42), cartesian_km(lon, lat)
    north_west = in_north_west(lon, lat)
    boxes = np.unique(_boxes(lon, lat, _BOX), return_inverse=True)[1]
    rows = []
    for layout in maps.layout.values:
        chosen = maps.sensor.sel(layout=layout).values[:, known]
        times, excess = chosen.sum(axis=0), year.rebuilt.sel(layout=layout).values[known] - truth
        with np.errstate(invalid="ignore"):  # a user's grid may miss a region
            row = {
                "layout": layout,
                "north_ratio": np.average(north, weights=times) / north.mean(),
                "north_west_ratio": np.average(north_west, weights=times) / north_west.mean(),
                "pollution_ratio": np.average(truth, weights=times) / truth.mean(),
                "spread_ratio": np.mean([_radius(points[s]) for s in chosen]) / _radius(points),
                "east_bias": excess[east].sum() / truth[east].sum(),
                "north_west_bias": excess[north_west].sum() / truth[north_west].sum(),
                "north_west_worst_excess": (excess / truth)[north_west].max(initial=0),
                "unevenness": _unevenness(boxes, times),
            }
        rows.append(row)
    return pd.DataFrame(rows)


def agreement(first: xr.Dataset, second: xr.Dataset, seed: int = 0) -> pd.DataFrame:
    """How alike two products' QR networks are: the correlation of their counts in common boxes.

    Boxes with more cells get more sensors from any method, so `excess` first takes away each box's
    even share. Random layouts give the yardstick: their mean, and the 95th percentile.
    """
    rng, sides = np.random.default_rng(seed), []
    for maps in (first, second):
        known = np.isfinite(maps.truth.values[0] + maps.lon.values)
        chosen = maps.sensor.sel(layout="qr_network").values[:, known]
        sides.append((maps.lon.values[known], maps.lat.values[known], chosen))
    for side in _BOX / 2.0 ** np.arange(6):  # smaller boxes for a regional grid
        boxes = [_boxes(lon, lat, side) for lon, lat, _ in sides]
        if len(common := np.intersect1d(boxes[0], boxes[1])) >= _FEWEST_BOXES:
            break
    counts = []
    for box, (*_, chosen) in zip(boxes, sides):
        n = chosen[0].sum()
        layouts = [*chosen, *(rng.choice(box.size, n, replace=False) for _ in range(_DRAWS))]
        found = np.array([(box[layout, None] == common).sum(axis=0) for layout in layouts])
        cells = np.array([np.count_nonzero(box == each) for each in common])
        even = found.sum(axis=1, keepdims=True) * cells / max(cells.sum(), 1)
        counts.append({"counts": found, "excess": found - even})
    rows = []
    for measure in ("counts", "excess"):
        with np.errstate(invalid="ignore", divide="ignore"):  # grids that barely meet
            alike = pd.DataFrame(counts[0][measure]).corrwith(
                pd.DataFrame(counts[1][measure]), axis=1
            )
        qr, chance = alike.iloc[:-_DRAWS], alike.iloc[-_DRAWS:]
        row = {"measure": measure, "box_degrees": side, "boxes": len(common), "qr": qr.mean()}
        rows.append(row | {"random": chance.mean(), "random_high": chance.quantile(0.95)})
    return pd.DataFrame(rows)


def _boxes(lon: Floats, lat: Floats, side: float) -> Ints:
    return (lon % 360 // side * 10**5 + (lat + 90) // side).astype(int)


def _unevenness(boxes: Ints, times: Ints) -> float:
    return np.abs(np.bincount(boxes, times / times.sum() - 1 / times.size)).sum() / 2


def _radius(points: Floats) -> float:
    """The root mean square distance from the centre."""
    return np.sqrt(points.var(axis=0).sum())
