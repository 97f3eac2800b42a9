"""Stations with no history: inverse distance weighting of the filled ones, allowing for height."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from gapfield.core.arrays import Floats, Ints
from gapfield.core.distances import cartesian_km
from gapfield.methods.contract import Estimate, Stations
from gapfield.methods.stations.autoregression.calibration import conformal_quantile
from gapfield.methods.stations.idw import weights

NEAREST = 8
MOST_TRIED = 200  # stations left out in turn, to learn the errors


def with_unobserved(record: Stations, estimate: Estimate) -> Estimate:
    """The estimate, extended to the empty stations that have coordinates."""
    live, others = record.observed.any(axis=0), estimate.quantile
    donors, targets = (np.flatnonzero(record.located & which) for which in (live, ~live))
    if not (donors.size and targets.size and others):
        return estimate
    series, errors = _from_neighbours(record, estimate.value, donors, targets)

    def extended(field: Floats, error: float) -> Floats:
        field = field.copy()
        field[:, targets] = series + error
        return field

    return replace(
        estimate,
        value=extended(estimate.value, 0),
        quantile=lambda level: extended(others(level), conformal_quantile(errors, level)),
        chosen=estimate.chosen | {"stations_from_neighbours": targets.size},
    )


def _from_neighbours(
    record: Stations, filled: Floats, donors: Ints, targets: Ints
) -> tuple[Floats, Floats]:
    """The targets' series, and in ascending order the errors made at donors left out in turn."""
    points = cartesian_km(record.lon, record.lat)
    donors = donors[np.lexsort((filled[:, donors].sum(axis=0), *points[donors].T))]
    tree = KDTree(points[donors])

    def weighted(stations: Ints, skip: int) -> tuple[Floats, Floats]:
        """The mean of the neighbours, and the stations' height above it."""
        ranks = np.arange(skip, min(NEAREST + skip, donors.size)) + 1
        distances, near = tree.query(points[stations], ranks)
        if skip:  # of two stations at one place, either may have come first
            first = tree.query(points[stations], [1])[1]
            near = np.where(donors[near] == stations[:, None], first, near)
        share, near = weights(distances, power=2), donors[near]
        rise = record.height[stations] - (share * record.height[near]).sum(axis=1)
        mean = np.asarray(sum(w * filled[:, j] for w, j in zip(share.T, near.T)))
        return mean, np.nan_to_num(rise)

    series, rise = weighted(targets, skip=0)
    if donors.size == 1:
        return series, np.sort(series[:, 0] - series.mean())
    tried = donors[:: -(-donors.size // MOST_TRIED)]
    guess, tried_rise = weighted(tried, skip=1)
    errors, lapse = filled[:, tried] - guess, 0.0
    if np.count_nonzero(tried_rise) > NEAREST:
        lapse = errors.mean(axis=0) @ tried_rise / (tried_rise @ tried_rise + 1)
    return series + lapse * rise, np.sort((errors - lapse * tried_rise)[record.observed[:, tried]])
