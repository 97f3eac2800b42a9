import ast
from pathlib import Path

import nbformat
import pytest

from gapfield.harness.catalogue import STUDIES
from gapfield.harness.notebooks import execute

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"


@pytest.mark.parametrize("name", [*STUDIES[:5], "scoring"])
def test_a_tutorial_runs_offline_and_draws(name, tmp_path, monkeypatch):
    monkeypatch.setenv("GAPFIELD_OFFLINE", "1")
    monkeypatch.delenv("GAPFIELD_MIRROR", raising=False)
    execute(NOTEBOOKS / "tutorials" / f"{name}.ipynb", tmp_path / "run.ipynb")
    cells = nbformat.read(tmp_path / "run.ipynb", 4).cells
    assert any("image/png" in o.get("data", {}) for cell in cells for o in cell.get("outputs", []))


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_figure_notebook_holds_no_method_code(path):
    code = "\n".join(c.source for c in nbformat.read(path, 4).cells if c.cell_type == "code")
    calls = {ast.unparse(n.func) for n in ast.walk(ast.parse(code)) if isinstance(n, ast.Call)}
    assert calls == {"Gallery", "gallery.show"}


def test_an_unknown_parameter_is_an_error(tmp_path):
    with pytest.raises(ValueError, match="no parameter dta"):
        execute(NOTEBOOKS / "eofi.ipynb", tmp_path / "run.ipynb", dta="real")
