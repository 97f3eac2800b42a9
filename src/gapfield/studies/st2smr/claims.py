"""The paper's ten claims.

The paper gives two orders for splitting off its test cells. Never hiding them recovers its spatial
baselines, so that order judges the claims that use no window. With Algorithm 2's window it returns
the test values themselves, so the others are judged with them hidden first. Both orders are shown.

As in the paper, the lower MAE wins. The fair test hides the cells first, singly and in blocks, and
asks that the 95% interval of the paired difference exclude zero.
"""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from gapfield.harness.claims import Finding, claim
from gapfield.harness.results import Results
from gapfield.studies.st2smr.layout import BLOCKS, FIRST, NEVER, by_trial
from gapfield.studies.st2smr.printed import NAMES
from gapfield.studies.st2smr.variants import METHODS, SPATIAL, YARDSTICKS

FAIR = "the same with test cells hidden first, singly and in blocks, and beyond the 95% interval."
SMALL = 0.02  # the paper calls a change of 1.2% marginal, and one of 2.7% significant
COMPLETE = 99.995  # the paper prints RC to two decimals
# Ours errs twice as much as the printed one, so it is not what the authors ran and decides nothing.
WINDOWED_KRIGING = "method == 'st_kriging' and condition in ['window', 'coarse+window']"

# A trial's rows, and whether the outcome must be beyond doubt -> whether each comparison is met
Compare = Callable[[pd.DataFrame, bool], pd.Series]


def in_trials(
    table: pd.DataFrame, main: str, compare: Compare, words: Callable[[pd.DataFrame], str]
) -> Finding:
    trials, other = by_trial(table), NEVER if main == FIRST else FIRST
    fair = {name: compare(trials[name], True) for name in (FIRST, BLOCKS)}
    shown = [name for name in fair if name != main]

    def reading(name: str) -> str:
        forensic = "forensic" in table and trials[name]["forensic"].any()
        return f"{name} (forensic baselines)" if forensic else name

    return Finding(
        f"{main.capitalize()}: {words(trials[main])}.",
        met=compare(trials[main], False),
        fair=pd.concat(fair),
        fair_figures="; ".join(f"{name}: {words(trials[name])}" for name in shown) + ".",
        reading=reading(main),
        others={reading(other): compare(trials[other], False)},
    )


def worse(rows: pd.DataFrame, surely: bool) -> pd.Series:
    """Whether each row errs more than its reference."""
    return rows["excess_low" if surely else "excess"] > 0


def better(rows: pd.DataFrame, surely: bool) -> pd.Series:
    return rows["excess_high" if surely else "excess"] < 0


def listed(mae: pd.Series) -> str:
    return ", ".join(f"{value:.2f} ({NAMES[str(name)]})" for name, value in mae.items())


@claim(
    1,
    "ST-2SMR is more accurate than its three baselines, with or without coarse fill and window.",
    published="MAE 7.23 with both, against 7.92 (ST-HC), 12.67 (P-BSHADE) and 12.97 (ST-kriging)",
    rule="Its MAE is below each baseline's under each of the four conditions. We do not recover "
    "ST-kriging with a window, so the full method meets ST-kriging-C in its place.",
    evidence="table3.csv, protocols.png",
    data="original",
    fair=FAIR,
)
def most_accurate(results: Results) -> Finding:
    def compare(rows: pd.DataFrame, surely: bool) -> pd.Series:
        return worse(rows.query("method != 'st2smr'").set_index(["condition", "method"]), surely)

    def words(rows: pd.DataFrame) -> str:
        mae = rows.query("condition in ['coarse+window', 'yardstick']").set_index("method")["mae"]
        rivals = listed(mae[["st_hc", "p_bshade", "st_kriging_c"]])
        return f"MAE {mae['st2smr']:.2f} with both, against {rivals}"

    table = results.table("table3").query(f"not ({WINDOWED_KRIGING})")
    table = table[~table["method"].isin(YARDSTICKS)]
    return in_trials(table, FIRST, compare, words)


