from pathlib import Path

import pytest

from gapfield.core.errors import InputError
from gapfield.harness.catalogue import STUDIES
from gapfield.harness.settings import configure, defaults

WORKFLOW = Path(__file__).parents[2] / "workflow"


def test_a_nested_value_from_the_command_line_changes_that_value_alone():
    config = configure(WORKFLOW, {"eofi": {"radius_km": "12.5"}})
    assert config["eofi"] == defaults(WORKFLOW)["eofi"] | {"radius_km": 12.5}


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"sead": 1}, "unknown key sead; did you mean seed?"),
        ({"eofi": {"fold": 3}}, "unknown key eofi.fold; did you mean folds?"),
        ({"data": "fake"}, "data: 'fake' is not one of"),
        ({"seed": -1}, "seed: -1 is less than"),
        ({"eofi": {"folds": "many"}}, "eofi.folds: 'many' is not of type 'integer'"),
        *(({study: {"zzz": 1}}, f"unknown key {study}.zzz") for study in STUDIES),
    ],
)
def test_a_mistake_gets_a_one_line_reason(changes, reason):
    with pytest.raises(InputError) as error:
        configure(WORKFLOW, changes)
    assert reason in str(error.value)
    assert "\n" not in str(error.value)
