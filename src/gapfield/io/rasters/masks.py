"""Where a raster may be filled."""

import numpy as np
import xarray as xr

from gapfield.core.arrays import Bools, Floats
from gapfield.core.errors import InputError
from gapfield.io.report import Report


def ever_observed(data: xr.DataArray) -> Bools:
    return np.isfinite(data.values).reshape(-1, *data.shape[-2:]).any(axis=0)


def from_classes(classes: Floats, observed: Bools) -> Bools | None:
    """The classes of a land and sea mask in which the data lie; None if they lie in all.

    Files disagree on whether 1 is land or sea, so the data decide. A mask of fractions is rounded.
    """
    names, cells = np.unique(np.round(np.nan_to_num(classes, nan=-1e9)), return_inverse=True)
    share = np.bincount(cells.ravel(), observed.ravel()) / np.bincount(cells.ravel())
    inside = share >= 0.1 * share.max()
    return None if inside.all() or len(names) > 32 else inside[cells].reshape(classes.shape)


def aligned(mask: xr.DataArray, data: xr.DataArray, source: str) -> Bools:
    """A mask's non-zero cells, on the data's axes: turned or flipped if its coordinates say so."""
    if mask.ndim == 3:
        mask = mask.fillna(0).astype(bool).any(mask.dims[:1])
    if mask.dims == data.dims[:-3:-1]:
        mask = mask.T
    if mask.shape != data.shape[-2:]:
        shapes = [" x ".join(map(str, shape)) for shape in (mask.shape, data.shape[-2:])]
        raise InputError(
            f"{source} is {shapes[0]} but the data are {shapes[1]}; put it on their grid"
        )
    cells = np.nan_to_num(mask.values) != 0
    for axis, (own, other) in enumerate(zip(mask.dims, data.dims[-2:])):
        ours, theirs = mask[own].values, data[other].values
        if ours.dtype.kind != "f" or theirs.dtype.kind != "f" or len(ours) < 2:
            continue
        tolerance = 0.5 * np.abs(np.diff(theirs)).min()
        if np.abs(ours[::-1] - theirs).max() < tolerance:
            cells = np.flip(cells, axis)
        elif np.abs(ours - theirs).max() >= tolerance:
            raise InputError(f"{source}: its {own} is not the data's {other}; put it on their grid")
    return cells


def with_mask(data: xr.DataArray, mask: Bools, source: str, report: Report) -> xr.DataArray:
    report.note("mask", f"{source}: {mask.sum():,} of {mask.size:,} cells may be filled")
    if not (ever_observed(data) & mask).any():
        report.warn(f"{source}: no value lies inside the mask; it must be non-zero where to fill")
    return data.assign_coords(mask=(data.dims[-2:], mask))