@claim(
    2,
    "The window and the coarse fill each lower every method's error, and the two together do best.",
    published="ST-2SMR's MAE: 15.52 plain, 9.59 with window, 7.43 with coarse fill, 7.23 with both",
    rule="For each method, either step beats none and both beat either, on the cells that the "
    "two sides estimate. ST-kriging with a window, which we do not recover, is left out.",
    evidence="gains.csv, protocols.png",
    data="original",
    fair=FAIR,
)
def both_steps_help(results: Results) -> Finding:
    def compare(rows: pd.DataFrame, surely: bool) -> pd.Series:
        steps = rows["condition"] + " beats " + rows["against"]
        return better(rows.set_index([steps, "method"]), surely)

    def words(rows: pd.DataFrame) -> str:
        helped = compare(rows, False).groupby(level=0).sum()
        return (
            f"the window alone helps {helped['window beats plain']} of 3 methods, and the coarse "
            f"fill alone {helped['coarse beats plain']} of 4; both beat the coarse fill for "
            f"{helped['coarse+window beats coarse']} of 3, and the window for "
            f"{helped['coarse+window beats window']}"
        )

    table = results.table("gains").query(f"not ({WINDOWED_KRIGING})")
    return in_trials(table, FIRST, compare, words)


@claim(
    3,
    "ST-HC and ST-2SMR answer for the same cells, fewer than the other two do on raw data; the "
    "window adds cells, and the coarse fill makes every method complete.",
    published="RC 65.94% plain and 93.69% with window; the others 96.20% plain; all 100% if coarse",
    rule="As a share of the observed cells: plain, the pair's RC is below each other method's; the "
    "window raises it; with the coarse fill every method has 100%. The pair answer alike by "
    "construction, so that is not counted.",
    evidence="coverage.csv",
    data="original",
    fair="the same as a share of the record's own gaps, which is what a user needs filled.",
)
def completeness(results: Results) -> Finding:
    table = results.table("coverage").set_index(["condition", "method"])

    def compare(rc: pd.Series) -> dict[str, bool]:
        plain = rc["plain", "st2smr"]
        return (
            {f"plain, below {NAMES[m]}": plain < rc["plain", m] for m in SPATIAL}
            | {"the window raises it": rc["window", "st2smr"] > plain}
            | {
                f"{condition}, all complete": rc[condition].min() >= COMPLETE
                for condition in ("coarse", "coarse+window")
            }
        )

    def words(rc: pd.Series) -> str:
        return (
            f"{rc['plain', 'st2smr']:.2f}% plain and {rc['window', 'st2smr']:.2f}% with window; "
            f"the others {rc['plain', 'st_kriging']:.2f}% plain; {rc['coarse'].min():.2f}% with "
            f"coarse fill and {rc['coarse+window'].min():.2f}% with both"
        )

    observed, matrix, gaps = (table[f"rc_{cells}"] for cells in ("observed", "matrix", "gaps"))
    return Finding(
        f"Of the observed cells, {words(observed)}.",
        met=compare(observed),
        fair=compare(gaps),
        fair_figures=f"of the gaps, {words(gaps)}.",
        reading="RC of observed cells (forensic)",
        others={"RC of all cells (forensic)": compare(matrix)},
    )


@claim(
    4,
    "IDW + SES is a better coarse fill than ST-kriging or P-BSHADE.",
    published="ST-2SMR's MAE 7.43, against 7.48 and 7.60; the other three methods agree",
    rule="With no window, each method errs less after IDW + SES than after either other.",
    evidence="table4.csv, baselines.csv",
    data="original",
    fair=FAIR,
)
def best_coarse_fill(results: Results) -> Finding:
    def compare(rows: pd.DataFrame, surely: bool) -> pd.Series:
        return worse(rows.query("coarse != 'idw_ses'").set_index(["method", "coarse"]), surely)

    def words(rows: pd.DataFrame) -> str:
        mae = rows.query("method == 'st2smr'").set_index("coarse")["mae"]
        return f"ST-2SMR's MAE {mae['idw_ses']:.2f}, against {listed(mae.drop('idw_ses'))}"

    table = results.table("table4").query("coarse != 'product_sum'")
    return in_trials(table, NEVER, compare, words)


