"""Sums or means of a filled record by period, with bounds."""

import re
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any, cast

import numpy as np
import xarray as xr

from gapfield.api.inputs import refuse_infinite
from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.calendars import are_dates, since_1970
from gapfield.core.errors import InputError
from gapfield.quantities import Quantity, quantity_of

HOWS = ("mean", "sum", "min", "max", "last", "rise", "mode")
_ONLY = {"direction": ("mean", "last"), "class": ("mode", "last")}
_PERIODS = {  # what pandas calls the words of --step, and its own older names
    "min": "m|T|mins?|minutes?",
    "h": "H|hrs?|hours?|hourly",
    "D": "d|days?|daily",
    "W": "w|weeks?|weekly",
    "MS": "M|mo|mon|months?|monthly",
    "YS": "[YyAa]|yr|years?|yearly",
}


def aggregate(
    result: xr.Dataset, period: str, how: str | None = None, *, label: str | None = None
) -> xr.Dataset:
    """A figure for each period and station, from what `fill` returned.

    Args:
        result: with `draws`, the bounds are quantiles of the draws' own figures. Without, they
            take all errors in a period to move together, which is usually too wide.
        period: as in pandas ("D", "MS", "YS-OCT"), or as for `step` ("6h", "1month").
        how: "mean", "sum", "min", "max", "last", "rise" (of a counter) or "mode". By default
            amounts are summed, directions averaged round the circle, and so on.
        label: "end" names a period by its end, which it then includes in place of its start.

    Returns:
        `value`, `lower`, `upper` and `filled_share`, the share of the steps that were filled. A
        period with an unfilled gap has no value. The coordinate `steps` counts each one's steps.

    >>> import pandas as pd
    >>> from gapfield import fill
    >>> days = pd.date_range("2021-02-01", periods=28)
    >>> level = pd.Series(np.arange(28.0), days).mask(days.day.isin(range(8, 15)))
    >>> month = aggregate(fill(level, "linear", draws=20), "MS")
    >>> month["value"].item(), month["filled_share"].item()
    (13.5, 0.25)
    """
    dim = _time_of(result)
    dims = result["value"].dims
    result = result.sortby(dim).transpose(dim, ...).compute()
    fills = result["value"].rename(result.attrs.get("variable"))
    refuse_infinite(fills.values)
    with warnings.catch_warnings(action="ignore"):  # `fill` has given its advice
        quantity = quantity_of(fills, result.attrs.get("quantity"))
    how = how or result.attrs.get("statistic", quantity.statistic)
    if how not in (allowed := _ONLY.get(quantity.name, HOWS)):
        raise InputError(f"{quantity.name} values have no {how}; use {' or '.join(allowed)}")
    steps, partial = _periods(result[dim], period, label)
    if partial.any():
        warnings.warn(
            f"the record covers {partial.sum():,} of the {len(steps):,} periods only in part, the "
            f"first at {str(steps[dim].values[partial][0])[:10]}; `steps` says how much each has",
            stacklevel=2,
        )
    counts = steps.values
    figure = _figure(quantity, how, counts)
    value = figure(fills.values)
    filled = result["flag"].isin(["filled"] if result["flag"].dtype.kind in "OUT" else [1]).values
    if "draws" in result:
        drawn = np.array(list(map(figure, result["draws"].transpose("draw", ...).values)))
        lower, upper = _among(drawn, value, quantity, result.attrs.get("coverage", 0.9))
    else:
        lower, upper = _in_step(result, value, quantity, figure, how, counts)
        if filled.any() and how != "last":
            warnings.warn(
                "with no draws the bounds take all errors in a period to move together, which is "
                "usually too wide; fill station records with draws=100, or --draws 100",
                stacklevel=2,
            )
    share = _figure(Quantity(), "mean", counts)(filled.astype(float))
    like = fills.isel({dim: np.cumsum(counts) - 1})
    like = like.assign_coords({dim: steps[dim].values, "steps": (dim, counts)})
    fields = {"value": value, "lower": lower, "upper": upper}
    out = {name: like.copy(data=np.where(np.isnan(value), np.nan, f)) for name, f in fields.items()}
    out["filled_share"] = like.copy(data=share).drop_attrs(deep=False)
    attrs = result.attrs | {"period": period, "how": how, "draws": result.sizes.get("draw", 0)}
    return xr.Dataset(out, attrs=attrs).transpose(*dims)


def _time_of(result: xr.Dataset) -> str:
    if not isinstance(result, xr.Dataset) or {"value", "lower", "upper", "flag"} - set(result):
        raise InputError("expected all that `fill` returns: value, lower, upper and flag")
    for dim in result["value"].dims:
        if are_dates(result[dim].values):
            if not result["value"].notnull().any():
                raise InputError("there is no value to aggregate")
            return str(dim)
    raise InputError("periods need dates, and these data have none")


