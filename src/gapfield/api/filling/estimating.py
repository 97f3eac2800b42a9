"""A method and a quantity together give the estimate and its bounds."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from gapfield.api.filling.intervals import with_bounds
from gapfield.api.filling.running import Record, run
from gapfield.core.arrays import Floats
from gapfield.core.errors import InputError
from gapfield.methods.contract import Estimate
from gapfield.methods.registry import Method
from gapfield.quantities.plain import Fill, Quantity

Limits = tuple[float | None, float | None]


def limited(quantity: Quantity, limits: Limits, values: Floats) -> Quantity:
    """The user's limits replace the quantity's. Data that are never negative stay so."""
    low, high = limits
    if high is None:
        high = quantity.high if low is None or low <= quantity.high else np.inf
    if low is None:
        low = max(quantity.low, 0) if np.nanmin(values) >= 0 else quantity.low
        low = low if low <= high else -np.inf
    if not low <= high:
        raise InputError(f"the lower limit {low} is above the upper limit {high}; swap them")
    return replace(quantity, low=float(low), high=float(high))


def estimator(method: Method, quantity: Quantity, settings: Mapping[str, Any]) -> Fill:
    fill = partial(run, method, settings=settings)
    if method.name == "auto":
        return partial(quantity.best, fill=fill, **settings)
    return partial(quantity.estimate, fill=fill)


def estimated(
    method: Method, record: Record, quantity: Quantity, settings: Mapping[str, Any], seed: int
) -> Estimate:
    """With quantiles, and with NaN wherever there is no estimate."""
    fill = estimator(method, quantity, settings)
    estimate = fill(record)
    estimate = replace(estimate, value=np.where(np.isinf(estimate.value), np.nan, estimate.value))
    if estimate.quantile is None:
        return with_bounds(estimate, record, fill, seed, quantity.difference)
    return estimate


def value_and_bounds(estimate: Estimate, coverage: float) -> Iterator[Floats]:
    """One field at a time, not yet confined by the quantity."""
    assert estimate.quantile is not None
    yield estimate.value
    yield np.minimum(estimate.quantile((1 - coverage) / 2), estimate.value)
    yield np.maximum(estimate.quantile((1 + coverage) / 2), estimate.value)
