import csv
import json
import os

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xarray as xr
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_array_equal

from gapfield.core.errors import InputError
from gapfield.io.atomic import atomic_output, check_output
from gapfield.io.writing import write_filled, write_table

NAMES = ["001001", "1", "=1+1", "'=x", "-5", "@a", "<b>", "NA", "a,b", 'say "x"', "北京", "lat"]
NAMES += ["year", "value", "station", "#3", "2020-01-01", "total", "1.0", "a;b", "temp", "type"]
TEXT = "time,=1+1,001001\n2020-01-13 00:00,1,4\n2020-01-13 01:00,,5\n"


@st.composite
def records(draw):
    ids = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=4, unique=True))
    cells = st.floats(allow_infinity=False) | st.sampled_from([np.nan, -999.0, 0.1 + 0.2, 2020.0])
    values = draw(arrays(float, (draw(st.integers(1, 4)), len(ids)), elements=cells))
    values[0, 0] = draw(st.floats(-1e3, 1e3))
    start, step = (
        draw(st.sampled_from(["1850", "2020-03-04"])),
        draw(st.sampled_from(["s", "h", "D", "MS"])),
    )
    coords = {
        "time": pd.date_range(start, periods=len(values), freq=step, unit="us"),
        "station": ids,
    }
    coords |= {axis: ("station", np.arange(len(ids)) / 3) for axis in ("lon", "lat")}
    return xr.DataArray(values, coords, ("time", "station"), "NO2", {"units": "µg/m³"})


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx", ".parquet", ".nc"])
@settings(
    max_examples=6,
    derandomize=True,
    deadline=None,
    database=None,
    phases=[Phase.generate],
)
@given(data=records(), wide=st.booleans())
def test_write_then_read_is_the_identity(read, filled, tmp_path_factory, suffix, data, wide):
    path = tmp_path_factory.mktemp("out") / f"out{suffix}"
    write_filled(filled(data), path, data, wide=wide)
    xr.testing.assert_identical(read(path), data)


def test_long_form_and_its_record(read, write, filled, tmp_path):
    data = read(write(TEXT))
    out, sidecar = write_filled(filled(data, 2), tmp_path / "out.csv", data)
    assert list(csv.reader(out.read_text().splitlines())) == [
        ["time", "station", "value", "lower", "upper", "flag"],
        ["2020-01-13 00:00:00", "'=1+1", "1", "1", "1", "observed"],
        ["2020-01-13 00:00:00", "001001", "4", "4", "4", "observed"],
        ["2020-01-13 01:00:00", "'=1+1", "2", "1", "3", "filled"],
        ["2020-01-13 01:00:00", "001001", "5", "5", "5", "observed"],
    ]
    made = json.loads(sidecar.read_text())
    assert (made["gapfield_format"], made["seed"], made["settings"]) == (1, 7, {"k": 2})
    sidecar.unlink()
    assert read(out)["station"].values.tolist() == ["=1+1", "001001"]
    assert_array_equal(read(out, "upper"), [[1, 4], [3, 5]])


def test_names_are_text_in_a_workbook(tmp_path):
    path = write_table(pd.DataFrame({"=A1": ["=1+1", "001001", "{=1}"]}), tmp_path / "t.xlsx")
    cells = [row[0] for row in openpyxl.load_workbook(path).active.rows]
    assert [cell.value for cell in cells] == ["=A1", "=1+1", "001001", "{=1}"]
    assert {cell.data_type for cell in cells} == {"s"}


def test_a_later_format_is_refused(read, write, filled, tmp_path):
    data = read(write(TEXT))
    out, sidecar = write_filled(filled(data), tmp_path / "out.csv", data)
    sidecar.write_text(sidecar.read_text().replace('_format": 1', '_format": 2'))
    with pytest.raises(InputError, match="upgrade"):
        read(out)


@pytest.mark.parametrize("link", [os.symlink, os.link])
@pytest.mark.parametrize("name", ["out.csv", "out.csv.json"])
def test_an_input_is_never_overwritten(read, write, filled, tmp_path, link, name):
    data = read(source := write(TEXT))
    link(source, tmp_path / name)
    with pytest.raises(InputError, match="is an input"):
        write_filled(filled(data, 2), tmp_path / "out.csv", data)
    assert source.read_text() == TEXT
    assert len(list(tmp_path.iterdir())) == 2


def test_a_failure_leaves_the_old_output(write, tmp_path):
    path = write("old")
    with pytest.raises(ZeroDivisionError), atomic_output(path) as draft:
        draft.write_text("new")
        raise ZeroDivisionError
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_impossible_outputs_are_refused_early(tmp_path):
    for path, message in ((tmp_path, "folder"), (tmp_path / "no" / "a.csv", "does not exist")):
        with pytest.raises(InputError, match=message):
            check_output(path)
    with pytest.raises(InputError, match=r"use \.csv"):
        write_table(pd.DataFrame({"a": [1]}), tmp_path / "a.doc")
