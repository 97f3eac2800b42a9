"""Our value for each number that the paper prints."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gapfield.harness.numbers import SETTING, Number
from gapfield.harness.results import Results
from gapfield.studies.eofi import printed
from gapfield.studies.eofi.design import FORENSIC, METHODS, SCORED
from gapfield.studies.eofi.evidence import Evidence

Ours = tuple[float, str, bool]  # the value, its reading, and whether it is comparable


def replicated(results: Results) -> Iterator[Number]:
    evidence = Evidence(results)
    cells = dict(in_tables(results, evidence))
    radius = results.table("table1").set_index("parameter")["value"]["radius_km"]
    for row in results.published.itertuples():
        if row.source == "Table 1":
            yield Number.of(row, radius if row.method == "SS" else row.value, SETTING)
        elif row.source.startswith("Table"):
            key = row.source, row.experiment, row.method, row.setting
            value, reading, comparable = cells.get(key, lacking(evidence))
            signed = np.copysign(value, row.value)  # a mode has no sign
            yield Number.of(row, signed, reading, comparable)
        else:
            yield Number.of(row, *in_text(row, evidence))


def lacking(evidence: Evidence) -> Ours:
    reason = "the files lack too much of it" if evidence.original else "our copy ends in April 2015"
    return np.nan, reason, True


def reading(evidence: Evidence, target: int, *more: str) -> str:
    """`target` is 0 for a number in which no target's own values play a part."""
    column = evidence.column if target == 1 else ""
    return "; ".join(filter(None, [*more, "frozen hours removed", column]))


def of_main(evidence: Evidence, value: float, target: int, *more: str) -> Ours:
    """The main experiment is the paper's only if we have the paper's year."""
    hours = "May 2014 to April 2015, scored from January"
    if evidence.original:
        hours = "the user's feed" if evidence.whole else "part of the year"
    return value, reading(evidence, target, *more, hours), evidence.whole


def in_tables(results: Results, evidence: Evidence) -> Iterator[tuple[printed.Key, Ours]]:
    row: Any
    for row in results.table("table2").itertuples(index=False):
        if row.quantity in ("distance_km", "weight"):
            yield printed.in_table2(row), (row.value, "positions from the national register", True)
        else:
            sign = ["with the paper's sign"] * (row.quantity == "loading")
            yield printed.in_table2(row), of_main(evidence, row.value, 0, *sign)
    for row in results.table("table3").itertuples():
        yield printed.in_table3(row), of_main(evidence, row.rmse, row.target)
    for row in evidence.scores.shared.itertuples():
        for method in METHODS:
            words = reading(evidence, row.target, FORENSIC.get(method, ""))
            yield printed.in_table4(row, method), (getattr(row, method), words, True)


def in_text(row: Any, evidence: Evidence) -> Ours:
    target = int(row.experiment[-1]) if row.experiment[-1].isdigit() else 0
    if row.source == "text 4.2":
        return of_periods(row, evidence, target)
    if row.source != "text 3.1":
        return of_record(row, evidence, target)
    scores = evidence.scores
    if row.metric == "peak_absolute_error":
        words = reading(evidence, 1, "the least of each method's worst errors in each spell")
        worst = evidence.worst_errors()
        return (worst.min(), words, True) if len(worst) else lacking(evidence)
    if row.metric == "optimal_modes":
        return of_main(evidence, scores.best(target)["modes"]["eofi"], target)
    if row.metric == "better_power_P":
        return of_main(evidence, scores.better_power(target, "eofi"), target, "for EOFI")
    first = [scores.best(t).loc["eofi"] for t in (1, 8)]
    if row.metric == "mode1_variance_share":
        return of_main(evidence, min(f["first_share"] for f in first), 0, "the lesser")
    return of_main(evidence, sum(f["first_loading"] for f in first) / 2, 0, "the mean")


def of_periods(row: Any, evidence: Evidence, target: int) -> Ours:
    """What section 4.2 says of all 21 sub-periods."""
    shared = evidence.scores.shared
    every = len(shared) == 2 * 21
    if row.metric == "experiments":
        return 21, SETTING, True
    if shared.empty or (row.unit == "count" and not every):
        return lacking(evidence)
    own = shared[shared["target"] == target]
    value = {
        "mode1_variance_share": shared["first_share"].min(),
        "spatial_mode1": shared["first_loading"].mean(),
        "most_frequent_optimal_modes": shared["eofi_modes"].mode().iloc[0],
        "RMSE": own["eofi"].min() if row.setting == "range low" else own["eofi"].max(),
        "experiments_with_lowest_RMSE": sum(
            own["best"] == ("eofi" if row.method == "EOFI" else "surface_spline")
        ),
    }[row.metric]
    spline = FORENSIC["surface_spline"] if row.metric.endswith("lowest_RMSE") else ""
    return (
        value,
        reading(evidence, target, "" if every else "the shared sub-periods", spline),
        every,
    )


def of_record(row: Any, evidence: Evidence, target: int) -> Ours:
    """What section 2.1 and the captions say of the data."""
    pm25 = evidence.series["pm25"]
    if row.metric == "stations_in_city":
        return pm25.sizes["station"], SETTING, True
    if "misprint" in row.setting:
        return np.nan, "a misprint of 4318", True
    if row.metric == "hours_absent_at_start":
        absent = evidence.series.attrs.get("absent_at_start", np.nan)
        return (
            absent,
            "in the user's feed" if evidence.original else "not in our copy",
            evidence.whole,
        )
    hours = pm25.sel(time=SCORED) if "half" in row.metric + row.setting else pm25
    if row.metric == "missing_share":
        return of_main(evidence, 100 * float(hours.sel(station=target).isnull().mean()), target)
    return of_main(evidence, hours.sizes["time"], 0)
