"""Single repairs: the worked example, the flagged values, and two planted warm readings."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.arrays import Bools, Floats
from gapfield.core.distances import haversine_km
from gapfield.methods.contract import Stations
from gapfield.methods.quality.control import Reason
from gapfield.methods.stations import cressman, iterative_eof
from gapfield.methods.stations.eof_iteration import iterate
from gapfield.studies.aws_repair import contest, geography
from gapfield.studies.aws_repair.screening import Prepared, example_row, hour_numbers

WARM_FAULT = 8.0  # °C


def single_repairs(
    screened: xr.Dataset, estimates: xr.Dataset, modes: int, radius: float, seed: int
) -> dict[str, Any]:
    prepared, rng = Prepared.read(screened), np.random.default_rng(seed)
    record, names = prepared.accepted, screened["station"].values
    row = example_row(record.hours)
    day = record.hours // 24 == record.hours[row] // 24
    complete = record.observed[day].all(axis=0)
    target = rng.choice(np.flatnonzero(complete))
    steps = _every_iteration(prepared.sound[day], target, row - day.argmax())
    valleys = _valleys(record, estimates, complete, radius, rng)
    return {
        "worked_example": steps.assign(position=target),
        "example_by_mode": steps.groupby("modes", as_index=False).agg(
            iterations=("change", "size"), error=("error", "last")
        ),
        "flagged_repairs": _flagged(screened, record, modes, radius),
        "valley_repairs": valleys.assign(station=names[valleys["position"]]),
    }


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
            "reason": [Reason(code).name.lower() for code in screened["reason"].values[cells]],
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
    these stations and the nearest other are `shown` in Figures 10 and 11.
    """
    row, rise = example_row(record.hours), geography.rise(record, radius)
    reached = complete & estimates["cressman"][row].notnull().values
    low = np.flatnonzero(reached & (rise >= np.quantile(rise[reached], 0.9)))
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
        }
    )
