"""The paper's ten claims. Most are put to three trials: as written, and clean with two gap shapes.

One variant beats another only if the 95% interval of their paired difference in MAE excludes zero.
"""

from collections.abc import Callable

import pandas as pd

from gapfield.harness.claims import Finding, claim, graded
from gapfield.harness.results import Results
from gapfield.plots.style import label
from gapfield.studies.st2smr.layout import by_trial

EACH = "Holds if so as written and when clean, with scattered and block gaps; partly if in some."
FLAT = 0.01
SMALL_GAIN = 0.02


def in_each(table: pd.DataFrame, judge: Callable[[pd.DataFrame], tuple[str, object]]) -> Finding:
    found = {name: judge(rows) for name, rows in by_trial(table).items()}
    words = " ".join(f"{name.capitalize()}: {text}." for name, (text, _) in found.items())
    return Finding(words, graded(*(met for _, met in found.values())))


def beaten(rows: pd.DataFrame) -> pd.Series:
    """Whether each row is worse than its reference, beyond doubt."""
    return rows["excess_low"] > 0


@claim(
    1,
    "ST-2SMR is more accurate than its three baselines, with or without coarse fill and window.",
    published="MAE 7.23 with both, against 7.92 (ST-HC), 12.67 (P-BSHADE) and 12.97 (ST-kriging)",
    rule=f"It beats each baseline under each of the four conditions. {EACH}",
    evidence="table3.csv, leak.csv and readings.csv",
    data="original",
)
def most_accurate(results: Results) -> Finding:
    def judge(rows: pd.DataFrame) -> tuple[str, object]:
        wins = beaten(rows.query("method != 'st2smr'"))
        both = rows.query("condition == 'coarse+window'").set_index("method")["mae"]
        rival = str(both.drop("st2smr").idxmin())
        scores = f"{both['st2smr']:.2f} against {both[rival]:.2f} for {label(rival)}"
        return f"wins {wins.sum()} of {len(wins)}; with both steps {scores}", wins.all()

    return in_each(results.table("table3").query("condition != 'yardstick'"), judge)


@claim(
    2,
    "The window and the coarse fill each lower every method's error, and the two together do best.",
    published="ST-2SMR's MAE: 15.52 plain, 9.59 with window, 7.43 with coarse fill, 7.23 with both",
    rule="Three parts, each for all four methods in one trial: window beats plain, coarse beats "
    "plain, both beat either. Holds if all are met in all three trials, partly if any is in one.",
    evidence="gains.csv",
    data="original",
)
def both_steps_help(results: Results) -> Finding:
    words, met = [], []
    for name, rows in by_trial(results.table("gains")).items():
        helps = (rows["excess_high"] < 0).groupby([rows["condition"], rows["method"]]).all()
        counts = helps.groupby(level="condition").sum()
        met += list(helps.groupby(level="condition").all())
        words.append(
            f"{name.capitalize()}: the window helps {counts['window']} of 4 methods, the coarse "
            f"fill {counts['coarse']}, and both are best for {counts['coarse+window']}."
        )
    return Finding(" ".join(words), graded(*met))


@claim(
    3,
    "ST-HC and ST-2SMR answer for the same cells, fewer than the other two do on raw data; the "
    "window adds cells, and the coarse fill makes every method complete.",
    published="RC 65.94% plain and 93.69% with window; the others 96.20% plain; all 100% if coarse",
    rule="Four parts, on a tenth of the record's own gaps, as written: the two share their RC; "
    "plain, it is below both others'; the window raises it; with coarse fill every RC is 100%.",
    evidence="table3.csv",
    data="original",
)
def completeness(results: Results) -> Finding:
    rows = by_trial(results.table("table3"))["as written"]
    rc = rows.pivot(index="condition", columns="method", values="rc_gaps")
    plain, window, coarse = rc.loc["plain"], rc.loc["window"], rc.loc[["coarse", "coarse+window"]]
    others = plain[["st_kriging", "p_bshade"]]
    return Finding(
        f"ST-2SMR {plain['st2smr']:.1f}% plain and {window['st2smr']:.1f}% with window (ST-HC "
        f"{plain['st_hc']:.1f}% and {window['st_hc']:.1f}%); plain ST-kriging "
        f"{others['st_kriging']:.1f}% and P-BSHADE {others['p_bshade']:.1f}%; at least "
        f"{coarse.min(axis=None):.2f}% with coarse fill.",
        graded(
            rc["st_hc"].equals(rc["st2smr"]),
            plain["st2smr"] < others.min(),
            window["st2smr"] > plain["st2smr"],
            coarse.eq(100).all(axis=None),
        ),
    )


