"""The real Snakefile, in a copy of the project, on the twins with the settings of tiny.yaml."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pytest

from gapfield.harness.catalogue import STUDIES, load_study
from gapfield.harness.numbers import SETTING

ROOT = Path(__file__).parents[2]
TINY = ["--configfile", str(ROOT / "tests" / "tiny.yaml")]
CLAIMS = {"eofi": 11, "placement": 12, "st2smr": 10, "aws_repair": 10, "pca_raster": 11}

pytestmark = pytest.mark.xdist_group("workflow")


def snakemake(project, *arguments, module="snakemake"):
    environment = {key: value for key, value in os.environ.items() if "GAPFIELD" not in key}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    folders = os.pathsep.join(map(str, [project / "src", Path(__file__).parent]))
    environment |= {"GAPFIELD_OFFLINE": "1", "GAPFIELD_CACHE": str(project / "empty")}
    return subprocess.run(
        [sys.executable, "-m", module, *arguments],
        cwd=project,
        env=environment | {"PYTHONPATH": folders},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


def due(project, *arguments):
    """The rules that a run would execute."""
    dry = snakemake(project, "--dry-run", *arguments, *TINY)
    assert dry.returncode == 0, dry.stdout
    return set(re.findall(r"^(?:local)?rule (\w+):", dry.stdout, re.MULTILINE))


@contextmanager
def edited(path, old, new):
    original, stamps = path.read_text(), path.stat()
    assert old in original
    path.write_text(original.replace(old, new, 1))
    yield
    path.write_text(original)
    os.utime(path, ns=(stamps.st_atime_ns, stamps.st_mtime_ns))


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    copy = tmp_path_factory.mktemp("project")
    for folder in ("workflow", "profiles", "notebooks", "src", "results/reference"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "Snakefile", copy)
    for package in ROOT.glob("src/**/__init__.py"):  # so that numba compiles once for all the tests
        cache = package.with_name("__pycache__")
        cache.mkdir(exist_ok=True)
        (copy / cache.relative_to(ROOT)).symlink_to(cache)
    return copy


@pytest.fixture(scope="module")
def first_run(project):
    run = snakemake(project, "--cores", "2", *TINY, module="forking")
    assert run.returncode == 0, run.stdout[-5000:]
    return run.stdout


def test_without_data_it_says_at_both_ends_that_it_is_synthetic(project, first_run):
    assert first_run.count("Data: SYNTHETIC") == 2
    assert not (project / "results/real").exists()
    for report in ("REPORT.md", "report.html"):
        assert "SYNTHETIC run" in (project / "results/synthetic" / report).read_text()


@pytest.mark.parametrize("name", STUDIES)
def test_every_table_and_figure_is_made_and_every_table_says_synthetic(project, first_run, name):
    study = load_study(name)
    for table in study.tables_at("default"):
        sources = pd.read_csv(project / f"results/synthetic/{name}/{table}.csv")["data"]
        sources = set(sources) - {"CC0 photographs in scikit-image"}  # these need no download
        assert all("SYNTHETIC" in source and "(real)" not in source for source in sources), table
    drawn = {path.stem for path in (project / "figures/synthetic" / name).iterdir()}
    assert drawn == set(study.figures_at("default"))


def test_twins_decide_no_claim_about_real_data(project, first_run):
    claims, real = (
        pd.read_csv(project / f"results/{r}/claims.csv") for r in ("synthetic", "reference")
    )
    numbers = claims.groupby("study")["claim"].agg(list).to_dict()
    assert numbers == {study: list(range(1, count + 1)) for study, count in CLAIMS.items()}
    assert set(claims["data"]) == {"synthetic"}
    assert set(claims["verdict"][real["data"] != "synthetic"]) == {"untestable"}


def test_every_printed_number_has_its_row(project, first_run):
    printed = pd.concat(
        pd.read_csv(load_study(name).published).assign(study=name) for name in CLAIMS
    )
    numbers = pd.read_csv(project / "results/synthetic/numbers.csv")
    key = ["study", "source", "experiment", "method", "setting", "metric"]
    assert len(numbers) == 554
    assert numbers[key].equals(printed[key].reset_index(drop=True))
    assert numbers["reading"].notna().all()
    assert set(numbers["status"][numbers["reading"] != SETTING]) == {"other data", "not computed"}


def test_the_page_is_self_contained_and_links_each_claim_to_its_evidence(project, first_run):
    page = (project / "results/synthetic/report.html").read_text()
    assert set(re.findall(r'(?:src|href)="(data:|#|.)', page)) == {"data:", "#"}
    assert set(re.findall(r'href="#([^"]+)"', page)) <= set(re.findall(r' id="([^"]+)"', page))
    for claim in pd.read_csv(project / "results/synthetic/claims.csv").itertuples():
        files = re.findall(r"(\w+)\.(csv|png)", claim.evidence)
        assert files
        assert all(f'href="#{claim.study}-{name}-{kind}"' in page for name, kind in files)


def test_the_papers_are_the_five_studies_and_their_reports(project):
    rules = due(project, "papers", "--forceall")
    assert {"reports", *(f"{study}_claims" for study in CLAIMS)} <= rules
    assert not [rule for rule in rules if rule.startswith("benchmark")]


def test_a_second_run_does_nothing(project, first_run):
    assert due(project) == set()


def test_editing_a_method_reruns_only_what_rests_on_it(project, first_run):
    with edited(project / "src/gapfield/methods/stations/cressman.py", "import", "import "):
        rules = due(project)
    assert "aws_repair_figures" in rules
    assert not {rule for rule in rules if rule.startswith(("eofi", "placement", "st2", "pca"))}


def test_a_setting_reruns_only_the_experiment_that_takes_it(project, first_run):
    rules = due(project, "eofi", "--config", "eofi={folds: 3}")
    assert rules == {"eofi_selection", "eofi_figures", "eofi_claims", "eofi"}


def test_the_papers_scale_only_adds(project, first_run):
    dry = snakemake(project, "--dry-run", "--config", "scale=paper", *TINY).stdout
    outputs = ", ".join(re.findall(r"^ +output: (.+)", dry, re.MULTILINE)).split(", ")
    assert len(outputs) > 10
    assert [output for output in outputs if (project / output).exists()] == []


def test_one_table_is_rebuilt_by_its_path_and_the_same_on_one_core(project, first_run):
    table = project / "results/synthetic/eofi/selection.csv"
    on_two_cores = table.read_bytes()
    table.unlink()
    snakemake(project, "results/synthetic/eofi/selection.csv", "--cores", "1", *TINY)
    assert table.read_bytes() == on_two_cores


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["--config", "sed=1"], "unknown key sed"),
        (["publish", "--config", "data=real", "seed=1"], "seed is changed"),
        (["publish"], "this one is synthetic"),
    ],
)
def test_a_refusal_gives_its_reason_without_a_traceback(project, arguments, reason):
    run = snakemake(project, *arguments)
    assert run.returncode != 0
    assert reason in run.stdout
    assert "Traceback" not in run.stdout


def test_verify_passes_on_the_reference_and_names_each_difference(project):
    real = project / "results/real"
    shutil.copytree(project / "results/reference", real)
    shutil.copytree(ROOT / "figures/reference", project / "figures/real")
    verify = ["verify", "--allowed-rules", "verify", "--config", "data=real"]
    try:
        assert "Every table and verdict agrees" in snakemake(project, *verify).stdout
        with (
            edited(real / "eofi/table3.csv", "13.759", "14.759"),
            edited(real / "claims.csv", ",holds,", ",fails,"),
            edited(real / "numbers.csv", ",recovered", ",differs"),
        ):
            run = snakemake(project, *verify)
    finally:
        shutil.rmtree(real)
    assert run.returncode != 0
    assert "eofi/table3.csv: line 2, published is 14.759, but 13.759" in run.stdout
    assert re.search(r"claims.csv: eofi claim \d+ is fails, but holds", run.stdout)
    assert re.search(r"numbers.csv: line \d+, status is differs, but recovered", run.stdout)
