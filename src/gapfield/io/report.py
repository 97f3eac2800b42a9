"""The reader's account of what it did, and the errors that carry it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from gapfield.core.errors import InputError

# The notes that count every cell which was not a plain number.
CELL_NOTES = (
    "blank cells",
    "missing-value codes",
    "flagged invalid",
    "read as 0",
    "marks dropped",
    "flagged but kept",
)


class ReadWarning(UserWarning):
    """The reader made a choice that deserves a look."""


class SeveralVariablesError(InputError):
    """The input holds several variables, and none was chosen."""

    def __init__(self, source: object, variables: list[str], hint: str = "") -> None:
        offer = listed(variables, 30)
        super().__init__(f"{source}: choose a variable with --variable: {offer}{hint}")
        self.variables = variables
        self.reading: dict[str, str] = {}


class NoSuchVariableError(InputError):
    """A file lacks the chosen variable, which other files may still hold."""


class NoValuesError(InputError):
    """Every cell of the chosen variable is a gap."""


@dataclass
class Report:
    notes: dict[str, list[str]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    cells: dict[str, Counter[str]] = field(default_factory=dict)

    def note(self, label: str, text: str) -> None:
        if text not in self.notes.setdefault(label, []):
            self.notes[label].append(text)

    def count(self, label: str, text: str, cells: int) -> None:
        """Cells that held this text. The counts of several files add up."""
        if cells:
            self.cells.setdefault(label, Counter())[text] += int(cells)

    def warn(self, text: str) -> None:
        if (line := " ".join(text.splitlines())) not in self.warnings:
            self.warnings.append(line)

    def include(self, other: "Report") -> None:
        for label, texts in other.notes.items():
            for text in texts:
                self.note(label, text)
        for label, counts in other.cells.items():
            self.cells.setdefault(label, Counter()).update(counts)
        for text in other.warnings:
            self.warn(text)

    def include_sample(self, other: "Report", whole: bool) -> None:
        """Counts that are only of a sample would mislead, and are left out."""
        if not whole:
            self.note("looked at", "a sample; the rest is read when it is needed")
            other = Report(other.notes, [f"in a sample of {text}" for text in other.warnings])
        self.include(other)

    @property
    def reading(self) -> dict[str, str]:
        """Label to text. Where files differ, the first few answers are given."""
        notes = {label: listed(texts, 4, "; ") for label, texts in self.notes.items()}
        return notes | {label: _tallied(counts) for label, counts in self.cells.items()}


def _tallied(counts: Counter[str], most: int = 12) -> str:
    """
    >>> _tallied(Counter(NA=3, M=1, x=1), 1)
    'NA (3 cells); others (2 cells)'
    """
    shown = counts.most_common(most)
    if rest := counts.total() - sum(count for _, count in shown):
        shown.append(("others", rest))
    return "; ".join(f"{text} ({counted(n, 'cell')})" if text else f"{n:,}" for text, n in shown)


def listed(items: Iterable[object], most: int = 8, between: str = ", ") -> str:
    """The first few items, on one line.

    >>> listed("abcd", 2)
    'a, b and 2 more'
    """
    texts = [" ".join(str(item).split()) for item in items]
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return between.join(texts[:most]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def reason(error: BaseException) -> str:
    """A library's complaint, cut to one short line."""
    text = getattr(error, "strerror", None) or str(error) or type(error).__name__
    return text.splitlines()[0][:120]