@claim(
    4,
    "IDW + SES prepares the record for ST-2SMR better than ST-kriging or P-BSHADE does.",
    published="MAE 7.43, against 7.48 and 7.60",
    rule=f"With no window, ST-2SMR after IDW + SES beats ST-2SMR after either other. {EACH}",
    evidence="table4.csv",
    data="original",
)
def best_coarse_fill(results: Results) -> Finding:
    def judge(rows: pd.DataFrame) -> tuple[str, object]:
        ours, kriging, shade = rows.set_index("coarse")["mae"][
            ["idw_ses", "st_kriging", "p_bshade"]
        ]
        wins = beaten(rows.query("coarse != 'idw_ses'"))
        return f"{ours:.2f}, against {kriging:.2f} and {shade:.2f}", wins.all()

    return in_each(results.table("table4").query("method == 'st2smr'"), judge)


@claim(
    5,
    "The coarse fill errs least with a reach of 1 hour and hardly changes beyond 3, but it takes "
    "14 hours to fill every gap.",
    published="lowest MAE at wc = 1, stable above 3, RC 100% at wc = 14",
    rule="Three parts. In all three trials, over the cells that each reach fills, wc = 1 has the "
    f"lowest MAE; in all three, MAE varies by under {FLAT:.0%} above wc = 3; 14 is the first reach "
    "at which ST-2SMR leaves none of the record's gaps.",
    evidence="reach.csv and completeness.csv",
    data="original",
)
def reach(results: Results) -> Finding:
    trials = by_trial(results.table("reach").query("method == 'idw_ses'")).values()
    errors = [rows.set_index("wc")["own_mae"] for rows in trials]
    best = [int(mae.idxmin()) for mae in errors]
    spread = max(mae[mae.index > 3].max() / mae[mae.index > 3].min() - 1 for mae in errors)
    left = results.table("completeness").set_index("wc")["st2smr_unfilled"]
    complete = left.index[left == 0]
    first = f"first complete at {complete.min()}" if len(complete) else "none tried is complete"
    return Finding(
        f"Lowest MAE at wc = {', '.join(map(str, best))} in the three trials; it varies by up to "
        f"{spread:.1%} above 3; wc = 14 leaves {left[14]} gaps; {first}.",
        graded(set(best) == {1}, spread < FLAT, len(complete) and complete.min() == 14),
    )


@claim(
    6,
    "Ten neighbours in space and ten in time are the best choice, and the choice leaves RC alone.",
    published="MAE 7.23 at 10 and 10; the worst of nine is 7.47; RC 100% throughout",
    rule="Holds if in all three trials 10 and 10 beats every other pair and all share one RC; "
    "partly if either is so in some trial.",
    evidence="table5.csv and starts.csv",
    data="original",
)
def ten_neighbours(results: Results) -> Finding:
    words, met = [], []
    for name, rows in by_trial(results.table("table5")).items():
        ten, best = rows.eval("ms == 10 and nt == 10"), rows.nsmallest(1, "mae").iloc[0]
        met += [beaten(rows[~ten]).all(), rows["rc"].nunique() == 1]
        words.append(
            f"{name.capitalize()}: {rows['mae'][ten].item():.2f}; best is ms = {best['ms']}, nt = "
            f"{best['nt']} with {best['mae']:.2f}; RC {'is the same' if met[-1] else 'varies'}."
        )
    return Finding(" ".join(words), graded(*met))


