"""A planner's constraints, one at a time, against python-sensors where it has the feature."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr
from pysensors.optimizers import CCQR, GQR, QR
from scipy.spatial.distance import pdist

from gapfield.api.placing import place
from gapfield.core.arrays import Floats, Ints
from gapfield.core.distances import planar_km
from gapfield.studies.benchmark.placement.accuracy import attempt
from gapfield.studies.benchmark.placement.rivals import PythonSensors
from gapfield.studies.benchmark.placement.trials import Attempt, Fold, best_trial, contiguous_folds

NOISE = 10.0  # µg/m³, as for a cheap optical sensor
SPACING_KM = 400
COST_WEIGHTS = (0.1, 0.2, 0.4, 1.0)  # CCQR has no budget, only a penalty


class Task(NamedTuple):
    name: str
    wishes: dict[str, Any]
    holds: Callable[[Ints], Any]
    rival: Callable[[PythonSensors], dict[str, Attempt]]


def constraints(
    caqra_cities: xr.Dataset,
    placement_year: int,
    placement_planned_folds: int,
    placement_planned_count: int,
    seed: int,
) -> dict[str, pd.DataFrame]:
    history = caqra_cities["pm25"].sel(time=str(placement_year))
    history = history.isel(site=np.isfinite(history["lon"].values))
    points = planar_km(history["lon"].values, history["lat"].values)
    # Both sides measure the spacing on this plane, as python-sensors has no other distance.
    history = history.reset_coords(drop=True).assign_coords(
        x=("site", points[:, 0]), y=("site", points[:, 1])
    )
    n, rows = placement_planned_count, []

    for task in _tasks(points, n, seed):
        folds = contiguous_folds(
            history, placement_planned_folds, task.wishes.get("noise", 0), seed
        )
        ours = [{"": attempt(place(f.history, n, seed=seed, **task.wishes), f)} for f in folds]
        theirs = [task.rival(PythonSensors(fold, n, "noise" not in task.wishes)) for fold in folds]
        auto, rival = (best_trial(folds, tried, task.holds) for tried in (ours, theirs))
        for method, trial in (("auto", auto), ("pysensors", rival)):
            rows.append(
                {"task": task.name, "method": method, "held": trial.held} | trial.scores(auto)
            )
    return {
        "placement_constraints": pd.DataFrame(rows),
        "placement_losses": _losses(contiguous_folds(history, placement_planned_folds), n, seed),
    }


def _tasks(points: Floats, n: int, seed: int) -> Iterator[Task]:
    kept = np.random.default_rng(seed).choice(len(points), n // 2, replace=False)
    east = np.flatnonzero(points[:, 0] > np.median(points[:, 0]))
    remoteness = np.linalg.norm(points, axis=1)
    cost = 1 + 4 * remoteness / remoteness.max()  # invented: dearer far from the centre
    budget = n * np.quantile(cost, 0.4)

    def guided(peer: PythonSensors, option: str, **options: Any) -> dict[str, Attempt]:
        return peer.attempts(n, GQR(), constraint_option=option, **options)

    def priced(peer: PythonSensors) -> dict[str, Attempt]:
        tried = {w: peer.attempts(n, CCQR(w * cost)) for w in COST_WEIGHTS}
        return {f"{key}, cost weight {w}": a for w in tried for key, a in tried[w].items()}

    yield Task("none", {}, lambda s: True, lambda peer: peer.attempts(n, QR()))
    yield Task(
        "keep",
        {"keep": kept},
        lambda s: np.isin(kept, s).all(),
        lambda peer: guided(peer, "predetermined", idx_constrained=kept, n_const_sensors=len(kept)),
    )
    yield Task(
        "forbid",
        {"forbid": east},
        lambda s: not np.isin(s, east).any(),
        lambda peer: guided(peer, "max_n", idx_constrained=east, n_const_sensors=0),
    )
    table = pd.DataFrame(points, columns=["x", "y"])
    yield Task(
        "spacing",
        {"spacing": SPACING_KM},
        lambda s: pdist(points[s]).min() >= SPACING_KM,
        lambda peer: guided(peer, "distance", info=table, r=SPACING_KM, X_axis="x", Y_axis="y"),
    )
    yield Task(
        "budget", {"cost": cost, "budget": budget}, lambda s: cost[s].sum() <= budget, priced
    )
    yield Task("noise", {"noise": NOISE}, lambda s: True, lambda peer: peer.attempts(n, QR()))


def _losses(folds: list[Fold], n: int, seed: int) -> pd.DataFrame:
    """A network of 2n random sites loses half: those that matter least, any, or the most useful."""
    rng = np.random.default_rng(seed)
    attempts: dict[str, list[dict[str, Attempt]]] = {}
    for fold in folds:
        plan = place(
            fold.history, keep=rng.choice(fold.past.shape[1], 2 * n, replace=False), seed=seed
        )
        order = plan.least_useful()["position"].to_numpy()
        losses = {
            "none": order[:0],
            "least_useful": order[:n],
            "random": plan.sensors[:n],
            "most_useful": order[n:],
        }
        for name, lost in losses.items():
            readings = np.where(np.isin(plan.sensors, lost), np.nan, fold.readings[:, plan.sensors])
            attempts.setdefault(name, []).append(
                {"": (plan.sensors, plan.reconstruct(readings).values)}
            )
    trials = {name: best_trial(folds, tried) for name, tried in attempts.items()}
    table = pd.DataFrame([{"lost": name} | t.scores(trials["none"]) for name, t in trials.items()])
    return table.drop(columns="setting").rename(columns={"epsilon_minus_auto": "epsilon_rise"})
