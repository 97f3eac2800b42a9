import os
import pkgutil
import subprocess
import sys
from importlib import import_module, reload

import pytest
from numba.extending import is_jitted

import gapfield.methods
from gapfield.core import compiling

FILES = {
    "far": """
from typing import NamedTuple
from gapfield.core.compiling import compiled

SCALE = 2
OFFSET = 10

class Pair(NamedTuple):
    left: int
    right: int

@compiled
def scaled(x):
    return SCALE * x

def unrelated():
    return "a"
""",
    "near": """
from gapfield.core.compiling import compiled
from kernels import far
from kernels.far import scaled

@compiled
def total(pair):
    return scaled(pair.left) + far.OFFSET + 100
""",
}


@pytest.fixture
def package(tmp_path, monkeypatch):
    folder = tmp_path / "kernels"
    folder.mkdir()
    for name, text in FILES.items():
        (folder / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    yield folder
    for name in ("kernels", "kernels.far", "kernels.near"):
        sys.modules.pop(name, None)


def load_and_call():
    """The result, and whether the machine code came from the cache."""
    far, near = (reload(import_module(f"kernels.{name}")) for name in FILES)
    return near.total(far.Pair(3, 4)), bool(near.total.stats.cache_hits)


@pytest.mark.parametrize(
    ("file", "old", "new", "expected"),
    [
        ("near", "100", "200", (216, False)),
        ("far", "SCALE * x", "SCALE + x", (115, False)),
        ("far", "SCALE = 2", "SCALE = 5", (125, False)),
        ("far", "OFFSET = 10", "OFFSET = 20", (126, False)),
        ("far", "left: int\n    right", "right: int\n    left", (118, False)),
        ("far", "@compiled", "@compiled(fastmath=True)", (116, False)),
        ("far", '"a"', '"b"', (116, True)),
        ("near", "@compiled", "# A remark.\n@compiled", (116, True)),
    ],
)
def test_an_edit_recompiles_just_what_it_bears_on(package, file, old, new, expected):
    assert load_and_call() == (116, False)
    (package / f"{file}.py").write_text(FILES[file].replace(old, new))
    assert load_and_call() == expected


def test_a_damaged_entry_is_made_again(package):
    load_and_call()
    for entry in package.glob("__pycache__/*.nbc"):
        entry.write_bytes(entry.read_bytes()[:200])
    assert [load_and_call(), load_and_call()] == [(116, False), (116, True)]


def in_a_new_process(package, **variables):
    script = """
from kernels import far, near
print(near.total(far.Pair(3, 4)), len(near.total.stats.cache_hits))"""
    environment = os.environ | {"NUMBA_CACHE_DIR": ""} | variables
    return subprocess.check_output(
        [sys.executable, "-c", script], cwd=package.parent, env=environment, text=True
    ).split()


def test_the_next_run_uses_the_cache(package):
    load_and_call()
    assert in_a_new_process(package) == ["116", "1"]


def test_with_nowhere_to_write_it_just_compiles(package):
    blocked = package / "__pycache__"
    blocked.touch()  # a file in a folder's place stops even root
    places = dict.fromkeys(["HOME", "XDG_CACHE_HOME"], str(blocked))
    assert in_a_new_process(package, **places) == ["116", "0"]
    assert not list(package.parent.rglob("*.nbc"))


def test_every_kernel_has_a_stamp_that_lasts_and_lets_a_stop_through():
    modules = pkgutil.walk_packages(gapfield.methods.__path__, "gapfield.methods.")
    kernels = {k for m in modules for k in vars(import_module(m.name)).values() if is_jitted(k)}
    assert kernels
    for kernel in kernels:
        assert kernel.targetoptions.get("nogil"), f"{kernel} is not made by `compiled`"
        assert " at 0x" not in repr([*compiling._facts(kernel, set())]), kernel
