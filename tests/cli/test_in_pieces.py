import json
import subprocess
import sys
import time
from contextlib import ExitStack

import numpy as np
import pytest
import rasterio
import xarray as xr

from gapfield.api.pieces import work
from gapfield.cli.app import run
from tests import examples

DATA, TRUTH = examples.cloudy((4, 150, 330))
SMALL = ("--method", "idw", "--memory", "1MB")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    packed = {"dtype": "i2", "scale_factor": 0.01, "_FillValue": -32768, "zlib": True}
    DATA.to_netcdf("sst.nc", encoding={"sst": packed})
    return tmp_path


@pytest.fixture
def command(capsys):
    def ran(*words):
        status = run(["fill", *words])
        return status, *(" ".join(text.split()) for text in capsys.readouterr())

    return ran


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def contents(path):
    """All that a file says but how it was made, and its arrays."""
    if path.suffix == ".tif":
        with rasterio.open(path) as image:
            return (str(image.profile), image.descriptions, set(image.tags())), [image.read()]
    file = xr.load_dataset(path, decode_cf=False)
    about = {name: (v.dims, v.dtype, str(v.attrs)) for name, v in file.variables.items()}
    return (about, set(file.attrs)), [file[name].values for name in sorted(file.variables)]


@pytest.mark.usefixtures("small_pieces")
@pytest.mark.parametrize(
    ("source", "output"),
    [("sst.nc", "a.nc"), ("sst.nc", "a.zarr"), ("sst.zarr", "a.nc"), ("tiffs", "a.tif")],
)
def test_the_output_is_of_the_kind_that_memory_gives(command, folder, source, output):
    DATA[::-1].to_zarr("sst.zarr", zarr_format=2)  # and backwards in time
    (folder / "tiffs").mkdir()
    grid = {"crs": 32633, "transform": rasterio.Affine(100, 0, 5e5, 0, -100, 5e6), "nodata": -99}
    for day, image in enumerate(DATA.fillna(-99).values, 1):
        with rasterio.open(
            f"tiffs/2021030{day}.tif", "w", "GTiff", 330, 150, 1, dtype="float32", **grid
        ) as f:
            f.write(image, 1)
    said = {}
    for name, memory in (("whole", "1GB"), ("pieces", "1MB")):
        (folder / name).mkdir()
        words = source, "-o", f"{name}/{output}", "--method", "idw", "--memory", memory, "--plot"
        status, out, said[name] = command(*words)
        assert status == 0
        said[name, "counts"] = out[out.index("observed") : out.index("wrote")]
    assert "pieces, about" in said["pieces"] and "pieces" not in said["whole"]
    assert said["pieces", "counts"] == said["whole", "counts"]
    assert names(folder / "pieces") == names(folder / "whole")
    for name in (name for name in names(folder / "whole") if not name.endswith(".png")):
        (about, arrays), (expected, truths) = (
            contents(folder / f / name) for f in ("pieces", "whole")
        )
        assert about == expected
        for array, truth in zip(arrays, truths, strict=True):
            assert np.isclose(array, truth, equal_nan=True).mean() > 0.75
            assert np.nanmean(np.abs(array - truth.astype(float))) <= 0.1 * np.nanstd(
                truth[truth > -99]
            )


def failing_at(monkeypatch, bad):
    asked, plain = [], work.Work.fill

    def fill(self, index, *cells):
        asked.append(index)
        if index == bad:
            raise OSError("the disk has gone")
        return plain(self, index, *cells)

    monkeypatch.setattr(work.Work, "fill", fill)
    return asked


@pytest.mark.usefixtures("small_pieces")
@pytest.mark.parametrize("change", [None, "settings", "input"])
def test_an_interrupted_run_goes_on_unless_its_input_has_changed(command, folder, change):
    again = (*SMALL, "--coverage", "0.5") if change == "settings" else SMALL
    with pytest.MonkeyPatch.context() as patch:
        failing_at(patch, (0, 0, 2))
        assert command("sst.nc", "-o", "a.zarr", *SMALL)[0] == 2
    assert names(folder) == ["a.zarr.unfinished", "sst.nc"]
    for name in ("a.zarr", "a.zarr.unfinished"):
        assert "is not finished" in command(name, "-o", "b.nc")[2]
    if change == "input":
        (DATA + 1).to_netcdf("sst.nc")
    with pytest.MonkeyPatch.context() as patch:
        asked = failing_at(patch, None)
        status, out, error = command("sst.nc", "-o", "a.zarr", *again)
    assert (status, min(asked)) == (0, (0, 0, 0 if change else 2))
    assert ("starting anew" if change else "resuming after 2 pieces") in error
    assert command("sst.nc", "-o", "b.zarr", *again)[1] == out.replace("a.zarr", "b.zarr")
    xr.testing.assert_identical(xr.open_zarr("a.zarr"), xr.open_zarr("b.zarr"))
    assert names(folder) == ["a.zarr", "b.zarr", "sst.nc"]


