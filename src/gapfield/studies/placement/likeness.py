"""The synthetic grids, given the mask and the roughness of ten real days of CAQRA.

Roughness is the root mean square difference in log PM2.5 between cells some way apart, north to
south. Pairs are weighted by their concentration, as the paper's errors are. It has a *lasting*
part, in the ten days' mean, and a *passing* part, in each day's departure from that mean.
Small-scale noise of each kind makes up what the synthetic field lacks at about 60 km. So two
numbers and the mask come from the sample, and none of its values.
"""

from itertools import islice

import numpy as np
import xarray as xr
from scipy.spatial import KDTree

from gapfield.core.arrays import Bools, Floats
from gapfield.core.distances import cartesian_km, haversine_km
from gapfield.datasets.caqra_grid import CELL_KM
from gapfield.datasets.twins.pm25_field import ripples

PARTS = ("passing", "lasting")
_MATCHED_KM = 60


def shaped_like(field: xr.DataArray, sample: xr.DataArray, seed: int) -> xr.DataArray:
    """`field` from `pm25_field`, NaN beyond the sample's cells and at least as rough as it."""
    (steps, rows, columns), rng = field.shape, np.random.default_rng([seed, 1])
    field = field.copy(data=np.where(_covered(field, sample), field.values, np.float32("nan")))
    lag = max(1, round(_MATCHED_KM / row_km(field)))
    wanted = roughness(sample.values, round(lag * row_km(field) / CELL_KM))
    lasting, passing = next(ripples(rows, columns, steps, rng)), ripples(rows, columns, steps, rng)

    days = first_days(steps, len(sample))
    opening = np.array(list(islice(passing, days.stop)))
    smooth = field.values[days]
    has = roughness(smooth, lag)
    by_passing = roughness(smooth, lag, opening[days])
    by_lasting = roughness(smooth, lag, lasting[None])[1]
    # Independent parts add in squares, and ten days of passing noise leave some in their mean.
    a = max(wanted[0] ** 2 - has[0] ** 2, 0) / by_passing[0] ** 2
    b = max(wanted[1] ** 2 - has[1] ** 2 - a * by_passing[1] ** 2, 0) / by_lasting**2
    fixed = np.sqrt(b) * lasting - (a + b) / 2  # so that the mean is kept
    for step, snapshot in enumerate(field.values):
        noise = opening[step] if step < len(opening) else next(passing)
        snapshot *= np.exp(fixed + np.sqrt(a) * noise)
    return field


def roughness(days: Floats, lag: int, logs: Floats | None = None) -> Floats:
    """The `PARTS` of (day, row, column) maps at `lag` rows, or of `logs` weighted by them."""
    logs, level = np.log(days) if logs is None else logs, days.mean(axis=0)
    steps, weights = logs[:, lag:] - logs[:, :-lag], level[lag:] + level[:-lag]
    known = np.isfinite(weights)
    parts = steps.var(axis=0), np.square(steps.mean(axis=0))
    return np.sqrt([np.average(part[known], weights=weights[known]) for part in parts])


def first_days(steps: int, count: int) -> slice:
    """That many snapshots from the start of a year of `steps`, a day apart if they are closer."""
    stride = max(1, round(steps / 365))
    return slice(0, count * stride, stride)


def row_km(field: xr.DataArray) -> float:
    return float(haversine_km(0, field.lat.values[0], 0, field.lat.values[1]))


def _covered(field: xr.DataArray, sample: xr.DataArray) -> Bools:
    """Whether each cell's centre lies in one of the sample's."""
    known = sample.notnull().all("time").values
    centres = KDTree(cartesian_km(sample.lon.values[known], sample.lat.values[known]))
    lon, lat = np.meshgrid(field.lon, field.lat)
    points = cartesian_km(lon.ravel(), lat.ravel())
    km, _ = centres.query(points, distance_upper_bound=0.75 * CELL_KM)
    return np.isfinite(km).reshape(lon.shape)
