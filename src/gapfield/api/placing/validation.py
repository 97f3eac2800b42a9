"""The error against the number of sensors, on blocks of the history that the plan never saw."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from gapfield.api.placing.request import Request
from gapfield.api.placing.sites import Sites
from gapfield.core.arrays import Floats
from gapfield.core.errors import InputError
from gapfield.core.progress import track


def error_curve(
    request: Request, sites: Sites, values: Floats, folds: int, counts: Sequence[int]
) -> pd.DataFrame:
    """Each fold places its own sensors. No sensors means each site's mean in the other folds."""
    rows = np.flatnonzero(~np.isnan(values).all(axis=1))
    if len(rows) < 4:
        raise InputError(f"validating needs 4 or more snapshots with values, not {len(rows)}")
    rng = np.random.default_rng(request.seed)
    scores = []
    parts = np.array_split(rows, min(folds, len(rows)))
    for fold, held in track(list(enumerate(parts)), "Validating"):
        past, truth = np.delete(values, held, axis=0), values[held]
        sensors, model, _ = request.solve(past, sites)
        seen = np.count_nonzero(~np.isnan(past), axis=0)
        mean = np.sum(past, axis=0, dtype=float, where=~np.isnan(past)) / np.maximum(seen, 1)
        noise = request.noise[sensors] * rng.standard_normal((len(held), len(sensors)))
        readings = truth[:, sensors] + noise
        weights = request.weights * (seen > 0)
        for count in counts:
            estimate = model.reconstruct(sensors[:count], readings[:, :count]) if count else mean
            estimate = np.where(np.isnan(estimate), mean, estimate)  # all rows score the same cells
            scores.append(_sums(truth, estimate, weights).assign(sensors=count, fold=fold))
    return _summary(pd.concat(scores))


def usual_counts(n: int) -> list[int]:
    """None, then steps of about a factor of two, then all.

    >>> usual_counts(30)
    [0, 1, 2, 5, 10, 20, 30]
    """
    steps = [digit * 10**power for power in range(5) for digit in (1, 2, 5)]
    return [0, *[count for count in steps if count < n][-7:], n]


def _sums(truth: Floats, estimate: Floats, weights: Floats) -> pd.DataFrame:
    errors = np.square(estimate - truth)
    scored = ~np.isnan(errors)
    terms = {"error": errors, "signal": np.square(truth), "weight": 1}
    return pd.DataFrame({name: np.where(scored, term, 0) @ weights for name, term in terms.items()})


def _summary(snapshots: pd.DataFrame) -> pd.DataFrame:
    folds = snapshots.groupby(["sensors", "fold"]).sum()
    whole = folds.groupby("sensors").sum()
    by_fold = np.sqrt(folds["error"] / folds["weight"]).groupby("sensors")
    relative = np.sqrt(snapshots["error"] / snapshots["signal"].replace(0, np.nan))
    columns = {
        "epsilon": relative.groupby(snapshots["sensors"].to_numpy()).mean(),
        "rmse": np.sqrt(whole["error"] / whole["weight"]),
        "best_fold_rmse": by_fold.min(),
        "worst_fold_rmse": by_fold.max(),
    }
    return pd.DataFrame(columns).rename_axis("sensors").reset_index()
