"""Single repairs: the worked example, the flagged values, and two planted warm readings."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.arrays import Bools, Floats
from gapfield.core.distances import haversine_km
from gapfield.core.errors import InputError
from gapfield.methods.contract import Stations
from gapfield.methods.stations import cressman, iterative_eof
from gapfield.methods.stations.eof_iteration import iterate
from gapfield.studies.aws_repair import contest, geography
from gapfield.studies.aws_repair.origin import named
from gapfield.studies.aws_repair.week import REASONS, Prepared, example_row, hour_numbers, same_day

WARM_FAULT = 8.0  # °C
# The paper's example (°C): an error near 0.5 at 7 modes, and under 0.1 with all.
SETTLED_MODES, SETTLED_ERROR, FINAL_ERROR = 7, (0.3, 0.7), 0.1


def single_repairs(
    screened: xr.Dataset, estimates: xr.Dataset, modes: int, radius: float, seed: int
) -> dict[str, Any]:
    prepared, rng = Prepared.read(screened), np.random.default_rng(seed)
    record, names = prepared.accepted, screened["station"].values
    row = example_row(record.hours)
    day = same_day(record.hours, row)
    complete = np.all(record.observed[day], axis=0)
    if complete.sum() < 2:
        raise InputError("no two stations are complete and unflagged on the fourth day")
    target = rng.choice(np.flatnonzero(complete))
    steps = _every_iteration(prepared.sound[day], target, row - int(day.argmax()))
    valleys = _valleys(record, estimates, complete, radius, rng)
    outputs = {
        "worked_example": steps.assign(position=target),
        "example_by_mode": steps.groupby("modes", as_index=False).agg(
            iterations=("change", "size"), error=("error", "last")
        ),
        "hour_87_by_mode": every_station(prepared, row),
        "flagged_repairs": _flagged(screened, record, modes, radius),
        "valley_repairs": valleys.assign(station=names[valleys["position"]]),
    }
    return named(screened, outputs)


def every_station(prepared: Prepared, row: int) -> pd.DataFrame:
    """The worked example at each station in turn, through all the modes: is the paper's typical?"""
    record, day = prepared.accepted, same_day(prepared.accepted.hours, row)
    targets = np.flatnonzero(record.observed[row])
    withheld = np.broadcast_to(np.flatnonzero(day) == row, (targets.size, day.sum()))
    gaps = withheld | record.wanted[day].T[targets]
    columns = np.where(gaps, 0, record.values[day].T[targets])
    grams = iterative_eof.grams_without(prepared.sound[day], targets)
    stages = np.arange(1, day.sum() + 1)
    repair = iterate(grams, np.arange(targets.size), columns, gaps, stages)
    sizes = np.abs(record.values[row, targets, None] - repair.values[withheld[gaps]])
    settled = pd.Series(sizes[:, SETTLED_MODES - 1]).between(*SETTLED_ERROR).to_numpy()
    return pd.DataFrame(
        {
            "modes": stages,
            "stations": targets.size,
            **{f"error_p{level}": np.percentile(sizes, level, axis=0) for level in (10, 50, 90)},
            "iterations_p50": np.median(repair.iterations, axis=0),
            "iterations_p95": np.percentile(repair.iterations, 95, axis=0, method="higher"),
            "under_tenth": (sizes < FINAL_ERROR).sum(axis=0),
            "under_tenth_after_half": (sizes[settled] < FINAL_ERROR).sum(axis=0),
        }
    )


def _every_iteration(day: Floats, target: int, row: int) -> pd.DataFrame:
    """Count the iterations for each number of modes, then replay them one at a time."""
    gap = np.arange(len(day))[None] == row
    grams = iterative_eof.grams_without(day, np.array([target]))
    problem = grams, np.zeros(1, int), np.where(gap, 0, day[:, target]), gap
    stages = np.arange(1, iterative_eof.DAY + 1)
    stages = np.repeat(stages, iterate(*problem, stages).iterations[0])
    values = iterate(*problem, stages, max_iterations=1).values[0]
    return pd.DataFrame(
        {
            "iteration": np.arange(1, stages.size + 1),
            "modes": stages,
            "change": np.abs(np.diff(values, prepend=0)),
            "error": day[row, target] - values,
        }
    )


def _flagged(screened: xr.Dataset, accepted: Stations, modes: int, radius: float) -> pd.DataFrame:
    """Both methods on the values that quality control flagged, whose truth is unknown."""
    cells = row, station = np.nonzero(screened["reason"].values)
    return pd.DataFrame(
        {
            "hour": hour_numbers(accepted.hours)[row],
            "station": screened["station"].values[station],
            "reason": [REASONS[code] for code in screened["reason"].values[cells]],
            "observed": screened["temperature"].values[cells],
            contest.EOF: iterative_eof.fill(accepted, modes=modes, start="zero").value[cells],
            "cressman": cressman.fill(accepted, radius=radius).value[cells],
        }
    )


def _valleys(
    record: Stations,
    estimates: xr.Dataset,
    complete: Bools,
    radius: float,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """Hour 87 at the tenth of the stations that lie furthest below their neighbours.

    A repair ignores the faulty reading, so it equals the leave-one-out estimate. A random one of
    these stations and the nearest other are `shown` in Figures 10 and 11. Without heights, all
    stations count alike.
    """
    row, rise = example_row(record.hours), geography.rise(record, radius)
    reached = complete & estimates["cressman"][row].notnull().values
    rises = pd.Series(rise[reached])
    least = min(rises.quantile(0.9), rises.nlargest(2).min())  # the figures show two
    low = np.flatnonzero(reached if np.isnan(least) else reached & (rise >= least))
    first = rng.choice(low)
    km = haversine_km(record.lon[first], record.lat[first], record.lon[low], record.lat[low])
    return pd.DataFrame(
        {
            "position": low,
            "neighbours_higher_m": rise[low],
            "truth": record.values[row, low],
            "planted_reading": record.values[row, low] + WARM_FAULT,
            **{method: estimates[method].values[row, low] for method in (contest.EOF, "cressman")},
            "shown": np.isin(low, low[np.argsort(km)[:2]]),
            **{method: estimates[method].values[row, low] for method in contest.EVEN_RIVALS},
        }
    )
