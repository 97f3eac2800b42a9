"""The gaps that are left on purpose, as lazy arrays. No piece could tell them by itself."""

from functools import partial
from typing import Any

import dask.array as da
import numpy as np
import xarray as xr

from gapfield.api.filling import exclusions
from gapfield.api.filling.globe import across
from gapfield.api.records import layer_kind, seam_of
from gapfield.core.arrays import Bools
from gapfield.methods.contract import Grid, Seam


def as_stack(array: xr.DataArray) -> Any:
    return array.data if array.ndim == 3 else array.data[None]


def unseen(array: xr.DataArray) -> Any:
    """(1, y, x): the cells that no date shows. None unless the layers are several dates."""
    if array.ndim == 2 or len(array) < 2 or layer_kind(array) == "band":
        return None
    return da.isnan(array.data).all(axis=0, keepdims=True)


def left(array: xr.DataArray, never: Any, max_gap: int | str | None) -> dict[str, Any]:
    """By reason, the cells of a stack or of every image, as `fill` finds them in memory."""
    stack, seam, found = as_stack(array), seam_of(array), {}
    if "mask" in array.coords:
        outside = ~array["mask"].values.astype(bool)[None]
        found[exclusions.OUTSIDE] = da.from_array(outside, (1, *stack.chunks[1:]), name=False)
    elif never is not None and len(array) >= 3:
        found[exclusions.LAND] = _without_specks(never, seam)
    if max_gap is not None:
        gaps = da.isnan(stack)
        for land in found.values():
            gaps &= ~land
        _too_large(None, max_gap, np.zeros((1, 1, 1), bool))  # to refuse a bad size at once
        find = partial(_too_large, seam, max_gap)
        images = gaps.rechunk((None, -1, -1))
        found[f"in gaps larger than {max_gap}"] = images.map_blocks(find, meta=images._meta)
    return found


def _without_specks(cells: Any, seam: Seam | None) -> Any:
    """A chunk and a margin as wide as a speck are enough to tell one."""
    cells = cells.rechunk({3 + seam.axis: -1}) if seam else cells
    depth = tuple(exclusions.SPECK * (count > 1) for count in cells.numblocks)
    work = partial(across, seam, exclusions.without_specks)
    return cells.map_overlap(work, depth, "none", meta=cells._meta)


def _too_large(seam: Seam | None, max_gap: int | str, gaps: Bools) -> Bools:
    images = (Grid(np.empty(0), image[None], np.zeros(1), seam) for image in gaps)
    return np.concatenate([exclusions.too_large(image, max_gap) for image in images])
