"""A station that has one time more than once."""

import numpy as np
import pandas as pd

from gapfield.core.arrays import Floats, Ints
from gapfield.core.errors import InputError
from gapfield.io.block import Block, place_of, spelt
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report, counted
from gapfield.io.tables.dates import Times

_KEEP = {"first": "the first is kept", "last": "the last is kept", "mean": "their mean is kept"}


def without_duplicates(
    cells: Ints,
    values: Floats,
    blocks: list[Block],
    times: Times,
    ids: pd.Index,
    options: ReadOptions,
    report: Report,
) -> tuple[Ints, Floats]:
    """A few repeats are slips or clock changes. Many mean that a column has been overlooked."""
    if (np.diff(cells) > 0).all():
        return cells, values
    order = np.argsort(cells, kind="stable")
    cells, values = cells[order], values[order]
    starts = np.flatnonzero(np.r_[True, np.diff(cells) > 0])
    sizes = np.diff(np.r_[starts, len(cells)])
    cells = cells[starts]
    if (sizes == 1).all():
        return cells, values
    differ = np.maximum.reduceat(values, starts) > np.minimum.reduceat(values, starts)
    clashes, totals = (
        np.bincount(c % len(ids), minlength=len(ids)) for c in (cells[differ], cells)
    )
    muddled = (clashes > np.maximum(2, 0.2 * totals)) | (sizes[differ].max(initial=0) > 5)
    shown = differ & muddled[cells % len(ids)] if muddled.any() else differ
    row, station = divmod(cells[shown.argmax() if differ.any() else sizes.argmax()], len(ids))
    where = place_of(blocks, times[row], station)
    problem = f"{where}: station {ids[station]!r} has {spelt(times[row])} more than once"
    count = counted(int((sizes > 1).sum()), "duplicate")
    if options.duplicates == "error" or (muddled.any() and not options.duplicates):
        raise InputError(
            f"{problem} ({count} in all); set --station-column, --time-column or --where, "
            "--timezone for a clock that changes, or --duplicates first, last or mean"
        )
    policy = options.duplicates or "first"
    outcome = _KEEP[policy] if differ.any() else "the values agree"
    report.note("duplicates", f"{count}, as at {spelt(times[row])}; {outcome}")
    if not options.duplicates:
        report.warn(f"{problem} ({count} in all); {outcome} (see --duplicates)")
    if policy == "mean":
        return cells, np.where(differ, np.add.reduceat(values, starts) / sizes, values[starts])
    return cells, values[starts if policy == "first" else starts + sizes - 1]
