import re
import shlex
import subprocess
from pathlib import Path

import pytest
import xarray as xr

from gapfield.cli.app import run
from gapfield.harness.catalogue import STUDIES, load_study
from gapfield.harness.doc_tables import refreshed
from gapfield.harness.index import index
from gapfield.methods.registry import METHODS
from tests import examples

ROOT = Path(__file__).parents[1]
PAGES = [
    ROOT / "README.md",
    ROOT / "notebooks/tutorials/README.md",
    *sorted(ROOT.glob("docs/**/*.md")),
]
every_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def commands(program):
    lines = [
        shlex.split(line, comments=True) for line in "".join(blocks("README.md", "sh")).splitlines()
    ]
    return [line for line in lines if line[:1] == [program]]


@every_page
def test_marked_tables_are_those_of_the_committed_results(page):
    assert refreshed(page) == page.read_text(), "run `make docs`"


@every_page
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^\s)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_index_is_current():
    assert (ROOT / "docs/index.md").read_text() == index(), "run `make docs`"


def test_the_picture_of_the_rules_shows_every_experiment():
    files = [ROOT / f"workflow/rules/{study}.smk" for study in STUDIES]
    rules = {r for f in files for r in re.findall(r"^rule (\w+):", f.read_text(), re.MULTILINE)}
    drawn = set(re.findall(r"<title>(\w+)</title>", (ROOT / "docs/rules.svg").read_text()))
    assert rules - drawn == set(STUDIES), "run `make docs`"


def test_every_method_is_described():
    page = (ROOT / "docs/methods.md").read_text()
    assert [method.name for method in METHODS if f"`{method.name}`" not in page] == []


def test_the_reference_holds_the_catalogue_and_no_more_and_stays_small():
    files = list(ROOT.glob("*/reference/*/*"))
    studies = map(load_study, STUDIES)
    listed = {(s.name, name) for s in studies for name in (*s.tables, *s.figures)}
    assert {(path.parent.name, path.stem) for path in files} == listed
    assert sum(path.stat().st_size for path in files) < 25e6


def test_the_readmes_gapfield_commands_and_python_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    data = examples.stations(steps=120, count=12)
    data.to_pandas().to_csv("pm25.csv")
    data[0].to_dataframe()[["lon", "lat"]].to_csv("sites.csv")
    weather = xr.Dataset({"temperature": data, "rain": (data - data.median()).clip(0)})
    weather.reset_coords(drop=True).to_dataframe().to_csv("weather.csv")
    examples.stack().to_netcdf("sst.nc")
    for command in commands("gapfield"):
        assert run(command[1:]) == 0, command
    (code,) = blocks("README.md", "python")
    exec(code, names := {})
    assert names["out"]["value"].notnull().all()


@pytest.mark.parametrize("command", commands("make"), ids=" ".join)
def test_the_readmes_make_commands_exist(command):
    """Their recipes are what tests/workflow runs, and running `make test` here would not end."""
    dry = subprocess.run([*command, "--dry-run"], cwd=ROOT, capture_output=True, text=True)
    assert dry.returncode == 0
    assert ".venv/bin/" in dry.stdout
