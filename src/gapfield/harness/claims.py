"""A paper's numbered claims, each with the rule that decides it."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Literal, NamedTuple

import pandas as pd

from gapfield.harness.results import Results

Verdict = Literal["holds", "partly", "fails", "untestable"]
Basis = Literal["original", "substitute", "synthetic"]
COLUMNS = ["study", "claim", "statement", "published", "replicated", "data", "verdict", "evidence"]


class Finding(NamedTuple):
    replicated: str  # our figures, in words
    verdict: Verdict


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


def claim(
    number: int, statement: str, *, published: str, rule: str, evidence: str, data: Basis
) -> Callable[[Judge], Claim]:
    """Declare a claim above the function that judges it.

    `data` is what decides it in a real run. It is "synthetic" only for a claim about the method
    itself, such as how it treats stripes, which a designed input can settle.
    """
    return lambda judge: Claim(number, statement, published, rule, evidence, data, judge)


def graded(*conditions: object) -> Verdict:
    """Holds if all the conditions are met, partly if some are, and fails if none is."""
    return "holds" if all(conditions) else "partly" if any(conditions) else "fails"


def verdicts(results: Results) -> pd.DataFrame:
    """A row for each claim in the study's `claims` module."""
    declared = vars(import_module(str(results.study.claims))).values()
    claims = sorted((c for c in declared if isinstance(c, Claim)), key=lambda c: c.number)
    return pd.DataFrame([_row(c, results) for c in claims], columns=COLUMNS)


def _row(c: Claim, results: Results) -> tuple[object, ...]:
    replicated, verdict = c.judge(results)
    data = c.data
    if results.data == "synthetic" and data != "synthetic":  # a twin says nothing about the world
        replicated, verdict, data = (
            f"On the synthetic twin: {replicated}",
            "untestable",
            "synthetic",
        )
    study = results.study
    evidence = f"Rule: {c.rule} See {c.evidence}. {study.notice}".strip()
    return study.name, c.number, c.statement, c.published, replicated, data, verdict, evidence
