"""Which stored values of a NetCDF variable are gaps, and what the others stand for."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from netCDF4 import default_fillvals
from numpy.typing import NDArray

from gapfield.io.rasters.packing import Packing
from gapfield.io.report import Report, counted

_RANGE = ("valid_range", "valid_min", "valid_max")
STORAGE = ("scale_factor", "add_offset", "missing_value", "actual_range", *_RANGE)


def numbers_in(attribute: Any) -> list[Any]:
    """An attribute's numbers, which some providers write as text."""
    if isinstance(attribute, str | list):
        words = re.findall(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", str(attribute))
        return [int(word) if word.lstrip("+-").isdigit() else float(word) for word in words]
    return [] if attribute is None else list(np.ravel(attribute))


def _declared(stored: np.dtype, attrs: Mapping[str, Any]) -> Packing:
    unsigned = str(attrs.get("_Unsigned", "")).lower() == "true" and stored.kind == "i"

    def raw(given: Any) -> list[float]:
        wraps = unsigned and np.asarray(given).dtype.kind == "i"
        numbers = [np.asarray(number).tolist() for number in numbers_in(given)]
        return [number % 256**stored.itemsize if wraps else number for number in numbers]

    # By way of text, since float32(0.01) is meant as 0.01.
    scale = float(str((*numbers_in(attrs.get("scale_factor")), 1)[0])) or 1.0
    offset = float(str((*numbers_in(attrs.get("add_offset")), 0)[0]))
    both, least, most = (raw(attrs.get(name)) for name in _RANGE)
    low, high = both if len(both) == 2 else ((*least, -np.inf)[0], (*most, np.inf)[0])
    # Cells that were never written hold the library's own fill value.
    unwritten = "_FillValue" not in attrs and stored.itemsize > 1
    return Packing(
        np.dtype(f"u{stored.itemsize}") if unsigned else stored,
        (*raw(attrs.get("_FillValue")), *raw(attrs.get("missing_value"))),
        scale,
        offset,
        (low, high),
        tuple(raw(stored.type(default_fillvals[stored.str[1:]]))) if unwritten else (),
    )


def packing_of(
    raw: NDArray[Any], attrs: Mapping[str, Any], source: object, report: Report
) -> Packing:
    """CF wants the valid range of packed integers in their type. In floats it may mean either."""
    packing = _declared(raw.dtype, attrs)
    ends = [end for name in _RANGE for end in numbers_in(attrs.get(name))]
    floats = [end for end in ends if isinstance(end, float | np.floating)]
    if raw.dtype.kind == "f" or not floats or (packing.scale, packing.offset) == (1, 0):
        return packing
    low, high = sorted((end - packing.offset) / packing.scale for end in packing.valid)
    unpacked = replace(packing, valid=(np.ceil(low - 1e-3), np.floor(high + 1e-3)))
    cells = raw.view(packing.dtype)
    cells = cells[~np.isin(cells, (*packing.nodata, *packing.unwritten))]
    kept = [(cells >= p.valid[0]) & (cells <= p.valid[1]) for p in (packing, unpacked)]
    span = np.iinfo(packing.dtype)
    fits = all(end % 1 == 0 and span.min <= end <= span.max for end in floats)
    vast = any(2.0 * span.max < abs(end) < np.inf for end in (low, high))
    as_stored = fits and (vast or not kept[1].any()) and 2 * kept[0].sum() > cells.size
    if differ := int((kept[0] != kept[1]).sum()):
        report.warn(
            f"{source}: the valid range is in floats, and is taken to be of the "
            f"{'packed' if as_stored else 'unpacked'} values; "
            f"that decides {counted(differ, 'cell')}"
        )
    return packing if as_stored else unpacked


def plain_numbers(raw: NDArray[Any], attrs: Mapping[str, Any]) -> NDArray[Any]:
    """In the stored type if nothing is packed or missing. Coordinates often outrun their range."""
    packing = _declared(raw.dtype, attrs)
    values = raw.view(packing.dtype)
    if (gaps := packing.holding((*packing.nodata, *packing.unwritten), values)).any():
        values = np.where(gaps, np.nan, values)
    if (packing.scale, packing.offset) != (1, 0):
        values = values.astype(float) * packing.scale + packing.offset
    return np.asarray(values)
