import re
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import yaml
from hatchling.builders.wheel import WheelBuilder

import gapfield
from tests import examples

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]


def name(requirement):
    return re.split("[<>=]", requirement)[0].lower().replace("_", "-")


def test_conda_installs_what_pyproject_asks_for():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    listed = {entry.replace("-base", "").replace("_", "-") for entry in conda + pip["pip"]}
    own = {f"python{PROJECT['requires-python']}", "pip", "--editable ."}
    extras = (entry for extra in ("workflow", "large", "lab") for entry in EXTRAS[extra])
    assert listed == {*PROJECT["dependencies"], *extras, *own}


def test_every_requirement_is_pinned_by_name_and_version_alone():
    pins = (ROOT / "constraints.txt").read_text().splitlines()[1:]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", pin) for pin in pins)
    needed = [*PROJECT["dependencies"], *(entry for extra in EXTRAS.values() for entry in extra)]
    assert set(map(name, needed)) <= set(map(name, pins))


def test_the_version_is_the_same_everywhere():
    cited = yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"]
    assert gapfield.__version__ == PROJECT["version"] == cited


def test_the_wheel_works_away_from_the_checkout_and_without_the_extras(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    zipfile.ZipFile(wheel).extractall(tmp_path)
    examples.stations().to_pandas().to_csv(tmp_path / "pm25.csv")
    script = """
import os, sys
extras = "snakemake papermill platformdirs requests yaml skimage rdata jsonschema dask zarr psutil"
sys.modules |= dict.fromkeys(extras.split())
from gapfield.cli import app
assert app.__file__.startswith(os.getcwd()), app.__file__
app.main()
"""
    arguments = ["score", "pm25.csv", "--methods", "linear,var", "--html", "page.html"]
    subprocess.run([sys.executable, "-c", script, *arguments], cwd=tmp_path, check=True)
    assert "<img" in (tmp_path / "page.html").read_text()


def test_help_loads_none_of_the_scientific_stack():
    script = (
        "import sys; from gapfield.cli.app import run; run(['fill', '--help']); print(*sys.modules)"
    )
    words = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "--max-gap" in words
    assert not {"numpy", "pandas", "xarray", "matplotlib"} & set(words)
