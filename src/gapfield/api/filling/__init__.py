"""Fill the gaps of a station record, a raster or a stack."""

import json
import warnings
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from gapfield import __version__
from gapfield.api.filling import exclusions
from gapfield.api.filling.intervals import half_widths
from gapfield.api.filling.running import (
    Record,
    as_record,
    by_name,
    full_settings,
    kind_of,
    run,
    unmet_need,
)
from gapfield.api.inputs import Labelled, as_labelled, is_station_data
from gapfield.api.records import layer_kind
from gapfield.core.arrays import Bools, Floats
from gapfield.core.errors import InputError
from gapfield.methods.contract import Grid
from gapfield.methods.registry import Method, find

FLAGS = np.array(["observed", "filled", "unfilled"], object)
Limits = tuple[float | None, float | None]


def fill(
    data: Labelled,
    method: str = "auto",
    coverage: float = 0.9,
    seed: int = 0,
    *,
    max_gap: int | str | None = None,
    limits: Limits = (None, None),
    mask: xr.DataArray | Bools | None = None,
    **settings: Any,
) -> xr.Dataset:
    """Estimate the NaN cells. Observed values come back unchanged.

    Args:
        data: (time, station) with optional lon, lat and height; a raster; or (time, y, x).
        method: a name from `gapfield methods`; further keywords are its settings.
        coverage: the share of true values that `lower` and `upper` should enclose.
        max_gap: leave whole any gap of more steps (or time, as "6h"), or any wider hole.
        limits: the least and greatest possible value. With no least given, data that are never
            negative get no negative fill; -inf lifts that.
        mask: for rasters, true where cells may be filled.

    Returns:
        `value`, `lower`, `upper` and `flag` ("observed", "filled" or "unfilled"). The attributes
        record how, and `unfilled` counts what was left by reason.

    >>> import pandas as pd
    >>> out = fill(pd.Series([1.0, None, 3.0]), method="linear")
    >>> out["value"].values.ravel().tolist(), out["flag"].values.ravel().tolist()
    ([1.0, 2.0, 3.0], ['observed', 'filled', 'observed'])
    """
    if not 0 < coverage < 1:
        raise InputError(f"coverage must lie between 0 and 1, such as 0.9; not {coverage}")
    array = exclusions.masked(as_labelled(data), mask)
    refuse_irregular(array)
    chosen = find(kind_of(array), method)
    settings = full_settings(chosen, settings, seed)
    low, high = _limits(limits, array.values)
    ordered, back = by_name(array) if is_station_data(array) else (array, slice(None))
    record = as_record(ordered)
    if reason := unmet_need(chosen, record):
        raise InputError(reason)

    record, wanted, unfilled = _wanted(record, exclusions.land(array), max_gap)
    if isinstance(record, Grid) and max_gap is None and "mask" not in array.coords:
        exclusions.warn_if_far(record)
    if layer_kind(array) == "level":
        warnings.warn(
            f"the layers along {array.dims[0]} are filled as if they were dates, even below the "
            "sea floor or the ground; select one",
            stacklevel=2,
        )
    fields = [record.values.copy() for _ in range(3)]
    notes: dict[str, Any] = {}
    if wanted.any():
        estimates, notes = _estimate(chosen, record, wanted, settings, coverage, seed)
        for field, estimate in zip(fields, estimates):
            field[wanted] = np.clip(estimate, low, high)
    codes = np.where(record.observed, 0, np.where(np.isnan(fields[0]), 2, 1)).astype(np.int8)
    unfilled[f"beyond the reach of {chosen.name}"] = int((codes[wanted] == 2).sum())

    def labelled(field: Floats, **attrs: Any) -> xr.DataArray:
        return xr.DataArray(
            field.reshape(array.shape)[..., back], array.coords, array.dims, None, attrs
        )

    units = {"units": array.attrs["units"]} if "units" in array.attrs else {}
    out = {name: labelled(f, **units) for name, f in zip(("value", "lower", "upper"), fields)}
    settings |= {"max_gap": max_gap, "limits": [x if np.isfinite(x) else None for x in (low, high)]}
    provenance = {
        "method": chosen.name,
        "settings": _json(settings),
        "chosen": _json(notes),
        "unfilled": _json({reason: count for reason, count in unfilled.items() if count}),
        "coverage": coverage,
        "seed": seed,
        "gapfield_version": __version__,
    }
    if isinstance(record, Grid) and len(codes) > 1 and layer_kind(array) != "band":
        unseen = int((codes[:, ~record.observed.any(axis=0)] == 1).sum())
        provenance |= {"filled_unseen": unseen} if unseen else {}
    return _laid_out_like(
        data, xr.Dataset(out | {"flag": labelled(FLAGS[codes])}, attrs=provenance)
    )


def refuse_irregular(array: xr.DataArray) -> None:
    if array.attrs.get("irregular"):
        raise InputError("the times are irregular; choose a step to average them to, as --step 1h")


def _limits(limits: Limits, values: Floats) -> tuple[float, float]:
    low, high = limits
    high = np.inf if high is None else high
    if low is None:
        low = 0 if np.nanmin(values) >= 0 and high >= 0 else -np.inf
    if not low <= high:
        raise InputError(f"the lower limit {low} is above the upper limit {high}; swap them")
    return float(low), float(high)


def _wanted(
    record: Record, land: dict[str, Bools], max_gap: int | str | None
) -> tuple[Record, Bools, dict[str, int]]:
    """The gaps to fill, and a count of the others by reason."""
    wanted, left = ~record.observed, {}

    def leave(reason: str, cells: Bools) -> Record:
        left[reason] = int((wanted & cells).sum())
        wanted[wanted & cells] = False
        return replace(record, wanted=wanted) if isinstance(record, Grid) else record

    for reason, cells in land.items():
        record = leave(reason, cells)
    if max_gap is not None:
        record = leave(f"in gaps larger than {max_gap}", exclusions.too_large(record, max_gap))
    if not isinstance(record, Grid):
        unknown = ~record.observed.any(axis=0) & ~record.located
        leave("at stations with no value and no coordinates", unknown)
    return record, wanted, left


def _estimate(
    method: Method,
    record: Record,
    wanted: Bools,
    settings: dict[str, Any],
    coverage: float,
    seed: int,
) -> tuple[list[Floats], dict[str, Any]]:
    """The value, lower and upper bound of each wanted cell, and what the method chose."""
    estimator = partial(run, method, settings=settings)
    estimate = estimator(record)
    value = estimate.value[wanted]
    value[~np.isfinite(value)] = np.nan
    if estimate.quantile is None:
        reach = half_widths(record, estimator, coverage, seed)[wanted]
        lower, upper = value - reach, value + reach
    else:
        lower, upper = (estimate.quantile((1 + side * coverage) / 2)[wanted] for side in (-1, 1))
    return [value, np.minimum(lower, value), np.maximum(upper, value)], estimate.chosen


def _laid_out_like(data: Labelled, out: xr.Dataset) -> xr.Dataset:
    if not isinstance(data, xr.DataArray):
        return out
    return (out.squeeze("station", drop=True) if data.ndim == 1 else out).transpose(*data.dims)


def _json(facts: dict[str, Any]) -> str:
    return json.dumps(facts, default=lambda x: x.tolist() if hasattr(x, "tolist") else str(x))
