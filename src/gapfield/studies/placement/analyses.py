"""What is measured on a fold. Most analyses yield a row of scores for each snapshot."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import product

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.arrays import Ints
from gapfield.core.pod import pod_modes
from gapfield.studies.placement.fields import in_north_west
from gapfield.studies.placement.folds import Fold
from gapfield.studies.placement.readings import SOLVERS
from gapfield.studies.placement.scoring import HeldOut

OVERSAMPLED = ("random", "mcn", "extrema", "qr")
_SMALL = 2000  # sites up to which the N x N matrix and greedy MCN are run
_MODE_SHARES = (0.05, 0.1, 0.2, 0.35, 0.5, 0.75, 1)
_RIDGES = (0, 1e-4, 1e-3, 1e-2, 0.03, 0.1, 0.3)  # times P / N, the mean eigenvalue of a random M

Rows = Iterator[pd.DataFrame]


def oversampling(fold: Fold) -> Rows:
    """Table 1: P = 2K, 1.5K and K."""
    count = fold.capped(fold.size.modes)
    for ratio in (2, 1.5, 1):
        for method in (*OVERSAMPLED, "deim") if ratio == 1 else OVERSAMPLED:
            n = math.ceil(ratio * count)
            yield fold.scored(method, count, n, fold.size.draws, setting=f"P={ratio:g}K")
    yield _training_mean(fold)


def sweep(
    fold: Fold, methods: Sequence[str] = OVERSAMPLED, solvers: Iterable[str] = SOLVERS
) -> Rows:
    """Figure 2: each number of sensors with each number of modes, and below K by each solver."""
    counts = [count for count in fold.size.sweep_modes if count <= len(fold.train)]
    cases = []
    for count in sorted({fold.capped(count) for count in counts or fold.size.sweep_modes}):
        sensors = sorted(fold.size.sweep_sensors, reverse=True)
        for method, n in [("deim", count), *product(methods, sensors)]:
            layouts = fold.layouts(method, count, n, fold.size.sweep_draws)
            for solver in solvers if n < count else ("least_squares",):
                errors = np.array(
                    [fold.held_out.score(s, count, solver=solver).epsilon for s in layouts]
                )
                solved = errors[np.isfinite(errors).all(axis=1)]
                case = {"method": method, "modes": count, "sensors": n, "solver": solver}
                case |= {"layouts": len(errors), "singular": len(errors) - len(solved)}
                if len(solved):
                    case |= {"epsilon": solved.mean(), "epsilon_median": np.median(solved)}
                cases.append(case | {"snapshots": len(fold.test)})
    yield pd.DataFrame(cases)


def variants(fold: Fold) -> Rows:
    """Other readings of the methods, with the quantities that they set out to improve."""
    count = fold.capped(fold.size.modes)
    methods = [*OVERSAMPLED, "mcn_random_base", "mcn_with_base", "extrema_strongest"]
    methods += ["qr_literal", "mcn_greedy"] if len(fold.modes) <= _SMALL else []
    for ratio in (2, 1):
        n = ratio * count
        (pivots,) = fold.layouts("qr", count, n)
        for method in methods:
            (sensors,) = fold.layouts(method, count, n)
            levels = 2 * np.log10(np.linalg.svd(fold.modes[sensors, :count], compute_uv=False))
            yield fold.scored(method, count, n, fold.size.sweep_draws).assign(
                setting=f"P={ratio}K",
                log10_det=levels.sum(),
                log10_kappa=np.ptp(levels),
                shared_with_qr=np.isin(sensors, pivots).mean(),
            )


def noisy(fold: Fold, shares: Sequence[float]) -> Rows:
    """White noise, as a share of a typical site's standard deviation; the same for all methods."""
    count = fold.capped(fold.size.modes)
    typical = fold.field.snapshots[fold.train].std(axis=0).mean()
    unit = typical * fold.rng.standard_normal(fold.held_out.truth.shape)
    for share in sorted({0, *shares}):
        noise = share * unit
        for method in (*OVERSAMPLED, "deim"):
            n = count if method == "deim" else 2 * count
            layouts = fold.layouts(method, count, n, fold.size.sweep_draws)
            scores = [fold.held_out.score(sensors, count, noise=noise) for sensors in layouts]
            labels = {"method": method, "modes": count, "sensors": n, "noise": share}
            yield fold.rows(scores, setting=f"noise={share:g}", **labels)


