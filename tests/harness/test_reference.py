import pandas as pd
import pytest

from gapfield.harness.catalogue import Table, load_study
from gapfield.harness.quotes import refreshed
from gapfield.harness.reference import compare, differences

TABLE = Table("", [], timings=["seconds"], unstable=["method == 'noisy'"])
REFERENCE = pd.DataFrame({"method": ["idw", "noisy"], "rmse": [10.0, 5.0], "seconds": [1.0, 2.0]})


@pytest.mark.parametrize("change", [{"rmse": [10.005, 5]}, {"seconds": [9, 9]}, {"rmse": [10, 50]}])
def test_tolerance_timings_and_unstable_rows_are_no_difference(change):
    assert not list(compare(REFERENCE.assign(**change), REFERENCE, TABLE))


@pytest.mark.parametrize(
    ("run", "words"),
    [
        (REFERENCE.assign(rmse=[10.02, 5]), "line 2, rmse is 10.02, but 10.0"),
        (REFERENCE.assign(rmse=[None, 5.0]), "line 2, rmse is nan"),
        (REFERENCE.assign(method=["eofi", "noisy"]), "line 2, method is eofi"),
        (REFERENCE[:1], "has 1 rows"),
        (REFERENCE.drop(columns="rmse"), "has the columns"),
    ],
)
def test_anything_else_is_named(run, words):
    (difference,) = compare(run, REFERENCE, TABLE)
    assert words in difference


def test_rows_are_matched_by_their_keys_and_differences_judged_on_their_scale():
    table = Table("", [], scales={"excess": "rmse"}, keys=["method"])
    reference = REFERENCE.assign(excess_low=[0.001, 0.001])
    run = reference.assign(excess_low=[0.009, 0.009])[::-1].reset_index(drop=True)
    assert list(compare(run, reference, table)) == [
        "line 2, excess_low is 0.009, but 0.001 in the reference"
    ]


def test_only_a_verdict_on_run_times_may_change(tmp_path):
    claims = pd.DataFrame({"claim": [1, 10], "evidence": ["See table3.csv.", "See timing.csv."]})
    for verdict in ("holds", "fails"):
        (tmp_path / verdict).mkdir()
        claims.assign(study="st2smr", verdict=verdict).to_csv(tmp_path / verdict / "claims.csv")
    found = differences([load_study("st2smr")], [], tmp_path / "holds", tmp_path / "fails")
    assert found == ["claims.csv: st2smr claim 1 is holds, but fails in the reference"]


def test_a_stale_quote_is_rewritten_in_its_own_format(tmp_path):
    (tmp_path / "t.csv").write_text("method,rmse\nidw,1234.567\neofi,0.256\n")
    links = [f"(t.csv \"rmse where method == '{method}'\")" for method in ("idw", "eofi")]
    (tmp_path / "page.md").write_text(f"[1,000.0]{links[0]} and [0%]{links[1]}")
    assert refreshed(tmp_path / "page.md") == f"[1,234.6]{links[0]} and [26%]{links[1]}"
