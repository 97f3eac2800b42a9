"""Where a raster may be filled."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from gapfield.core.arrays import Bools
from gapfield.core.errors import InputError
from gapfield.io.projections import crs_name, same_crs, stated_crs
from gapfield.io.rasters.flags import Meaning, any_of, meanings_of
from gapfield.io.rasters.windows import SAMPLES, WINDOW, evenly, loaded
from gapfield.io.report import Report

STRAY = 0.1  # of the share that is observed where most values lie; a class with less is outside
MOST_CLASSES = 32
FEWEST_LAYERS = 12


def ever_observed(data: xr.DataArray) -> Bools:
    """In any layer; of a large stack that is still in its files, in any of a sample."""
    if data.chunks and data.ndim == 3:
        seen = np.zeros(data.shape[1:], bool)
        count = max(FEWEST_LAYERS, SAMPLES // seen.size)
        groups = np.array_split(evenly(len(data), count), -(-count * seen.size // WINDOW))
        for rows in filter(len, groups):
            seen |= _observed(data[rows]).any(axis=0)
        return seen
    return np.asarray(_observed(data).any(axis=0))


def _observed(data: xr.DataArray) -> Bools:
    return np.isfinite(loaded(data)).reshape(-1, *data.shape[-2:])


def inside_of(
    classes: NDArray[Any], attrs: Mapping[Any, Any], data: xr.DataArray, insist: bool
) -> Bools | None:
    """Where a (layer, y, x) mask lets the data be filled; None if it sets no limit.

    Files disagree on whether 1 is land or sea, and data may belong to either, so the data decide
    among the kinds of surface. A cloud is no kind of surface. If values lie on all of them,
    `insist` takes the one that holds most, or of a mask with no meanings its non-zero cells.
    """
    if len(classes) > 1 and classes.shape == data.shape:
        observed = _observed(data)
    else:
        observed = np.broadcast_to(ever_observed(data), classes.shape)
    meanings = meanings_of(attrs)
    hidden = any_of([meaning for meaning in meanings if meaning.is_bad], classes)
    surfaces = [meaning.cells(classes) for meaning in meanings if meaning.is_surface]
    if surfaces:
        kinds = sum((cells * 2.0**n for n, cells in enumerate(surfaces)), np.zeros(classes.shape))
        hidden &= kinds == 0
    elif is_of_gaps(attrs, insist):
        return None
    else:  # a mask of fractions is rounded
        hidden[:] = False
        kinds = np.round(np.nan_to_num(classes.astype(float), nan=-1e9))
    if hidden.all():
        return None
    names, cells = np.unique(kinds[~hidden], return_inverse=True)
    counts = np.bincount(cells, observed[~hidden])
    shares = counts / np.bincount(cells)
    holding = shares >= STRAY * shares[counts.argmax()]
    if holding.all() or (len(names) > MOST_CLASSES and not surfaces):
        if not insist:
            return None
        if not surfaces:
            return np.asarray((np.nan_to_num(classes) != 0).any(axis=0))
        holding = counts == counts.max()
    inside = (np.isin(kinds, names[holding]) & ~hidden).any(axis=0) | hidden.all(axis=0)
    return None if inside.all() and not insist else np.asarray(inside)


def is_of_gaps(attrs: Mapping[Any, Any], insist: bool = False) -> bool:
    """Whether a mask marks clouds, or, unless the user names it, any other lack of data."""
    title = Meaning(f"{attrs.get('long_name', '')} {attrs.get('standard_name', '')}", 0, None)
    said = meanings_of(attrs) or (
        [] if re.search("land|sea|ocean", title.word.lower()) else [title]
    )
    return any(meaning.is_cloud if insist else meaning.is_bad for meaning in said)


def aligned(mask: xr.DataArray, data: xr.DataArray, source: str) -> Bools:
    """A mask from another file, on the data's axes: turned or flipped if its coordinates say so."""
    if stated_crs(mask) and stated_crs(data) and not same_crs(mask, data):
        raise InputError(
            f"{source} is in {crs_name(mask)} but the data in {crs_name(data)}; reproject it"
        )
    if mask.dims[-2:] == data.dims[:-3:-1]:
        mask = mask.transpose(..., *data.dims[-2:])
    if mask.shape[-2:] != data.shape[-2:]:
        shapes = [" x ".join(map(str, array.shape[-2:])) for array in (mask, data)]
        raise InputError(
            f"{source} is {shapes[0]} but the data are {shapes[1]}; put it on their grid"
        )
    cells = mask.values.reshape(-1, *mask.shape[-2:])
    for axis, (own, other) in enumerate(zip(mask.dims[-2:], data.dims[-2:]), 1):
        ours, theirs = mask[own].values, data[other].values
        if ours.dtype.kind != "f" or theirs.dtype.kind != "f" or len(ours) < 2:
            continue
        tolerance = 0.5 * np.abs(np.diff(theirs)).min()
        if np.abs(ours[::-1] - theirs).max() < tolerance:
            cells = np.flip(cells, axis)
        elif np.abs(ours - theirs).max() >= tolerance:
            raise InputError(f"{source}: its {own} is not the data's {other}; put it on their grid")
    if "flag_meanings" not in mask.attrs:
        return np.asarray((np.nan_to_num(cells) != 0).any(axis=0))
    inside = inside_of(cells, mask.attrs, data, insist=True)
    return np.ones(data.shape[-2:], bool) if inside is None else inside


def with_mask(data: xr.DataArray, mask: Bools, source: str, report: Report) -> xr.DataArray:
    report.note("mask", f"{source}: {mask.sum():,} of {mask.size:,} cells may be filled")
    if not (ever_observed(data) & mask).any():
        report.warn(f"{source}: no value lies inside the mask; it must be non-zero where to fill")
    return data.assign_coords(mask=(data.dims[-2:], mask))
