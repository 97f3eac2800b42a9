"""The committed results: publishing a real run as the reference, and verifying a run against it."""

import shutil
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from gapfield.harness.catalogue import Study, Table

FLOOR = 1e-6  # absolute: what should be zero, such as a residual, is only rounding error


def publish(files: list[str]) -> None:
    """Copy each results/real/... or figures/real/... to the same place under reference."""
    for file in map(Path, files):
        top, _, *rest = file.parts
        copy = Path(top, "reference", *rest)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, copy)


def differences(studies: list[Study], scales: list[str], run: Path, reference: Path) -> list[str]:
    """A line for each verdict and each number that differs; none if the run reproduces."""
    found = []
    for study in studies:
        for scale in scales:
            for name, table in study.tables_at(scale).items():
                path = f"{study.name}/{name}.csv"
                if (reference / path).is_file():
                    ours, theirs = pd.read_csv(run / path), pd.read_csv(reference / path)
                    found += [f"{path}: {line}" for line in compare(ours, theirs, table)]
                else:
                    found.append(f"{path}: not in the reference")
    for study in (study for study in studies if study.claims):
        found += _verdict_changes(
            study, *(_rows(f / "claims.csv", study) for f in (run, reference))
        )
        numbers = (_rows(folder / "numbers.csv", study) for folder in (run, reference))
        found += [f"numbers.csv: {line}" for line in _number_changes(study, *numbers)]
    return found


def _rows(file: Path, study: Study) -> pd.DataFrame:
    rows = pd.read_csv(file)
    return rows[rows["study"] == study.name]


def _verdict_changes(study: Study, ours: pd.DataFrame, theirs: pd.DataFrame) -> Iterator[str]:
    both = ours.merge(theirs, "outer", "claim", suffixes=("", "_before"))
    for row in both.to_dict("records"):
        for column, name in (("verdict", ""), ("robust", ": robust")):
            if row[column] != (before := row[f"{column}_before"]):
                claim = f"{study.name} claim {row['claim']}{name}"
                yield f"claims.csv: {claim} is {row[column]}, but {before} in the reference"


def _number_changes(study: Study, ours: pd.DataFrame, theirs: pd.DataFrame) -> Iterator[str]:
    """Numbers come from the study's tables, so they are allowed what its loosest table is."""
    tolerance = max(table.tolerance for table in study.tables.values())
    table = Table("", [], tolerance=tolerance, unstable=study.unstable_numbers)
    return compare(ours, theirs, table)


def compare(ours: pd.DataFrame, theirs: pd.DataFrame, table: Table) -> Iterator[str]:
    if list(ours) != list(theirs):
        yield f"has the columns {', '.join(ours)}, but the reference {', '.join(theirs)}"
        return
    if len(ours) != len(theirs):
        yield f"has {len(ours)} rows, but the reference {len(theirs)}"
        return
    ours, theirs = (frame.sort_values(table.keys) for frame in (ours, theirs))
    lines = ours.index + 2
    ours, theirs = ours.reset_index(drop=True), theirs.reset_index(drop=True)
    unstable = np.zeros(len(theirs), bool)
    for query in table.unstable:
        unstable |= np.asarray(theirs.eval(query))
    for column in theirs.columns.difference(table.timings + table.unstable_columns, sort=False):
        new, old = ours[column], theirs[column]
        if new.dtype.kind in "fi" and old.dtype.kind in "fi":
            scale = np.abs(theirs.eval(table.scales.get(column.split("_")[0], "0")))
            margin = FLOOR + table.tolerance * np.nan_to_num(scale)
            same = np.isclose(new, old, table.tolerance, margin, equal_nan=True) | unstable
        else:
            same = np.asarray((new == old) | (new.isna() & old.isna()))
            same = same | (unstable & (column == "status"))  # which follows from a number
        for row in np.flatnonzero(~same):
            yield f"line {lines[row]}, {column} is {new[row]}, but {old[row]} in the reference"
