"""The paper's eleven claims. Our record is another copy of its stations, so all are substitutes."""

from functools import partial
from itertools import pairwise

import pandas as pd

from gapfield.harness import claims
from gapfield.harness.claims import Finding, graded
from gapfield.harness.results import Results
from gapfield.studies.eofi.design import POWER

claim = partial(claims.claim, data="substitute")
LOWER_IS_BETTER = {"mae": 1, "rmse": 1, "bias": 1, "corr": -1, "nse": -1, "ia": -1}
PUBLISHED_ORDER = ["eofi", "idw", "surface_spline", "thin_plate"]


def at_best_k(results: Results, target: int, power: int) -> pd.DataFrame:
    """The metrics by method, with EOFI at its k of least RMSE."""
    rows = results.table("metrics")
    rows = rows[(rows["target"] == target) & (rows["power"] == power)]
    return rows.loc[rows.groupby("method")["rmse"].idxmin()].set_index("method")


def best_rmse(results: Results, variant: str) -> pd.Series:
    return results.table("variants").set_index(["variant", "target"])["rmse"][variant]


def both(values: pd.Series, form: str = ".3f") -> str:
    return " and ".join(format(value, form) for value in values)


@claim(
    1,
    "On every metric and at both targets the order is EOFI, IDW, surface spline, thin plate.",
    published="RMSE of EOFI / IDW: 13.558 / 13.764 at station 1, 28.061 / 28.119 at station 8",
    rule="Holds if all 12 rankings are in that strict order, partly if some are.",
    evidence="metrics.csv, selection.csv",
)
def ranking(results: Results) -> Finding:
    tables = [at_best_k(results, *choice).loc[PUBLISHED_ORDER] for choice in POWER.items()]
    in_order = [
        all(better < worse for better, worse in pairwise(sign * table[metric]))
        for table in tables
        for metric, sign in LOWER_IS_BETTER.items()
    ]
    pairs = " and ".join(f"{t['rmse']['eofi']:.3f} / {t['rmse']['idw']:.3f}" for t in tables)
    return Finding(f"{sum(in_order)} of 12 rankings in order; RMSE {pairs}", graded(*in_order))


@claim(
    2,
    "Three modes give the least error at both targets.",
    published="k = 3 at both",
    rule="Holds if k = 3 has the least RMSE at both targets, partly if at one.",
    evidence="table3.csv",
)
def three_modes(results: Results) -> Finding:
    modes = results.table("variants").query("variant == 'five neighbours'")["modes"]
    return Finding(f"k = {both(modes, 'd')}", graded(*(modes == 3)))


@claim(
    3,
    "The better IDW power is 1 at station 1 and 2 at station 8.",
    published="P = 1 and P = 2",
    rule="Holds if it gives IDW and EOFI the lower RMSE at both targets, partly if in some cases.",
    evidence="metrics.csv",
)
def powers(results: Results) -> Finding:
    better = {
        (method, target): min((1, 2), key=lambda p: at_best_k(results, target, p)["rmse"][method])
        for method in ("idw", "eofi")
        for target in POWER
    }
    words = "; ".join(
        f"{m.upper()}: P = {better[m, 1]} and {better[m, 8]}" for m in ("idw", "eofi")
    )
    return Finding(words, graded(*(power == POWER[t] for (_, t), power in better.items())))


@claim(
    4,
    "The first mode holds about 98% of the variance, with a loading near 0.44, in any period.",
    published="98% and 98.14%; above 95% in every sub-period; loading 0.44",
    rule="Shares within 1 point of 98, all sub-period shares above 95, and loadings within 0.02.",
    evidence="table2.csv, period_modes.csv",
)
def first_mode(results: Results) -> Finding:
    share = results.table("table2").query("quantity == 'cumulative_share' and `index` == 1")[
        "value"
    ]
    first = results.table("period_modes").query("mode == 1")
    least, loading = first["share"].min(), first["loading"].abs()
    return Finding(
        f"{both(share, '.1f')}%; at least {least:.1f}% in sub-periods; "
        f"loading {loading.min():.3f} to {loading.max():.3f}",
        graded((abs(share - 98) <= 1).all(), least > 95, (abs(loading - 0.44) <= 0.02).all()),
    )


@claim(
    5,
    "The first time coefficient is larger from November to February than from April to July.",
    published="figure only",
    rule="Holds if its mean magnitude is larger in those months for both targets.",
    evidence="fig03.png",
)
def seasons(results: Results) -> Finding:
    first = abs(results.arrays("series")["coefficient"].sel(mode=1))
    cold, warm = (
        first.sel(time=first["time"].dt.month.isin(months)).mean("time").to_pandas()
        for months in ([11, 12, 1, 2], [4, 5, 6, 7])
    )
    return Finding(f"{both(cold, '.0f')} against {both(warm, '.0f')} µg/m³", graded(*(cold > warm)))


