"""A study's `study.yaml`: its paper, and the captions of its tables and figures."""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import yaml

from gapfield.datasets.register import REGISTER
from gapfield.harness.sources import PACKAGE, module_file

PAPERS = ("eofi", "placement", "st2smr", "aws_repair", "pca_raster")
STUDIES = (*PAPERS, "benchmark")


@dataclass(frozen=True)
class Table:
    caption: str
    data: list[str]  # registered data sets, or other sources in words
    scale: str = "default"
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
    tables: dict[str, Table]
    figures: dict[str, Figure]
    finding: str = ""  # the study in one line
    notice: str = ""  # shown wherever the paper is
    unstable_numbers: list[str] = field(default_factory=list)  # as a table's `unstable`

    @property
    def published(self) -> Path:
        return PACKAGE / "studies" / self.name / "published.csv"

    @property
    def claims(self) -> str | None:
        """The module of the paper's claims; a study with no paper has none."""
        module = f"gapfield.studies.{self.name}.claims"
        return module if module_file(module) else None

    def locate(self, function: str) -> tuple[str, str]:
        """The module's full name and the function's own; a short name is within the study."""
        if not function.startswith("gapfield."):
            function = f"gapfield.studies.{self.name}.{function}"
        module, _, name = function.rpartition(".")
        return module, name

    def path(self, output: str) -> str:
        """Where an output is within the study's folder; only tables stand at the top."""
        return output if output.removesuffix(".csv") in self.tables else f"work/{output}"

    def tables_at(self, scale: str) -> dict[str, Table]:
        return {name: table for name, table in self.tables.items() if table.scale == scale}

    def figures_at(self, scale: str) -> dict[str, Figure]:
        return {name: figure for name, figure in self.figures.items() if figure.scale == scale}

    def datasets(self) -> list[str]:
        entries: list[Table | Figure] = [*self.tables.values(), *self.figures.values()]
        return [name for name in REGISTER if any(name in entry.data for entry in entries)]


@cache
def load_study(name: str) -> Study:
    """A large study keeps parts of its catalogue in its subpackages."""
    folder = PACKAGE / "studies" / name
    files = [folder / "study.yaml", *sorted(folder.glob("*/study.yaml"))]
    parts = [yaml.safe_load(file.read_bytes()) for file in files]
    sections = {
        section: {key: kind(**e) for part in parts for key, e in part.get(section, {}).items()}
        for section, kind in (("tables", Table), ("figures", Figure))
    }
    return Study(name, **parts[0] | sections)
