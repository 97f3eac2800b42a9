"""The error against the number of sensors, and how much of the gain lies in the sites."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from pysensors.optimizers import QR

from gapfield.api.placing import place
from gapfield.api.placing.plan import Plan
from gapfield.core.arrays import Ints
from gapfield.methods.placement import gappy, qr
from gapfield.studies.benchmark.placement.rivals import PythonSensors
from gapfield.studies.benchmark.placement.trials import (
    Attempt,
    Fold,
    best_trial,
    contiguous_folds,
)

MODES_PER_SENSOR = (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)


def cities(
    caqra_cities: xr.Dataset,
    placement_year: int,
    placement_folds: int,
    placement_counts: list[int],
    placement_example_count: int,
    seed: int,
) -> dict[str, Any]:
    history = caqra_cities["pm25"].sel(time=str(placement_year))
    folds = contiguous_folds(history, placement_folds)
    table = _compared(folds, placement_counts, seed)

    plans = [place(fold.history, placement_example_count, seed=seed) for fold in folds]
    errors = best_trial(folds, [{"": attempt(p, f)} for p, f in zip(plans, folds)]).errors
    plan = place(history, placement_example_count, seed=seed)
    example = {
        "uncertainty": plan.uncertainty(),
        "sensors": ("rank", plan.sensors),
        "expected": ("site", np.sqrt(np.mean([p.uncertainty() ** 2 for p in plans], axis=0))),
        "found": ("site", np.sqrt(np.square(errors).mean(axis=0))),
    }
    return {
        "placement_cities": table,
        "placement_shares": _shares(table),
        "placement_example": xr.Dataset(example).drop_vars(["province", "city"], errors="ignore"),
    }


def grid(
    era5_uk: xr.Dataset, placement_grid_folds: int, placement_grid_counts: list[int], seed: int
) -> dict[str, pd.DataFrame]:
    cells = era5_uk["temperature"][:, ::2, ::2].stack(site=("lat", "lon")).reset_index("site")
    folds = contiguous_folds(cells, placement_grid_folds)
    return {"placement_grid": _compared(folds, placement_grid_counts, seed)}


def attempt(plan: Plan, fold: Fold) -> Attempt:
    return plan.sensors, np.asarray(plan.reconstruct(fold.readings[:, plan.sensors]))


def _compared(folds: list[Fold], counts: list[int], seed: int) -> pd.DataFrame:
    peers = [PythonSensors(fold, max(counts)) for fold in folds]
    return pd.DataFrame([row for n in counts for row in _rows(folds, peers, n, seed)])


def _rows(
    folds: list[Fold], peers: list[PythonSensors], n: int, seed: int
) -> Iterator[dict[str, Any]]:
    """Each way to choose sites, with each way to rebuild the field."""
    ranks = sorted({max(1, round(ratio * n)) for ratio in MODES_PER_SENSOR})

    def by_pod(fold: Fold, sensors: Ints, rank: int) -> Attempt:
        return sensors, gappy.reconstruct(fold.modes[:, :rank], sensors, fold.readings[:, sensors])

    def by_auto(fold: Fold, sensors: Ints) -> dict[str, Attempt]:
        return {"": attempt(place(fold.history, keep=sensors, seed=seed), fold)}

    plans = [place(fold.history, n, seed=seed) for fold in folds]
    pivoted = [
        {f"{k} modes": by_pod(f, qr.choose(f.modes[:, :k], n), k) for k in ranks} for f in folds
    ]
    best_rank = best_trial(folds, pivoted).setting
    attempts: dict[tuple[str, ...], list[dict[str, Attempt]]] = {
        ("auto", "auto"): [{"": attempt(plan, f)} for plan, f in zip(plans, folds)],
        ("auto_no_coordinates",) * 2: [
            {"": attempt(place(f.past, n, seed=seed), f)} for f in folds
        ],
        ("auto", "gappy_pod"): [
            {f"{k} modes": by_pod(f, plan.sensors, k) for k in ranks}
            for plan, f in zip(plans, folds)
        ],
        ("qr", "auto"): [by_auto(f, tried[best_rank][0]) for tried, f in zip(pivoted, folds)],
        ("qr", "gappy_pod"): pivoted,
        ("pysensors_qr", "pysensors"): [peer.attempts(n, QR()) for peer in peers],
        ("pysensors_tpgr", "pysensors"): [peer.two_point_attempts(n) for peer in peers],
    }
    auto = best_trial(folds, attempts["auto", "auto"])
    expected = np.sqrt(np.mean([np.square(plan.uncertainty()) for plan in plans]))
    for (sites, reconstruction), tried in attempts.items():
        row = {"sensors": n, "sites": sites, "reconstruction": reconstruction}
        own = {"expected_rmse": expected} if sites == reconstruction == "auto" else {}
        yield row | best_trial(folds, tried).scores(auto) | own


def _shares(table: pd.DataFrame) -> pd.DataFrame:
    """The sites' part of the gain depends on which is changed first, so both orders are given."""
    epsilon = table.pivot(index="sensors", columns=["sites", "reconstruction"], values="epsilon")
    before, after = epsilon["qr", "gappy_pod"], epsilon["auto", "auto"]
    first = (before - epsilon["auto", "gappy_pod"]) / (before - after)
    last = (epsilon["qr", "auto"] - after) / (before - after)
    columns = {
        "qr_epsilon": before,
        "auto_epsilon": after,
        "sites_share_if_first": first,
        "sites_share_if_last": last,
        "sites_share": (first + last) / 2,
        "reconstruction_share": 1 - (first + last) / 2,
    }
    return pd.DataFrame(columns).reset_index()
