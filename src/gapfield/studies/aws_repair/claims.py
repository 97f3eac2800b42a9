"""The paper's ten claims.

Any network can judge a ranking or a ratio. A figure in °C, a count or a kurtosis belongs to the
paper's own stations and week, and is judged only on a record that is declared to be the paper's.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from gapfield.api.records import as_stations
from gapfield.harness.claims import Claim, Finding, Judge, claim
from gapfield.harness.results import Results
from gapfield.studies.aws_repair.contest import EOF
from gapfield.studies.aws_repair.origin import is_own
from gapfield.studies.aws_repair.week import PAPERS_LENDERS, lenders, printed

MARGIN = 0.2  # the paper leaves its number of modes and its screen open
WEAK = 0.3  # a correlation that explains under a tenth of the variance
SUBSETS = {
    "without_highest": "without the highest station",
    "lowland_forensic": "stations below 100 m (forensic)",
}
EVEN = "An even contest, with rivals that also see the station's other hours"
ONLY_ORIGINAL = "Only on the paper's record"
FEW_STATIONS = "No verdict, since the paper assumes more unflagged stations than a day has hours."


def _claim(number: int, statement: str, **words: str) -> Callable[[Judge], Claim]:
    """A claim whose finding names the user's own network, if that is what was run."""

    def declare(judge: Judge) -> Claim:
        def naming(results: Results) -> Finding:
            finding, screened = judge(results), results.arrays("screened")
            if not is_own(screened):
                return finding
            count = lenders(screened["sound"].values, as_stations(screened["temperature"]).hours)
            if count[count > 0].min() < PAPERS_LENDERS:
                finding = Finding(f"{finding.replicated} {FEW_STATIONS}")
            less = "" if count.all() else f", less {sum(count == 0)} hours of heavily flagged days"
            return replace(
                finding,
                replicated=f"On {screened.attrs['network']}{less}: {finding.replicated}",
                data="original" if _original(results) else "substitute",
            )

        return claim(number, statement, data="substitute", **words)(naming)

    return declare


def _original(results: Results) -> bool:
    return bool(results.arrays("screened").attrs["papers_record"])


def _finding(results: Results, absolute: Mapping[str, Any], words: str, **rest: Any) -> Finding:
    """The `absolute` comparisons join the others only on the paper's record."""
    finding = Finding(words, **rest)
    if _original(results):
        return replace(finding, met={**finding.met, **absolute})
    return replace(
        finding, replicated=f"{words} The paper's own figures are not judged on other data."
    )


def _near(ours: float, theirs: float) -> bool:
    return bool(abs(ours / theirs - 1) <= MARGIN)


def _by(results: Results, table: str, *keys: str) -> pd.DataFrame:
    return results.table(table).set_index(list(keys) or "method").sort_index()


def _readings(results: Results, compare: Callable[[Any], Mapping[str, Any]]) -> dict[str, Any]:
    """The same comparisons for each subset of the stations."""
    rows = _by(results, "terrain_subsets", "subset")
    others = {
        words: compare(rows.loc[name]) for name, words in SUBSETS.items() if name in rows.index
    }
    return {"met": compare(rows.loc["all"]), "reading": "all stations", "others": others}


def _lead(results: Results, hours: str, column: str, remark: str) -> Finding:
    scores = _by(results, "scores", "hours", "method").loc[hours]
    eof, cressman, departures, line = (
        scores.loc[method] for method in (EOF, "cressman", "cressman_anomaly", "linear")
    )
    theirs = cressman.published / eof.published

    def leads(rival: str, factor: float) -> dict[str, bool]:
        return {
            f"EOF repair beats {rival}": factor > 1,
            f"it beats {rival} by about the paper's factor": factor >= (1 - MARGIN) * theirs,
        }

    return _finding(
        results,
        {
            f"EOF repair's RMSE is near {eof.published}": _near(eof.rmse, eof.published),
            f"Cressman's is near {cressman.published}": _near(cressman.rmse, cressman.published),
        },
        f"{eof.rmse:.2f} °C for EOF repair and {cressman.rmse:.2f} for Cressman, a factor of "
        f"{cressman.rmse / eof.rmse:.2f}{remark}.",
        **_readings(results, lambda subset: leads("Cressman", subset[column])),
        fair=leads("Cressman on departures", departures.rmse / eof.rmse)
        | {"EOF repair beats a straight line in time": eof.rmse < line.rmse},
        fair_figures=(
            f"Cressman on departures gives {departures.rmse:.2f}, a factor of "
            f"{departures.rmse / eof.rmse:.2f}, and a straight line in time {line.rmse:.2f}, which "
            f"is {line.minus_eof:+.2f} against EOF repair (95% interval {line.minus_eof_low:+.2f} "
            f"to {line.minus_eof_high:+.2f})."
        ),
    )


