import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import gapfield
from gapfield.cli.app import run
from tests import examples
from tests.examples import record, runs, wandering

pytestmark = pytest.mark.filterwarnings("ignore:the record covers", "ignore:with no draws")
TRUTH = wandering((480, 2), 0.6)
GAPS = runs(TRUTH.shape)
BOTH = "weather.csv --variable temp --variable rain"


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Run a command line beside weather.csv; give what it printed."""
    monkeypatch.chdir(tmp_path)
    weather = {
        "temp (°C)": record(TRUTH).where(~GAPS),
        "dew point": record(TRUTH - 3 + 0.1 * wandering(TRUTH.shape, 0, seed=1)),
        "rain (mm)": record(wandering(TRUTH.shape, 0.3, 2).clip(0)).where(~GAPS[::-1]),
    }
    weather = xr.Dataset(weather).assign_coords(station=["007", "=A1"]).round(3)
    weather.to_dataframe().to_csv("weather.csv")
    weather["dew point"].to_netcdf("model.nc")

    def printed(line, status=0):
        found, (out, errors) = run(shlex.split(line)), capsys.readouterr()
        assert found == status, errors
        return " ".join((out + errors).split())

    return printed


@pytest.mark.parametrize(
    "how",
    [
        "--variable temp --variable dew",
        "--variable temp --covariates dew,rain",
        "--variable temp --covariates all",
        "--variable temp --covariates model.nc",
    ],
)
def test_other_variables_help(command, how):
    assert "covariates_used" in command(f"fill weather.csv {how} --set effort=0 -o out.csv")
    assert np.abs(gapfield.read("out.csv", "temp") - TRUTH).values[GAPS].mean() < 0.15


def test_score_takes_covariates(command):
    for name, more in (("alone", ""), ("helped", "--covariates dew")):
        command(f"score weather.csv --variable temp --methods auto {more} -o {name}.csv")
    assert pd.read_csv("helped.csv")["mae"][0] < pd.read_csv("alone.csv")["mae"][0] / 3


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx", "parquet", "nc", "zarr"])
@pytest.mark.parametrize("names", [["rain"], ["temp", "rain"]])
def test_outputs_read_back_and_aggregate_as_in_python(command, names, suffix):
    chosen = " ".join(f"--variable {name}" for name in names)
    command(f"fill weather.csv {chosen} --method linear --draws 20 -o out.{suffix}")
    assert "sum of each 1d, with 90% bounds from 20 draws" in command(
        f"aggregate out.{suffix} --period 1d -o days.parquet"
    )
    days = pd.read_parquet("days.parquet")
    for name in names:
        out = gapfield.fill(gapfield.read("weather.csv", name), "linear", draws=20)
        again = gapfield.read(f"out.{suffix}", name)
        assert_allclose(again, out["value"])
        assert again.attrs["units"] == out["value"].attrs["units"]
        expected = gapfield.aggregate(out, "D").to_dataframe(["time", "station"]).reset_index()
        own = days[days["variable"] == name] if len(names) > 1 else days
        assert own["station"].tolist() == expected["station"].tolist()
        for part in ("value", "lower", "upper", "filled_share"):
            assert_allclose(own[part], expected[part])
    command(f"aggregate out.{suffix} -o months.nc")
    assert xr.load_dataset("months.nc")["rain" if len(names) > 1 else "value"].shape == (1, 2)


def test_wide_tables_and_rasters_get_a_file_for_each_variable(command):
    command(f"fill {BOTH} --method linear --wide --plot -o out.csv")
    assert pd.read_csv("out_rain.csv").shape == (480, 3) and Path("out_temp.plot.png").exists()
    assert "without --wide" in command("aggregate out_rain.csv", 2)
    stack = examples.stack()
    xr.Dataset({"sst": stack, "salt": stack + 10}).to_netcdf("sea.nc")
    command("fill sea.nc --variable all --method idw -o out.nc")
    command("aggregate out_salt.nc -o month.nc")
    salt = xr.load_dataset("out_salt.nc")["salt"]
    assert_allclose(xr.load_dataset("month.nc")["value"][0], salt.mean("time", skipna=False))


def test_the_summary_says_what_was_assumed_and_how_to_change_it(command):
    line = f"fill {BOTH} --method linear -o out.nc"
    assert "rain, by its name" in (out := command(line)) and "--quantity" in out
    assert "positive, as given" in command(f"{line} --quantity rain=positive")
    assert "--quantity NAME=positive" in command(f"{line} --quantity positive", 2)
    assert "no quantity is called 'wet'" in command(f"{line} --quantity rain=wet", 2)
    assert "--max is for one variable" in command(f"{line} --max 5", 2)
    assert "one --variable" in command(f"check {BOTH}", 2)
    ends = Path(__file__).parents[1] / "io/stations/fill_record_ends.csv"
    assert "440 of the fills lie before" in command(f"fill {ends} --method linear -o out.csv")
    assert "filled 5 " in command(f"fill {ends} --method linear --no-ends -o out.csv")


def test_aggregate_trusts_no_stale_or_edited_file(command):
    line = "fill weather.csv --variable rain --method linear -o out.csv"
    command(f"{line} --draws 5")
    assert "is an input" in command("aggregate out.csv -o out_draws.csv", 2)
    Path("out_draws.csv").rename("kept.csv")
    assert "is missing" in command("aggregate out.csv", 2)
    Path("kept.csv").rename("out_draws.csv")
    command(line)
    assert "the cells' own bounds" in command("aggregate out.csv")
    Path("out.csv.json").unlink()
    assert "give --how" in command("aggregate out.csv", 2)
    assert "sum of each" in command("aggregate out.csv --how sum")
    pd.read_csv("out.csv").drop(3).to_csv("out.csv", index=False)
    assert "lost or gained rows" in command("aggregate out.csv --how sum", 2)
    assert "gapfield fill" in command("aggregate weather.csv", 2)


@pytest.mark.parametrize("name", ["stations_360.nc", "stations_noleap.nc"])
@pytest.mark.parametrize("suffix", ["csv", "nc"])
def test_aggregate_keeps_a_models_calendar(command, name, suffix):
    path = Path(__file__).parents[1] / "io/grids/cases" / name
    command(f"fill {path} --method linear --draws 3 -o out.{suffix}")
    command(f"aggregate out.{suffix} -o months.nc")
    months, data = xr.load_dataset("months.nc"), gapfield.read(path)
    assert months.time.dt.calendar == data.time.dt.calendar and months["steps"].sum() == len(data)
