"""The paper's twelve claims, judged on the cities. Its K and P are ten times ours."""

import pandas as pd

from gapfield.harness.claims import Finding, claim, graded
from gapfield.harness.results import Results

_SIMPLE = ["random", "mcn", "extrema"]
_ELIGIBLE = [*_SIMPLE, "qr"]
_TITLES = {"random": "Random", "mcn": "MCN", "extrema": "Extrema", "deim": "DEIM", "qr": "QR"}


def _table1(results: Results, ratio: float) -> pd.DataFrame:
    table = results.table("table1")
    return table[table.setting == f"P={ratio:g}K"].set_index("method")


def _cities(results: Results, name: str) -> pd.DataFrame:
    return results.table(name).query("field == 'cities'")


def _listed(values: pd.Series, form: str = ".2f") -> str:
    return ", ".join(f"{_TITLES[str(name)]} {value:{form}}" for name, value in values.items())


@claim(
    1,
    "With as many sensors as modes, Random, MCN and Extrema break down.",
    published="Relative errors of 109.70, 87.27 and 47.80; R2 no more than 0.03.",
    rule="For each of the three, the relative error exceeds 1, which a map of zeros would score; "
    "and, within an order of magnitude of the paper, it exceeds 4.78 with R2 under 0.3.",
    evidence="table1.csv",
    data="substitute",
)
def collapse(results: Results) -> Finding:
    rows = _table1(results, 1).loc[_SIMPLE]
    return Finding(
        f"Relative error: {_listed(rows.epsilon)}; R2 up to {rows.r2.max():.2f}.",
        graded((rows.epsilon > 1).all(), ((rows.epsilon > 4.78) & (rows.r2 < 0.3)).all()),
    )


@claim(
    2,
    "There DEIM and QR do much better, yet are still of no use.",
    published="Relative errors of 1.35 and 1.03.",
    rule="Both have under a third of the least error of the other three; and both have a larger "
    "error than the training mean, which needs no sensor.",
    evidence="table1.csv",
    data="substitute",
)
def better_but_useless(results: Results) -> Finding:
    errors = _table1(results, 1).epsilon
    mean = results.table("table1").query("method == 'training_mean'").epsilon.item()
    both = errors[["deim", "qr"]]
    return Finding(
        f"Relative error: {_listed(both)}, against {errors[_SIMPLE].min():.2f} at best for the "
        f"others and {mean:.2f} for the training mean.",
        graded(both.max() < errors[_SIMPLE].min() / 3, both.min() > mean),
    )


@claim(
    3,
    "More sensors than modes improve every method that allows them.",
    published="At 1.5K and 2K: Random 0.45, 0.33; MCN 0.44, 0.32; Extrema 1.49, 0.69; "
    "QR 0.33, 0.28.",
    rule="For each of the four, the relative error falls from K to 1.5K and again to 2K.",
    evidence="table1.csv",
    data="substitute",
)
def oversampling_helps(results: Results) -> Finding:
    square, more, most = (_table1(results, ratio).epsilon[_ELIGIBLE] for ratio in (1, 1.5, 2))
    return Finding(
        f"At 1.5K: {_listed(more)}. At 2K: {_listed(most)}.",
        graded(*((square > more) & (more > most))),
    )


@claim(
    4,
    "QR comes first on every score at every number of sensors.",
    published="R2 0.84 and RMSE 10.98 at 2K.",
    rule="QR has the best relative error, R2 and RMSE at each of K, 1.5K and 2K.",
    evidence="table1.csv",
    data="substitute",
)
def qr_leads(results: Results) -> Finding:
    tables = [_table1(results, ratio) for ratio in (1, 1.5, 2)]
    leaders = [
        best for t in tables for best in (t.epsilon.idxmin(), t.r2.idxmax(), t.rmse.idxmin())
    ]
    last = tables[-1].loc["qr"]
    return Finding(
        f"QR leads {leaders.count('qr')} of 9 columns; R2 {last.r2:.2f} and RMSE {last.rmse:.2f} "
        "at 2K.",
        graded(*(leader == "qr" for leader in leaders)),
    )


