"""The paper's eleven claims, judged on another copy of its stations, or on the user's feed."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from itertools import pairwise

import pandas as pd

from gapfield.harness import claims
from gapfield.harness.claims import Comparisons, Finding
from gapfield.harness.numbers import TOLERANCE
from gapfield.harness.results import Results
from gapfield.studies.eofi.design import COASTAL, METRICS, POWER, SCATTERED, winners
from gapfield.studies.eofi.evidence import Evidence, Scores
from gapfield.studies.eofi.periods import PERIOD

claim = partial(claims.claim, data="substitute")
HIGHER_IS_BETTER = ("corr", "nse", "ia")
PUBLISHED_ORDER = ["eofi", "idw", "surface_spline", "thin_plate"]
RANGES = {1: (10, 16), 8: (22, 36)}
FIVE = "five neighbours"
HELD_OUT = "The same, with k and P chosen on other weeks than those scored."


def both(values: Iterable[float], form: str = ".2f") -> str:
    return " and ".join(format(value, form) for value in values)


def held_out(results: Results) -> pd.DataFrame:
    rows = results.table("held_out").dropna(subset="rmse")
    return rows.set_index(["target", "variant", "method"]).sort_index()


def in_order(tables: dict[int, pd.DataFrame]) -> dict[str, bool]:
    return {
        f"station {target}, {metric}": all(
            better > worse if metric in HIGHER_IS_BETTER else better < worse
            for better, worse in pairwise(table.loc[PUBLISHED_ORDER, metric])
        )
        for target, table in tables.items()
        for metric in METRICS
    }


@claim(
    1,
    "On all six metrics and at both targets the order is EOFI, IDW, surface spline, thin plate.",
    published="RMSE of EOFI / IDW: 13.558 / 13.764 at station 1, 28.061 / 28.119 at station 8",
    rule="Each of the 12 rankings is in that strict order, with EOFI at its k of least RMSE.",
    fair=HELD_OUT,
    evidence="metrics.csv, fig06.png, fig07.png, held_out.csv, selection.csv",
)
def ranking(results: Results) -> Finding:
    evidence, fair = Evidence(results), held_out(results)
    tables = [evidence.scores.best(target) for target in POWER]
    first = sum(
        (table.loc[PUBLISHED_ORDER, m] * (1 if m in HIGHER_IS_BETTER else -1)).idxmax() == "eofi"
        for table in tables
        for m in METRICS
    )
    pairs = " and ".join(f"{t['rmse']['eofi']:.3f} / {t['rmse']['idw']:.3f}" for t in tables)
    pooled = results.table("selection").query("target == 'all' and protocol == 'held out'")
    gain = pooled.set_index("method")[["minus_idw", "minus_idw_low", "minus_idw_high"]]
    eofi, regression = (
        "{:+.2f} ({:+.2f} to {:+.2f})".format(*gain.loc[m]) for m in ("eofi", "regression")
    )
    return evidence.judged(
        f"RMSE {pairs}; EOFI is first in {first} of the 12 rankings",
        lambda scores: in_order({target: scores.best(target) for target in POWER}),
        fair=in_order({t: fair.loc[t, FIVE] for t in POWER if (t, FIVE, "eofi") in fair.index}),
        fair_figures=f"over all stations EOFI's RMSE less IDW's is {eofi}, "
        f"and a regression's {regression}",
    )


@claim(
    2,
    "Three modes give the least error at both targets.",
    published="k = 3 at both",
    rule="At each target, k = 3 has the least RMSE.",
    evidence="table3.csv, fig06.png",
)
def three_modes(results: Results) -> Finding:
    evidence = Evidence(results)
    best = pd.DataFrame([evidence.scores.best(target).loc["eofi"] for target in POWER])
    three = results.table("table3").query("neighbours == 5 and modes == 3")["rmse"]
    return evidence.judged(
        f"k = {both(best['modes'], '.0f')}, with RMSE {both(best['rmse'])}; "
        f"k = 3 gives {both(three)}",
        lambda scores: {f"station {t}": scores.best(t)["modes"]["eofi"] == 3 for t in POWER},
    )


@claim(
    3,
    "The better power, for IDW and EOFI, is 1 at station 1 and 2 at station 8.",
    published="P = 1 and P = 2",
    rule="That power gives the lower RMSE, for each method at each target.",
    evidence="metrics.csv, fig06.png",
)
def powers(results: Results) -> Finding:
    evidence, methods = Evidence(results), ("idw", "eofi")
    better = {m: [evidence.scores.better_power(target, m) for target in POWER] for m in methods}
    return evidence.judged(
        "; ".join(f"{method.upper()}: P = {both(better[method], 'd')}" for method in methods),
        lambda scores: {
            f"station {target}, {method}": scores.better_power(target, method) == power
            for target, power in POWER.items()
            for method in methods
        },
    )


@claim(
    4,
    "The first mode holds over 98% of the variance, and over 95% in every sub-period, always with "
    "a loading near 0.44.",
    published="98% and 98.14%; above 95% in every sub-period; loading 0.44",
    rule="Each share, in the whole record and in each shared sub-period, tops its bound, and each "
    "loading is within 5% of 0.44.",
    evidence="table2.csv, period_modes.csv, fig08.png",
)
def first_mode(results: Results) -> Finding:
    def compare(scores: Scores) -> Comparisons:
        whole = pd.DataFrame({f"station {t}": scores.best(t).loc["eofi"] for t in POWER}).T
        met = {}
        for rows, bound in ((whole, 98), (scores.shared, 95)):
            for name, row in rows.iterrows():
                met[f"{name}, share"] = row["first_share"] > bound
                met[f"{name}, loading"] = abs(row["first_loading"] / 0.44 - 1) <= TOLERANCE
        return met

    evidence = Evidence(results)
    first = results.table("table2").query("`index` == 1").set_index("quantity")["value"]
    words = f"{both(first['cumulative_share'])}%"
    words += f" ({both(first['cumulative_share_centred'], '.0f')}% with the means removed)"
    if len(shared := evidence.scores.shared):
        words += f"; at least {shared['first_share'].min():.1f}% in the sub-periods, with loadings "
        words += "of {:.3f} to {:.3f}".format(*shared["first_loading"].agg(["min", "max"]))
    return evidence.judged(words, compare)


@claim(
    5,
    "The first time coefficient is larger from November to February than from April to July.",
    published="figure only",
    rule="For each target, its mean magnitude is larger in those months.",
    evidence="fig03.png",
)
def seasons(results: Results) -> Finding:
    evidence = Evidence(results)
    first = abs(evidence.series["coefficient"].sel(mode=1)).where(~evidence.series["frozen"])
    table = first.to_pandas().T.add_prefix("station ")
    cold, warm = (table[table.index.month.isin(m)].mean() for m in ([11, 12, 1, 2], [4, 5, 6, 7]))
    if (cold + warm).isna().any():
        return evidence.credited(Finding("one of the two seasons is absent"))
    words = f"{both(cold, '.0f')} against {both(warm, '.0f')} µg/m³"
    return evidence.credited(Finding(words, cold > warm))


def five_are_better(scores: Scores, variant: str) -> Comparisons:
    return {
        f"station {t}": scores.best(t)["rmse"]["eofi"]
        < scores.best(t, variant=variant)["rmse"]["eofi"]
        for t in POWER
    }


def against_five(results: Results, variant: str) -> Finding:
    evidence, fair = Evidence(results), held_out(results)["rmse"].xs("eofi", level="method")
    best = results.table("variants").set_index(["variant", "target"])["rmse"]
    words = "RMSE {} with the five nearest, against {}".format
    finding = evidence.judged(
        words(both(best[FIVE]), both(best[variant])), partial(five_are_better, variant=variant)
    )
    five, other = (fair.xs(name, level="variant") for name in (FIVE, variant))
    fair_met = (five < other).add_prefix("station ")
    return replace(finding, fair=fair_met, fair_figures=words(both(five), both(other)))


@claim(
    6,
    "Five neighbours do better than four.",
    published="13.558 and 28.061 against 14.116 and 28.652",
    rule="At each target, the best RMSE is lower with five.",
    fair=HELD_OUT,
    evidence="table3.csv, variants.csv, held_out.csv",
)
def five_neighbours(results: Results) -> Finding:
    return against_five(results, "four neighbours")


@claim(
    7,
    "Adding a distant coastal station, such as station 10, makes the estimate worse.",
    published="no number",
    rule="At each target, station 10 raises the best RMSE.",
    fair=HELD_OUT,
    evidence="variants.csv, held_out.csv",
)
def coastal_station(results: Results) -> Finding:
    finding, scores = against_five(results, "with coastal station"), Evidence(results).scores
    tried = [
        name for j in COASTAL[1:] if (name := f"with station {j}") in scores.main["variant"].values
    ]
    return replace(
        finding,
        reading=", ".join(filter(None, ["with station 10", finding.reading])),
        others={**finding.others, **{name: five_are_better(scores, name) for name in tried}},
    )


@claim(
    8,
    "EOFI has the lowest RMSE in most sub-periods; at station 8 the surface spline wins most of "
    "the others, mainly in winter.",
    published="EOFI 19 and 13 of 21; surface spline 7 at station 8 (its Table 4 shows 8)",
    rule="In each sub-period that we share with the paper, the winner is its Table 4's. A tie with "
    "IDW counts for EOFI, as it does there.",
    fair="EOFI still wins the shared sub-periods that the paper gives it, with k and P chosen on "
    "other weeks than those scored.",
    evidence="table4.csv, readings.csv, held_out_periods.csv",
)
def period_wins(results: Results) -> Finding:
    evidence = Evidence(results)
    shared = evidence.scores.shared
    if shared.empty:
        return evidence.credited(Finding("no month is half complete"))
    ours, theirs = (
        both((shared[column] == "eofi").groupby(shared["target"]).sum(), "d")
        for column in ("best", "published_best")
    )
    ties = ((shared["best"] == "eofi") & (shared["eofi_modes"] == 5)).sum()
    fair = shared.loc[shared["published_best"] == "eofi", [*PERIOD, "thin_plate", "surface_spline"]]
    fair = fair.join(results.table("held_out_periods").set_index(PERIOD), PERIOD)
    kept = winners(fair) == "eofi"
    return evidence.judged(
        f"EOFI wins {ours} of {both(shared.groupby('target').size(), 'd')} shared sub-periods "
        f"(the paper: {theirs}), {ties} of them by a tie with IDW",
        lambda scores: scores.shared["best"] == scores.shared["published_best"],
        fair=kept,
        fair_figures=f"EOFI keeps {kept.sum()} of the paper's {len(kept)} wins, "
        f"{(kept & (fair['eofi'] == fair['idw'])).sum()} of them by a tie",
    )


@claim(
    9,
    "EOFI's sub-period RMSE is 10 to 16 at station 1 and 22 to 36 at station 8, most often with "
    "k = 4.",
    published="10 to 16 and 22 to 36 µg/m³; k = 4",
    rule="Each shared sub-period's RMSE is within the range. The commonest k is judged only where "
    "all 21 are shared, since the paper gives no k by period.",
    evidence="table4.csv, fig08.png",
)
def period_errors(results: Results) -> Finding:
    def compare(scores: Scores) -> Comparisons:
        met: dict[object, bool] = {}
        for target, rows in scores.shared.groupby("target"):
            met |= rows["eofi"].between(*RANGES[target]).to_dict()
            if len(rows) == 21:
                met[f"station {target}, commonest k"] = 4 in rows["eofi_modes"].mode().values
        return met

    evidence = Evidence(results)
    spans = evidence.scores.shared.groupby("target")[["eofi", "published_eofi"]].agg(["min", "max"])
    if spans.empty:
        return evidence.credited(Finding("no month is half complete"))
    ours, theirs = (
        " and ".join(f"{low:.1f} to {high:.1f}" for low, high in spans[column].values)
        for column in ("eofi", "published_eofi")
    )
    words = f"{ours} µg/m³ in the shared sub-periods, where the paper has {theirs}"
    return evidence.judged(words, compare)


@claim(
    10,
    "At station 1 every method errs by over 100 µg/m³ near 20 February and in mid-March.",
    published="over 100 µg/m³",
    rule="Each method's worst error tops 100 on 17 to 23 February, and on 10 to 20 March.",
    evidence="fig04.png",
)
def peaks(results: Results) -> Finding:
    evidence = Evidence(results)
    worst = evidence.worst_errors()
    spans = worst.groupby(level=0, sort=False).agg(["min", "max"])
    words = "; ".join(f"{a:.0f} to {b:.0f} µg/m³ on {days}" for days, a, b in spans.itertuples())
    words = f"the methods' worst errors are {words}" if words else "those days are absent"
    return evidence.credited(Finding(words, worst > 100))


@claim(
    11,
    "EOFI may suit a sparse network with long gaps better than DINEOF does, and gives DINEOF a "
    "better first guess.",
    published="argued, not tested",
    rule="The trial is this project's own. With a target's second half or 30% of its days hidden, "
    "EOFI has a lower RMSE than DINEOF, and starting from it lowers DINEOF's.",
    fair="The 95% interval of EOFI's lead excludes zero, whether DINEOF validates its rank on runs "
    "of cells or on scattered ones.",
    evidence="dineof_network.csv",
)
def against_dineof(results: Results) -> Finding:
    trials = results.table("dineof_network").pivot(index=["target", "hidden"], columns="method")
    trials = trials.rename(index="station {}".format, level="target").dropna()
    rmse = trials["rmse"]

    def compare(dineof: str, from_eofi: str) -> pd.Series:
        ahead, helps = rmse["eofi"] < rmse[dineof], rmse[from_eofi] < rmse[dineof]
        return pd.concat({"EOFI is ahead": ahead, "its first guess helps": helps})

    met = compare("dineof", "dineof from eofi")
    change = rmse["dineof from eofi"] / rmse["dineof"] - 1
    clear = (trials["minus_eofi_low"][["dineof", f"dineof{SCATTERED}"]] > 0).all(axis=1)
    finding = Finding(
        f"In our own trial EOFI is ahead in {(rmse['eofi'] < rmse['dineof']).sum()} of {len(rmse)} "
        f"cases; as the first guess it changes DINEOF's RMSE by {change.min():+.1%} to "
        f"{change.max():+.1%}",
        met,
        clear,
        f"its lead is beyond doubt in {clear.sum()}",
        "DINEOF validates on runs",
        {"on scattered cells": compare(f"dineof{SCATTERED}", f"dineof from eofi{SCATTERED}")},
    )
    return Evidence(results).credited(finding)
