"""The values and gaps of some data, in words."""

from itertools import pairwise

import numpy as np
import xarray as xr
from scipy import ndimage

from gapfield.api.filling.holdout import WITHIN_IMAGE
from gapfield.api.inputs import as_labelled, is_station_data
from gapfield.api.records import as_grid, as_stations
from gapfield.core.arrays import Ints
from gapfield.core.calendars import are_dates
from gapfield.core.gaps import run_lengths, steps_since_observed

NAMED = 5


def describe_gaps(data: xr.DataArray) -> dict[str, str]:
    data = as_labelled(data)
    values = data.values[np.isfinite(data.values)]
    spread = values.min(), values.mean(dtype=float), values.max()
    facts = {
        "size": " x ".join(f"{size:,} {dim}" for dim, size in data.sizes.items()),
        "values": "{:,}; least {:g}, mean {:.3f}, greatest {:g}".format(values.size, *spread),
    }
    return facts | (_station_gaps(data) if is_station_data(data) else _raster_gaps(data))


def _station_gaps(data: xr.DataArray) -> dict[str, str]:
    record = as_stations(data)
    missing, time = record.wanted, data[data.dims[0]].to_index()
    facts = {
        "period": f"{time[0]} to {time[-1]}",
        "coordinates": f"for {record.located.sum():,} of {record.located.size:,} stations",
        "gaps": f"{missing.sum():,} cells ({missing.mean():.1%})",
    }
    if missing.any():
        lengths = run_lengths(missing)[steps_since_observed(missing) == 1]
        facts["runs of gaps"] = _by_size(lengths, "steps", (1, 6, 24))
    if missing.any() and missing.shape[1] > 1:
        shares = data.isnull().mean(data.dims[:1]).to_series().nlargest(NAMED)
        facts["times with no station"] = f"{missing.all(axis=1).sum():,}"
        facts["stations with no value"] = f"{missing.all(axis=0).sum():,}"
        facts["most gaps"] = ", ".join(f"{name} ({s:.0%})" for name, s in shares.items() if s)
    return facts


def _raster_gaps(data: xr.DataArray) -> dict[str, str]:
    grid = as_grid(data)
    gaps, outside = grid.wanted.sum(), (~grid.observed & ~grid.wanted).sum()
    facts = {"gaps": f"{gaps:,} cells ({gaps / (grid.wanted.size - outside):.1%})"}
    if data.ndim == 3 and are_dates(data[data.dims[0]].values):
        time = data[data.dims[0]].to_index()
        facts = {"period": f"{time[0]} to {time[-1]}"} | facts
    if grid.seam:
        facts["extent"] = "round the globe, so its two edges are neighbours"
    if outside:
        facts["outside the mask"] = f"{outside:,} cells"
    if gaps:
        areas = np.bincount(ndimage.label(grid.wanted, WITHIN_IMAGE)[0].ravel())[1:]
        facts["holes"] = _by_size(areas, "cells", (1, 100, 10_000))
    return facts


def _by_size(sizes: Ints, unit: str, edges: tuple[int, ...]) -> str:
    names = ["1", *(f"{a + 1} to {b:,}" for a, b in pairwise(edges)), f"over {edges[-1]:,}"]
    counts = np.bincount(np.searchsorted(edges, sizes), minlength=len(names))
    parts = ", ".join(f"{count:,} of {name}" for name, count in zip(names, counts) if count)
    return f"{parts}; the largest has {sizes.max():,} {unit}"
