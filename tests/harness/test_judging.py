import sys
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

from gapfield.harness.catalogue import load_study
from gapfield.harness.claims import Finding, claim, judged
from gapfield.harness.numbers import SETTING, Number, accounted
from gapfield.harness.results import Results


@pytest.fixture
def judge(monkeypatch):
    def run(finding, data="real"):
        declare = claim(1, "", published="", rule="", evidence="", data="substitute")
        module = SimpleNamespace(only=declare(lambda results: finding))
        monkeypatch.setitem(sys.modules, "gapfield.studies.eofi.claims", module)
        claims, comparisons = judged(Results(load_study("eofi"), data))
        return claims.iloc[0], comparisons

    return run


@pytest.fixture
def account(monkeypatch):
    def run(number_of, data="real"):
        def replicated(results):
            return filter(None, map(number_of, results.published.itertuples()))

        module = SimpleNamespace(replicated=replicated)
        monkeypatch.setitem(sys.modules, "gapfield.studies.pca_raster.numbers", module)
        return accounted(Results(load_study("pca_raster"), data))

    return run


def test_the_two_questions_get_separate_answers(judge):
    met, others = pd.Series({"a": True, "b": False, "c": True}), {"as printed": {"a": True}}
    row, listed = judge(Finding("", met, {"a": False}, reading="x (forensic)", others=others))
    assert row[["verdict", "met", "robust"]].tolist() == ["partly", "2/3", "no"]
    assert row["readings"] == "x (forensic): partly 2/3; as printed: holds 1/1"
    assert listed["met"].tolist() == [True, False, True, False, True]


def test_a_twin_decides_nothing_but_the_users_own_files_do(judge):
    row, listed = judge(Finding("", {"a": True}, {"a": True}), "synthetic")
    assert row[["verdict", "robust", "data"]].tolist() == ["untestable", "not tested", "synthetic"]
    assert listed.empty
    row, _ = judge(Finding("", {"a": True}, data="original"), "synthetic")
    assert row[["verdict", "data"]].tolist() == ["holds", "original"]


def test_a_comparison_without_an_outcome_is_not_counted_as_met(judge):
    with pytest.raises(ValueError, match="no outcome"):
        judge(Finding("", {"a": np.nan}))


@pytest.mark.parametrize(
    ("factor", "reading", "comparable", "data", "status"),
    [
        (1.049, "", True, "real", "recovered"),
        (0.949, "", True, "real", "differs"),
        (1, "", False, "real", "other data"),
        (1, "", True, "synthetic", "other data"),
        (1, SETTING, True, "synthetic", "recovered"),
        (np.nan, "", False, "real", "not computed"),
    ],
)
def test_a_numbers_status(account, factor, reading, comparable, data, status):
    numbers = account(lambda row: Number.of(row, factor * row.value, reading, comparable), data)
    assert set(numbers["status"]) == {status}


def test_no_printed_number_may_be_passed_over(account):
    with pytest.raises(ValueError, match="lacks"):
        account(lambda row: Number.of(row, 1, "") if row.Index else None)