def networks(fold: Fold) -> Rows:
    """Table 2, and each network again with the K, or the K and ridge, that suit it.

    The paper gives no K for the existing network. That it shares QR's is our assumption.
    The others are chosen on every tenth training snapshot, with modes from the other nine.
    """
    count, layouts = _networks(fold)
    check = fold.train[::10]
    modes = pod_modes(fold.field.snapshots[np.setdiff1d(fold.train, check)], count)
    inner = HeldOut(modes, fold.field.snapshots[check])
    counts = sorted({math.ceil(share * modes.shape[1]) for share in _MODE_SHARES})
    for method, sensors in layouts.items():
        trials = {
            (k, ridge): inner.score(sensors, k, ridge).rmse.mean()
            for k in counts
            for ridge in np.multiply(_RIDGES, len(sensors) / len(modes))
        }
        ranked = sorted(trials, key=trials.__getitem__)
        for setting, (k, ridge) in {
            "as_published": (count, 0),
            "best_modes": next(trial for trial in ranked if not trial[1]),
            "best_modes_and_ridge": ranked[0],
        }.items():
            labels = {"method": method, "modes": k, "sensors": len(sensors), "ridge": ridge}
            yield fold.rows([fold.held_out.score(sensors, k, ridge)], setting=setting, **labels)
    n = len(layouts["qr"])
    yield fold.scored("random", count, n, fold.size.sweep_draws, setting="as_published")
    if (cells := len(layouts.get("existing", layouts["qr"]))) < n:
        yield fold.scored("qr", count, cells, setting="as_many_as_existing")
    yield _training_mean(fold)


def north_west(fold: Fold) -> Rows:
    """A row for each network: its bias there as a share of the truth, and RMSE there and not."""
    (count, layouts), truth = _networks(fold), fold.held_out.truth
    inside = in_north_west(*fold.field.places)
    for method, sensors in layouts.items():
        errors = fold.held_out.rebuild(sensors, count) - truth
        squares = np.einsum("ij,ij->j", errors, errors) / len(errors)
        with np.errstate(invalid="ignore"):  # a user's grid may miss either region
            found = {
                "north_west_bias": (errors @ inside).sum() / (truth @ inside).sum(),
                "rmse_north_west": np.sqrt(squares @ inside / inside.sum()),
                "rmse_elsewhere": np.sqrt(squares @ ~inside / (~inside).sum()),
            }
        yield pd.DataFrame([{"method": method, "modes": count, "sensors": len(sensors)} | found])


def maps(fold: Fold, methods: Sequence[str]) -> xr.Dataset:
    """The first draw's sensors and the mean of its estimates, by `methods` at 2K and by network."""
    count, layouts = _networks(fold)
    plans = {f"{name}_network": (count, sensors) for name, sensors in layouts.items()}
    count = fold.capped(fold.size.modes)
    plans |= {name: (count, fold.layouts(name, count, 2 * count)[0]) for name in methods}
    truth, spread = fold.held_out.truth.mean(axis=0), fold.field.spread
    drawn = [
        xr.Dataset(
            {
                "sensor": spread(np.isin(np.arange(truth.size), sensors)) == 1,
                "rebuilt": spread(fold.held_out.rebuild(sensors, k).mean(axis=0)),
            }
        )
        for k, sensors in plans.values()
    ]
    joined = xr.concat(drawn, "layout", coords="minimal", compat="override")
    joined = joined.assign(layout=list(plans), truth=spread(truth), days=len(fold.test))
    return joined.assign_attrs(
        fold.field.labels,
        mcn="literal" if fold.literal else "a random draw",
        training=len(fold.train),
        draws=fold.size.draws,
    )


def _networks(fold: Fold) -> tuple[int, dict[str, Ints]]:
    """Table 2 takes the sweep's largest K and P.

    `existing` is our subsample of the national network, its P busiest places, if it has more than
    P. `existing_whole` is all of it, and `qr_whole` has as many sensors as that.
    """
    count, n = fold.capped(max(fold.size.sweep_modes)), max(fold.size.sweep_sensors)
    whole = int(np.count_nonzero(fold.field.national_sites))
    (qr,) = fold.layouts("qr", count, max(n, whole))
    if not whole:
        return count, {"qr": qr}
    (existing,) = fold.layouts("existing", count, whole)
    networks = {"qr": qr[:n], "existing": existing[:n]}
    return count, networks | {"qr_whole": qr[:whole], "existing_whole": existing}


def _training_mean(fold: Fold) -> pd.DataFrame:
    mean = fold.field.snapshots[fold.train].mean(axis=0, dtype=float)
    labels = {"method": "training_mean", "setting": "no_sensors", "modes": 0, "sensors": 0}
    return fold.rows([fold.held_out.score_field(mean)], **labels)