def started(stack, *words):
    process = subprocess.Popen([sys.executable, "-m", *words], stderr=subprocess.DEVNULL)
    stack.callback(process.wait)
    stack.callback(process.kill)
    return process


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def done(progress):
    return json.loads(progress.read_text())["done"] if progress.exists() else 0


@pytest.fixture
def larger(command):
    """The words for a job of a dozen pieces, whose result is in expected.zarr."""
    examples.cloudy((3, 400, 800))[0].to_netcdf("larger.nc")
    assert command("larger.nc", "--memory", "1MB", "-o", "expected.zarr")[0] == 0
    return "gapfield", "fill", "larger.nc", "--memory", "1MB", "-o", "a.zarr"


def test_a_killed_run_leaves_the_earlier_output_and_resumes(command, folder, larger):
    DATA.to_zarr("a.zarr", zarr_format=2)
    with ExitStack() as stack:
        started(stack, *larger)
        wait_for(lambda: done(folder / "a.zarr.unfinished/.progress.json") >= 2)
        assert "another run is writing" in command(*larger[2:])[2]
    xr.testing.assert_equal(xr.open_zarr("a.zarr")["sst"], DATA)
    assert "resuming" in command(*larger[2:])[2]
    xr.testing.assert_identical(xr.open_zarr("a.zarr"), xr.open_zarr("expected.zarr"))


def test_a_cluster_that_loses_a_worker_gives_the_same_result(folder, larger):
    from distributed import Client

    alone = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
    with ExitStack() as stack:
        started(stack, "dask", "scheduler", *alone, "--port", "0", "--scheduler-file", "s.json")
        wait_for(
            lambda: (folder / "s.json").exists() and (folder / "s.json").read_text().endswith("}")
        )
        address = json.loads((folder / "s.json").read_text())["address"]
        assert address.startswith("tcp://127.0.0.1:")
        own = *alone, "--no-nanny", "--nthreads", "1", "--local-directory", str(folder)
        workers = {n: started(stack, "dask", "worker", address, *own, "--name", n) for n in "ab"}
        client = stack.enter_context(Client(address, set_as_default=False))
        client.wait_for_workers(2, 120)
        doomed = next(a for a, w in client.scheduler_info()["workers"].items() if w["name"] == "a")
        job = started(stack, *larger, "--scheduler", address)
        progress = folder / "a.zarr.unfinished/.progress.json"
        wait_for(lambda: done(progress) >= 1 and client.processing()[doomed])
        workers["a"].kill()
        assert job.poll() is None and job.wait(120) == 0
        assert len(client.nthreads()) == 1
    xr.testing.assert_identical(xr.open_zarr("a.zarr"), xr.open_zarr("expected.zarr"))


def test_much_that_is_far_from_any_value_gets_its_warning(command, small_pieces):
    xr.concat([DATA[0, 20:], DATA[0, 20:] * np.nan], "x").drop_vars("x").to_netcdf("half.nc")
    assert "far from any data" in command("half.nc", "-o", "a.nc", *SMALL)[2]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("sst.nc", "--memory", "8"), "like 500MB"),
        (("sst.nc", "--memory", "lots"), "like 500MB"),
        (("sst.nc", *SMALL, "--repair"), "for station data"),
        (("sst.nc", *SMALL, "--max-gap", "6h"), "count of steps"),
        (("sst.nc", "--scheduler", "tcp://127.0.0.1:port"), "no dask scheduler answers"),
        (("pm25.csv", "--scheduler", "tcp://127.0.0.1:port"), "for rasters and stacks"),
    ],
)
def test_refusals_leave_nothing(command, folder, words, message):
    examples.stations().to_pandas().to_csv("pm25.csv")
    status, _, error = command(*words, "-o", "a.nc")
    assert status == 2 and message in error
    assert names(folder) == ["pm25.csv", "sst.nc"]


def test_without_dask_only_pieces_are_refused(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "dask", None)
    monkeypatch.setattr("gapfield.cli.pieces.SMALL", 0)
    assert (
        "needs dask; run pip install 'gapfield[large]'"
        in command("sst.nc", "-o", "a.nc", *SMALL)[2]
    )
    assert command("sst.nc", "-o", "a.nc", "--method", "idw")[0] == 0
