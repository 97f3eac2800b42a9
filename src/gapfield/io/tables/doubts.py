"""Warnings about a table that was read, but perhaps not as its owner meant."""

import numpy as np
import pandas as pd

from gapfield.core.arrays import Floats
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report, counted, listed
from gapfield.io.tables.cells import matches
from gapfield.io.tables.choosing import Choice
from gapfield.io.tables.table import Table
from gapfield.io.vocabulary import key


def warn_of_strays(
    table: Table,
    taken: set[int],
    choice: Choice,
    values: Floats,
    options: ReadOptions,
    report: Report,
) -> None:
    """Say which columns of a wide table are not read, and doubt stations unlike the others."""
    used = {*taken, *choice.columns}
    unread = [name for c, name in enumerate(table.names) if name and c not in used]
    if unread and choice.variable is None:
        report.note("columns not read", listed(unread))
    if options.layout is None and choice.variable is None and values.shape[1] <= 40:
        sizes = pd.DataFrame(np.abs(values)).mean().to_numpy()
        if (sizes := sizes[sizes > 0]).size and sizes.max() > 30 * sizes.min():
            report.warn(
                f"{table.source}: the columns are read as stations, yet differ greatly "
                "in size; if they are variables, choose one with --variable"
            )


def warn_of_flags(table: Table, values: Floats, report: Report) -> None:
    for column in table.having("flag"):
        texts, positions = table.distinct(column)
        marks = "|-\\d+" if key(table.names[column]).startswith("valid") else ""
        invalid = matches(texts, f"(?i)invalid\\w*|bad|missing|rejected|suspect{marks}")[positions]
        if count := int(np.isfinite(values[invalid]).sum()):
            report.warn(
                f"{table.source}: {table.names[column]!r} marks {counted(count, 'value')} as "
                "invalid; they are read unless --where leaves them out"
            )
