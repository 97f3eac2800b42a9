"""Text set out in columns with spaces, where only position tells that a cell is blank."""

import re
from bisect import bisect_right

import numpy as np

Span = tuple[int, int]
_LONG = 5000  # characters; so much of a line is enough to judge it by
_WORD = re.compile(r"\S+")
_RUN_TOGETHER = re.compile(r"\d\W? -?\d|^[-+.\d]+\W? ")
_FIELDS = re.compile(r"(?im)^#? *(data_)?(fields|columns) *[=:] *(?=\S)")


def sampled(text: str, count: int) -> list[str]:
    """About so many lines from all over the text, since a title or a footer may be long."""
    if len(text) < 1 << 16:
        lines = [line for line in text.split("\n") if line.strip()]
        return lines[:: len(lines) // count + 1]
    starts = {text.rfind("\n", 0, at) + 1 for at in range(0, len(text), len(text) // count)}
    lines = [text[start : start + _LONG].partition("\n")[0] for start in sorted(starts)]
    return [line for line in lines if line.strip()]


def _share_of_digits(line: str) -> float:
    raw = line.encode(errors="replace")
    digits = len(raw) - len(raw.translate(None, b"0123456789"))
    return 0 if line.startswith("#") else digits / max(1, len(line) - line.count(" "))


def is_figures(line: str) -> bool:
    return _share_of_digits(line) > 0.15


def records_among(lines: list[str]) -> list[str]:
    """The lines that are richest in digits, since prose has some too."""
    shares = np.array([_share_of_digits(line) for line in lines])
    least = np.clip(0.5 * np.quantile(shares, 0.98), 0.15, 0.3) if lines else 0
    return [line for line, share in zip(lines, shares) if share > least]


def parted_by_position(text: str) -> str:
    """With blank cells and cells of several words in quotes, if the lines keep to columns."""
    text = _FIELDS.sub("", text[:100_000]) + text[100_000:]
    lines = records_among(sampled(text, 300))
    if not lines or '"' in lines[-1] or "\t" in lines[-1] or max(map(len, lines)) >= _LONG:
        return text
    counts = np.array([len(line.split()) for line in lines])
    usual = int(np.bincount(counts).argmax())
    starts = [len(line.split()[0]) for line in lines]
    lead = np.bincount(starts).argmax()
    shape = lines[int(np.argmax((counts == usual) & (starts == lead)))].split()[0][0].isdigit()
    records = [
        line
        for line, count in zip(lines, counts)
        if 2 * count > usual and line.split()[0][0].isdigit() == shape
    ]
    if 2 * sum("  " in line for line in records) <= len(records):
        return text  # nothing is padded
    # A title of figures may cross the columns, as may a long remark, and so these have no say.
    longest = np.quantile([len(line.rstrip()) for line in records], 0.9, method="higher")
    spans = _spans([line for line in records[len(records) > 5 :] if len(line.rstrip()) <= longest])
    regular = [line for line in records if len(line.split()) == usual]
    if len(spans) < 2 or np.mean([_cells(line, spans) is not None for line in regular]) < 0.9:
        return text
    if any(_RUN_TOGETHER.search(cell) for line in regular for cell in _cells(line, spans) or []):
        return text  # neighbours run together, so these are not columns
    whole = len(spans) == usual
    title, *rest = text.split("\n")
    if 2 * len(title.split()) > usual:
        title = _quoted(title, spans)
    parted = (
        line if whole and len(line.split()) == usual else _quoted(line, spans) for line in rest
    )
    return "\n".join([title, *parted])


def _spans(lines: list[str]) -> list[Span]:
    """The stretches in which any line has a character."""
    width = max(map(len, lines), default=0)
    grid = np.array([line.ljust(width) for line in lines]).view("U1").reshape(len(lines), -1)
    used = "".join(np.where((grid != " ").any(axis=0), "x", " "))
    return [word.span() for word in _WORD.finditer(used)]


def _cells(line: str, spans: list[Span]) -> list[str] | None:
    """Each word in the one span that it touches; None if a word is astray."""
    cells = [""] * len(spans)
    ends = [end for _, end in spans]
    for word in _WORD.finditer(line.replace("#", " ", 1) if line.startswith("#") else line):
        column = bisect_right(ends, word.start())
        if column == len(spans):
            cells.append(word[0])
        elif word.end() <= spans[column][0] or any(
            word.end() > start for start, _ in spans[column + 1 : column + 2]
        ):
            return None
        else:
            cells[column] = f"{cells[column]} {word[0]}".lstrip()
    return cells


def _quoted(line: str, spans: list[Span]) -> str:
    cells = None if '"' in line or not line.strip() else _cells(line, spans)
    if cells is None or any(map(_RUN_TOGETHER.search, cells)):
        return line
    if not is_figures(line) and any(" " in cell for cell in cells) and not all(cells):
        return line  # a sentence
    return " ".join(f'"{cell}"' for cell in cells)