def _periods(time: xr.DataArray, period: str, label: str | None) -> tuple[xr.DataArray, Bools]:
    """The count of steps in each period that has any, and whether that is fewer than fit."""
    if label not in (None, "start", "end"):
        raise InputError(f"label cannot be {label!r}; use start or end")
    frequency, dim = str(period).replace(" ", ""), time.dims[0]
    for name, words in _PERIODS.items():
        frequency = re.sub(rf"^(\d*)({words})$", rf"\g<1>{name}", frequency)
    anchored = bool(re.match(r"\d*([MQY]E|W)", frequency))  # named by their last days
    side: Any = "right" if label == "end" else None
    try:
        ones = xr.ones_like(time.reset_coords(drop=True), int)
        steps = ones.resample({dim: frequency}, closed=side, label=side).sum().fillna(0).astype(int)
        labels = steps[dim].values
        anchor = {"end": labels[-1]} if anchored or side else {"start": labels[0]}
        edges = xr.date_range(**anchor, periods=len(labels) + 1, freq=frequency, **_calendar(time))
    except (ValueError, TypeError, ZeroDivisionError, IndexError):
        raise InputError(
            f"the period cannot be {period!r}; write it like 6h, D, MS or YS"
        ) from None
    apart = np.diff(since_1970(time.values))
    fitting = np.diff(since_1970(edges.values)) / np.median(apart) if apart.size else np.ones(1)
    if fitting.max() < 0.9:
        raise InputError(f"the period {period} is shorter than the record's step")
    held = steps.values > 0
    return steps[held], (steps.values < np.floor(fitting + 0.4))[held]


def _calendar(time: xr.DataArray) -> dict[str, Any]:
    return {} if time.dtype.kind == "M" else {"calendar": time.dt.calendar, "use_cftime": True}


def _figure(quantity: Quantity, how: str, counts: Ints) -> Callable[[Floats], Floats]:
    """From a field with time first to one with a row for each period."""
    ends = np.cumsum(counts)

    def figure(field: Floats) -> Floats:
        if how in ("min", "max"):
            return (np.minimum if how == "min" else np.maximum).reduceat(field, ends - counts)
        if how == "last":
            return field[ends - 1]
        if how == "rise":  # a fall is a reset, across which nothing is known
            rises = np.diff(field, axis=0, prepend=field[:1])
            return np.add.reduceat(np.where(rises < 0, np.nan, rises), ends - counts)
        places = field[0].size
        groups = np.repeat(np.arange(len(counts)), counts)[:, None] * places + np.arange(places)
        kind = quantity if how != "mode" else quantity_of(xr.DataArray(field), "class")
        combined = replace(kind, statistic=cast(Any, how)).combined(field.ravel(), groups.ravel())
        return combined.reshape(len(counts), *field.shape[1:])

    return figure


def _among(drawn: Floats, value: Floats, quantity: Quantity, coverage: float) -> list[Floats]:
    """Quantiles of the draws' figures, widened to hold the value."""
    tails = [(1 - coverage) / 2, (1 + coverage) / 2]
    if quantity.name == "direction":
        low, high = np.quantile(quantity.difference(drawn, value), tails, 0, method="weibull")
        return [_wrapped(quantity, value + arc) for arc in (low.clip(max=0), high.clip(min=0))]
    # Weibull's positions give a further draw the stated chance, however few there are.
    method: Any = "inverted_cdf" if quantity.name == "class" else "weibull"
    low, high = np.quantile(drawn, tails, axis=0, method=method)
    return [np.minimum(low, value), np.maximum(high, value)]


def _in_step(
    result: xr.Dataset,
    value: Floats,
    quantity: Quantity,
    figure: Callable[[Floats], Floats],
    how: str,
    counts: Ints,
) -> list[Floats]:
    """The figures of the cells' own bounds."""
    fills, lower, upper = (result[name].values for name in ("value", "lower", "upper"))
    if quantity.name == "direction" and how == "mean":
        mean = _figure(Quantity(), "mean", counts)
        arcs = (mean(quantity.difference(bound, fills)) for bound in (lower, upper))
        return [_wrapped(quantity, value + arc) for arc in arcs]
    if how == "rise":
        last = np.cumsum(counts) - 1
        before = np.r_[0, last[:-1]]
        return [np.maximum(lower[last] - upper[before], 0), upper[last] - lower[before]]
    return [figure(lower), figure(upper)]


def _wrapped(direction: Quantity, angles: Floats) -> Floats:
    return (angles - direction.low) % (direction.high - direction.low) + direction.low