LEAD_RULE = (
    "EOF repair has the lower RMSE, by at least 80% of the paper's factor. "
    f"{ONLY_ORIGINAL}: each RMSE is within 20% of the printed one."
)
LEAD_FAIR = f"{EVEN}: Cressman on departures from the station's mean, and a straight line in time."


@_claim(
    1,
    "Over the whole week, EOF repair's RMSE is about a third of Cressman's.",
    published="0.48 and 1.55 °C, a factor of 3.23",
    rule=LEAD_RULE,
    fair=LEAD_FAIR,
    evidence="scores.csv, terrain_subsets.csv, fig08.png and fair_baselines.png",
)
def full_test(results: Results) -> Finding:
    return _lead(results, "all", "factor", "")


@_claim(
    2,
    "At the single hour 87, its RMSE is again about a third of Cressman's.",
    published="0.41 and 1.25 °C, a factor of 3.05",
    rule=LEAD_RULE,
    fair=LEAD_FAIR,
    evidence="scores.csv, terrain_subsets.csv and fig07.png",
)
def single_hour(results: Results) -> Finding:
    every = _by(results, "terrain_subsets", "subset").loc["all"]
    spread = f"{every.factor_hourly_p5:.2f} to {every.factor_hourly_p95:.2f}"
    return _lead(results, "hour_87", "factor_hour_87", f"; in nine hours of ten it is {spread}")


@_claim(
    3,
    "The first mode converges within a few iterations.",
    published="about 6, at one unnamed station",
    rule=(
        "A station drawn at random, as in the paper, takes under ten at hour 87. The cut-off is "
        "ours. The count of 6 is not judged, since the paper does not name its station."
    ),
    fair="Every station in place of one: 95% of them take under ten.",
    evidence="example_by_mode.csv, hour_87_by_mode.csv and fig04.png",
)
def first_mode(results: Results) -> Finding:
    example = results.table("example_by_mode")["iterations"].iloc[0]
    every = results.table("hour_87_by_mode").iloc[0]
    return Finding(
        f"{example} iterations in our example.",
        met={"the example takes under ten iterations": example < 10},
        fair={"95% of the stations take under ten": every.iterations_p95 < 10},
        fair_figures=(
            f"the median of {every.stations} stations is {every.iterations_p50:.0f}, and 95% take "
            f"at most {every.iterations_p95}."
        ),
    )


@_claim(
    4,
    "In one example the error settles by 7 modes, wavers with more, and ends near zero with all.",
    published="about 0.5 °C at 7 modes and under 0.1 with all, at one unnamed station and hour",
    rule=(
        f"{ONLY_ORIGINAL}: some station at hour 87 has an error of 0.3 to 0.7 °C at 7 modes and "
        "under 0.1 with all. The paper does not say that errors vanish in general."
    ),
    evidence="hour_87_by_mode.csv, example_by_mode.csv, mode_sweep.csv and fig05.png",
)
def later_modes(results: Results) -> Finding:
    table = _by(results, "hour_87_by_mode", "modes")
    seven, every = table.loc[7], table.iloc[-1]
    return _finding(
        results,
        {"some station takes that course": every.under_tenth_after_half > 0},
        f"At hour 87, {every.under_tenth} of {every.stations} stations end under 0.1 °C, "
        f"{every.under_tenth_after_half} of them from about 0.5 at 7 modes. The median error is "
        f"{seven.error_p50:.2f} at 7 modes and {every.error_p50:.2f} with all.",
    )


