"""The source files that a module rests on.

Snakemake does not notice a change in an imported module, so rules take their hash as a param.
"""

import ast
import hashlib
import re
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
REGISTRY = "gapfield.methods.registry"
# Parsing whole files would cost every call of Snakemake a second.
IMPORT = re.compile(r"^ *(from gapfield\S* import (?:\([^)]*\)|.*)|import gapfield.*)", re.M)


@cache
def module_file(module: str) -> Path | None:
    path = PACKAGE.parent.joinpath(*module.split("."))
    return next((f for f in (path.with_suffix(".py"), path / "__init__.py") if f.is_file()), None)


def fingerprint(*modules: str) -> str:
    return hashlib.sha256(b"".join(map(Path.read_bytes, sources(*modules)))).hexdigest()[:16]


def sources(*modules: str) -> list[Path]:
    """The modules' files, and those of all that they import from this package, however deep."""
    seen: set[str] = set()
    pending = list(modules)
    while pending:
        module = pending.pop()
        if module not in seen:
            seen.add(module)
            pending += _imports(module)
    return sorted({file for module in seen if (file := module_file(module))})


@cache
def _imports(module: str) -> list[str]:
    file = module_file(module)
    if file is None or module == "gapfield":  # the top level only forwards names
        return []
    if module == REGISTRY:  # it loads methods by name
        return [f"gapfield.methods.{f.parent.name}.{f.stem}" for f in file.parent.glob("*/*.py")]
    names = []
    for node in ast.parse("\n".join(IMPORT.findall(file.read_text("utf-8")))).body:
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            names += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    return [name for name in names if name.startswith("gapfield.")]