@claim(
    5,
    "Random, MCN and Extrema are at their worst when sensors equal modes, and there QR tends to "
    "beat DEIM.",
    published="Peaks at P = K in Figure 2, above the errors for P < K.",
    rule="Every curve of the three that passes through P = K peaks there; and QR beats DEIM at "
    "most such points.",
    evidence="mode_sweep.csv",
    data="substitute",
)
def peak_at_equality(results: Results) -> Finding:
    sweep = _cities(results, "mode_sweep")
    equal = sweep.query("modes == sensors").set_index("sensors")
    peaks = equal[_SIMPLE] == sweep.groupby("sensors")[_SIMPLE].max().loc[equal.index]
    wins = equal.qr < equal.deim
    return Finding(
        f"{peaks.sum().sum()} of {peaks.size} curves peak at P = K; QR beats DEIM at {wins.sum()} "
        f"of {wins.size} such points.",
        graded(peaks.all(axis=None), wins.mean() > 0.5),
    )


@claim(
    6,
    "With fewer sensors than modes the relative error usually exceeds 1.",
    published="Above 1.0 in most of Figure 2's cases.",
    rule="It exceeds 1 in over half of the cases with P < K, over the four methods that allow it.",
    evidence="mode_sweep.csv",
    data="substitute",
)
def undersampling_fails(results: Results) -> Finding:
    errors = _cities(results, "mode_sweep").query("sensors < modes")[_ELIGIBLE].stack()
    return Finding(
        f"Above 1 in {(errors > 1).sum()} of {errors.size} cases, with the shortest solution; "
        f"they run from {errors.min():.2f} to {errors.max():.2f}.",
        graded((errors > 1).mean() > 0.5),
    )


@claim(
    7,
    "When sensors are few, fewer modes work better.",
    published="With 600 sensors, 100 modes beat 500.",
    rule="With as many sensors as the largest K (60), the smallest K (10) beats the second "
    "largest (50), for each of the four methods.",
    evidence="mode_sweep.csv",
    data="substitute",
)
def fewer_modes(results: Results) -> Finding:
    sweep = _cities(results, "mode_sweep")
    sensors = sweep.sensors[sweep.sensors >= sweep.modes.max()].min()
    curve = sweep[sweep.sensors == sensors].set_index("modes")[_ELIGIBLE]
    few, many = curve.iloc[0], curve.iloc[-2]
    return Finding(
        f"With {sensors} sensors and {few.name} modes: {_listed(few)}. "
        f"With {many.name} modes: {_listed(many)}.",
        graded(*(few < many)),
    )


@claim(
    8,
    "With ample sensors K hardly matters to Random, MCN and QR, though QR gains a little from "
    "it; Extrema loses, and DEIM lags.",
    published="Figure 2, from 600 sensors up for Extrema, 900 for DEIM and 1,200 for QR.",
    rule="At P >= 2 max K, each of the three stays within 25% of its best over K; and QR is "
    "better at the largest K than the smallest. At P >= max K, Extrema is worse there. At "
    "P >= 1.5 max K, DEIM is worse than Random, MCN and QR at most K.",
    evidence="mode_sweep.csv",
    data="substitute",
)
def ample_sensors(results: Results) -> Finding:
    sweep, steady = _cities(results, "mode_sweep"), ["random", "mcn", "qr"]
    ratio = sweep.sensors / sweep.modes.max()
    ample, enough, more = (sweep[ratio >= least] for least in (2, 1, 1.5))
    curves = ample.groupby("sensors")[steady]
    swing = (curves.max() / curves.min() - 1).max()
    gains = curves.last().qr < curves.first().qr
    extrema = enough.groupby("sensors").extrema
    loses, lags = extrema.last() > extrema.first(), more.deim > more[steady].max(axis=1)
    return Finding(
        f"Swing over K: {_listed(swing, '.0%')}. QR gains in {gains.sum()} of {gains.size} panels "
        f"and Extrema loses in {loses.sum()} of {loses.size}; DEIM lags at {lags.sum()} of "
        f"{lags.size} points.",
        graded((swing <= 0.25).all(), gains.all(), loses.all(), lags.mean() > 0.5),
    )