@_claim(
    5,
    "Errors above 1 °C are far commoner for Cressman than for EOF repair.",
    published="EOF mostly within 0.5 °C, seldom over 1, never over 2; Cressman often over 1",
    rule=(
        f"Cressman has at least twice as many errors above 1 °C. {ONLY_ORIGINAL}: over half of "
        "EOF repair's errors are within 0.5 °C, under 5% exceed 1 and none exceeds 2; over 20% of "
        "Cressman's exceed 1. The paper gives words, and the factor and shares are ours."
    ),
    fair=f"{EVEN}.",
    evidence="error_shapes.csv, terrain_subsets.csv and fig09.png",
)
def error_bounds(results: Results) -> Finding:
    shapes = _by(results, "error_shapes")
    eof, large = shapes.loc[EOF], shapes["share_over_1"]

    def commoner(rival: str, theirs: float, ours: float) -> dict[str, bool]:
        return {f"{rival} has twice as many errors above 1 °C": theirs >= 2 * ours and theirs > 0}

    return _finding(
        results,
        {
            "most EOF errors are within 0.5 °C": eof.share_within_half > 0.5,
            "very few exceed 1 °C": eof.share_over_1 < 0.05,
            "none exceeds 2 °C": eof.share_over_2 == 0,
            "many of Cressman's exceed 1 °C": large["cressman"] > 0.2,
        },
        f"{large[EOF]:.0%} of EOF repair's errors exceed 1 °C, and {large['cressman']:.0%} of "
        f"Cressman's. Of EOF repair's, {eof.share_within_half:.0%} are within 0.5 and "
        f"{eof.share_over_2:.1%} exceed 2; the largest is {eof.largest:.1f}.",
        **_readings(
            results, lambda s: commoner("Cressman", s.share_over_1_cressman, s.share_over_1_eof)
        ),
        fair=commoner("Cressman on departures", large["cressman_anomaly"], large[EOF])
        | {"a straight line in time has more of them": large["linear"] > large[EOF]},
        fair_figures=(
            f"{large['cressman_anomaly']:.0%} exceed 1 °C for Cressman on departures, and "
            f"{large['linear']:.0%} for a straight line in time."
        ),
    )


@_claim(
    6,
    "The errors have a kurtosis of 210 for EOF repair, and of 83.67 for Cressman.",
    published="210 and 83.67",
    rule=(
        f"{ONLY_ORIGINAL}: each is within 20% of the printed one, and EOF repair's is the higher. "
        "Other data cannot judge even the order, since one station can reverse it."
    ),
    evidence="terrain_subsets.csv, error_shapes.csv and fig09.png",
)
def error_kurtosis(results: Results) -> Finding:
    shapes, subsets = _by(results, "error_shapes"), _by(results, "terrain_subsets", "subset")
    ours, theirs = shapes["kurtosis"], shapes["published_kurtosis"]
    their_rmse = printed(results.published, "RMSE", method="EOF", experiment="168 hours")
    bound = printed(results.published, "absolute_error", setting="all errors")
    without = subsets["kurtosis_cressman"].get("without_highest")
    return _finding(
        results,
        {
            "EOF repair's is near 210": _near(ours[EOF], theirs[EOF]),
            "Cressman's is near 83.67": _near(ours["cressman"], theirs["cressman"]),
            "EOF repair's is the higher": ours[EOF] > ours["cressman"],
        },
        f"{ours[EOF]:.1f} for EOF repair and {ours['cressman']:.1f} for Cressman"
        + (f", or {without:.1f} without the highest station" if without else "")
        + f". Within the paper, an RMSE of {their_rmse} and no error over {bound:g} °C allow a "
        f"kurtosis of at most {(bound / their_rmse) ** 2:.0f} if the mean error is near zero, so "
        "by the usual definition the three cannot all be right.",
    )


LINKS = {
    "r_with_nearest_error": "the nearest station's error",
    "r_with_temperature": "temperature",
    "r_of_size_with_relief": "relief",
    "r_of_size_with_spacing": "station spacing",
}


@_claim(
    7,
    "EOF errors are fairly random in space, whatever the temperature, terrain or station density.",
    published="by eye, from the map of hour 87",
    rule=(
        "At hour 87 the error correlates weakly with the nearest station's error and with "
        "temperature, and so does its size with relief and with spacing. The cut-off is ours: "
        "0.3, where a tenth of the variance would be explained."
    ),
    fair="The whole week in place of one hour, and without the highest station.",
    evidence="patterns_by_scope.csv, error_strata.csv, fig07.png and error_strata.png",
)
def no_patterns(results: Results) -> Finding:
    table = _by(results, "patterns_by_scope", "method", "scope").loc[EOF, list(LINKS)]
    hour, week = (table.loc[s].rename(LINKS).dropna() for s in ("hour_87", "week_without_highest"))

    def weak(links: pd.Series, limit: float = WEAK) -> pd.Series:
        return (links.abs() < limit).add_prefix("weak link with ")

    def spelt(links: pd.Series) -> str:
        return ", ".join(f"{r:.2f} with {name}" for name, r in links.items())

    return Finding(
        f"The error, or its size, has correlations of {spelt(hour)}.",
        weak(hour),
        weak(week),
        f"{spelt(week)}.",
        reading="cut-off 0.3",
        others={"cut-off 0.1": weak(hour, 0.1)},
    )


