import json
import shlex
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from gapfield.cli.app import run
from tests import examples


@pytest.fixture
def gapfield(tmp_path, monkeypatch, capsys):
    """Run a command line beside pm25.csv and sites.csv; give its status, output and errors."""
    monkeypatch.chdir(tmp_path)
    data = examples.stations()
    data[20:30, 0] = np.nan
    data.to_pandas().to_csv("pm25.csv")
    data[0].to_dataframe()[["lon", "lat"]].to_csv("sites.csv")
    return lambda line: (run(shlex.split(line)), *capsys.readouterr())


def filled():
    return pd.read_csv("out.csv", dtype={"station": str})


@pytest.mark.parametrize("command", ["inspect", "fill --method linear -o out.csv"])
def test_cells_that_were_no_plain_numbers_are_counted(gapfield, command):
    cells = ["0", "T", "T", "", "M", "2.5", "9#", "1.5E", "-999", "0"]
    lines = [f"2021-06-13 {hour + 10}:00,{cell}" for hour, cell in enumerate(cells)]
    Path("gauge.csv").write_text("\n".join(["time,rain", *lines]))
    out = " ".join(gapfield(f"{command} gauge.csv --timezone Europe/Berlin")[1].split())
    counts = ["read as 0 T (2 cells)", "blank cells 1", "M (1 cell)", "-999 (1 cell)"]
    counts += ["flagged invalid # (1 cell)", "marks dropped E (1 cell)"]
    assert [count for count in counts if count not in out] == []


def test_fill_writes_the_long_table_and_says_what_it_left(gapfield):
    status, out, _ = gapfield("fill pm25.csv --stations sites.csv -o out.csv --max-gap 6 --plot")
    rows = filled()
    assert status == 0
    assert list(rows) == ["time", "station", "value", "lower", "upper", "flag"]
    observed = rows[rows["flag"] == "observed"].pivot(index="time", columns="station")["value"]
    np.testing.assert_array_equal(observed, pd.read_csv("pm25.csv", index_col=0))
    assert set(rows["station"][rows["flag"] == "unfilled"]) == {"001001"}
    assert f"{(rows['flag'] == 'unfilled').sum()} in gaps larger than 6" in out
    assert Path("out.plot.png").read_bytes().startswith(b"\x89PNG")


def test_the_settings_are_recorded_with_the_output(gapfield):
    gapfield("fill pm25.csv --stations sites.csv -o out.nc --method idw --set power=1 --seed 4")
    recorded = xr.load_dataset("out.nc").attrs
    assert (recorded["method"], recorded["seed"]) == ("idw", 4)
    assert json.loads(recorded["settings"])["power"] == 1


def test_a_stack_comes_back_in_its_own_format(gapfield):
    examples.stack().to_netcdf("sst.nc")
    assert gapfield("fill sst.nc -o out.nc --method idw --plot")[0] == 0
    sst = xr.load_dataset("out.nc")["sst"]
    assert sst.notnull().all()
    assert sst.where(examples.stack().notnull()).equals(examples.stack())


@pytest.mark.parametrize("how", ["--repair", "--suspects suspects.csv"])
def test_what_check_finds_fill_repairs(gapfield, how):
    table = pd.read_csv("pm25.csv", index_col=0)
    truth, table.iloc[50, 2] = table.iloc[50].mean(), 400
    table.to_csv("pm25.csv")
    gapfield("check pm25.csv -o suspects.csv")
    assert 400 in pd.read_csv("suspects.csv")["value"].tolist()
    gapfield(f"fill pm25.csv -o out.csv {how}")
    repaired = filled().set_index(["time", "station"]).loc[table.index[50], "001003"]
    assert repaired["flag"] == "filled"
    assert repaired["value"] == pytest.approx(truth, abs=5)


def test_inspect_counts_the_gaps(gapfield):
    gaps = pd.read_csv("pm25.csv", index_col=0).isna().to_numpy().sum()
    out = gapfield("inspect pm25.csv")[1]
    assert f"{gaps} cells" in out
    assert "96 time x 6 station" in out


def test_the_score_page_keeps_names_as_text(gapfield):
    Path("pm25.csv").write_text(Path("pm25.csv").read_text().replace("001001", "<b>x"))
    status, out, _ = gapfield("score pm25.csv --methods linear,regression --html page.html")
    page = Path("page.html").read_text()
    assert status == 0
    assert out.index("regression") < out.index("linear")
    assert "&lt;b&gt;x" in page
    assert "<b>" not in page


def test_a_terminal_shows_progress(gapfield, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    assert "Filling by linear" in gapfield("fill pm25.csv -o out.csv --method linear")[2]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("fill absent.csv -o out.csv", "absent.csv"),
        ("fill pm25.csv -o pm25.csv", "pm25.csv"),
        ("fill pm25.csv -o out.csv --method idw", "pm25.csv: idw needs the coordinates"),
        ("fill pm25.csv -o out.csv --method krige", "choose from"),
        ("fill pm25.csv -o out.csv --set seed=1", "--set takes"),
        ("fill pm25.csv -o out.csv --coverage lots", "--coverage"),
        ("fill pm25.csv -o out.csv --suspects sites.csv", "sites.csv is not a list"),
        ("fill pm25.csv", "--output"),
        ("methods krige", "no method"),
    ],
)
def test_bad_input_gets_one_line_and_changes_nothing(gapfield, line, words):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, _, errors = gapfield(line)
    assert status == 2
    assert words in errors
    assert errors.count("\n") == 1
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_names_that_the_font_lacks_are_plotted_without_complaint(gapfield):
    table = pd.read_csv("pm25.csv", index_col=0)
    table.add_prefix("北京").to_csv("named.csv")
    status, _, errors = gapfield("fill named.csv -o out.csv --method linear --plot")
    assert (status, errors) == (0, "")
