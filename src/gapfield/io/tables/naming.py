"""Names for stations that their files do not name."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from gapfield.io.block import Block
from gapfield.io.report import Report
from gapfield.io.vocabulary import quantity

_PERIOD = r"[-_. ]*(?<!\d)(19|20)\d\d([-_.]?\d\d){0,4}(?!\d)"


def name_stations(blocks: list[Block], chosen: bool, report: Report) -> list[Block]:
    """By the header of a lone column, unless that is a variable; otherwise by the file.

    Files that differ only by a date in their names, or that follow one another in time, are parts
    of one station's record.
    """
    nameless = [block for block in blocks if block.nameless]
    if not nameless:
        return blocks
    rows = (
        pd.DataFrame({"file": np.array(b.ids)[b.stations[:, 0]]}).assign(
            time=np.resize(b.times[:, 0], len(b.stations))
        )
        for b in nameless
    )
    spans = pd.concat(rows).groupby("file", sort=False)["time"].agg(["min", "max"])
    headers = [block.variable for block in nameless for _ in block.ids]
    by_header = not chosen and all(name and not quantity(name) for name in headers)
    by_header &= len(set(headers)) == len(headers) and not any(block.units for block in nameless)
    names = [str(name) for name in headers] if by_header else _by_file(spans, report)
    renamed = dict(zip(spans.index, names))
    return [
        replace(
            block,
            ids=[renamed[file] for file in block.ids],
            coordinates=block.coordinates.rename(index=renamed),
            variable=None if by_header else block.variable,
        )
        if block.nameless
        else block
        for block in blocks
    ]


def _by_file(spans: pd.DataFrame, report: Report) -> list[str]:
    paths = [Path(re.sub(r"(?i)\.(gz|bz2|xz|zip)$", "", file)) for file in spans.index]
    stems = [path.stem for path in paths]
    if len(paths) == 1:
        return stems
    undated = [re.sub(_PERIOD, "", stem).strip("-_. ") or "station" for stem in stems]
    if _in_turn(spans, [""] * len(paths)) and len({re.sub(r"\d", "", s) for s in undated}) == 1:
        if len(set(undated)) > 1:
            report.warn(
                f"{paths[0]} and the rest follow one another in time, and are read as one station; "
                "if they are not, add a column of station ids"
            )
        return undated[:1] * len(paths)
    by_folder = [f"{path.parent.name}/{name}" for path, name in zip(paths, undated)]
    return next((n for n in (undated, stems, by_folder) if _in_turn(spans, n)), list(spans.index))


def _in_turn(spans: pd.DataFrame, names: list[str]) -> bool:
    """Whether the files of each name cover different times."""
    ordered = spans.assign(name=names).sort_values(["name", "min"])
    same = ordered["name"] == ordered["name"].shift()
    overlap = (ordered["min"] < ordered["max"].shift()) | (ordered["min"] == ordered["min"].shift())
    return not (same & overlap).any()
