"""Blocks of station values to one (time, station) array on a regular step."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.arrays import Floats, Ints
from gapfield.core.errors import InputError
from gapfield.io import limits
from gapfield.io.block import Block, place_of, spelt
from gapfield.io.duplicates import without_duplicates
from gapfield.io.options import ReadOptions
from gapfield.io.report import NoValuesError, Report, SeveralVariablesError, listed
from gapfield.io.resampling import resampled
from gapfield.io.steps import Step, find_step, parse_step
from gapfield.io.tables.dates import Times
from gapfield.io.vocabulary import key
from gapfield.io.zones import warn_of_changes


def assemble(
    blocks: list[Block], source: str, options: ReadOptions, report: Report
) -> xr.DataArray:
    if len({block.times.dtype.kind for block in blocks}) > 1:
        raise InputError(f"{source}: some files have dates and others none; read them apart")
    variable, units = _one_quantity(blocks, source)
    ids = pd.Index([name for block in blocks for name in block.ids], dtype=object).unique()
    blocks = [replace(b, stations=ids.get_indexer(b.ids)[b.stations]) for b in blocks]
    times = np.unique(np.concatenate([pd.unique(block.times.ravel()) for block in blocks]))
    times = times[~pd.isna(times)]
    cells, values = _flatten(blocks, times, len(ids))
    if not values.size:
        if codes := report.reading.get("missing-value codes"):
            raise NoValuesError(
                f"{source} holds no values, only codes for a gap: {codes}; "
                "check --variable, or give --missing none"
            )
        raise NoValuesError(f"{source} holds no values; check --variable and --missing")
    if times.dtype.kind == "M" and any(block.local for block in blocks):
        _check_clock(times, cells, len(ids), source, report)
    cells, values = without_duplicates(cells, values, blocks, times, ids, options, report)

    step = parse_step(options.step, times.dtype.kind == "M") if options.step else None
    if step and not step.fits(times):
        about = {"name": variable, "units": units or ""} | blocks[0].about
        times, cells, values = resampled(
            times, cells, values, len(ids), about, step, options, report
        )
    what = f"{source} has {len(times):,} times and {len(ids):,} stations, which make {{}} cells"
    limits.check_size(len(times) * len(ids), limits.STATION_CELLS, what, "give a longer --step")
    table = np.full((len(times), len(ids)), np.nan)
    table.flat[cells] = values
    if step is None and len(times) > 1:
        step, times, table = _own_step(times, table, report)
    attrs: dict[str, str | int] = {"units": units} if units else {}
    if step:
        report.note("time step", str(step))
        times, table = _completed(times, table, step, blocks, options, report)
    elif len(times) > 1:
        report.note("time step", "irregular; --step puts it on a regular one")
        attrs["irregular"] = 1
    _warn_of_twins(ids, source, report)
    coords = {"time": times, "station": np.array(ids, str)}
    return xr.DataArray(table, coords, ("time", "station"), variable or "value", attrs)


def _check_clock(times: Times, cells: Ints, width: int, source: str, report: Report) -> None:
    if len(times) < 3 or np.diff(times).min() > np.timedelta64(1, "h"):
        return
    rows = cells // width
    doubled = rows[:0]
    if not (np.diff(cells) > 0).all():
        ordered = np.sort(cells)
        doubled = ordered[1:][np.diff(ordered) == 0] // width
    held = np.bincount(rows, minlength=len(times)) > 0
    warn_of_changes(times, held, times[doubled], source, report)


def _own_step(times: Times, table: Floats, report: Report) -> tuple[Step | None, Times, Floats]:
    """The record's step. Rows with no value, off it or far beyond it, only log an event."""
    observed = np.isfinite(table)
    step, held = find_step(times, observed), observed.any(axis=1)
    if held.all() or held.sum() < 3:
        return step, times, table
    first, last = times[held][[0, -1]]
    far = (times < first - (last - first)) | (times > last + (last - first))
    kept = ~far | (far.sum() > min(5, held.sum() / 10))
    if not step:
        step = find_step(times[held], observed[held])
        if not step or step.positions(times[held])[-1] >= 4 * held.sum():
            return None, times, table
        on_step = (step.ticks(times) - step.ticks(times[held])[0]) % step.size == 0
        kept &= held | (on_step & (step.unit == "us"))
    if not kept.all():
        report.note("event rows", f"{(~kept).sum():,}, with no value, left out")
    return step, times[kept], table[kept]


def _one_quantity(blocks: list[Block], source: str) -> tuple[str | None, str | None]:
    variables = {key(block.variable): block.variable for block in blocks if block.variable}
    if len(variables) > 1:
        raise SeveralVariablesError(source, list(variables.values()))
    units = {unit_key(block.units): block.units for block in blocks if block.units}
    if len(units) > 1:
        raise InputError(
            f"{source}: the files' units differ ({listed(units.values())}); convert them"
        )
    return next(iter(variables.values()), None), next(iter(units.values()), None)


def unit_key(unit: str) -> str:
    """The same for the usual spellings of one unit."""
    return key(unit).replace("μ", "u").replace(" ", "").removeprefix("deg")


def _flatten(blocks: list[Block], times: Times, width: int) -> tuple[Ints, Floats]:
    """Each value, in the order of the files, and its cell in the flattened table."""
    cells, values = [], []
    for block in blocks:
        kept = np.isfinite(block.values) & ~pd.isna(block.times)
        flat = np.searchsorted(times, block.times) * width + block.stations
        cells.append(np.broadcast_to(flat, kept.shape)[kept])
        values.append(block.values[kept])
    return np.concatenate(cells), np.concatenate(values)


def _completed(
    times: Times,
    table: Floats,
    step: Step,
    blocks: list[Block],
    options: ReadOptions,
    report: Report,
) -> tuple[Times, Floats]:
    """With a row of gaps for each absent time, unless one stray date would make most of them."""
    positions = step.positions(times)
    length = int(positions[-1]) + 1
    if length == len(times):
        return times, table
    leap = int(np.diff(positions).argmax())
    stray = times[leap if leap < len(times) // 2 else leap + 1]
    before, after = map(spelt, times[leap : leap + 2])
    jump = f"{place_of(blocks, stray)}: time jumps from {before} to {after}"
    what = f"{jump}, and steps of {step} make {{}} cells"
    remedy = "mend the date, or give a longer --step"
    limits.check_size(length * table.shape[1], limits.STATION_CELLS, what, remedy)
    if not options.step and length > max(100 * len(times), limits.SPARSE_ROWS):
        raise InputError(
            f"{jump}, so {len(times):,} rows would become {length:,}; "
            "mend the date, or give --step if it is right"
        )
    if np.diff(positions).max() > max(length / 2, 100):
        report.warn(f"{jump}, which is most of the record; check that the date is right")
    report.note("absent rows", f"{length - len(times):,}, inserted as gaps")
    complete = np.full((length, table.shape[1]), np.nan)
    complete[positions] = table
    return step.axis(times), complete


def _warn_of_twins(ids: pd.Index, source: str, report: Report) -> None:
    twins = ids[ids.str.casefold().duplicated(keep=False)]
    if len(twins):
        report.warn(
            f"{source}: {listed(twins)} differ only in case, and count as different stations"
        )