@claim(
    6,
    "Five neighbours do better than four.",
    published="13.558 and 28.061 against 14.116 and 28.652",
    rule="Holds if the best RMSE is lower with five at both targets, partly if at one.",
    evidence="variants.csv",
)
def five_neighbours(results: Results) -> Finding:
    five, four = best_rmse(results, "five neighbours"), best_rmse(results, "four neighbours")
    return Finding(f"{both(five)} against {both(four)}", graded(*(five < four)))


@claim(
    7,
    "Adding a distant coastal station makes the estimate worse.",
    published="no number",
    rule="Holds if station 10 raises the best RMSE at both targets, partly if at one.",
    evidence="variants.csv",
)
def coastal_station(results: Results) -> Finding:
    six, five = best_rmse(results, "with coastal station"), best_rmse(results, "five neighbours")
    return Finding(f"{both(six)} with it, {both(five)} without", graded(*(six > five)))


@claim(
    8,
    "EOFI is best in most sub-periods; at station 8 the surface spline takes about a third.",
    published="EOFI 19 and 13 of 21; surface spline 7 at station 8 (its Table 4 shows 8)",
    rule="Holds if each of the three counts is within 3 of the paper's, partly if some are.",
    evidence="table4.csv",
)
def period_wins(results: Results) -> Finding:
    table = results.table("table4")
    counts = [
        int(((table["target"] == target) & (table["best"] == method)).sum())
        for target, method in ((1, "eofi"), (8, "eofi"), (8, "surface_spline"))
    ]
    ties = ((table["best"] == "eofi") & (table["eofi_modes"] == 5)).sum()
    return Finding(
        f"EOFI {counts[0]} and {counts[1]} of 21, {ties} of them ties with IDW; "
        f"surface spline {counts[2]} at station 8",
        graded(*(abs(ours - theirs) <= 3 for ours, theirs in zip(counts, (19, 13, 7)))),
    )


@claim(
    9,
    "Sub-period RMSE is 10 to 16 at station 1 and 22 to 36 at station 8, most often with k = 4.",
    published="10 to 16 and 22 to 36 µg/m³; k = 4",
    rule="Holds if both ranges lie within the paper's, widened by a tenth, and k = 4 is commonest.",
    evidence="table4.csv",
)
def period_errors(results: Results) -> Finding:
    table = results.table("table4")
    spans = table.groupby("target")["eofi"].agg(["min", "max"]).to_numpy()
    commonest = table["eofi_modes"].mode().iloc[0]
    inside = [
        0.9 * a <= lo and hi <= 1.1 * b for (lo, hi), (a, b) in zip(spans, ((10, 16), (22, 36)))
    ]
    words = " and ".join(f"{lo:.0f} to {hi:.0f}" for lo, hi in spans)
    return Finding(f"{words} µg/m³; k = {commonest}", graded(*inside, commonest == 4))


@claim(
    10,
    "At station 1 every method errs by over 100 µg/m³ near 20 February and in mid-March.",
    published="over 100 µg/m³",
    rule="Holds if each method's worst error tops 100 on 17 to 23 February and on 10 to 20 March.",
    evidence="fig04.png",
)
def peaks(results: Results) -> Finding:
    series = results.arrays("series")
    error = abs(series["estimate"].sel(target=1) - series["pm25"].sel(station=1))
    least = pd.Series(
        error.sel(time=slice(*days)).max("time").min().item()
        for days in (("2015-02-17", "2015-02-23"), ("2015-03-10", "2015-03-20"))
    )
    words = f"the methods' worst errors are at least {both(least, '.0f')} µg/m³"
    return Finding(words, graded(*(least > 100)))


@claim(
    11,
    "EOFI suits a sparse network better than DINEOF does, and could give it a first guess.",
    published="argued, not tested",
    rule="Holds if EOFI has the lower RMSE in all four trials, and as a first guess it saves "
    "iterations in all four for at most 1% more RMSE; partly if one of the two is so.",
    evidence="dineof_network.csv",
)
def against_dineof(results: Results) -> Finding:
    trials = results.table("dineof_network").pivot(index=["target", "hidden"], columns="method")
    rmse, iterations = trials["rmse"], trials["iterations"]
    ahead = rmse["eofi"] < rmse["dineof"]
    helps = (iterations["dineof from eofi"] < iterations["dineof"]) & (
        rmse["dineof from eofi"] <= 1.01 * rmse["dineof"]
    )
    return Finding(
        f"EOFI is ahead in {ahead.sum()} of 4 trials (mean RMSE {rmse['eofi'].mean():.1f} against "
        f"{rmse['dineof'].mean():.1f}); as a first guess it helps in {helps.sum()}",
        graded(ahead.all(), helps.all()),
    )
