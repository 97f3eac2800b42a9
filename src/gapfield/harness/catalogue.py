"""A study's `study.yaml`: its paper, experiments, tables and figures.

The workflow's rules, the report and the docs' index are all made from it.
"""

import ast
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from gapfield.datasets.register import REGISTER
from gapfield.harness.sources import PACKAGE, module_file

STUDIES = ("eofi", "placement", "st2smr", "aws_repair", "pca_raster", "benchmark")


@dataclass(frozen=True)
class Experiment:
    """A job. Its function's parameters name what it needs, and it returns its outputs by name."""

    run: str  # module.function, within the study's package
    outputs: list[str]  # names with .csv (a DataFrame) or .nc (a Dataset)
    split: dict[str, Any] = field(default_factory=dict)  # parameter -> a list, or a setting's name
    scale: str = "default"
    threads: int = 1
    mem_mb: int = 2000
    runtime: int = 10  # minutes


@dataclass(frozen=True)
class Table:
    caption: str
    data: list[str]  # registered data sets, or other sources in words
    # The rest is for `verify`.
    timings: list[str] = field(default_factory=list)  # columns left aside
    unstable: list[str] = field(default_factory=list)  # queries for rows decided by rounding error
    unstable_columns: list[str] = field(default_factory=list)
    tolerance: float = 1e-3  # relative
    # A difference may be near zero, so it is judged on the scale of what it is a difference of.
    scales: dict[str, str] = field(default_factory=dict)  # a column's first word -> that scale
    keys: list[str] = field(default_factory=list)  # name the rows, if near-ties may reorder them


@dataclass(frozen=True)
class Figure:
    draw: str  # module.function, which takes the study's Results
    caption: str
    data: list[str]
    scale: str = "default"


@dataclass(frozen=True)
class Study:
    name: str
    title: str
    citation: str
    summary: str
    departures: list[str]
    experiments: dict[str, Experiment]
    tables: dict[str, Table]
    figures: dict[str, Figure]
    notice: str = ""  # shown wherever the paper is

    @property
    def published(self) -> Path:
        return PACKAGE / "studies" / self.name / "published.csv"

    @property
    def claims(self) -> str | None:
        """The module of the paper's claims; a study with no paper has none."""
        module = f"gapfield.studies.{self.name}.claims"
        return module if module_file(module) else None

    def locate(self, function: str) -> tuple[str, str]:
        """The full name of the module, and the function's own name."""
        module, _, name = function.rpartition(".")
        return f"gapfield.studies.{self.name}.{module}", name

    def needs(self, experiment: Experiment) -> list[str]:
        """The parameters that have no default, read without importing the function."""
        module, name = self.locate(experiment.run)
        source = module_file(module)
        for node in ast.parse(source.read_bytes()).body if source else []:
            if isinstance(node, ast.FunctionDef) and node.name == name:
                required = node.args.args[: len(node.args.args) - len(node.args.defaults)]
                return [parameter.arg for parameter in required]
        raise LookupError(f"{self.name}/study.yaml: no function {experiment.run}")

    def maker(self, name: str) -> tuple[str, str] | None:
        """The experiment that makes the output of that name, and the output's file name."""
        for key, experiment in self.experiments.items():
            for output in experiment.outputs:
                if Path(output).stem == name:
                    return key, output
        return None

    def path(self, output: str, part: str = "{part}") -> str:
        """Where an output goes within the study's folder; only tables stand at the top."""
        name, suffix = Path(output).stem, Path(output).suffix
        if name in self.tables:
            return output
        split = any(e.split and output in e.outputs for e in self.experiments.values())
        return f"work/{name}/{part}{suffix}" if split else f"work/{output}"

    def tables_at(self, scale: str) -> dict[str, Table]:
        made = {o for e in self.experiments.values() if e.scale == scale for o in e.outputs}
        return {name: table for name, table in self.tables.items() if f"{name}.csv" in made}

    def figures_at(self, scale: str) -> dict[str, Figure]:
        return {name: figure for name, figure in self.figures.items() if figure.scale == scale}

    def datasets(self) -> list[str]:
        named = {need for e in self.experiments.values() for need in self.needs(e)}
        named |= {source for figure in self.figures.values() for source in figure.data}
        return [name for name in REGISTER if name in named]


@cache
def load_study(name: str) -> Study:
    """A large study keeps parts of its catalogue in its subpackages."""
    folder = PACKAGE / "studies" / name
    files = [folder / "study.yaml", *sorted(folder.glob("*/study.yaml"))]
    parts = [yaml.safe_load(file.read_bytes()) for file in files]
    sections = {
        section: {key: kind(**e) for part in parts for key, e in part.get(section, {}).items()}
        for section, kind in (("experiments", Experiment), ("tables", Table), ("figures", Figure))
    }
    return Study(name, **parts[0] | sections)
