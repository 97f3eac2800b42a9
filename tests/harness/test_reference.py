import pandas as pd
import pytest

from gapfield.harness.catalogue import Table, load_study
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


@pytest.mark.parametrize(
    ("file", "change", "words"),
    [
        ("claims", {"verdict": "fails"}, "eofi claim 1 is fails, but holds"),
        ("claims", {"robust": "no"}, "eofi claim 1: robust is no, but yes"),
        ("numbers", {"replicated": 3.0}, "numbers.csv: line 2, replicated is 3.0, but 2.0"),
        ("numbers", {"status": "differs"}, "numbers.csv: line 2, status is differs"),
    ],
)
def test_verdicts_and_printed_numbers_are_verified(tmp_path, file, change, words):
    key = dict.fromkeys(["source", "experiment", "method", "setting", "metric"], "x")
    rows = {
        "claims": {"study": "eofi", "claim": 1, "verdict": "holds", "robust": "yes"},
        "numbers": {"study": "eofi", **key, "replicated": 2.0, "status": "recovered"},
    }
    for folder, tables in (("then", rows), ("now", rows | {file: rows[file] | change})):
        (tmp_path / folder).mkdir()
        for name, row in tables.items():
            pd.DataFrame([row]).to_csv(tmp_path / folder / f"{name}.csv", index=False)
    (found,) = differences([load_study("eofi")], [], tmp_path / "now", tmp_path / "then")
    assert words in found
