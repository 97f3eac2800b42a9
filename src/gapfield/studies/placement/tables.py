"""The published tables, from the scores of every held-out snapshot."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.bootstrap import block_interval
from gapfield.studies.placement.geography import agreement, describe_layouts

_NAMES = {"QR pivot": "qr", "existing sites": "existing"}
_ORDER = (
    *("random", "mcn", "mcn_random_base", "mcn_with_base", "mcn_greedy"),
    *("extrema", "extrema_strongest", "deim", "qr", "qr_literal"),
    *("existing", "qr_whole", "existing_whole", "training_mean"),
)
_NOTES = {
    "mcn_random_base": "our variant",
    "mcn_with_base": "our variant",
    "extrema": "our reading",
    "extrema_strongest": "our reading",
    "existing": "the national network, or our subsample of it if existing_whole has more sensors",
    "existing_whole": "the whole national network",
    "qr_whole": "as many sensors as existing_whole",
}
_SCORES = ["epsilon", "r2", "rmse"]
_SEASONS = np.array(["winter", "spring", "summer", "autumn"])
_BLOCKS = 30  # runs of snapshots that the bootstrap resamples


class Case(NamedTuple):
    field: str
    product: str  # the paper's product that it stands for
    scores: pd.DataFrame
    maps: xr.Dataset

    def rows(self, analysis: str, first_split: bool = True) -> pd.DataFrame:
        rows = self.scores[self.scores.analysis == analysis]
        return rows[rows.split == self.scores.split.iloc[0]] if first_split else rows


def default(
    cities_scores: pd.DataFrame,
    cities_maps: xr.Dataset,
    era5_scores: pd.DataFrame,
    era5_maps: xr.Dataset,
    coarse_caqra_scores: pd.DataFrame,
    coarse_caqra_maps: xr.Dataset,
    coarse_lghap_scores: pd.DataFrame,
    coarse_lghap_maps: xr.Dataset,
    published: pd.DataFrame,
    deciding_scale: str = "default",
) -> dict[str, Any]:
    """`deciding_scale` tells the claims which tables of the user's own grids to read."""
    cities = Case("cities", "CAQRA", cities_scores, cities_maps)
    era5 = Case("era5", "", era5_scores, era5_maps)
    first = Case("caqra_grid", "CAQRA", coarse_caqra_scores, coarse_caqra_maps)
    second = Case("lghap_grid", "LGHAP", coarse_lghap_scores, coarse_lghap_maps)
    made = _shared([cities, era5, first], [cities, first, second], published)
    return made | {
        "table1": _each([cities], lambda case: _table1(case, published)),
        "coarse_table1": _each([first], lambda case: _table1(case, published)),
        "design": made["design"].assign(deciding_scale=deciding_scale),
    }


def paper(
    paper_caqra_scores: pd.DataFrame,
    paper_caqra_maps: list[xr.Dataset],
    paper_lghap_scores: pd.DataFrame,
    paper_lghap_maps: list[xr.Dataset],
    published: pd.DataFrame,
) -> dict[str, Any]:
    caqra, lghap = (
        xr.concat(parts, "fold", coords="minimal", compat="override")
        for parts in (paper_caqra_maps, paper_lghap_maps)
    )
    first = Case("caqra_grid", "CAQRA", paper_caqra_scores, caqra)
    second = Case("lghap_grid", "LGHAP", paper_lghap_scores, lghap)
    made = _shared([first], [first, second], published)
    made["table1"] = _each([first], lambda case: _table1(case, published))
    made |= {"caqra_folds": caqra, "lghap_folds": lghap}
    return {f"paper_{name}": output for name, output in made.items()}


