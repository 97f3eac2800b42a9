"""What the paper leaves open: the number of modes, the start, the region, the screen, the gap."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.api.records import as_stations
from gapfield.core.arrays import Floats
from gapfield.core.bootstrap import block_interval
from gapfield.methods.quality.eof_residual import residual_scores
from gapfield.methods.stations.eof_iteration import MAX_ITERATIONS
from gapfield.methods.stations.iterative_eof import DAY, leave_out
from gapfield.studies.aws_repair import contest, geography
from gapfield.studies.aws_repair.origin import named
from gapfield.studies.aws_repair.week import EOF_RESIDUAL, Prepared, printed

LOCAL_STATIONS = 100


def sweep_modes(screened: xr.Dataset, sweep_stations: int, seed: int) -> dict[str, Any]:
    """1 to 24 modes at a sample of targets, with all stations in the matrix.

    Half of the targets choose a number of modes, and the other half score it.
    """
    prepared = Prepared.read(screened)
    count = prepared.sound.shape[1]
    sample = np.random.default_rng(seed).permutation(count)[:sweep_stations]
    record = prepared.accepted.hiding(~np.isin(np.arange(count), sample))
    withheld = leave_out(record, modes=DAY, sound=prepared.sound)
    errors = record.values[..., None] - withheld.estimates
    choosing, scoring = sample[::2], sample[1::2]
    blocks = contest.blocks_of(record)[:, scoring]
    intervals = [block_interval(e.T, blocks, "rmse", seed=seed) for e in errors[:, scoring].T]
    scored = np.isfinite(errors[..., 0])
    iterations, sizes = withheld.iterations[scored], np.abs(errors[scored])
    line = np.where(scored, contest.line_across(record, np.arange(len(record.hours))), np.nan)
    table = pd.DataFrame(intervals, columns=["rmse", "rmse_low", "rmse_high"]).assign(
        rmse_choosing=np.sqrt(np.nanmean(errors[:, choosing] ** 2, axis=(0, 1))),
        chosen=lambda t: t["rmse_choosing"] == t["rmse_choosing"].min(),
        linear_rmse=np.sqrt(np.nanmean((record.values - line)[:, scoring] ** 2)),
        median_error=np.median(sizes, axis=0),
        share_within_tenth=np.mean(sizes < 0.1, axis=0),
        median_iterations=np.median(iterations, axis=0),
        share_at_cap=np.mean(iterations == MAX_ITERATIONS, axis=0),
    )
    table.insert(0, "modes", np.arange(1, DAY + 1))
    return named(screened, {"mode_sweep": table})


def vary_readings(
    screened: xr.Dataset, published: pd.DataFrame, modes: int, radius: float, seed: int
) -> dict[str, Any]:
    tables = {
        "readings": _readings(Prepared.read(screened), modes, seed),
        "screens": _screens(screened, printed(published, "flagged_share"), modes, radius, seed),
    }
    return named(screened, tables)


def _readings(prepared: Prepared, modes: int, seed: int) -> pd.DataFrame:
    record = prepared.accepted

    def repaired(**reading: Any) -> Floats:
        return leave_out(record, modes=modes, sound=prepared.sound, **reading).estimates[..., -1]

    estimated = {
        contest.EOF: repaired(),
        "adjacent_hours_start": repaired(
            start=contest.line_across(record, np.arange(len(record.hours)))
        ),
        "nearest_100_stations": repaired(neighbours=geography.nearest(record, LOCAL_STATIONS)[1]),
    }
    table = contest.compare(contest.errors_of(record.values, estimated), record, seed)
    return table.rename(columns={"method": "reading"}).replace(contest.EOF, "as_written")


def _screens(
    screened: xr.Dataset, percent: float, modes: int, radius: float, seed: int
) -> pd.DataFrame:
    """A screen removes the values that are hardest to rebuild, and so lowers every score."""
    record, found = as_stations(screened["temperature"]), screened["our_reason"].values
    conventional = (found > 0) & (found != EOF_RESIDUAL)
    background = screened["background"].values if "background" in screened else None
    oddness = np.abs(residual_scores(record.hiding(conventional).values, background))
    oddness[conventional] = np.finfo(float).max
    flags = {
        "none": np.zeros(found.shape, bool),
        "conventional": conventional,
        "default": screened["reason"].values > 0,
        "papers_share": oddness >= np.nanpercentile(oddness, 100 - percent, method="lower"),
    }
    tables = {}
    for name, flagged in flags.items():
        prepared = Prepared.of(record, flagged)
        estimated = contest.estimates(prepared, modes, radius)
        table = contest.compare(
            contest.errors_of(prepared.accepted.values, estimated), record, seed
        )
        tables[name] = table.assign(flagged_percent=100 * flagged.sum() / record.observed.sum())
    return contest.stacked("screen", tables)


def longer_gaps(
    screened: xr.Dataset, gap_hours: list[int], modes: int, radius: float, seed: int
) -> dict[str, Any]:
    prepared = Prepared.read(screened)
    record, tables = prepared.accepted, {}
    for length in gap_hours:
        errors = contest.errors_of(record.values, _in_gaps(prepared, length, modes, radius))
        tables[length] = contest.compare(errors, record, seed)
    return named(screened, {"gap_lengths": contest.stacked("gap_hours", tables)})


def _in_gaps(prepared: Prepared, length: int, modes: int, radius: float) -> dict[str, Floats]:
    """Each station's record is cut into gaps, withheld in turn; their phase varies by station."""
    record = prepared.accepted
    phases = np.arange(record.values.shape[1]) % length
    repaired = np.full((*record.values.shape, modes), np.nan)
    others: dict[str, Floats] = {}
    for phase in range(length):
        runs, targets = (record.hours + phase) // length, phases == phase
        withheld = leave_out(record.hiding(~targets), modes=modes, sound=prepared.sound, runs=runs)
        repaired[:, targets] = withheld.estimates[:, targets]
        for method, estimate in contest.baselines(record, radius, runs).items():
            others[method] = np.where(targets, estimate, others.get(method, np.nan))
    tuned = _cross_tuned(record.values, repaired)
    return {contest.EOF: repaired[..., -1], "iterative_eof_tuned": tuned} | others


def _cross_tuned(truth: Floats, repaired: Floats) -> Floats:
    """Each half of the stations with the number of modes that served the other half best."""
    tuned = np.empty(truth.shape)
    for half in np.arange(truth.shape[1]) % 2 == np.array([[0], [1]]):
        loss = np.nanmean((truth[:, ~half, None] - repaired[:, ~half]) ** 2, axis=(0, 1))
        tuned[:, half] = repaired[:, half, loss.argmin()]
    return tuned
