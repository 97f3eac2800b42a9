"""What a cell means when it is not a plain number: a gap, nil, or a number with a mark.

The user's options decide first, then the file's own legend, then the words themselves, and last
the data. Whatever rests on the data alone is warned of.
"""

import re
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cached_property
from typing import Self

import numpy as np

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.errors import InputError
from gapfield.core.words import tells_amount, tells_no_amount
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report, counted, listed
from gapfield.io.sentinels import given_numbers, guess_codes
from gapfield.io.tables.legend import Legend, Sense, sense_of
from gapfield.io.vocabulary import key, quantity

# Under an amount these stand for a trace, and under anything else they are unknown words.
_TRACE = re.compile(r"(?i)(t|tr|tz|trc|ttu|iz|ny|ip|sp|s/p|dry|trocken|droog|sec[oa]?|torr|сл)\.?")
_SPEED = re.compile(r"speed|spd|veloc|geschw|vitesse|[风風]速|\b(ws|ff|m s|km h|mph|kts?)\b")
_CALM = re.compile(r"(?i)calm[aeo]?|(wind)?stille?|штиль|静穏|静风")
_NO_VALUE = re.compile(r"(?i)#?n[./]?[ad]\.?|nan|nat|null|<na>|\\n|m+|mq|s/d|x|/+|\*+|#.*")


@dataclass(frozen=True)
class Subject:
    """What is known of the variable that is read."""

    legend: Legend = field(default_factory=Legend)
    amount: bool = False  # named as rain or the like
    depth: bool = False  # in millimetres or inches
    other: bool = False  # known as something that is no amount
    speed: bool = False
    frequent: bool = False  # daily or finer, so that an amount is often nil

    @classmethod
    def of(cls, words: str, unit: str, legend: Legend, frequent: bool) -> Self:
        """From the words that name the variable, and from what the legend says of it."""
        amount = tells_amount(words) or tells_amount(legend.description)
        other = not amount and bool(quantity(words) or tells_no_amount(words))
        depth = not other and unit.lower() in ("mm", "in", "inch", "inches")
        speed = bool(_SPEED.search(key(f"{words} {unit}")))
        return cls(legend, amount, depth, other, speed, frequent)


