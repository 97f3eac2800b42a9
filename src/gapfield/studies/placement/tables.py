"""The published tables, from the scores of every held-out snapshot."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.bootstrap import block_interval
from gapfield.studies.placement.geography import describe_layouts

_NAMES = {"QR pivot": "qr", "existing sites": "existing"}
_ORDER = (
    *("random", "mcn", "mcn_with_base", "mcn_greedy", "extrema", "extrema_strongest"),
    *("deim", "qr", "qr_literal", "existing", "training_mean"),
)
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
) -> dict[str, Any]:
    cities = Case("cities", "CAQRA", cities_scores, cities_maps)
    era5 = Case("era5", "", era5_scores, era5_maps)
    first = Case("caqra_grid", "CAQRA", coarse_caqra_scores, coarse_caqra_maps)
    second = Case("lghap_grid", "LGHAP", coarse_lghap_scores, coarse_lghap_maps)
    return {
        "table1": _each([cities], lambda case: _table1(case, published)),
        "coarse_table1": _each([first], lambda case: _table1(case, published)),
        **_shared([cities, era5, first], [cities, first, second], published),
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
    return {
        "table2": _each(china, lambda case: _table2(case, published), sites=True),
        "splits": _each(full, lambda case: _summary(case.rows("oversampling", False))),
        "mode_sweep": _each(full, _sweep),
        "variants": _each(full, _variants),
        "noisy_sensors": _each(full, lambda case: _summary(case.rows("noise"), ["noise"])),
        "networks": _each(china, lambda c: _summary(c.rows("networks", False), ["ridge"]), True),
        "seasons": _each(china, _seasons, sites=True),
        "layouts": _each(china, lambda case: describe_layouts(case.maps), sites=True),
    }


def _each(
    cases: Sequence[Case], make: Callable[[Case], pd.DataFrame], sites: bool = False
) -> pd.DataFrame:
    tables = []
    for case in cases:
        table = make(case)
        table.insert(0, "field", case.field)
        sources = [case.maps.attrs[key] for key in (("data", "sites") if sites else ("data",))]
        tables.append(table.assign(data="; ".join(sources)))
    return pd.concat(tables, ignore_index=True)


def _summary(rows: pd.DataFrame, means: Sequence[str] = ()) -> pd.DataFrame:
    """Means over snapshots, and the RMSE less that of QR at the same setting, with its interval."""
    table = []
    for (split, setting, method), own in rows.groupby(["split", "setting", "method"]):
        row = {"split": split, "method": method, "setting": setting}
        row |= {name: own[name].quantile(0.5, "lower") for name in ("modes", "sensors")}
        row |= {name: own[name].mean() for name in (*means, *_SCORES, "rmse_unobserved")}
        row["epsilon_median"] = own.epsilon_median.median()
        rival = rows[(rows.split == split) & (rows.setting == setting) & (rows.method == "qr")]
        if method != "qr" and len(rival):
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


def _sweep(case: Case) -> pd.DataFrame:
    """A column of epsilon for each method. DEIM has P = K, whatever the row's sensors."""
    keys, values = ["sensors", "modes"], {"epsilon": "mean", "epsilon_median": "median"}
    rows = case.rows("sweep").groupby(["method", *keys], as_index=False).agg(values)
    deim = rows.method == "deim"
    repeated = (
        rows[deim].drop(columns="sensors").merge(rows[~deim].sensors.drop_duplicates(), how="cross")
    )
    wide = pd.concat([rows[~deim], repeated]).pivot(index=keys, columns="method")
    wide.columns = [method + value.removeprefix("epsilon") for value, method in wide.columns]
    return wide.reset_index()


def _seasons(case: Case) -> pd.DataFrame:
    """Winter is December to February."""
    rows = case.rows("networks").query("setting in ('as_published', 'no_sensors')")
    season = pd.Categorical(_SEASONS[rows.month.astype(int) % 12 // 3], _SEASONS)
    groups = rows.assign(season=season).groupby(["method", "season"], observed=True)
    return groups[_SCORES].mean().reset_index()
