"""The methods side by side: each value, or run of hours, is withheld in turn and rebuilt.

The paper compares EOF repair, which sees the station's other hours, with Cressman, which does
not. The other three baselines may use them too.
"""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.bootstrap import block_interval
from gapfield.methods.contract import Stations
from gapfield.methods.stations.cressman import from_neighbours
from gapfield.methods.stations.iterative_eof import leave_out
from gapfield.studies.aws_repair.week import Prepared

EOF = "iterative_eof"
EVEN_RIVALS = ("cressman_anomaly", "linear")  # they too see the station's other hours
BLOCK_DEGREES = 3


def estimates(prepared: Prepared, modes: int, radius: float) -> dict[str, Floats]:
    """Every method's (time, station) leave-one-out estimates."""
    record = prepared.accepted
    repaired = leave_out(record, modes=modes, sound=prepared.sound).estimates[..., -1]
    return {EOF: repaired} | baselines(record, radius, np.arange(len(record.hours)))


def baselines(record: Stations, radius: float, runs: Floats) -> dict[str, Floats]:
    """Rows that share a label in `runs` are withheld together."""
    line = line_across(record, runs)

    def corrected(own: Floats) -> Floats:
        """A station's estimate from its own record, plus what the same rule misses next door."""
        return own + from_neighbours(record, record.values - own, radius)

    return {
        "cressman": from_neighbours(record, record.values, radius),
        "cressman_anomaly": corrected(mean_without(record, runs)),
        "linear": line,
        "linear_cressman": corrected(line),
    }


def line_across(record: Stations, runs: Ints) -> Floats:
    """The straight line between the values before and after each run; `runs` ascends."""
    first, last = np.searchsorted(runs, runs), np.searchsorted(runs, runs, "right") - 1
    times = np.where(record.observed, record.hours[:, None], np.nan)
    tables = [pd.DataFrame(times), pd.DataFrame(record.values)]
    t0, before = (table.ffill().shift(1).to_numpy()[first] for table in tables)
    t1, after = (table.bfill().shift(-1).to_numpy()[last] for table in tables)
    line = before + (after - before) * (record.hours[:, None] - t0) / (t1 - t0)
    return np.where(np.isnan(line), np.fmax(before, after), line)  # at the ends, the nearest


def mean_without(record: Stations, runs: Ints) -> Floats:
    """Each station's mean over the rows outside each row's run."""
    outside = (runs[:, None] != runs).astype(float)
    return (outside @ np.nan_to_num(record.values)) / (outside @ record.observed)


def errors_of(truth: Floats, estimated: Mapping[str, Floats]) -> dict[str, Floats]:
    """Observed minus estimated, on the cells that every method reaches."""
    shared = np.all([np.isfinite(estimate) for estimate in estimated.values()], axis=0)
    return {name: np.where(shared, truth - value, np.nan) for name, value in estimated.items()}


def kurtosis(errors: Floats) -> float:
    """m4 / m2^2, which is 3 for a normal variable."""
    squares = (errors - np.nanmean(errors)) ** 2
    return float(np.nanmean(squares**2) / np.nanmean(squares) ** 2)


def share_over(errors: Floats, size: float) -> float:
    # A line between tenths of a degree often misses by exactly a threshold.
    return float(np.mean(np.abs(errors[np.isfinite(errors)]).round(9) > size))


def blocks_of(record: Stations) -> Ints:
    """Bootstrap blocks of one day and a few degrees square, since nearby errors go together."""
    corners = np.column_stack([record.lon, record.lat]) // BLOCK_DEGREES
    box = np.unique(corners, axis=0, return_inverse=True)[1]
    return (record.hours // 24).astype(int)[:, None] * (box.max() + 1) + box


def compare(
    errors: Mapping[str, Floats], record: Stations, seed: int, rows: Bools | slice = slice(None)
) -> pd.DataFrame:
    """Each RMSE, and its excess over EOF repair's, with 95% intervals."""
    blocks, table = blocks_of(record)[rows], []
    for method, error in errors.items():
        own = block_interval(error[rows], blocks, "rmse", seed=seed)
        excess = block_interval(error[rows], blocks, "rmse", minus=errors[EOF][rows], seed=seed)
        table.append((method, np.isfinite(error[rows]).sum(), *own, *excess))
    intervals = [f"{name}{end}" for name in ("rmse", "minus_eof") for end in ("", "_low", "_high")]
    return pd.DataFrame(table, columns=["method", "cells", *intervals])


def stacked(
    name: str, tables: Mapping[str, pd.DataFrame] | Mapping[int, pd.DataFrame]
) -> pd.DataFrame:
    """The tables as one, with their keys in a first column of that name."""
    return pd.concat(tables, names=[name]).reset_index(0).reset_index(drop=True)
