"""The gaps that `fill` leaves on purpose, each kind with its reason."""

import warnings
from numbers import Integral

import numpy as np
import pandas as pd
import xarray as xr
from scipy import ndimage

from gapfield.api.filling.globe import across
from gapfield.api.filling.holdout import WITHIN_IMAGE, gap_sizes
from gapfield.api.filling.running import Record
from gapfield.api.inputs import is_station_data
from gapfield.api.records import layer_kind, seam_of
from gapfield.core.arrays import Bools
from gapfield.core.errors import InputError
from gapfield.methods.contract import Grid, Seam, Stations

SPECK = 4  # cells
FAR = 10  # cells
OUTSIDE, LAND = "outside the mask", "in no image, so taken for land (a mask overrides this)"


def masked(data: xr.DataArray, mask: xr.DataArray | Bools | None) -> xr.DataArray:
    """The raster or stack with `mask` as its coordinate of that name."""
    if mask is None:
        return data
    if is_station_data(data):
        raise InputError("a mask is for rasters; leave stations out of the data instead")
    image = data.dims[-2:]
    if isinstance(mask, xr.DataArray) and set(mask.dims) == set(image):
        mask = mask.transpose(*image).reindex_like(data)
    if np.shape(mask) != data.shape[-2:]:
        raise InputError(f"the mask is {np.shape(mask)} but the raster is {data.shape[-2:]}")
    return data.assign_coords(mask=(image, np.nan_to_num(np.asarray(mask, float)) != 0))


def land(data: xr.DataArray) -> dict[str, Bools]:
    """What lies outside the mask; or, in a stack in time without one, areas that no image shows."""
    if is_station_data(data):
        return {}
    if "mask" in data.coords:
        return {OUTSIDE: ~data["mask"].values.astype(bool)}
    if data.ndim == 2 or len(data) < 3 or layer_kind(data) == "band":
        return {}
    large = across(seam_of(data), without_specks, np.isnan(data.values).all(axis=0))
    return {LAND: large}


def without_specks(cells: Bools) -> Bools:
    areas, _ = ndimage.label(cells)
    return (np.bincount(areas.ravel()) > SPECK)[areas] & cells


def too_large(record: Record, max_gap: int | str) -> Bools:
    """Runs of more than `max_gap` steps; holes in which a square of a larger side would fit."""
    if isinstance(record, Stations):
        return gap_sizes(record) > _count(max_gap, record)
    side = _count(max_gap, record) + 1
    return across(record.seam, lambda wanted: _holding_a_square(wanted, side), record.wanted)


def _holding_a_square(gaps: Bools, side: int) -> Bools:
    holes, _ = ndimage.label(gaps, WITHIN_IMAGE)
    side = min(side, max(holes.shape) + 1)
    fits = ndimage.minimum_filter(gaps, (1, side, side), mode="constant")
    return np.isin(holes, np.unique(holes[fits]))


def warn_if_far(record: Grid) -> None:
    seen = np.asarray(record.observed.any(axis=0))
    warn_of_far((record.wanted.any(axis=0) & far_from(seen, record.seam)).mean())


def far_from(seen: Bools, seam: Seam | None) -> Bools:
    return ~across(seam, lambda cells: ndimage.maximum_filter(cells, 2 * FAR + 1), seen)


def warn_of_far(share: float) -> None:
    if share > 0.25:
        warnings.warn(
            f"{'most' if share > 0.5 else 'much'} of the raster ({share:.0%}) is far from any "
            "data, and fills there are guesses; use --mask or --max-gap to leave it empty",
            stacklevel=4,
        )


def _count(max_gap: int | str, record: Record) -> int:
    if isinstance(max_gap, Integral | str) and str(max_gap).isdigit():
        return int(max_gap)
    if isinstance(max_gap, str) and isinstance(record, Stations) and len(record.hours) > 1:
        try:
            hours = pd.Timedelta(max_gap.replace("d", "D")) / pd.Timedelta(hours=1)
        except ValueError:
            hours = np.nan
        if hours >= 0 and not max_gap.replace(".", "").isdigit():
            return int(hours / np.median(np.diff(record.hours)) + 1e-6)
    raise InputError(
        f"--max-gap must be a count of steps or cells, or for stations a time such as 6h; "
        f"not {max_gap!r}"
    )
