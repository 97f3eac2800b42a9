"""The paper's twelve claims, judged on the user's own grids, or else on the cities.

The paper's own figures are compared only on a grid of its size. Extrema is our reading of a method
that the text does not define, so it is reported and never compared. Nor is MCN where a random draw
stands in for it.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace

import pandas as pd

from gapfield.harness.claims import Finding, claim
from gapfield.harness.numbers import TOLERANCE
from gapfield.harness.results import Results
from gapfield.studies.placement.ground import Ground
from gapfield.studies.placement.readings import SOLVERS
from gapfield.studies.placement.tables import sweep_curves

_TITLES = {"random": "Random", "mcn": "MCN", "extrema": "our Extrema", "deim": "DEIM", "qr": "QR"}
_SCORES = {"epsilon": "relative error", "r2": "R2", "rmse": "RMSE"}
_CONTIGUOUS = "The same with contiguous folds, so that a held-out day's neighbours do not train."

Met = dict[str, bool]
Measure = Callable[[pd.DataFrame], tuple[str, Met]]  # our figures in words, and the comparisons


def _listed(values: pd.Series, form: str = ".2f") -> str:
    return ", ".join(f"{_TITLES[str(name)]} {value:{form}}" for name, value in values.items())


def _simple(ground: Ground) -> list[str]:
    """Of the three methods that collapse at P = K, those that we run as the paper does."""
    return ["random", "mcn"] if ground.design.mcn == "literal" else ["random"]


def _judged(ground: Ground, table: str, measure: Measure) -> Finding:
    words, met = measure(ground.split(table))
    contiguous = ground.split(table, fair=True)
    fair_words, fair = measure(contiguous) if len(contiguous) else ("", {})
    return Finding(f"On {ground.name}: {words}", met, fair, fair_words, data=ground.data)


def _by_solver(ground: Ground, measure: Measure) -> Finding:
    finding = _judged(ground, "sweep_cases", lambda cases: measure(sweep_curves(cases)))
    cases = ground.split("sweep_cases")
    others = {SOLVERS[s]: measure(sweep_curves(cases, s))[1] for s in ("lu", "shortest")}
    return replace(finding, reading=SOLVERS["basic"], others=others)


def _with_figures(finding: Finding, ground: Ground, figures: Callable[[], Met]) -> Finding:
    if ground.full_size:
        return replace(finding, met=dict(finding.met) | figures())
    words = f"{finding.replicated} The paper's own figures need its grids, and are not judged."
    return replace(finding, replicated=words)


def _at(table: pd.DataFrame, ratio: float) -> pd.DataFrame:
    return table[table.setting == f"P={ratio:g}K"].set_index("method")


def _as_printed(rows: pd.DataFrame, scores: Iterable[str]) -> Met:
    return {
        f"{row.method}, {row.get('setting', row.field)}: {_SCORES[score]} as printed": (
            abs(row[score] / row[f"published_{score}"] - 1) <= TOLERANCE
        )
        for _, row in rows.iterrows()
        for score in scores
    }


def _better(ours: pd.Series, theirs: pd.Series, score: str) -> bool:
    return ours[score] > theirs[score] if score == "r2" else ours[score] < theirs[score]


@claim(
    1,
    "With as many sensors as modes, Random, MCN and Extrema break down.",
    published="Relative errors of 109.70, 87.27 and 47.80; R2 no more than 0.03.",
    rule="For Random and MCN, the relative error exceeds 1, which a map of zeros scores. At the "
    "paper's size, also its bounds: error above 40, RMSE above 1000 and R2 up to 0.03.",
    fair=_CONTIGUOUS,
    evidence="table1.csv, splits.csv",
    data="substitute",
)
def collapse(results: Results) -> Finding:
    ground = Ground.caqra(results)
    simple = _simple(ground)

    def measure(table: pd.DataFrame) -> tuple[str, Met]:
        errors = _at(table, 1).epsilon[["random", "mcn", "extrema"]]
        met = {f"{_TITLES[m]} is worse than a map of zeros": errors[m] > 1 for m in simple}
        return f"relative error {_listed(errors, '.3g')}.", met

    def bounds() -> Met:
        rows = _at(ground.split("splits"), 1).loc[simple]
        tests = "epsilon > 40", "rmse > 1000", "r2 < 0.035"  # the last as printed, to two places
        return {f"{m}: {test}": met for test in tests for m, met in rows.eval(test).items()}

    return _with_figures(_judged(ground, "splits", measure), ground, bounds)


@claim(
    2,
    "There DEIM and QR do much better, yet are still of no use.",
    published="Relative errors of 1.35 and 1.03.",
    rule="At P = K, each of DEIM and QR has a lower relative error and a higher R2 than each of "
    "Random and MCN. At the paper's size, also that neither beats a map of zeros.",
    fair=_CONTIGUOUS,
    evidence="table1.csv, splits.csv",
    data="substitute",
)
def better_but_useless(results: Results) -> Finding:
    ground = Ground.caqra(results)
    simple = _simple(ground)

    def measure(table: pd.DataFrame) -> tuple[str, Met]:
        rows = _at(table, 1)
        met = {
            f"{_TITLES[ours]} beats {_TITLES[theirs]} on {_SCORES[score]}": _better(
                rows.loc[ours], rows.loc[theirs], score
            )
            for ours in ("deim", "qr")
            for theirs in simple
            for score in ("epsilon", "r2")
        }
        return f"relative error {_listed(rows.epsilon[['deim', 'qr', *simple]], '.3g')}.", met

    def useless() -> Met:
        errors = _at(ground.split("splits"), 1).epsilon
        return {f"{_TITLES[m]} is no better than zeros": errors[m] >= 1 for m in ("deim", "qr")}

    return _with_figures(_judged(ground, "splits", measure), ground, useless)


@claim(
    3,
    "More sensors than modes improve every method that allows them.",
    published="At 1.5K and 2K: Random 0.45, 0.33; MCN 0.44, 0.32; Extrema 1.49, 0.69; "
    "QR 0.33, 0.28.",
    rule="For Random, MCN and QR, the relative error falls from K to 1.5K, and from 1.5K to 2K. At "
    "the paper's size, also that each is within 5% of the printed one.",
    fair=_CONTIGUOUS,
    evidence="table1.csv, splits.csv",
    data="substitute",
)
def oversampling_helps(results: Results) -> Finding:
    ground = Ground.caqra(results)
    methods = [*_simple(ground), "qr"]

    def measure(table: pd.DataFrame) -> tuple[str, Met]:
        errors = {r: _at(table, r).epsilon[["random", "mcn", "extrema", "qr"]] for r in (1, 1.5, 2)}
        met = {
            f"{_TITLES[m]} improves from {few}K to {more}K": errors[more][m] < errors[few][m]
            for m in methods
            for few, more in ((1, 1.5), (1.5, 2))
        }
        return f"at 1.5K, {_listed(errors[1.5])}; at 2K, {_listed(errors[2])}.", met

    def printed() -> Met:
        rows = ground.table("table1" if ground.prefix else "coarse_table1")
        return _as_printed(rows[rows.method.isin(methods) & (rows.setting != "P=1K")], ["epsilon"])

    return _with_figures(_judged(ground, "splits", measure), ground, printed)


@claim(
    4,
    "QR comes first on every score at every number of sensors.",
    published="R2 0.84 and RMSE 10.98 at 2K.",
    rule="QR beats Random, MCN and DEIM in each of Table 1's nine columns. At the paper's size, "
    "also that its R2 and RMSE at 2K are within 5% of the printed ones.",
    fair=_CONTIGUOUS,
    evidence="table1.csv, splits.csv",
    data="substitute",
)
def qr_leads(results: Results) -> Finding:
    ground = Ground.caqra(results)
    simple = _simple(ground)

    def measure(table: pd.DataFrame) -> tuple[str, Met]:
        met = {}
        for ratio in (1, 1.5, 2):
            rows = _at(table, ratio)
            rivals = rows.index.intersection([*simple, "deim"])
            for score, title in _SCORES.items():
                leads = all(_better(rows.loc["qr"], rows.loc[m], score) for m in rivals)
                met[f"QR leads on {title} at {ratio}K"] = leads
        r2, rmse = rows.loc["qr", ["r2", "rmse"]]
        return (
            f"QR leads {sum(met.values())} of 9 columns; R2 {r2:.2f}, RMSE {rmse:.2f} at 2K.",
            met,
        )

    def printed() -> Met:
        rows = ground.table("table1" if ground.prefix else "coarse_table1")
        return _as_printed(rows.query("method == 'qr' and setting == 'P=2K'"), ["r2", "rmse"])

    return _with_figures(_judged(ground, "splits", measure), ground, printed)


@claim(
    5,
    "Random, MCN and Extrema are at their worst when sensors equal modes, and there QR tends to "
    "beat DEIM.",
    published="Peaks at P = K in Figure 2, above the errors for P < K.",
    rule="In each panel of Figure 2 that passes through P = K, the curves of Random and MCN peak "
    "there, and QR is below DEIM there.",
    fair=_CONTIGUOUS,
    evidence="mode_sweep.csv, sweep_cases.csv, fig02.png",
    data="substitute",
)
def peak_at_equality(results: Results) -> Finding:
    ground = Ground.caqra(results)
    simple = _simple(ground)

    def measure(curves: pd.DataFrame) -> tuple[str, Met]:
        equal = curves.query("modes == sensors").set_index("sensors")
        worst = curves.groupby("sensors")[simple].max().loc[equal.index]
        peaks = {
            f"{_TITLES[m]} peaks at P = K = {n}": equal.loc[n, m] == worst.loc[n, m]
            for m in simple
            for n in equal.index
        }
        wins = {f"QR beats DEIM at P = K = {n}": won for n, won in (equal.qr < equal.deim).items()}
        words = f"{sum(peaks.values())} of {len(peaks)} curves peak at P = K, and QR beats DEIM at"
        return f"{words} {sum(wins.values())} of {len(wins)} such points.", peaks | wins

    return _by_solver(ground, measure)


@claim(
    6,
    "With fewer sensors than modes the relative error usually exceeds 1.",
    published="Generally above 1.0 in Figure 2a and b. No solver is named for this singular case.",
    rule="For each of Random, MCN and QR, it exceeds 1 in most of the cases with P < K.",
    fair=_CONTIGUOUS,
    evidence="sweep_cases.csv, solvers.png",
    data="substitute",
)
def undersampling_fails(results: Results) -> Finding:
    ground = Ground.caqra(results)
    methods = [*_simple(ground), "qr"]

    def measure(curves: pd.DataFrame) -> tuple[str, Met]:
        errors = curves.query("sensors < modes")[methods]
        met = {
            f"{_TITLES[m]} is mostly above 1": (errors[m].dropna() > 1).mean() > 0.5
            for m in methods
            if errors[m].count()
        }
        return f"above 1 in {(errors > 1).sum().sum()} of {errors.count().sum()} cases.", met

    finding, cases = _by_solver(ground, measure), ground.split("sweep_cases")
    lu, shortest = (measure(sweep_curves(cases, solver))[0] for solver in ("lu", "shortest"))
    words = f"That is by the basic solution. By LU, {lu} By minimum norm, {shortest}"
    return replace(finding, replicated=f"{finding.replicated} {words}")


@claim(
    7,
    "When sensors are few, fewer modes work better for most methods.",
    published="With 600 sensors, 100 modes beat 500.",
    rule="With as many sensors as the largest K, the smallest K beats the second largest for most "
    "of Random, MCN and QR.",
    fair=_CONTIGUOUS,
    evidence="mode_sweep.csv, sweep_cases.csv, fig02.png",
    data="substitute",
)
def fewer_modes(results: Results) -> Finding:
    ground = Ground.caqra(results)
    # "Most" needs three methods, so a stand-in for MCN is counted here: it is as good as Random.
    methods = ["random", "mcn", "qr"]

    def measure(cases: pd.DataFrame) -> tuple[str, Met]:
        curve = _scarce(sweep_curves(cases)).set_index("modes")
        if len(curve) < 2:
            return "too few numbers of modes were run.", {}
        few, many = (curve[methods].iloc[end] for end in (0, -1))
        words = f"with {curve.sensors.iloc[0]} sensors and {few.name} modes, {_listed(few)}; with"
        met = {"fewer modes are better for most methods": (few < many).mean() > 0.5}
        return f"{words} {many.name} modes, {_listed(many)}.", met

    return _judged(ground, "sweep_cases", measure)


def _scarce(curves: pd.DataFrame) -> pd.DataFrame:
    """Figure 2c, short of P = K: the fewest sensors that can carry every K."""
    sensors = curves.sensors[curves.sensors >= curves.modes.max()].min()
    return curves[(curves.sensors == sensors) & (curves.modes < sensors)]


@claim(
    8,
    "With ample sensors K hardly matters to Random, MCN and QR, though QR gains a little from "
    "it; Extrema loses, and DEIM lags.",
    published="Figure 2, from 600 sensors up for Extrema, 900 for DEIM and 1,200 for QR.",
    rule="The paper gives no sizes, but calls the gap to DEIM substantial and the effect of K not "
    "notable. So in the last three panels DEIM's mean over K is above each method's. In the last "
    "two, each method's range over K is less than that gap, and QR is better at the largest K than "
    "the smallest. The part on Extrema is untestable.",
    fair=_CONTIGUOUS,
    evidence="mode_sweep.csv, sweep_cases.csv, fig02.png",
    data="substitute",
)
def ample_sensors(results: Results) -> Finding:
    ground = Ground.caqra(results)
    methods = [*_simple(ground), "qr"]

    def swing(curve: pd.DataFrame) -> pd.Series:
        return curve[methods].max() / curve[methods].min() - 1

    def measure(cases: pd.DataFrame, strict: bool = False) -> tuple[str, Met]:
        met: Met = {}
        curves = sweep_curves(cases)
        scarce = _scarce(curves)
        panels = list(curves[curves.sensors > scarce.sensors.max()].groupby("sensors"))
        if len(scarce) < 2 or not panels:
            return "no run had ample sensors.", {}
        gaps = {n: curve.deim.mean() - curve[methods].mean() for n, curve in panels[-3:]}
        for n, gap in gaps.items():
            met |= {f"DEIM lags {_TITLES[m]} at P = {n}": gap[m] > 0 for m in methods}
        for n, curve in panels[-2:]:
            reach = curve[methods].max() - curve[methods].min()
            small = swing(curve) < swing(scarce) if strict else reach < gaps[n]
            met |= {f"K matters little to {_TITLES[m]} at P = {n}": small[m] for m in methods}
            met[f"QR gains from K at P = {n}"] = curve.qr.iloc[-1] < curve.qr.iloc[0]
        return (
            f"with {n} sensors the error ranges over K by {_listed(reach)}, and DEIM lags "
            f"{_listed(gaps[n])}. The worst K exceeds the best by {_listed(swing(curve), '.0%')}.",
            met,
        )

    stricter = measure(ground.split("sweep_cases"), strict=True)[1]
    return replace(
        _judged(ground, "sweep_cases", measure),
        reading="K matters less than the gap to DEIM",
        others={"K matters less than with scarce sensors, method by method": stricter},
    )


@claim(
    9,
    "A network placed by QR beats the existing one of about the same size.",
    published="On CAQRA, relative error 0.27 against 0.98, R2 0.87 against 0.37, and RMSE 10.60 "
    "against 37.72. On LGHAP, 0.22 against 0.36, 0.81 against 0.60, and 11.05 against 17.90.",
    rule="QR is better on each of the three scores than the whole network, with as many sensors as "
    "that has distinct places. Both have QR's K, which is our assumption. At the paper's size, "
    "also that QR's scores are within 5% of the printed ones. LGHAP counts only if supplied.",
    fair="Contiguous folds, and each network with the K and ridge that suit it on training days.",
    evidence="table2.csv, networks.csv, robustness.png",
    data="substitute",
)
def qr_beats_existing(results: Results) -> Finding:
    own = [Ground.supplied(results, field) for field in ("caqra_grid", "lghap_grid")]
    grounds = [g for g in own if g and g.sited_data] or [Ground(results, "cities")]
    words: list[str] = []
    fair_words: list[str] = []
    met: Met = {}
    fair: Met = {}
    subsample: Met = {}
    for ground in grounds:
        assumed = ground.split("networks").query("setting == 'as_published'")
        tuned = ground.split("networks", fair=True).query("setting == 'best_modes_and_ridge'")
        said, whole = _contest(assumed, "_whole")
        words.append(f"On {ground.name}, {said}")
        met, subsample = met | whole, subsample | _contest(assumed, "")[1]
        said, even = _contest(tuned, "_whole")
        fair_words, fair = [*fair_words, said], fair | even
        if ground.full_size:
            met |= _as_printed(ground.table("table2").query("method == 'qr'"), _SCORES)
    if not all(ground.full_size for ground in grounds):
        words.append("The paper's own figures need its grids, and are not judged.")
    others = {"at most Table 2's P sensors, our subsample": subsample}
    fair_figures = " ".join(fair_words) if fair else ""
    data = grounds[0].data
    return Finding(" ".join(words), met, fair, fair_figures, "whole network", others, data)


def _contest(rows: pd.DataFrame, suffix: str) -> tuple[str, Met]:
    if f"existing{suffix}" not in rows.method.to_numpy():
        return "no national site lies in the grid.", {}
    qr, old = (rows[rows.method == name + suffix].iloc[0] for name in ("qr", "existing"))
    scores = ", ".join(f"{t} {qr[s]:.3g} against {old[s]:.3g}" for s, t in _SCORES.items())
    met = {f"{qr.field}: QR is better on {t}": _better(qr, old, s) for s, t in _SCORES.items()}
    gap = f"the RMSEs differ by {old.low:.2f} to {old.high:.2f} at 95%"
    return f"with {qr.sensors:.0f} sensors, {scores}; {gap}.", met


@claim(
    10,
    "QR favours the polluted north and north-west, Random and MCN spread evenly, and Extrema "
    "crowds into one patch.",
    published="Figure 1, by eye.",
    rule="Against all sites, QR's sensors lie more often in the north, more often in the "
    "north-west, and in more polluted places. Random's and MCN's, pooled over the folds, are each "
    "spread over 5° boxes more evenly than QR's. The part on Extrema is untestable.",
    evidence="layouts.csv, fig01.png",
    data="substitute",
)
def where_sensors_go(results: Results) -> Finding:
    ground = Ground.caqra(results)
    table = ground.table("layouts").set_index("layout")
    qr, uneven = table.loc["qr"], table.unevenness[["random", "mcn", "extrema", "qr"]]
    ratios = {"the north": qr.north_ratio, "the north-west": qr.north_west_ratio}
    ratios["pollution"] = qr.pollution_ratio
    # A grid that lies wholly in or out of a region cannot show a liking for it.
    met = {f"QR favours {name}": r > 1 for name, r in ratios.items() if pd.notna(r) and r != 1}
    if uneven.qr > 0:
        met |= {
            f"{_TITLES[m]} is more even than QR": uneven[m] < uneven.qr for m in _simple(ground)
        }
    return Finding(
        f"On {ground.name}: relative to all sites, QR's share is {qr.north_ratio:.2f} in the north "
        f"and {qr.north_west_ratio:.2f} in the north-west, and its pollution "
        f"{qr.pollution_ratio:.2f}. Unevenness: {_listed(uneven)}.",
        met,
        data=ground.data,
    )


@claim(
    11,
    "The existing network overstates the north-west; Extrema understates the east and invents "
    "hot spots in the north-west.",
    published="Figure 3, which shows one fold, and Figure 1; by eye.",
    rule="These are features of the paper's own maps, so only a supplied CAQRA grid decides. "
    "There, in some fold the whole network overstates the north-west by more than QR errs in any. "
    "The part on Extrema is untestable.",
    fair="The whole network overstates the north-west in each contiguous fold, not a chosen one.",
    evidence="north_west.csv, fig03.png",
    data="substitute",
)
def regional_errors(results: Results) -> Finding:
    ground = Ground.caqra(results)
    folds = ground.split("north_west").dropna(subset="north_west_bias").set_index("method")
    if "existing" not in folds.index:
        return Finding(f"On {ground.name}: it lacks the north-west, or any national site.")
    bias = folds.north_west_bias
    rmse = folds.groupby("method")[["rmse_north_west", "rmse_elsewhere"]].mean()
    networks = {"existing_whole": "the whole network", "existing": "our subsample", "qr": "QR"}
    if folds.sensors["existing"].max() == folds.sensors["existing_whole"].max():
        del networks["existing"]
    words = f"On {ground.name}, by fold: " + "; ".join(
        f"{title} is {bias[m].min():+.1%} to {bias[m].max():+.1%} off in the north-west, with RMSE "
        f"{rmse.rmse_north_west[m]:.1f} there and {rmse.rmse_elsewhere[m]:.1f} elsewhere"
        for m, title in networks.items()
    )
    if not ground.sited_data:
        return Finding(f"{words}. The paper's map needs its grid, and is not judged.")
    met = {
        "a fold overstates the north-west": bias["existing_whole"].max() > bias["qr"].abs().max()
    }
    each = ground.split("north_west", fair=True).query("method == 'existing_whole'")
    fair = {f"fold {n:.0f} overstates it": b > 0 for n, b in zip(each.fold, each.north_west_bias)}
    return Finding(f"{words}.", met, fair, data="original")


@claim(
    12,
    "The two products lead QR to much the same layout.",
    published="Figures 3 and 4, by eye.",
    rule="It takes both products. Their counts of QR sensors in common 5° boxes correlate better "
    "than those of random layouts do on average.",
    fair="With each box's even share of the sensors taken away, they correlate better than 95% of "
    "random layouts.",
    evidence="agreement.csv, fig04.png",
    data="substitute",
)
def products_agree(results: Results) -> Finding:
    first, second = (Ground.supplied(results, field) for field in ("caqra_grid", "lghap_grid"))
    if not (first and second):
        return Finding("It needs both grids, as caqra_file and lghap_file.")
    counts, excess = (row for _, row in results.table(f"{first.prefix}agreement").iterrows())
    if pd.isna(counts.qr + counts.random + excess.qr + excess.random_high):
        return Finding(f"The two grids share {counts.boxes} boxes, too few to compare.")
    return Finding(
        f"In {counts.boxes} boxes of {counts.box_degrees:g}°, the counts correlate at "
        f"{counts.qr:.2f} for QR and {counts.random:.2f} for random layouts.",
        {"QR's layouts agree better than random ones": counts.qr > counts.random},
        {"they agree beyond the boxes' sizes": excess.qr > excess.random_high},
        f"{excess.qr:.2f} for QR, and under {excess.random_high:.2f} for 95% of random layouts.",
        data="original",
    )