@claim(
    5,
    "The coarse fill errs least with a reach of 1 hour and hardly changes beyond 3, but it takes "
    "14 hours to bridge every outage.",
    published="lowest MAE at wc = 1, stable above 3, no empty hour and RC 100% at wc = 14",
    rule=f"The coarse fill's MAE is lowest at wc = 1, and varies by under {SMALL:.0%} above 3; "
    "14 is the first reach that leaves no hour wholly empty, the paper's rule for stopping.",
    evidence="reach.csv, completeness.csv, fig10.png, fig11.png",
    data="original",
    fair="the same with test cells hidden first, singly and in blocks, on the cells that every "
    "reach fills; wc = 1 must also beat 14 beyond the 95% interval.",
)
def reach(results: Results) -> Finding:
    left = results.table("completeness").set_index("wc")
    bridged = left.index[left["empty_hours"] == 0]

    def spread(mae: pd.Series) -> float:
        return mae[mae.index > 3].max() / mae[mae.index > 3].min() - 1

    def compare(rows: pd.DataFrame, surely: bool) -> pd.Series:
        rows = rows.set_index("wc")
        mae = rows["mae" if surely else "own_mae"]
        lowest = mae.idxmin() == 1 and (not surely or better(rows, surely)[1])
        met = {"lowest at 1": lowest, "stable above 3": spread(mae) < SMALL}
        return pd.Series(met | ({} if surely else {"first bridged at 14": bridged.min() == 14}))

    def words(rows: pd.DataFrame) -> str:
        mae = rows.set_index("wc")["own_mae"]
        return (
            f"MAE {mae[1]:.2f} at wc = 1 and {mae[14]:.2f} at 14, lowest at {mae.idxmin()}, "
            f"within {spread(mae):.1%} above 3"
        )

    found = in_trials(results.table("reach").query("method == 'idw_ses'"), NEVER, compare, words)
    first = f"No hour is empty from wc = {bridged.min()}" if len(bridged) else "Hours stay empty"
    return replace(
        found,
        replicated=f"{found.replicated} {first}; at 14 ST-2SMR leaves "
        f"{left['st2smr_unfilled'][14]} of {left['gaps'][14]:,} gaps, and "
        f"{left['no_window_unfilled'][14]} without its window.",
    )


@claim(
    6,
    "Ten neighbours in space and ten in time are the best choice, and the choice leaves RC alone.",
    published="MAE 7.23 at 10 and 10; the worst of nine is 7.47; RC 100% throughout",
    rule="10 and 10 has a lower MAE than each other pair. A pair that differs by less than "
    "restarting the network does is a tie, and decides nothing. Nor does RC, which the coarse fill "
    "settles.",
    evidence="table5.csv, starts.csv",
    data="original",
    fair=FAIR,
)
def ten_neighbours(results: Results) -> Finding:
    starts = results.table("starts").groupby(["protocol", "gaps"])["mae"]
    noise = (starts.max() - starts.min()).rename("noise")

    def compare(rows: pd.DataFrame, surely: bool) -> pd.Series:
        return worse(rows.query("abs(excess) > noise").set_index(["ms", "nt"]), surely)

    def words(rows: pd.DataFrame) -> str:
        mae = rows.set_index(["ms", "nt"])["mae"]
        return (
            f"MAE {mae[10, 10]:.2f} at 10 and 10; all pairs lie within "
            f"{mae.max() - mae.min():.2f}, and restarts of the network within "
            f"{rows['noise'].max():.2f}"
        )

    table = results.table("table5").join(noise, ["protocol", "gaps"])
    return in_trials(table, FIRST, compare, words)