def _shared(
    full: Sequence[Case], china: Sequence[Case], published: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """`full` are the fields with every analysis, and `china` those with national sites."""
    first, second = china[-2:]
    both = "; ".join(case.maps.attrs["data"] for case in (first, second))
    return {
        "table2": _each(china, lambda case: _table2(case, published), sites=True),
        "splits": _each(full, lambda case: _summary(case.rows("oversampling", False))),
        "mode_sweep": _each(full, _sweep),
        "sweep_cases": _each(full, _sweep_cases),
        "variants": _each(full, _variants),
        "noisy_sensors": _each(full, lambda case: _summary(case.rows("noise"), ["noise"])),
        "networks": _each(china, lambda c: _summary(c.rows("networks", False), ["ridge"]), True),
        "seasons": _each(china, _seasons, sites=True),
        "layouts": _each(china, lambda case: describe_layouts(case.maps), sites=True),
        "north_west": _each(china, _north_west, sites=True),
        "agreement": agreement(first.maps, second.maps).assign(data=both),
        "design": _each([*full, second], _design),
    }


def _each(
    cases: Sequence[Case], make: Callable[[Case], pd.DataFrame], sites: bool = False
) -> pd.DataFrame:
    tables = []
    for case in cases:
        table = make(case)
        table.insert(0, "field", case.field)
        sources = [case.maps.attrs[key] for key in (("data", "sites") if sites else ("data",))]
        tables.append(_noted(table.assign(data="; ".join(sources)), case))
    return pd.concat(tables, ignore_index=True)


def _noted(table: pd.DataFrame, case: Case) -> pd.DataFrame:
    """Each row says what in it is ours and not the paper's."""
    if "method" not in table:
        return table
    notes = table.method.map(_NOTES | {"mcn": case.maps.attrs["mcn"]}).fillna("").astype(str)
    assumed = table.method.str.startswith("existing")
    assumed &= table.get("setting", "as_published") == "as_published"
    return table.assign(note=notes.mask(assumed, notes + "; K is our assumption"))


def _design(case: Case) -> pd.DataFrame:
    maps, truth = case.maps, case.maps.truth[0]
    row = {"origin": maps.attrs["origin"], "cells": int(truth.count())}
    row |= {f"{dim}s": truth.sizes.get(dim) for dim in ("row", "column")}
    row |= {"snapshots": int(maps.days.sum()), "folds": maps.sizes["fold"]}
    return pd.DataFrame([row | {name: maps.attrs[name] for name in ("training", "draws", "mcn")}])


def _north_west(case: Case) -> pd.DataFrame:
    keys = ["split", "fold", "method", "modes", "sensors"]
    errors = ["north_west_bias", "rmse_north_west", "rmse_elsewhere"]
    return case.rows("north_west", False)[keys + errors].copy()


def _summary(rows: pd.DataFrame, means: Sequence[str] = ()) -> pd.DataFrame:
    """Means over snapshots, and the RMSE less that of QR at the same setting, with its interval."""
    table = []
    for (split, setting, method), own in rows.groupby(["split", "setting", "method"]):
        row = {"split": split, "method": method, "setting": setting}
        row |= {name: own[name].quantile(0.5, "lower") for name in ("modes", "sensors")}
        row |= {name: own[name].mean() for name in (*means, *_SCORES, "rmse_unobserved")}
        row["epsilon_median"] = own.epsilon_median.median()
        peer = "qr_whole" if str(method).endswith("_whole") else "qr"
        rival = rows[(rows.split == split) & (rows.setting == setting) & (rows.method == peer)]
        if method != peer and len(rival):
            own, rival = own.sort_values("snapshot"), rival.sort_values("snapshot")
            blocks = np.arange(len(own)) * _BLOCKS // len(own)
            gap = block_interval(own.rmse.to_numpy(), blocks, "mean", minus=rival.rmse.to_numpy())
            row |= dict(zip(("rmse_minus_qr", "low", "high"), gap))
        table.append(row)
    ranks = {name: rank for rank, name in enumerate((*rows.split.unique(), *_ORDER))}
    return pd.DataFrame(table).sort_values(
        ["split", "method", "sensors", "setting"], key=lambda c: c.map(lambda x: ranks.get(x, x))
    )


def _beside(table: pd.DataFrame, printed: pd.DataFrame, keys: list[str]) -> pd.DataFrame:
    printed = printed.assign(
        method=printed.method.replace(_NAMES).str.lower(),
        setting=printed.setting.str.removeprefix("K=657;").replace("P=K", "P=1K"),
        metric=printed.metric.str.lower(),
    )
    wide = printed.pivot(index=keys, columns="metric", values="value").add_prefix("published_")
    paired = [name for score in _SCORES for name in (score, f"published_{score}")]
    table = table.join(wide, on=keys)
    first = ["method", "setting", "modes", "sensors", *paired]
    return table[[*first, *table.columns.drop(first)]]


def _table1(case: Case, published: pd.DataFrame) -> pd.DataFrame:
    printed = published[published.source == "Table 1"]
    return _beside(_summary(case.rows("oversampling")), printed, ["method", "setting"])


def _table2(case: Case, published: pd.DataFrame) -> pd.DataFrame:
    table = _summary(case.rows("networks").query("setting in ('as_published', 'no_sensors')"))
    ours = (published.source == "Table 2") & published.experiment.str.startswith(case.product)
    return _beside(table, published[ours], ["method"]).drop(columns="setting")


def _variants(case: Case) -> pd.DataFrame:
    return _summary(case.rows("variants"), ["log10_det", "log10_kappa", "shared_with_qr"])


def _sweep_cases(case: Case) -> pd.DataFrame:
    """Means over the layouts that could be solved, and the median of the folds' medians."""
    rows = case.rows("sweep", False)
    weights = rows.snapshots * (rows.layouts - rows.singular)
    table = (
        rows.assign(weight=weights, total=weights * rows.epsilon)
        .groupby(["split", "solver", "method", "sensors", "modes"])
        .agg(
            dict.fromkeys(["total", "weight", "layouts", "singular"], "sum")
            | {"epsilon_median": "median"}
        )
    )
    table.insert(2, "epsilon", table.total / table.weight)
    return table[["epsilon", "epsilon_median", "layouts", "singular"]].reset_index()


def sweep_curves(cases: pd.DataFrame, solver: str = "basic") -> pd.DataFrame:
    """Figure 2 from one split's cases: a column of epsilon for each method, and of its median.

    DEIM has P = K, whatever the row's sensors.
    """
    keys = ["sensors", "modes"]
    rows = cases[cases.solver.isin([solver, "least_squares"])]
    rows = rows[["method", *keys, "epsilon", "epsilon_median"]]
    deim = rows.method == "deim"
    repeated = (
        rows[deim].drop(columns="sensors").merge(rows[~deim].sensors.drop_duplicates(), how="cross")
    )
    wide = pd.concat([rows[~deim], repeated]).pivot(index=keys, columns="method")
    wide.columns = [method + value.removeprefix("epsilon") for value, method in wide.columns]
    return wide.reset_index()


def _sweep(case: Case) -> pd.DataFrame:
    cases = _sweep_cases(case)
    return sweep_curves(cases[cases.split == case.scores.split.iloc[0]])


def _seasons(case: Case) -> pd.DataFrame:
    """Winter is December to February."""
    rows = case.rows("networks").query("setting in ('as_published', 'no_sensors')")
    season = pd.Categorical(_SEASONS[rows.month.astype(int) % 12 // 3], _SEASONS)
    groups = rows.assign(season=season).groupby(["method", "season"], observed=True)
    return groups[_SCORES].mean().reset_index()
