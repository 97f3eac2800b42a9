"""Refresh the tutorials' committed outputs: `python -m gapfield.harness.tutorials [NAME...]`."""

import hashlib
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
from nbformat import NotebookNode

from gapfield.harness.notebooks import execute
from gapfield.harness.sources import PACKAGE

TUTORIALS = PACKAGE.parents[1] / "notebooks" / "tutorials"
FALLBACK = "the real data cannot be had"  # as `datasets.loading.load` prints it


def code_hash(notebook: NotebookNode) -> str:
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    return hashlib.sha256(repr(code).encode()).hexdigest()[:16]


def printed(notebook: NotebookNode) -> str:
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return "".join(output.get("text", "") for output in outputs)


def refresh(path: Path) -> None:
    with TemporaryDirectory() as scratch:
        execute(path, executed := Path(scratch, path.name))
        notebook = nbformat.read(executed, 4)
    if FALLBACK in printed(notebook):
        sys.exit(f"{path.name} is left as it was: its committed outputs need the real data")
    for cell in notebook.cells:  # run times would change the file at every refresh
        cell.metadata = {key: v for key, v in cell.metadata.items() if key == "tags" and v}
        if cell.cell_type == "code":  # warnings name the paths of whoever ran it
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python"},
        "outputs_of": code_hash(notebook),
    }
    nbformat.write(nbformat.from_dict(notebook), path)


if __name__ == "__main__":
    for name in sys.argv[1:] or sorted(path.stem for path in TUTORIALS.glob("*.ipynb")):
        refresh(TUTORIALS / f"{name}.ipynb")
