"""Real signals to real processes. Each is caught in work that would otherwise never end."""

import os
import signal
import subprocess
import sys

import pytest

from gapfield.io.atomic import atomic_output, together

PROGRAM = """
import itertools, signal, time
from concurrent.futures import ThreadPoolExecutor
from gapfield.cli.app import app, main
from gapfield.core.stopping import worker_processes
from gapfield.io.atomic import atomic_output

def begin():
    print("begun", flush=True)

def linger():
    begin()
    time.sleep(600)

@app.command()
def native():
    begin()
    sum(itertools.repeat(0))  # never lets the interpreter run

@app.command()
def netcdf():
    import xarray as xr
    with atomic_output("first.csv") as draft:
        draft.write_text("new")
    with atomic_output("old.nc") as draft:
        data = xr.DataArray(range(100_000), name="a")
        data.to_netcdf(draft)
        begin()
        while True:
            data.to_netcdf(draft)

@app.command()
def kernel():
    from gapfield.core.compiling import compiled

    @compiled
    def spin(x):
        while x:
            x = 3.9 * x * (1 - x)
        return x

    spin(0.0)
    with atomic_output("old.nc") as draft:
        draft.write_text("new")
        begin()
        spin(0.3)

@app.command()
def threads():
    with atomic_output("old.nc"), ThreadPoolExecutor() as pool:
        pool.submit(linger)

@app.command()
def processes():
    with worker_processes(1) as pool:
        pool.submit(linger)

if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)  # whatever the tests inherited
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
    main()
"""


@pytest.mark.parametrize(
    ("command", "number"),
    [
        ("native", signal.SIGINT),
        ("netcdf", signal.SIGINT),
        ("kernel", signal.SIGTERM),
        ("threads", signal.SIGTERM),
        ("threads", signal.SIGHUP),
        ("processes", signal.SIGINT),
        ("processes", signal.SIGTERM),
    ],
)
def test_a_signal_ends_a_command_and_leaves_things_as_they_were(tmp_path, command, number):
    (tmp_path / "program.py").write_text(PROGRAM)
    (folder := tmp_path / "out").mkdir()
    (folder / "old.nc").write_text("old")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    process = subprocess.Popen(
        [sys.executable, "../program.py", command], cwd=folder, start_new_session=True, **pipes
    )
    try:
        assert process.stdout.readline() == "begun\n"
        # A terminal interrupts the whole group; `kill` and schedulers may reach only its head.
        (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
        said, _ = process.communicate(timeout=20)  # the pipe closes when the workers too are gone
    except BaseException:
        os.killpg(process.pid, signal.SIGKILL)
        raise
    assert (said, process.returncode) in [("", -number), ("", 128 + number)]
    assert {path.name: path.read_text() for path in folder.iterdir()} == {"old.nc": "old"}


def test_outputs_appear_together_or_not_at_all(tmp_path):
    with together():
        for name in "ab":
            with atomic_output(tmp_path / name) as draft:
                draft.write_text("first")
        assert not (tmp_path / "a").exists()
    with pytest.raises(ZeroDivisionError), together():
        with atomic_output(tmp_path / "a") as draft:
            draft.write_text("second")
        raise ZeroDivisionError
    assert [path.read_text() for path in tmp_path.iterdir()] == ["first", "first"]
