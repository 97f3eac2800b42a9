"""Fill the gaps of a station record, a raster or a stack."""

import json
import warnings
from dataclasses import replace
from itertools import chain
from numbers import Integral
from typing import Any

import numpy as np
import xarray as xr

from gapfield import __version__
from gapfield.api.filling import exclusions
from gapfield.api.filling.covariates import Covariates, with_covariates
from gapfield.api.filling.estimating import Limits, estimated, limited, value_and_bounds
from gapfield.api.filling.running import (
    Record,
    as_record,
    by_name,
    full_settings,
    kind_of,
    unmet_need,
)
from gapfield.api.inputs import Labelled, arranged, in_memory, is_station_data
from gapfield.api.records import layer_kind
from gapfield.core.arrays import Bools, Floats
from gapfield.core.errors import InputError
from gapfield.methods.contract import Grid, Stations
from gapfield.methods.registry import Method, find
from gapfield.methods.stations.draws import drawn
from gapfield.quantities import Quantity, quantity_of

FLAGS = np.array(["observed", "filled", "unfilled"], object)
MOST_DRAWN = 500_000_000  # cells


def fill(
    data: Labelled,
    method: str = "auto",
    coverage: float = 0.9,
    seed: int = 0,
    *,
    max_gap: int | str | None = None,
    limits: Limits = (None, None),
    mask: xr.DataArray | Bools | None = None,
    quantity: str | None = None,
    covariates: Covariates | None = None,
    draws: int = 0,
    ends: bool = True,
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
        quantity: what is measured, such as "rain" or "direction". By default it is inferred, and
            the attribute `assumed` says how.
        covariates: for stations, other variables, which may have gaps: at the same stations, on
            the times alone, or on a grid of longitude and latitude.
        draws: for stations, how many complete and plausible records to add, as `draws`.
        ends: whether to fill before a station's first reading and after its last.

    Returns:
        `value`, `lower`, `upper` and `flag` ("observed", "filled" or "unfilled"). The attributes
        record how, and `unfilled` counts what was left by reason. A raster or stack that is backed
        by dask gives a lazy result, in pieces, without that count.

    >>> import pandas as pd
    >>> out = fill(pd.Series([1.0, None, 3.0]), method="linear")
    >>> out["value"].values.ravel().tolist(), out["flag"].values.ravel().tolist()
    ([1.0, 2.0, 3.0], ['observed', 'filled', 'observed'])
    """
    array, chosen, settings = prepared(data, method, coverage, seed, mask, settings)
    if array.chunks and not is_station_data(array):
        from gapfield.api.pieces.job import Job
        from gapfield.api.pieces.lazy import lazy_result

        if covariates is not None or draws:
            raise InputError("covariates and draws are for station records, not rasters")
        job = Job.of(array, chosen, settings, coverage, seed, max_gap, limits, quantity)
        return _laid_out_like(data, lazy_result(job))
    array = in_memory(array)
    measured = limited(quantity_of(array, quantity), limits, array.values)
    ordered, back = by_name(array) if is_station_data(array) else (array, slice(None))
    record = as_record(ordered)
    if reason := unmet_need(chosen, record):
        raise InputError(reason)
    _check_extras(record, chosen, covariates, draws)
    record = with_covariates(record, ordered, covariates)

    record, wanted, unfilled = _wanted(record, exclusions.land(array), max_gap, ends)
    if isinstance(record, Grid) and max_gap is None and "mask" not in array.coords:
        exclusions.warn_if_far(record)
    fields = np.stack([record.values] * (3 + draws))
    notes: dict[str, Any] = {}
    if wanted.any():
        estimate = estimated(chosen, record, measured, settings, seed)
        notes, confine = estimate.chosen, measured.confiner(record)
        found = value_and_bounds(estimate, coverage)
        if isinstance(record, Stations) and draws:
            found = chain(found, drawn(record, estimate, draws, seed))
        for field, estimates in zip(fields, found):
            field[wanted] = confine(estimates)[wanted]
    codes = np.where(record.observed, 0, np.where(np.isnan(fields[0]), 2, 1)).astype(np.int8)
    unfilled[f"beyond the reach of {chosen.name}"] = int((codes[wanted] == 2).sum())

    def labelled(field: Floats, **attrs: Any) -> xr.DataArray:
        return xr.DataArray(
            field.reshape(array.shape)[..., back], array.coords, array.dims, None, attrs
        )

    units = {"units": array.attrs["units"]} if "units" in array.attrs else {}
    out = {name: labelled(f, **units) for name, f in zip(("value", "lower", "upper"), fields)}
    out["flag"] = labelled(FLAGS[codes])
    if draws:
        out["draws"] = (
            out["value"].expand_dims(draw=np.arange(draws)).copy(data=fields[3:, :, back])
        )
    settings |= {"max_gap": max_gap} | ({} if ends else {"ends": False})
    provenance = account(chosen, settings, measured, notes, unfilled, coverage, seed)
    provenance |= {"draws": draws} if draws else {}
    if isinstance(record, Stations) and (outer := (codes[_beyond_ends(record)] == 1).sum()):
        provenance["filled_beyond_ends"] = int(outer)
    if isinstance(record, Grid) and len(codes) > 1 and layer_kind(array) != "band":
        unseen = int((codes[:, ~record.observed.any(axis=0)] == 1).sum())
        provenance |= {"filled_unseen": unseen} if unseen else {}
    return _laid_out_like(data, xr.Dataset(out, attrs=provenance))


def prepared(
    data: Labelled,
    method: str,
    coverage: float,
    seed: int,
    mask: xr.DataArray | Bools | None,
    settings: dict[str, Any],
) -> tuple[xr.DataArray, Method, dict[str, Any]]:
    """The array, the method and all its settings, checked as far as can be without the values."""
    if not 0 < coverage < 1:
        raise InputError(f"coverage must lie between 0 and 1, such as 0.9; not {coverage}")
    array = exclusions.masked(arranged(data), mask)
    refuse_irregular(array)
    chosen = find(kind_of(array), method)
    if layer_kind(array) == "level":
        warnings.warn(
            f"the layers along {array.dims[0]} are filled as if they were dates, even below the "
            "sea floor or the ground; select one",
            stacklevel=3,
        )
    return array, chosen, full_settings(chosen, settings, seed)


def account(
    method: Method,
    settings: dict[str, Any],
    quantity: Quantity,
    notes: dict[str, Any],
    unfilled: dict[str, int],
    coverage: float,
    seed: int,
) -> dict[str, Any]:
    """The attributes that say how a result was made."""
    limits = [x if np.isfinite(x) else None for x in (quantity.low, quantity.high)]
    return {
        "method": method.name,
        "settings": _json(settings | {"limits": limits}),
        "quantity": quantity.name,
        "assumed": quantity.summary,
        "statistic": quantity.statistic,
        "chosen": _json(notes),
        "unfilled": _json({reason: count for reason, count in unfilled.items() if count}),
        "coverage": coverage,
        "seed": seed,
        "gapfield_version": __version__,
    }


def refuse_irregular(array: xr.DataArray) -> None:
    if array.attrs.get("irregular"):
        raise InputError("the times are irregular; choose a step to put them on, as --step 1h")


def _check_extras(
    record: Record, method: Method, covariates: Covariates | None, draws: int
) -> None:
    if not isinstance(draws, Integral) or draws < 0:
        raise InputError(f"draws must be a whole number from 0, such as 100; not {draws!r}")
    if draws and isinstance(record, Grid):
        raise InputError("draws are for station records; a raster has bounds for each cell only")
    if draws * record.values.size > MOST_DRAWN:
        most = MOST_DRAWN // record.values.size
        raise InputError(f"{draws:,} draws of this record would not fit in memory; {most:,} would")
    if covariates is not None and method.name != "auto":
        raise InputError(f"{method.name} cannot use covariates; use the default method")


def _beyond_ends(record: Stations) -> Bools:
    """Before a station's first reading or after its last."""
    started = np.logical_or.accumulate(record.observed)
    return started[-1] & ~(started & np.logical_or.accumulate(record.observed[::-1])[::-1])


def _wanted(
    record: Record, land: dict[str, Bools], max_gap: int | str | None, ends: bool = True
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
        if not ends:
            leave("before a station's first reading or after its last", _beyond_ends(record))
    return record, wanted, left


def _laid_out_like(data: Labelled, out: xr.Dataset) -> xr.Dataset:
    if not isinstance(data, xr.DataArray):
        return out
    return (out.squeeze("station", drop=True) if data.ndim == 1 else out).transpose(..., *data.dims)


def _json(facts: dict[str, Any]) -> str:
    return json.dumps(facts, default=lambda x: x.tolist() if hasattr(x, "tolist") else str(x))
