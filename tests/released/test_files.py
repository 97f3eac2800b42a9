"""Files stored by a release still open, whole. `record.py` wrote them; never make them again."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from gapfield import Plan, read
from tests import examples
from tests.released import surface

FOLDER = Path(__file__).with_name("0.1.0")
READINGS = [json.loads(line) for line in (FOLDER / "filled.jsonl").read_text().splitlines()]


@pytest.mark.parametrize("old", READINGS, ids=lambda old: f"{old['file']}-{old['variable']}")
def test_a_filled_file_reads_as_it_did(old):
    new = surface.contents(read(FOLDER / "filled" / old["file"], old["variable"]))
    np.testing.assert_allclose(new["values"], old["values"], rtol=1e-12)
    assert (new["name"], new["dims"]) == (old["name"], old["dims"])
    assert old["units"] in (None, new["units"])
    np.testing.assert_equal({name: new["coords"][name] for name in old["coords"]}, old["coords"])


def test_every_stored_file_is_read():
    stored = {path.name for path in (FOLDER / "filled").iterdir() if path.suffix != ".json"}
    assert stored == {old["file"] for old in READINGS}


def test_a_filled_table_holds_what_was_measured():
    measured, filled = examples.stations(12, 3), read(FOLDER / "filled/long.csv")
    assert measured.isnull().any() and filled.notnull().all()
    np.testing.assert_array_equal(filled.where(measured.notnull().values), measured)


def test_a_plan_gives_the_same_answers():
    old = json.loads((FOLDER / "network.json").read_text())
    plan = Plan.load(FOLDER / "network.plan.nc")
    assert plan.table()[list(old["table"])].to_dict("list") == old["table"]
    assert plan.chosen.items() >= old["chosen"].items()
    np.testing.assert_allclose(np.ravel(plan.uncertainty()), old["uncertainty"], 1e-5, 1e-5)
    np.testing.assert_allclose(np.ravel(plan.reconstruct([61.0, np.nan, 58.0])), old["field"], 1e-5)


@pytest.mark.parametrize("method", ["auto", "qr"])
def test_a_plan_on_a_grid_rebuilds_the_same_field(method):
    plan = Plan.load(FOLDER / f"format_1_{method}.nc")
    expected = pd.read_csv(FOLDER / "format_1_fields.csv")[method]
    np.testing.assert_allclose(
        plan.reconstruct([1.0, np.nan, 2.5, 0.5]).values.ravel(), expected, rtol=1e-5
    )
