"""Our value for each printed number. Only the paper's record makes them comparable."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gapfield.harness.numbers import SETTING, Number
from gapfield.harness.results import Results
from gapfield.methods.stations.eof_iteration import TOLERANCE
from gapfield.studies.aws_repair.contest import EOF
from gapfield.studies.aws_repair.week import EXAMPLE_HOUR

# A row's metric, and words from its experiment, method or setting -> our value and its reading.
Values = dict[tuple[str, ...], tuple[Any, str]]


def replicated(results: Results) -> Iterator[Number]:
    screened = results.arrays("screened")
    original = bool(screened.attrs["papers_record"])
    groups = [
        (_settings(results), True),
        (_record(results) | _scores(results), original),
        (_flags(results), original and "flagged" in screened),
        (_illustrations(results), False),
    ]
    for row in results.published.itertuples():
        about = f"{row.experiment} {row.method} {row.setting}"
        (number,) = (
            Number.of(row, *ours, comparable)
            for values, comparable in groups
            for (metric, *words), ours in values.items()
            if metric == row.metric and all(word in about for word in words)
        )
        yield number


def _settings(results: Results) -> Values:
    return {
        ("radius",): (results.arrays("estimates").attrs["radius"], SETTING),
        ("start_value",): (0, SETTING),
        ("tolerance",): (TOLERANCE, SETTING),
        ("stations_shown",): (results.table("valley_repairs")["shown"].sum(), SETTING),
    }


def _record(results: Results) -> Values:
    week, kept = results.arrays("screened"), "the stations kept"
    return {
        ("hours",): (week.sizes["time"], "hours that any station reports"),
        ("stations",): (week.sizes["station"], "at most a tenth missing"),
        ("longitude", "west"): (week["lon"].min().item(), kept),
        ("longitude", "east"): (week["lon"].max().item(), kept),
        ("latitude", "south"): (week["lat"].min().item(), kept),
        ("latitude", "north"): (week["lat"].max().item(), kept),
        ("matrix_hours",): (len(results.table("hour_87_by_mode")), "the fourth day's rows"),
    }


def _flags(results: Results) -> Values:
    flags = results.table("flags_by_hour").set_index("hour")["flagged"]
    percent = results.table("screening").set_index("quantity")["value"]["flagged_percent"]
    supplied = "flagged" in results.arrays("screened")
    checks = "the supplied flags" if supplied else "our reconstruction of the checks"
    first, second = sorted(flags.nlargest(2).index)
    return {
        ("flagged_values", "mean"): (flags.mean(), f"{checks}, per hour"),
        ("flagged_share",): (percent, checks),
        ("flagged_values", "typical"): (flags.median(), f"{checks}; the median hour"),
        ("hour_index", "first"): (first, f"{checks}; the earlier of the two highest hours"),
        ("hour_index", "second"): (second, f"{checks}; the later of the two highest hours"),
        ("flagged_values", "index 36"): (flags.get(36, np.nan), checks),
        ("flagged_values", "index 87"): (flags.get(EXAMPLE_HOUR, np.nan), checks),
    }


def _scores(results: Results) -> Values:
    scores = results.table("scores").set_index(["hours", "method"])
    shapes = results.table("error_shapes").set_index("method")
    modes = f"{results.arrays('estimates').attrs['modes']} modes, all stations"
    values: Values = {
        ("values_scored",): (scores["cells"]["all", EOF], "accepted values with a neighbour"),
        ("absolute_error", "all errors"): (shapes["largest"][EOF], f"{modes}; the largest"),
    }
    for method, name, reading in ((EOF, "EOF", modes), ("cressman", "Cressman", "plane degrees")):
        values["RMSE", name, "index 87"] = scores["rmse"]["hour_87", method], reading
        values["RMSE", name, "168 hours"] = scores["rmse"]["all", method], reading
        values["error_kurtosis", name] = shapes["kurtosis"][method], f"{reading}; m4 / m2^2"
    return values


def _illustrations(results: Results) -> Values:
    """Said of one unnamed station, or of no stated share: no record gives the same quantity."""
    by_mode = results.table("hour_87_by_mode").set_index("modes")
    best = results.table("mode_sweep").query("chosen")["modes"].iloc[0]
    eof = results.table("error_shapes").set_index("method").loc[EOF]
    median = "the median station at hour 87, for the paper's one"
    return {
        ("iterations_to_converge",): (by_mode["iterations_p50"][1], median),
        ("modes_until_stable",): (best, "the number with the least RMSE in a sample of stations"),
        ("absolute_error", "7 modes"): (by_mode["error_p50"][7], median),
        ("absolute_error", "all modes"): (by_mode["error_p50"].iloc[-1], median),
        ("absolute_error", "most errors"): (eof["p50"], "the median; the paper gives no share"),
        ("absolute_error", "rarely"): (eof["p99"], "the 99th percentile; the paper gives no share"),
    }