@dataclass(frozen=True)
class Meanings:
    """The distinct texts among some cells, and their `values`, which the methods settle."""

    cells: Ints  # (row, column): positions in the others
    counts: Ints
    values: Floats
    subject: Subject
    source: str
    options: ReadOptions
    report: Report

    def _held(self, where: Bools) -> int:
        return int(self.counts[where].sum())

    @cached_property
    def is_amount(self) -> bool:
        """By its name or its unit, or since it is often nil; and negative only by codes."""
        often_nil = self._held(self.values == 0) > 0.3 * self._held(np.isfinite(self.values))
        signed = len(set(self.values[self.values < 0][:50])) > 3
        often_nil &= not self.subject.other
        return not signed and (self.subject.amount or self.subject.depth or often_nil)

    def _settle(self, where: Ints | Bools | int, text: str, sense: Sense, label: str = "") -> str:
        count = int(np.sum(self.counts[where]))
        if sense is Sense.ZERO:
            self.values[where], label = 0, "read as 0"
        elif sense is Sense.GAP:
            self.values[where], label = np.nan, label or "missing-value codes"
        self.report.count(label, text, count)
        return f"{text} ({counted(count, 'cell')})"

    def _warn(self, text: str) -> None:
        self.report.warn(f"{self.source}: {text}")

    def given(self, text: str) -> Sense | None:
        for sense, codes in ((Sense.ZERO, self.options.zero), (Sense.GAP, self.options.missing)):
            if any(text == code or (code != "none" and fnmatchcase(text, code)) for code in codes):
                return sense
        return None

    def _dryness(self, where: Bools, text: str) -> float:
        """The cells of this text as a share of those that could mean nil, if they are many."""
        count, zeros = self._held(where), self._held(self.values == 0)
        if self.subject.other or not self.subject.frequent or 4 * count < self.cells.size:
            return 0
        spells = np.count_nonzero(np.diff(where[self.cells].ravel("F"))) // 2
        wet = self._held(self.values > 0)
        if count > zeros and wet > zeros and 10 * spells > wet > 10:
            return 1  # it comes and goes as dry weather does, and without it most days are wet
        return count / (count + zeros) if spells >= 3 or text.upper() == "NR" else 0

    def _guess(self, where: Bools, text: str, usual: bool) -> bool:
        """Nil if an amount is never 0 but often this. Returns whether the user was told."""
        named = (self.subject.amount or self.subject.depth) and self.is_amount
        held = self.values[np.isfinite(self.values)]
        # Under an unknown name, the values must at least start near nil, as amounts do.
        likely = named or (text and held.size > 5 and 0 < held.min() < 0.2 * held.mean())
        dryness = self._dryness(where, text) if likely else 0
        missing = not text or _NO_VALUE.fullmatch(text) or sense_of(text) is Sense.GAP
        shown = text or "blank"
        tiny = bool(re.fullmatch(r"-0\.\d+", text))  # too small a number to mark a gap
        if named and not missing and (tiny or dryness > (0.5 if text.upper() == "NR" else 0.95)):
            found = self._settle(where, text, Sense.ZERO)
            self._warn(
                f"{found} is read as 0, for none fell; if it is a gap, give --missing={text}"
            )
            return True
        self._settle(where, text, Sense.GAP, "" if text else "blank cells")
        if dryness > 0.5:
            found = f"{shown} ({counted(self._held(where), 'cell')})"
            self._warn(
                f"{found} is read as a gap, and 0 is rare; if it means 0, give --zero={shown}"
            )
        return dryness > 0.5 or usual

    def read_words(self, words: dict[int, str], usual: Bools) -> None:
        """Texts that hold no number. The `usual` ones are known to stand for a gap."""
        unknown: list[str] = []
        zeros: set[str] = set()
        for at, text in sorted(words.items(), key=lambda word: -self.counts[word[0]]):
            entry = self.subject.legend.entry(text) if text and len(unknown) < 20 else None
            told = entry.sense if entry and entry.sense in (Sense.GAP, Sense.ZERO) else None
            if told is Sense.ZERO and entry and self.subject.other and not entry.own:
                told = None  # "no rain" is no value of the rain's acidity
            nil = key(text) in zeros or (means_nil(text) and self.is_amount)
            nil |= self.subject.speed and bool(_CALM.fullmatch(text))
            sense = self.given(text or "blank") if text or self.options.zero else None
            if sense := sense or told or (Sense.ZERO if nil else None):
                self._settle(at, text or "blank", sense)
            elif len(unknown) >= 20:
                unknown.append(self._settle(at, text, Sense.GAP))
            elif not self._guess(np.arange(len(self.values)) == at, text, usual[at]):
                unknown.append(f"{text!r} ({counted(self.counts[at], 'cell')})")
            if self.values[at] == 0 and key(text):
                zeros.add(key(text))  # in any other spelling too
        if unknown:
            self._warn(f"{listed(unknown)} read as gaps, not values; --zero reads a word as 0")

    def read_marks(self, at: Ints, marks: list[str]) -> None:
        """Numbers with a mark. One that nothing explains makes a gap, unless most have one."""
        common = 2 * self.counts[at].sum() > self._held(np.isfinite(self.values))
        for mark in dict.fromkeys(marks):
            where = at[np.array(marks) == mark]
            sense = chosen(mark, self.options)
            entry = self.subject.legend.entry(mark)
            advice = f"--invalid '{mark}' makes them gaps"
            if sense:
                advice = ""
            elif (mark[0] in "<\u2264" and self.subject.amount) or (mark == "T" and self.is_amount):
                sense, advice = Sense.ZERO, ""
            elif mark[0] in "<>\u2264\u2265":
                advice = f"each is only a limit: {advice}, and --zero '{mark}*' makes them 0"
            elif entry and entry.sense in (Sense.GAP, Sense.KEEP):
                sense, advice = entry.sense, ""
            elif entry:
                advice = f"the file says {entry.words!r}; {advice}"
            elif mark == "()":
                raise InputError(
                    f"{self.source}: numbers in brackets may be estimates, or negative; "
                    "give --valid '()' or --invalid '()', or write a minus"
                )
            elif len(mark) > 3 and sense_of(mark) is not Sense.GAP:
                pass  # a remark
            elif not common and mark not in ("e", "E", "[]", ")"):
                sense, advice = Sense.GAP, f"--valid '{mark}' keeps the numbers"
            label = "flagged invalid" if sense is Sense.GAP else "marks dropped"
            found = self._settle(where, mark, sense or Sense.KEEP, label)
            if advice:
                self._warn(f"values marked {found} are {'gaps' if sense else 'kept'}; {advice}")

    def read_codes(self) -> None:
        """Numbers that are no measurements."""
        values, options = self.values, self.options
        for sense, codes in ((Sense.ZERO, options.zero), (Sense.GAP, options.missing)):
            for code in given_numbers(codes):
                self._settle(values == code, f"{code:.7g}", sense)
        for code in set(values[np.isinf(values)]):
            self._warn(f"{self._settle(values == code, f'{code}', Sense.GAP)} is read as a gap")
        if "none" not in options.missing:
            self._read_explained()
        if options.missing:
            return
        for code in guess_codes(values, self.source, self.report, self.counts):
            found = self._settle(values == code, f"{code:.7g}", Sense.GAP)
            self._warn(f"{found} is read as a gap; --missing none keeps it")
        # Values that seldom reach 0 are of no amount, even if measured at Regensburg.
        dry = (
            self.subject.amount
            and self.is_amount
            and 10 * self._held(values <= 0) > self.cells.size
        )
        for code in set(values[values < 0]) if dry else ():
            found = f"{code:g} ({counted(self._held(values == code), 'cell')})"
            if not self._guess(values == code, f"{code:g}", usual=False):
                self._warn(f"{found} is no amount, and is read as a gap; see --zero={code:g}")

    def _read_explained(self) -> None:
        """The legend's codes, which are negative or lie far above the real values."""
        if not self.subject.legend.lines:
            return
        distinct = np.unique(self.values[np.isfinite(self.values)])
        highest = distinct[:-5:-1]
        lowest = distinct[:4][distinct[:4] < 0]
        stranded = len(distinct) > 10 and distinct[0] == 0 and distinct[1] > 0.2 * distinct[-1]
        for code in [*lowest, *highest[highest >= 9], *([0] if stranded else [])]:
            if not (entry := self.subject.legend.entry(text := f"{code:.10g}")):
                continue
            inner = distinct[distinct < 0.9 * code].max(initial=0)
            apart = code > 2 * inner > 0 if code > 0 else len(lowest) < 4
            if entry.sense is Sense.ZERO and (apart or code > 99) and (entry.own or self.is_amount):
                self._settle(self.values == code, text, Sense.ZERO)
            elif entry.sense is Sense.GAP and (entry.own or apart or not 0 <= code < 99):
                found = self._settle(self.values == code, text, Sense.GAP)
                self._warn(f"{found} is read as a gap, as the file says; --missing none keeps it")
            elif apart and code and (entry.own or (code < 0 and self.is_amount)):
                found = self._settle(self.values == code, text, Sense.GAP)
                self._warn(
                    f"{found} is read as a gap, since the file says {entry.words!r}; "
                    f"--zero={text} reads it as 0, and --missing none keeps it"
                )


def means_nil(text: str) -> bool:
    """Whether a word under an amount stands for none, or for a trace."""
    return sense_of(text) is Sense.ZERO or bool(_TRACE.fullmatch(text))


def chosen(mark: str, options: ReadOptions) -> Sense | None:
    """What the user has said of a mark or a flag."""
    if mark in options.invalid:
        return Sense.GAP
    return Sense.KEEP if mark in options.valid or "all" in options.valid else None