@claim(
    9,
    "A network placed by QR beats the existing one of about the same size.",
    published="On CAQRA, relative error 0.27 against 0.98, R2 0.87 against 0.37, and RMSE 10.60 "
    "against 37.72.",
    rule="QR is better on all three scores, and the 95% interval of the RMSE's difference "
    "excludes 0. The LGHAP half cannot be tested.",
    evidence="table2.csv and networks.csv",
    data="substitute",
)
def qr_beats_existing(results: Results) -> Finding:
    table = _cities(results, "table2").set_index("method")
    qr, old = table.loc["qr"], table.loc["existing"]
    tuned = _cities(results, "networks").query("setting == 'best_modes_and_ridge'")
    best = tuned[tuned.split == qr.split].set_index("method").rmse
    return Finding(
        f"Relative error {qr.epsilon:.2f} against {old.epsilon:.2f}, R2 {qr.r2:.2f} against "
        f"{old.r2:.2f}, RMSE {qr.rmse:.2f} against {old.rmse:.2f}; with each at its best K and "
        f"ridge, RMSE {best.qr:.2f} against {best.existing:.2f}.",
        graded(qr.epsilon < old.epsilon, qr.r2 > old.r2, old.low > 0),
    )


@claim(
    10,
    "QR favours the polluted north and north-west, Random and MCN spread evenly, and Extrema "
    "crowds into one patch.",
    published="Figure 1, by eye.",
    rule="QR's sensors are over-represented in the north and the north-west and are more polluted "
    "than the mean city; Random's and MCN's spread is within 25% of all cities'; Extrema's is "
    "under half of it.",
    evidence="layouts.csv",
    data="substitute",
)
def where_sensors_go(results: Results) -> Finding:
    table = _cities(results, "layouts").set_index("layout")
    qr, spread = table.loc["qr"], table.spread_ratio[_SIMPLE]
    return Finding(
        f"Relative to all cities, QR's share is {qr.north_ratio:.2f} in the north and "
        f"{qr.north_west_ratio:.2f} in the north-west, and its pollution {qr.pollution_ratio:.2f}. "
        f"Spread: {_listed(spread)}.",
        graded(
            min(qr.north_ratio, qr.north_west_ratio, qr.pollution_ratio) > 1,
            spread[["random", "mcn"]].between(0.75, 1.25).all(),
            spread.extrema < 0.5,
        ),
    )


@claim(
    11,
    "The existing network overstates the north-west; Extrema understates the east and invents "
    "hot spots in the north-west.",
    published="Figures 1 and 3, by eye.",
    rule="In the rebuilt annual mean, the existing network is over 5% high in the north-west; "
    "Extrema is over 5% low in the east; and it is over 50% high at a north-western city.",
    evidence="layouts.csv",
    data="substitute",
)
def regional_errors(results: Results) -> Finding:
    table = _cities(results, "layouts").set_index("layout")
    old, extrema = table.loc["existing_network"], table.loc["extrema"]
    return Finding(
        f"Existing network in the north-west {old.north_west_bias:+.1%}; Extrema in the east "
        f"{extrema.east_bias:+.1%}, and at worst {extrema.north_west_worst_excess:+.0%} in the "
        "north-west.",
        graded(
            old.north_west_bias > 0.05,
            extrema.east_bias < -0.05,
            extrema.north_west_worst_excess > 0.5,
        ),
    )


@claim(
    12,
    "The two products lead QR to much the same layout.",
    published="Figures 3 and 4, by eye.",
    rule="It takes both products, and no part of LGHAP could be obtained.",
    evidence="fig03.png and fig04.png",
    data="substitute",
)
def products_agree(results: Results) -> Finding:
    return Finding("Only one of the two products is available, as city means.", "untestable")