@claim(
    7,
    "Choosing the window hour by hour is more accurate than always taking 24 hours each side.",
    published="lower error, in a figure only",
    rule=f"The dynamic window, at least 12 hours each side, beats the fixed one. {EACH}",
    evidence="windows.csv and fig12.png",
    data="original",
)
def dynamic_window(results: Results) -> Finding:
    def judge(rows: pd.DataFrame) -> tuple[str, object]:
        dynamic, fixed = (rows.set_index("window").loc[name] for name in ("min_12", "fixed_24"))
        return f"{dynamic['mae']:.2f} against {fixed['mae']:.2f}", dynamic["excess_high"] < 0

    return in_each(results.table("windows"), judge)


@claim(
    8,
    "A further pass between the coarse fill and ST-2SMR is hardly worth making.",
    published="MAE 7.41 to 7.42, against 7.43 without",
    rule=f"No extra pass lowers ST-2SMR's MAE by {SMALL_GAIN:.0%} or more. {EACH}",
    evidence="table6.csv",
    data="original",
)
def third_step(results: Results) -> Finding:
    def judge(rows: pd.DataFrame) -> tuple[str, object]:
        mae = rows.set_index("extra_pass")["mae"]
        two, three = mae["none"], mae.drop("none")
        words = f"{three.min():.2f} to {three.max():.2f}, against {two:.2f}"
        return words, three.min() > (1 - SMALL_GAIN) * two

    return in_each(results.table("table6").query("method == 'st2smr'"), judge)


@claim(
    9,
    "For NO2, CO, SO2 and O3 too ST-2SMR errs least, and no baseline fills every gap as it does.",
    published="in a figure only",
    rule="For all four gases (30 of the 36 stations), the full ST-2SMR beats each plain baseline, "
    "in each of the three trials; and as written it alone has RC 100% on the record's own gaps. "
    "Holds if all four are so, partly if some are.",
    evidence="pollutants.csv and fig13.png",
    data="original",
)
def other_pollutants(results: Results) -> Finding:
    trials = by_trial(results.table("pollutants"))
    rivals = {name: rows.query("method != 'st2smr'") for name, rows in trials.items()}
    wins = {name: beaten(rows).groupby(rows["pollutant"]).all() for name, rows in rivals.items()}
    complete = (
        trials["as written"].pivot(index="pollutant", columns="method", values="rc_gaps") == 100
    )
    alone = complete["st2smr"] & (complete.sum(axis=1) == 1)
    counts = "; ".join(f"{won.sum()} ({name})" for name, won in wins.items())
    return Finding(
        f"Of 4 gases, it is the most accurate on {counts}. Alone complete on {alone.sum()}.",
        graded(*(won.all() for won in wins.values()), alone.all()),
    )


@claim(
    10,
    "The four methods take about as long as each other, and ST-kriging is the quickest.",
    published="in a figure only",
    rule="Two parts, for our implementations with coarse fill and window, training aside: the "
    "slowest takes under twice the CPU time of the fastest; the fastest is ST-kriging.",
    evidence="timing.csv and fig14.png",
    data="original",
)
def run_times(results: Results) -> Finding:
    seconds = results.table("timing").set_index("method")["seconds"]
    fastest, slowest, ratio = seconds.idxmin(), seconds.idxmax(), seconds.max() / seconds.min()
    return Finding(
        f"{label(str(fastest))} is the fastest; {label(str(slowest))}, the slowest, takes "
        f"{'under' if ratio < 2 else 'over'} twice as long.",
        graded(ratio < 2, fastest == "st_kriging"),
    )