@_claim(
    8,
    "Cressman misses local extremes, and does worst in steep terrain.",
    published="by eye, from the maps of hour 87",
    rule=(
        "At hour 87 its RMSE is higher at local extremes than elsewhere, and in the steepest "
        "quarter of the stations than in the rest, each by more than EOF repair's is."
    ),
    fair="The whole week in place of one hour, and without the highest station.",
    evidence="patterns_by_scope.csv, error_strata.csv, fig07.png and error_strata.png",
)
def cressman_in_terrain(results: Results) -> Finding:
    table = _by(results, "patterns_by_scope", "scope", "method")
    excess = pd.DataFrame(
        {
            "at local extremes": table["rmse_at_extremes"] - table["rmse_elsewhere"],
            "in steep terrain": table["rmse_in_steep_terrain"] - table["rmse_in_gentle_terrain"],
        }
    )

    def judged(scope: str) -> tuple[str, pd.Series]:
        known = excess.loc[scope].dropna(axis=1)
        cressman, eof = known.loc["cressman"], known.loc[EOF]
        words = [f"{cressman[at]:+.2f} °C {at} (EOF repair's {eof[at]:+.2f})" for at in known]
        worse = (cressman > np.maximum(eof, 0)).add_prefix("Cressman suffers ")
        return f"Cressman's RMSE changes by {', and '.join(words)}.", worse

    (words, met), (fair_figures, fair) = judged("hour_87"), judged("week_without_highest")
    return Finding(words, met, fair, fair_figures)


@_claim(
    9,
    "Beside higher stations Cressman's repair is too cold, and EOF repair's is better.",
    published="two unnamed stations, by eye",
    rule=(
        "At hour 87, in the tenth of the stations that lie furthest below their neighbours, "
        "Cressman is too cold on average, and EOF repair has the lower RMSE. The paper's two "
        "cases are not judged."
    ),
    fair=f"{EVEN}.",
    evidence="valley_repairs.csv, fig10.png and fig11.png",
)
def warm_readings(results: Results) -> Finding:
    valleys = results.table("valley_repairs").query("neighbours_higher_m > 0")
    if valleys.empty:
        return Finding("No station is known to lie below its neighbours.")
    errors = valleys[[EOF, "cressman", "cressman_anomaly", "linear"]].rsub(valleys["truth"], axis=0)
    chill, rmse = errors["cressman"], errors.pow(2).mean().pow(0.5)
    return Finding(
        f"Cressman is too cold at {(chill > 0).sum()} of {len(valleys)} such stations, with a "
        f"mean error of {chill.mean():.1f} °C. Its RMSE is {rmse['cressman']:.2f}, and EOF "
        f"repair's {rmse[EOF]:.2f}.",
        met={
            "Cressman is too cold": chill.mean() > 0,
            "EOF repair beats Cressman": rmse[EOF] < rmse["cressman"],
        },
        fair={
            "EOF repair beats Cressman on departures": rmse[EOF] < rmse["cressman_anomaly"],
            "EOF repair beats a straight line in time": rmse[EOF] < rmse["linear"],
        },
        fair_figures=(
            f"Cressman on departures gives {rmse['cressman_anomaly']:.2f}, and a straight line in "
            f"time {rmse['linear']:.2f}."
        ),
    )


@_claim(
    10,
    "Quality control flags about 50 values in a typical hour, and far more at hours 136 and 146.",
    published="0.96% of the values; 89 at hour 36",
    rule=(
        f"{ONLY_ORIGINAL}, and with its own flags, since the paper only cites its checks: the "
        "median hour and hour 36 are within 20% of the printed counts, and the peaks agree."
    ),
    evidence="screening.csv, planted_faults.csv and fig02.png",
)
def flag_counts(results: Results) -> Finding:
    counts = _by(results, "screening", "quantity")["value"]
    flags = _by(results, "flags_by_hour", "hour")["flagged"]
    supplied = "flagged" in results.arrays("screened")
    absolute = {
        "a typical hour has about 50": _near(flags.median(), 50),
        "hour 36 has about 89": _near(flags.get(36, 0), 89),
        "the peaks are at hours 136 and 146": set(flags.nlargest(2).index) == {136, 146},
    }
    return _finding(
        results,
        absolute if supplied else {},
        f"{'The supplied flags mark' if supplied else 'Our reconstruction of the checks flags'} "
        f"{counts.flagged_percent:.2f}% of the values, {counts.flagged_per_hour:.1f} an hour among "
        f"{counts.stations_retained:.0f} stations.",
    )
