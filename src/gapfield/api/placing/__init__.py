"""Choose where to put sensors, from a history of the field."""

from numbers import Integral, Real
from typing import Any

import numpy as np

from gapfield.api.placing.plan import Plan
from gapfield.api.placing.request import Request
from gapfield.api.placing.sites import Sites, Snapshots
from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.distances import EARTH_RADIUS_KM
from gapfield.core.errors import InputError
from gapfield.methods.placement.constraints import Constraints
from gapfield.methods.registry import find

MOST_SENSORS = 10_000  # their covariance matrix then takes 800 MB


def place(
    history: Snapshots,
    n: int | None = None,
    method: str = "auto",
    *,
    keep: Any = None,
    forbid: Any = None,
    mask: Any = None,
    spacing: float | None = None,
    cost: Any = None,
    budget: float | None = None,
    weights: Any = None,
    noise: Any = None,
    modes: int | None = None,
    seed: int = 0,
) -> Plan:
    """The network of `n` sensors from which the whole field is best rebuilt.

    Sites are given by name (text), by position along the flattened site axis (integers), or as
    true or false for each. Numbers for each site are an array, a Series, a dict or a DataArray.

    Args:
        history: (time, site) or (time, y, x), with any gaps. A site that has no value, or lies
            outside a coordinate `mask`, is never chosen and never filled.
        n: sensors in all, with those kept. Left out, as many as `budget` buys, or just `keep`.
        method: a name from `gapfield methods`. Others than "auto" take only `forbid` and `mask`.
        keep: sites that have a sensor already.
        forbid: sites that must not have one.
        mask: true where a sensor may go.
        spacing: the least distance from a new sensor to any other. In km if the sites' places on
            the Earth are known, and otherwise in the units of x and y, or in cells.
        cost: the price of a new sensor at each site.
        budget: the most that the new sensors may cost together.
        weights: how much the error at each site matters, such as its population.
        noise: the standard deviation of a sensor's error, in the data's units.
        modes: how many modes of the history to use. By default all, or for gappy POD n / 2.

    >>> tide = np.sin(np.arange(40.0))
    >>> plan = place(np.column_stack([tide, 2 * tide, -tide]), 1, forbid=[0, 2])
    >>> plan.sensors.tolist(), plan.reconstruct([[1.0]]).round(2).tolist()
    ([1], [[0.5, 1.0, -0.5]])
    """
    method = find("placement", method).name
    wishes = {"keep": keep, "spacing": spacing, "cost": cost, "budget": budget}
    for name, wish in (wishes | {"weights": weights, "noise": noise}).items():
        if method != "auto" and wish is not None:
            raise InputError(f"{method} cannot take {name}; leave it out, or use the method auto")
    if (cost is None) != (budget is None):
        raise InputError("cost and budget go together; give both, or neither")

    sites, values = Sites.of(history)
    if not sites.has_data.any():
        raise InputError("every value is missing, so there is nothing to learn from")
    kept = sites.positions(keep, "keep")
    points, distance = _spacing(sites, spacing)
    allowed = _allowed(sites, kept, forbid, mask, points)
    new = allowed & ~np.isin(np.arange(len(sites)), kept)
    constraints = Constraints(
        _count(n, kept, budget),
        kept,
        allowed,
        points,
        distance,
        None if cost is None else _amounts(sites, cost, "cost", new),
        np.inf if budget is None else _amount(budget, "budget"),
    )
    constraints.check()
    _refuse_too_many(constraints)
    request = Request(
        method,
        constraints,
        _amounts(sites, 1 if weights is None else weights, "weights", sites.has_data),
        _amounts(sites, 0 if noise is None else noise, "noise", allowed),
        None if modes is None else _whole(modes, "modes", 1),
        _whole(seed, "the seed", 0),
    )
    if not request.weights.any():
        raise InputError("weights are 0 at every site that has data; make some positive")
    return Plan(sites, request, request.solve(values, sites))


def _count(n: int | None, kept: Ints, budget: float | None) -> int | None:
    if n is None and budget is not None:
        return None
    if n is None and not len(kept):
        raise InputError("say how many sensors to place (n), or give a cost and a budget")
    return len(kept) if n is None else _whole(n, "the number of sensors", 1)


def _refuse_too_many(limits: Constraints) -> None:
    count = limits.count
    if count is None:
        prices = np.sort(np.asarray(limits.cost)[limits.free])
        count = len(limits.keep) + int(limits.affords(prices.cumsum()).sum())
    if count > MOST_SENSORS:
        raise InputError(f"{count} sensors are too many; give an n of at most {MOST_SENSORS}")


def _allowed(sites: Sites, kept: Ints, forbid: Any, mask: Any, points: Floats | None) -> Bools:
    barred: dict[str, Any] = {
        "has no value in the history": ~sites.has_data,
        "is forbidden": np.isin(np.arange(len(sites)), sites.positions(forbid, "forbid")),
    }
    if mask is not None:
        barred["is outside the mask"] = sites.values(mask, "mask", 0) == 0
    if points is not None:
        barred["has no coordinates to measure the spacing from"] = np.isnan(points).any(axis=1)
    for reason, bars in barred.items():
        if bars[kept].any():
            name = sites.names[kept[bars[kept]][0]]
            raise InputError(f"site {name!r} is to be kept, but {reason}; leave it out of keep")
    return ~np.any(list(barred.values()), axis=0)


def _spacing(sites: Sites, spacing: float | None) -> tuple[Floats | None, float]:
    """The sites as points, and the spacing as a straight distance between them."""
    if spacing is None or not (spacing := _amount(spacing, "spacing")):
        return None, 0.0
    if sites.points is None:
        raise InputError("spacing needs the sites' coordinates; give lon and lat (--stations)")
    if sites.lon_lat is not None:
        spacing = 2 * EARTH_RADIUS_KM * np.sin(min(spacing / (2 * EARTH_RADIUS_KM), np.pi / 2))
    return sites.points, float(spacing)


def _amounts(sites: Sites, given: Any, what: str, needed: Bools) -> Floats:
    amounts = np.where(needed, sites.values(given, what), 0)
    if (bad := ~np.isfinite(amounts) | (amounts < 0)).any():
        raise InputError(
            f"{what} at site {sites.names[bad.argmax()]!r} is {amounts[bad][0]:g}; "
            "give a number from 0 for every site"
        )
    return amounts


def _amount(value: Any, what: str) -> float:
    if not isinstance(value, Real) or not 0 <= float(value) < np.inf:
        raise InputError(f"{what} must be a number from 0, not {value!r}")
    return float(value)


def _whole(value: Any, what: str, least: int) -> int:
    if not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{what} must be a whole number from {least}, not {value!r}")
    return int(value)
