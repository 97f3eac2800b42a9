"""The paper's ten claims. AMeDAS is another network and week, so figures may differ by 20%."""

import pandas as pd

from gapfield.harness.claims import Finding, claim, graded
from gapfield.harness.results import Results
from gapfield.studies.aws_repair.contest import EOF


def _by_method(results: Results, table: str) -> pd.DataFrame:
    return results.table(table).set_index("method")


def _rmse_finding(results: Results, hours: str) -> Finding:
    scores = _by_method(results, "scores").query("hours == @hours")
    eof, cressman, line = (scores.loc[method] for method in (EOF, "cressman", "linear"))
    near = [abs(row.rmse / row.published - 1) <= 0.2 for row in (eof, cressman)]
    return Finding(
        f"{eof.rmse:.2f} °C for EOF and {cressman.rmse:.2f} for Cressman, a ratio of "
        f"{cressman.rmse / eof.rmse:.1f} (published {cressman.published / eof.published:.1f}). "
        f"A straight line in time gives {line.rmse:.2f}: {line.minus_eof:+.2f} against EOF "
        f"(95% interval {line.minus_eof_low:+.2f} to {line.minus_eof_high:+.2f}).",
        graded(*near, cressman.minus_eof_low > 0),
    )


RMSE_RULE = "Each RMSE is within 20% of the paper's, and EOF's lead has an interval above zero."


@claim(
    1,
    "Over the whole week, EOF repair has an RMSE near 0.5 °C, about a third of Cressman's.",
    published="0.48 and 1.55 °C",
    rule=RMSE_RULE,
    evidence="scores.csv and fair_baselines.png",
    data="substitute",
)
def full_test(results: Results) -> Finding:
    return _rmse_finding(results, "all")


@claim(
    2,
    "At the single hour 87 its RMSE is near 0.4 °C, again about a third of Cressman's.",
    published="0.41 and 1.25 °C",
    rule=RMSE_RULE,
    evidence="scores.csv and fig07.png",
    data="substitute",
)
def single_hour(results: Results) -> Finding:
    return _rmse_finding(results, "hour_87")


@claim(
    3,
    "The first mode converges within a few iterations.",
    published="about 6 in one example",
    rule="Our example, and the median over the swept values, each take 3 to 9 iterations.",
    evidence="example_by_mode.csv, mode_sweep.csv and fig04.png",
    data="substitute",
)
def first_mode(results: Results) -> Finding:
    example = results.table("example_by_mode")["iterations"].iloc[0]
    typical = results.table("mode_sweep")["median_iterations"].iloc[0]
    return Finding(
        f"{example} iterations in our example, and a median of {typical:.0f}.",
        graded(3 <= example <= 9, 3 <= typical <= 9),
    )


@claim(
    4,
    "The error settles by 7 modes, wavers with more, and nearly vanishes with all of them.",
    published="about 0.5 °C at 7 modes and under 0.1 with all, in one example",
    rule=(
        "Over the swept values, RMSE at 7 modes is within 10% of the best, the median error there "
        "is at most 0.6 °C, and with all modes it is under 0.1."
    ),
    evidence="mode_sweep.csv, example_by_mode.csv and fig05.png",
    data="substitute",
)
def later_modes(results: Results) -> Finding:
    sweep = results.table("mode_sweep").set_index("modes")
    seven, every = sweep.loc[7], sweep.iloc[-1]
    example = results.table("example_by_mode").set_index("modes")["error"].abs()
    return Finding(
        f"The median error is {seven.median_error:.2f} °C at 7 modes and {every.median_error:.2f} "
        f"with all, when only {every.share_within_tenth:.0%} are under 0.1; "
        f"{sweep.chosen.idxmax()} modes are best. "
        f"Our example gives {example[7]:.2f} and {example.iloc[-1]:.2f}.",
        graded(
            seven.rmse <= 1.1 * sweep.rmse.min(),
            seven.median_error <= 0.6,
            every.median_error < 0.1,
        ),
    )


@claim(
    5,
    "EOF errors are mostly under 0.5 °C, seldom over 1 and never over 2; Cressman's often pass 1.",
    published="none over 2 °C",
    rule=(
        "Over half of the EOF errors are within 0.5 °C, under 5% exceed 1 and none exceeds 2; "
        "over 20% of Cressman's exceed 1."
    ),
    evidence="error_shapes.csv and fig09.png",
    data="substitute",
)
def error_bounds(results: Results) -> Finding:
    shapes = _by_method(results, "error_shapes")
    eof, cressman = shapes.loc[EOF], shapes.loc["cressman"]
    return Finding(
        f"{eof.share_within_half:.0%} of EOF errors are within 0.5 °C, {eof.share_over_1:.0%} "
        f"exceed 1 and {eof.share_over_2:.1%} exceed 2; the largest is {eof.largest:.1f}. "
        f"{cressman.share_over_1:.0%} of Cressman's exceed 1.",
        graded(
            eof.share_within_half > 0.5,
            eof.share_over_1 < 0.05,
            eof.largest <= 2,
            cressman.share_over_1 > 0.2,
        ),
    )


