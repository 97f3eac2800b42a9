"""A paper's numbered claims, and the one yardstick that grades them all.

A claim is a list of elementary comparisons. It is asked two questions: does it come out so with the
paper's own method and design (`verdict`), and does it survive a fair test (`robust`)?
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, Literal, TypeAlias

import pandas as pd

from gapfield.harness.results import Results

Verdict = Literal["holds", "partly", "fails", "untestable"]
Basis = Literal["original", "substitute", "synthetic"]
Comparisons: TypeAlias = Mapping[Any, Any] | pd.Series  # the name of each -> whether it is met

ROBUST = {"holds": "yes", "partly": "partly", "fails": "no", "untestable": "not tested"}
COLUMNS = ["study", "claim", "statement", "published", "replicated", "data", "verdict", "evidence"]
COLUMNS += ["met", "robust", "readings"]
COMPARISON_COLUMNS = ["study", "claim", "test", "comparison", "met"]


@dataclass(frozen=True)
class Finding:
    replicated: str  # our figures, in words
    met: Comparisons = field(default_factory=dict)  # with the paper's own design
    fair: Comparisons = field(default_factory=dict)  # under a fair test
    fair_figures: str = ""
    reading: str = ""  # the one behind `met`, where the paper can be read in several ways
    others: Mapping[str, Comparisons] = field(default_factory=dict)  # under each other reading
    data: Basis | None = None  # given only when the user's own files decide the claim


Judge = Callable[[Results], Finding]


@dataclass(frozen=True)
class Claim:
    number: int
    statement: str
    published: str
    rule: str
    evidence: str
    data: Basis
    judge: Judge
    fair: str = ""


def claim(
    number: int,
    statement: str,
    *,
    published: str,
    rule: str,
    evidence: str,
    data: Basis,
    fair: str = "",
) -> Callable[[Judge], Claim]:
    """Declare a claim above the function that makes its comparisons.

    `rule` says what is compared, `fair` what the fair test is, and `evidence` names tables and
    figures. `data` is what decides it in a real run. It is "synthetic" only for a claim about the
    method itself, such as how it treats stripes, which a designed input can settle.
    """
    return lambda judge: Claim(number, statement, published, rule, evidence, data, judge, fair)


def graded(*met: object) -> Verdict:
    """
    >>> graded(True, True), graded(True, False), graded(False), graded()
    ('holds', 'partly', 'fails', 'untestable')
    """
    if not met:
        return "untestable"
    return "holds" if all(met) else "partly" if any(met) else "fails"


def judged(results: Results) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each claim in the study's `claims` module, and one for each of its comparisons."""
    declared = vars(import_module(str(results.study.claims))).values()
    rows, comparisons = [], []
    for c in sorted((c for c in declared if isinstance(c, Claim)), key=lambda c: c.number):
        finding = c.judge(results)
        if results.data == "synthetic" and c.data != "synthetic" and finding.data is None:
            # A twin says nothing about the world.
            finding = Finding(f"On the synthetic twin: {finding.replicated}", data="synthetic")
        rows.append(_row(c, finding, results))
        tests = {"paper's design": finding.met, "fair test": finding.fair, **finding.others}
        for test, made in tests.items():
            comparisons += [(results.study.name, c.number, test, *each) for each in _listed(made)]
    return (
        pd.DataFrame(rows, columns=COLUMNS),
        pd.DataFrame(comparisons, columns=COMPARISON_COLUMNS),
    )


def verdicts(results: Results) -> pd.DataFrame:
    return judged(results)[0]


def _listed(comparisons: Comparisons) -> Iterator[tuple[str, bool]]:
    for name, met in comparisons.items():
        if pd.isna(met):  # NaN is true to Python, so it would count as met
            raise ValueError(f"the comparison {name!r} has no outcome")
        yield ", ".join(map(str, name)) if isinstance(name, tuple) else str(name), bool(met)


def _grade(comparisons: Comparisons) -> tuple[Verdict, str]:
    met = [outcome for _, outcome in _listed(comparisons)]
    return graded(*met), f"{sum(met)}/{len(met)}"


def _row(c: Claim, finding: Finding, results: Results) -> dict[str, object]:
    verdict, met = _grade(finding.met)
    replicated = finding.replicated
    if finding.fair_figures:
        replicated = f"{replicated.rstrip('.')}. In the fair test: {finding.fair_figures}"
    readings = {finding.reading: finding.met, **finding.others}
    fair = f" Fair test: {c.fair}" if c.fair else ""
    return {
        "study": results.study.name,
        "claim": c.number,
        "statement": c.statement,
        "published": c.published,
        "replicated": replicated,
        "data": finding.data or c.data,
        "verdict": verdict,
        "evidence": f"Rule: {c.rule}{fair} See {c.evidence}. {results.study.notice}".strip(),
        "met": met,
        "robust": ROBUST[_grade(finding.fair)[0]],
        "readings": "; ".join(f"{n}: {' '.join(_grade(r))}" for n, r in readings.items() if n),
    }
