"""Run the released code beside today's, so that a speed-up is a ratio within one run."""

import os
import pickle
import subprocess
import sys
import tarfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

RELEASE = "680dda2"
ROOT = Path(__file__).parents[1]

_CHILD = """
import pickle, runpy, sys
script, name, file = sys.argv[1:]
with open(file, "rb") as given:
    arguments = pickle.load(given)
result = runpy.run_path(script)[name](*arguments)
with open(file, "wb") as answer:
    pickle.dump(result, answer)
"""


@contextmanager
def released_tree() -> Iterator[Path]:
    """A temporary folder with the release's files, taken from this repository's history."""
    done = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if done.returncode:
        sys.exit(f"This benchmark needs a git clone that holds commit {RELEASE}.")
    with TemporaryDirectory() as folder, tarfile.open(fileobj=BytesIO(done.stdout)) as archive:
        archive.extractall(folder, filter="data")
        yield Path(folder)


def call_in(tree: Path, function: Callable[..., Any], *arguments: Any) -> Any:
    """`function(*arguments)` in a fresh process whose `gapfield` is that of `tree`, or of `ROOT`.

    The function's whole file is run there, so its top may import only what both versions have.
    Arguments and result travel by pickle: use plain arrays, numbers and xarray objects.
    """
    paths = os.pathsep.join([str(tree / "src"), str(ROOT)])
    with TemporaryDirectory() as folder:
        file = Path(folder, "call.pickle")
        file.write_bytes(pickle.dumps(arguments))
        script = function.__code__.co_filename
        command = [sys.executable, "-c", _CHILD, script, function.__name__, str(file)]
        subprocess.run(command, env=os.environ | {"PYTHONPATH": paths}, check=True)
        return pickle.loads(file.read_bytes())
