"""A table's named columns, from one file or from several of the same form."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa

from gapfield.core.arrays import Bools, Ints
from gapfield.io.sources import describe
from gapfield.io.tables.cells import Cells, Kind, kinds_of
from gapfield.io.tables.dates import Place
from gapfield.io.tables.legend import Legend
from gapfield.io.vocabulary import pick, role


@dataclass(frozen=True)
class Header:
    """Each tuple has an entry for each column."""

    names: tuple[str, ...]
    named: bool = True  # if not, the names are "column 1" and so on
    units: tuple[str, ...] = ()
    levels: tuple[tuple[str, ...], ...] = ()  # further rows of labels
    facts: tuple[tuple[str, tuple[str, ...]], ...] = ()  # rows such as "Latitude", by role

    def first(self, width: int) -> Self:
        levels = tuple(level[:width] for level in self.levels)
        return replace(self, names=self.names[:width], units=self.units[:width], levels=levels)


@dataclass(frozen=True)
class Table:
    header: Header
    codes: Ints  # (row, column): positions in `texts`
    texts: pd.Series
    text_kinds: Ints
    files: list[Path]
    file_of: Ints  # of each row
    lines: Ints
    about: list[dict[str, str]] = field(default_factory=list)  # each file's title rows, by role
    separator: str | None = None
    legend: tuple[str, ...] = ()  # the lines of text around the data, which may explain codes
    found_roles: dict[int, str] = field(default_factory=dict)  # by content, and not by name

    @classmethod
    def of(
        cls, cells: Cells, rows: Ints, header: Header, path: Path, about: dict[str, str]
    ) -> Self:
        codes = cells.codes[rows, : len(header.names)]
        origin = [path], np.zeros(len(rows), int), cells.lines[rows]
        return cls(header, codes, cells.texts, cells.text_kinds, *origin, [about], cells.separator)

    @property
    def names(self) -> tuple[str, ...]:
        return self.header.names

    @property
    def source(self) -> str:
        return describe(list(dict.fromkeys(self.files)))

    @cached_property
    def roles(self) -> list[str | None]:
        levels = self.header.levels
        return [
            self.found_roles.get(column)
            or ("flag" if any(role(level[column]) == "flag" for level in levels) else role(name))
            for column, name in enumerate(self.names)
        ]

    @cached_property
    def tally(self) -> Ints:
        """(kind, column): how many cells of each kind."""
        kinds = self.text_kinds[self.codes]
        return np.array([(kinds == kind).sum(axis=0) for kind in Kind])

    def mostly(self, kind: Kind) -> Bools:
        """The columns in which at least half of what is written is of that kind."""
        return (self.tally[kind] > 0) & (2 * self.tally[kind] >= self.tally[Kind.NUMBER :].sum(0))

    def having(self, *roles: str) -> list[int]:
        """The columns of those roles that are not empty, in the order of the roles."""
        written = self.tally[Kind.BLANK] < len(self.codes)
        return [c for r in roles for c, found in enumerate(self.roles) if found == r and written[c]]

    def find(self, wanted: str, flag: str) -> int:
        """The column of that name, part of a name, or number from 1."""
        if wanted not in self.names and wanted.isdecimal() and 0 < int(wanted) <= len(self.names):
            return int(wanted) - 1
        return self.names.index(pick(wanted, self.names, self.source, flag))

    def distinct(self, column: int) -> tuple[pd.Series, Ints]:
        """A column's texts in order of appearance, and each row's position among them."""
        positions, codes = pd.factorize(self.codes[:, column])
        return pd.Series(self.texts.array.take(codes)), positions

    def few(self, column: int, most: int = 8) -> list[str]:
        """A column's distinct texts; none if there are more than so many."""
        if len(set(self.codes[: 5 * most, column].tolist())) > most:
            return []
        codes = pd.unique(self.codes[:, column])
        return self.spelt(codes) if len(codes) <= most else []

    def spelt(self, codes: Ints) -> list[str]:
        return self._arrow.take(codes).to_pylist()

    @cached_property
    def _arrow(self) -> pa.Array:
        return pa.array(self.texts, pa.large_string())

    def groups(self, columns: list[int], within: Ints | None = None) -> Ints:
        """Numbers in order of appearance, shared by the rows that agree in the columns."""
        numbers = np.zeros(len(self.codes), int) if within is None else within
        for column in columns:
            numbers = pd.factorize(numbers * len(self.texts) + self.codes[:, column])[0]
        return numbers

    def place(self, row: int) -> str:
        word = "line" if self.separator else "row"
        return f"{self.files[self.file_of[row]]}, {word} {self.lines[row]}"

    def place_among(self, positions: Ints) -> Place:
        """Where each distinct text first appears."""
        return lambda position: self.place(int(np.argmax(positions == position)))

    def rows(self, kept: Bools) -> Self:
        if kept.all():
            return self
        return replace(
            self, codes=self.codes[kept], file_of=self.file_of[kept], lines=self.lines[kept]
        )

    def with_roles(self, roles: dict[int, str]) -> Self:
        if not roles:
            return self
        table = replace(self, found_roles=self.found_roles | roles)
        vars(table)["tally"] = self.tally  # the cells are the same
        return table

    def legend_for(self, names: set[str], others: Iterable[str] = ()) -> Legend:
        """As it bears on the columns or the variable of these names, which may be lines of it."""
        lines = (*self.legend, *(name for name in names if re.search("[=<]", name)))
        return Legend(lines, frozenset(names) - {""}, frozenset({*self.names, *others}) - names)

    def with_column(self, name: str, by_file: list[str]) -> Self:
        """With a column that holds one text for each file."""
        positions, new = pd.factorize(pd.Series(by_file, dtype="str"))
        codes = np.where(np.array(by_file) == "", 0, positions + len(self.texts))
        header = replace(
            self.header,
            names=(*self.names, name),
            units=self.header.units and (*self.header.units, ""),
            levels=tuple((*level, "") for level in self.header.levels),
        )
        return replace(
            self,
            header=header,
            codes=np.column_stack([self.codes, codes[self.file_of].astype(np.int32)]),
            texts=pd.concat([self.texts, pd.Series(new)], ignore_index=True),
            text_kinds=np.r_[self.text_kinds, kinds_of(pd.Series(new))],
        )


def stacked(tables: list[Table]) -> Table:
    """Tables with one header as one table, so that every guess rests on all the files."""
    if len(tables) == 1:
        return tables[0]
    positions, texts = pd.factorize(pd.concat([table.texts for table in tables]))
    starts = np.cumsum([0, *(len(table.texts) for table in tables)])
    first_files = np.cumsum([0, *(len(table.files) for table in tables)])
    kinds = np.zeros(len(texts), np.int8)
    kinds[positions] = np.concatenate([table.text_kinds for table in tables])
    positions = positions.astype(np.int32)
    return replace(
        tables[0],
        codes=np.concatenate([positions[t.codes + start] for t, start in zip(tables, starts)]),
        texts=pd.Series(texts),
        text_kinds=kinds,
        files=[file for table in tables for file in table.files],
        file_of=np.concatenate([t.file_of + first for t, first in zip(tables, first_files)]),
        lines=np.concatenate([table.lines for table in tables]),
        about=[facts for table in tables for facts in table.about],
        legend=tuple(dict.fromkeys(line for table in tables[:20] for line in table.legend)),
    )