@claim(
    7,
    "Choosing the window hour by hour is more accurate than always taking 24 hours each side.",
    published="lower error, in a figure only",
    rule="ST-2SMR errs less with Algorithm 2's window than with the fixed one.",
    evidence="windows.csv, fig12.png",
    data="original",
    fair=FAIR,
)
def dynamic_window(results: Results) -> Finding:
    def compare(rows: pd.DataFrame, surely: bool) -> pd.Series:
        return better(rows.query("window == 'printed'").set_axis(["dynamic beats fixed"]), surely)

    def words(rows: pd.DataFrame) -> str:
        mae = rows.set_index("window")["mae"]
        return f"MAE {mae['printed']:.2f} against {mae['fixed_24']:.2f}"

    return in_trials(results.table("windows"), FIRST, compare, words)


@claim(
    8,
    "A further pass between the coarse fill and the fine step gains little.",
    published="ST-2SMR's MAE 7.41 to 7.42, against 7.43 without; no method gains over 1.2%",
    rule=f"None of the three extra passes lowers any method's MAE by {SMALL:.0%}, which lies "
    "between what the paper calls marginal and what it calls significant.",
    evidence="table6.csv, baselines.csv",
    data="original",
    fair="the same with test cells hidden first, singly and in blocks.",
)
def third_step(results: Results) -> Finding:
    def gains(rows: pd.DataFrame) -> pd.Series:
        rows = rows.query("extra_pass != 'none'").set_index(["method", "extra_pass"])
        return -rows["excess"] / (rows["mae"] - rows["excess"])

    def words(rows: pd.DataFrame) -> str:
        mae = rows.query("method == 'st2smr'").set_index("extra_pass")["mae"]
        three = mae.drop("none")
        return (
            f"ST-2SMR's MAE {three.min():.2f} to {three.max():.2f}, against {mae['none']:.2f}; "
            f"the largest gain of any method is {gains(rows).max():.1%}"
        )

    return in_trials(results.table("table6"), NEVER, lambda rows, _: gains(rows) < SMALL, words)


@claim(
    9,
    "For NO2, CO, SO2 and O3 too ST-2SMR errs least, and no baseline fills the gaps as it does.",
    published="in a figure only; the text calls it alone complete",
    rule="For each gas the full ST-2SMR errs less than each plain baseline, and fills more gaps "
    "than any. Whether it fills all depends on the record's longest outage, and ours has 30 of "
    "the 36 stations, so that is reported and not counted.",
    evidence="pollutants.csv, fig13.png",
    data="substitute",
    fair=FAIR,
)
def other_pollutants(results: Results) -> Finding:
    def filled(rows: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
        rc = rows.pivot(index="pollutant", columns="method", values="rc_gaps")
        return rc["st2smr"], rc.drop(columns="st2smr").max(axis=1)

    def wins(rows: pd.DataFrame, surely: bool) -> pd.Series:
        return worse(rows.query("method != 'st2smr'").set_index(["pollutant", "method"]), surely)

    def compare(rows: pd.DataFrame, surely: bool) -> pd.Series:
        ours, theirs = filled(rows)
        more = {(gas, "fills more"): met for gas, met in (ours > theirs).items()}
        return pd.concat([wins(rows, surely), pd.Series(more)])

    def words(rows: pd.DataFrame) -> str:
        ours, theirs = filled(rows)
        return (
            f"the lowest MAE for {wins(rows, False).groupby(level=0).all().sum()} of 4 gases; it "
            f"fills at least {ours.min():.1f}% of the gaps, and no baseline over "
            f"{theirs.max():.1f}%"
        )

    table = results.table("pollutants")
    return in_trials(table[table["method"].isin(METHODS)], FIRST, compare, words)


@claim(
    10,
    "The four methods take about as long as each other, and ST-kriging is the quickest.",
    published="in a figure only",
    rule="None: it concerns the authors' MATLAB programs, and the text gives no times.",
    evidence="timing.csv, fig14.png",
    data="original",
)
def run_times(results: Results) -> Finding:
    return Finding("Our own programs' times are shown, without a verdict.")