@claim(
    6,
    "Both methods' errors have a very high kurtosis, and EOF's is the higher.",
    published="210 and 83.67",
    rule="Each kurtosis is within a factor of two of the paper's, and EOF's is the higher.",
    evidence="error_shapes.csv",
    data="substitute",
)
def error_kurtosis(results: Results) -> Finding:
    shapes = _by_method(results, "error_shapes").loc[[EOF, "cressman"]]
    eof, cressman = shapes["kurtosis"]
    their_rmse = _by_method(results, "scores").query("hours == 'all'")["published"][EOF]
    near = (shapes["kurtosis"] / shapes["published_kurtosis"]).between(0.5, 2)
    return Finding(
        f"{eof:.1f} for EOF and {cressman:.1f} for Cressman. The paper's own RMSE and its bound of "
        f"2 °C allow at most {(2 / their_rmse) ** 2:.0f}.",
        graded(*near, eof > cressman),
    )


@claim(
    7,
    "EOF errors form no spatial pattern, and ignore temperature, terrain and station density.",
    published="by eye",
    rule=(
        "The error's correlations with the nearest station's error and with temperature are each "
        "under 0.1 in size, and RMSE varies by under 20% across quarters of relief and of spacing."
    ),
    evidence="error_patterns.csv, error_strata.csv and fig07.png",
    data="substitute",
)
def no_patterns(results: Results) -> Finding:
    eof = _by_method(results, "error_patterns").loc[EOF]
    quarters = _by_method(results, "error_strata").loc[EOF].groupby("factor")["rmse"]
    varies = quarters.max() / quarters.min() - 1
    return Finding(
        f"The error correlates {eof.r_with_nearest_error:.2f} with the nearest station's and "
        f"{eof.r_with_temperature:.2f} with temperature. RMSE varies by {varies.relief_m:.0%} with "
        f"relief and {varies.spacing_km:.0%} with spacing.",
        graded(
            abs(eof.r_with_nearest_error) < 0.1,
            abs(eof.r_with_temperature) < 0.1,
            varies.relief_m < 0.2,
            varies.spacing_km < 0.2,
        ),
    )


@claim(
    8,
    "Cressman misses local extremes, and does worst in steep terrain.",
    published="by eye",
    rule=(
        "Its RMSE is over 20% higher at local extremes than elsewhere, and over 20% higher in the "
        "steepest quarter than in any other."
    ),
    evidence="error_patterns.csv, error_strata.csv and error_strata.png",
    data="substitute",
)
def cressman_in_terrain(results: Results) -> Finding:
    cressman = _by_method(results, "error_patterns").loc["cressman"]
    strata = _by_method(results, "error_strata").loc["cressman"]
    *gentler, steepest = strata.query("factor == 'relief_m'")["rmse"]
    return Finding(
        f"RMSE is {cressman.rmse_at_extremes:.2f} °C at local extremes and "
        f"{cressman.rmse_elsewhere:.2f} elsewhere; {steepest:.2f} in the steepest quarter and at "
        f"most {max(gentler):.2f} in the others.",
        graded(
            cressman.rmse_at_extremes > 1.2 * cressman.rmse_elsewhere, steepest > 1.2 * max(gentler)
        ),
    )


@claim(
    9,
    "EOF repairs a false warm reading plausibly; Cressman is too cold beside higher stations.",
    published="two stations, by eye",
    rule=(
        "At hour 87, for the tenth of the stations that lie furthest below their neighbours, 80% "
        "of EOF repairs are within 1 °C of the truth, and 80% of Cressman's are too cold."
    ),
    evidence="valley_repairs.csv, fig10.png and fig11.png",
    data="substitute",
)
def warm_readings(results: Results) -> Finding:
    valleys = results.table("valley_repairs")
    close = ((valleys[EOF] - valleys["truth"]).abs() <= 1).mean()
    chill = valleys["truth"] - valleys["cressman"]
    return Finding(
        f"At {len(valleys)} low-lying stations, {close:.0%} of EOF repairs are within 1 °C. "
        f"Cressman is too cold at {(chill > 0).mean():.0%}, by {chill.mean():.1f} °C on average.",
        graded(close >= 0.8, (chill > 0).mean() >= 0.8),
    )


@claim(
    10,
    "Quality control flags about 50 values an hour, with peaks at hours 36, 136 and 146.",
    published="0.96% of values; 89 at hour 36",
    rule=(
        "Untestable: the counts describe one feed's faults under a procedure that the paper does "
        "not specify, and no other record can confirm or refute them."
    ),
    evidence="screening.csv, planted_faults.csv and fig02.png",
    data="substitute",
)
def flag_counts(results: Results) -> Finding:
    counts = results.table("screening").set_index("quantity")["value"]
    return Finding(
        f"Our reconstruction flags {counts.flagged_percent:.2f}% of the values, "
        f"{counts.flagged_per_hour:.1f} an hour among {counts.stations_retained:.0f} stations.",
        "untestable",
    )
