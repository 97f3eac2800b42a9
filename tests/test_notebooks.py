import ast
import re
from pathlib import Path

import nbformat
import pytest

from gapfield.harness.catalogue import PAPERS
from gapfield.harness.notebooks import execute
from gapfield.harness.tutorials import FALLBACK, code_hash, printed

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
TUTORIALS = [*PAPERS, "scoring", "own_data"]
every_tutorial = pytest.mark.parametrize("name", TUTORIALS)


def tutorial(name):
    return nbformat.read(NOTEBOOKS / "tutorials" / f"{name}.ipynb", 4)


def pictures(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return sum("image/png" in output.get("data", {}) for output in outputs)


def solutions(notebook):
    prose = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    folded = "\n".join(re.findall(r"<details>.*?</details>", prose, re.DOTALL))
    return re.findall(r"```python\n(.*?)```", folded, re.DOTALL)


@every_tutorial
def test_a_tutorial_and_its_solutions_run_offline_and_say_so(name, tmp_path, monkeypatch):
    monkeypatch.setenv("GAPFIELD_OFFLINE", "1")
    monkeypatch.setenv("GAPFIELD_CACHE", str(tmp_path / "empty"))
    monkeypatch.delenv("GAPFIELD_MIRROR", raising=False)
    notebook = tutorial(name)
    assert solutions(notebook)
    notebook.cells += map(nbformat.v4.new_code_cell, solutions(notebook))
    nbformat.write(notebook, tmp_path / "solved.ipynb")
    execute(tmp_path / "solved.ipynb", tmp_path / "run.ipynb")
    run = nbformat.read(tmp_path / "run.ipynb", 4)
    assert pictures(run) >= 3
    assert FALLBACK in printed(run)


@every_tutorial
def test_a_tutorials_committed_outputs_are_of_its_code_on_real_data(name):
    notebook = tutorial(name)
    assert notebook.metadata.get("outputs_of") == code_hash(notebook), "run `make tutorials`"
    assert pictures(notebook) >= 3
    assert "(real)" in printed(notebook)
    assert len(nbformat.writes(notebook).encode()) < 1.5e6
    assert f"({name}.ipynb)" in (NOTEBOOKS / "tutorials/README.md").read_text()


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_figure_notebook_holds_no_method_code(path):
    code = "\n".join(c.source for c in nbformat.read(path, 4).cells if c.cell_type == "code")
    calls = {ast.unparse(n.func) for n in ast.walk(ast.parse(code)) if isinstance(n, ast.Call)}
    assert calls == {"Gallery", "gallery.show"}


def test_an_unknown_parameter_is_an_error(tmp_path):
    with pytest.raises(ValueError, match="no parameter dta"):
        execute(NOTEBOOKS / "eofi.ipynb", tmp_path / "run.ipynb", dta="real")
