"""Numbers that stand for a missing value, such as -999.

A number with the form of a code counts as one only if it lies apart from the real values, so that
999 hPa and -99 tenths of a degree survive. In a table, so does any that recurs far outside them.
"""

import re
from itertools import product

import numpy as np

from gapfield.core.arrays import Floats, Ints
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report, counted

_PLAIN = re.compile(r"-9{3,}(\.9+)?|-99\.9+|-3276[78]")
_LIKELY = re.compile(r"9{4,}(\.9+)?|999?\.9+|-99|-200|-?([678])\2{3,}|-([678])\3\3|32767|65535")
_POSSIBLE = re.compile(r"999?|-9\.9+|-9{2,}[0-8]|-[1-9]0{2,}")
_SHAPED = re.compile(r"-?\d?([1-9])\1\1+\d?|-?327\d\d|6553\d")  # without its point: 7999, 888.8
_HUGE = 1e19  # the fill values of NetCDF, GrADS and GDAL


def _is_code(value: float, count: int, inner: float | None) -> bool:
    """Whether the least or greatest value is a code; `inner` is the next value in from it."""
    text = f"{value:.7g}"
    if abs(value) >= _HUGE or _PLAIN.fullmatch(text):
        return True
    if inner is None:
        return bool(_LIKELY.fullmatch(text))
    apart = inner / value < 0.5
    return apart and bool(_LIKELY.fullmatch(text) or (count >= 3 and _POSSIBLE.fullmatch(text)))


def _looks_coded(value: float) -> bool:
    text = f"{value:.7g}"
    return any(pattern.fullmatch(text) for pattern in (_PLAIN, _LIKELY, _POSSIBLE))


def guess_codes(
    values: Floats, source: str, report: Report, counts: Ints | None = None
) -> list[float]:
    """Peel codes off both ends of the range, and warn of an end that may yet be one.

    With `counts`, of the cells that hold each value, codes of any form are found.
    """

    def count_of(value: float) -> int:
        return int((values == value).sum() if counts is None else counts[values == value].sum())

    rest = values[np.isfinite(values)]
    codes: list[float] = []
    doubts: list[float] = []
    if counts is not None and rest.size:
        distinct, positions = np.unique(rest, return_inverse=True)
        codes, doubts = _outlying(distinct, np.bincount(positions, counts[np.isfinite(values)]))
        rest = distinct[~np.isin(distinct, codes)]
    for sign in (-1, 1):
        while rest.size and (end := rest.max() if sign > 0 else rest.min()) * sign > 0:
            if not (abs(end) >= _HUGE or end == -9 or _looks_coded(end)):
                break
            others, count = rest[rest != end], count_of(end)
            inner = _next_real(others, sign)
            if not _is_code(float(end), count, inner):
                if inner is not None and inner / end < (0.5 if count < 3 or end == 99 else 0.8):
                    doubts.append(end)
                break
            codes.append(end)
            rest = others
    for end in doubts:
        if end not in codes:
            report.warn(
                f"{source}: {end:g} ({counted(count_of(end), 'cell')}) is read as a value; "
                f"if it marks a gap, give --missing={end:g}"
            )
    return codes


def _is_shaped(value: float) -> bool:
    digits = f"{value:.7g}".replace(".", "")
    return abs(value) >= 77 and (_looks_coded(value) or bool(_SHAPED.fullmatch(digits)))


def _outlying(values: Floats, counts: Floats) -> tuple[list[float], list[float]]:
    """Of sorted distinct values, those that recur far outside the rest; and the doubtful ones."""
    size = len(values)
    whole = counts.sum() >= 5 and (counts > 1).all()
    if size <= 2 and whole and all(_is_shaped(v) or v <= -999 for v in values):
        return list(values), []  # there is nothing else to compare them with
    # The most that can be cut from the two ends, such that all of it is far from what is left.
    for low, high in sorted(product(range(5), repeat=2), key=sum, reverse=True):
        if not (core := values[low : max(0, size - high)]).size:
            continue
        ends = [*range(low), *range(size - high, size)]
        crowded = [low > 1] * low + [high > 1] * high
        if all(_is_far(values[e], counts[e], core, many) for e, many in zip(ends, crowded)):
            break
    # One cell may hold a real extreme, or a fault for `check` to find.
    lone = [end for end in ends if len(core) >= 10 and _is_shaped(values[end]) and values[end] < 0]
    codes = [values[end] for end in ends if counts[end] > 1 or end in lone]
    doubts = []
    if 0 in codes and 5 * counts[values == 0].sum() > counts.sum():  # as when a pump is off
        doubts.append(codes.pop(codes.index(0)))
    for end, rest in ((low, core[1:]), (size - high - 1, core[:-1])):
        if counts[end] >= 3 and len(rest) >= 10 and values[end] not in (0, 100, 360):
            distance = max(rest[0] - values[end], values[end] - rest[-1])
            lone = values[end] <= -1 and rest[0] >= 0 and distance > 4 * (rest[3] - rest[0])
            doubts += [values[end]] * bool(lone or distance > 1.5 * np.ptp(rest))
    return codes, doubts


def _is_far(value: float, count: float, core: Floats, crowded: bool) -> bool:
    """The fewer values there are to go by, the larger and the more like a code this must be."""
    distance, span = max(core[0] - value, value - core[-1]), core[-1] - core[0]
    if _is_shaped(value) and (abs(value) > 360 or value < 0):
        apart = count >= 3 and abs(value) > 2 * np.abs(core[[0, -1]]).max()
        if apart or distance > 10 * max(span, 0.05 * abs(value)):
            return True
    if crowded:
        return False  # a second mode, as when the wind veers through north
    needed = 3 if abs(value) >= 999 or value <= -99 else 5 if value < 0 or value > 360 else 20
    needed = 20 if value >= 0 and not value % 100 else needed  # the top of a scale, perhaps
    reach = max((5 if count >= 3 and value else 10) * span, 0.2 * np.abs(core[[0, -1]]).max())
    return len(core) >= needed and distance > reach and value not in (100, 360)


def _next_real(values: Floats, sign: int) -> float | None:
    """The outermost value on that side that does not itself look like a code."""
    end = None
    for _ in range(4):
        if not values.size:
            break
        end = values.max() if sign > 0 else values.min()
        if not _looks_coded(end):
            break
        values = values[values != end]
    return None if end is None else float(end)


def given_numbers(codes: tuple[str, ...]) -> list[float]:
    numbers = (code.replace(",", ".") for code in codes)
    return [float(n) for n in numbers if re.fullmatch(r"[-+]?\d+\.?\d*([eE][-+]?\d+)?", n)]


def blank_codes(
    values: Floats,
    source: str,
    options: ReadOptions,
    report: Report,
    guessed: list[float] | None = None,
) -> list[float]:
    """Turn infinities and the given or guessed codes into NaN, in place. Returns the codes."""
    if options.missing:
        codes = given_numbers(options.missing)
    else:
        codes = guess_codes(values, source, report) if guessed is None else guessed
    for code in [*codes, np.inf, -np.inf]:
        cells = values == code
        if not cells.any():
            continue
        values[cells] = np.nan
        found = f"{code:.7g} ({counted(int(cells.sum()), 'cell')})"
        report.count("missing-value codes", f"{code:.7g}", int(cells.sum()))
        if np.isinf(code):
            report.warn(f"{source}: {found} is read as a gap")
        elif not options.missing:
            report.warn(f"{source}: {found} is read as a gap; --missing none keeps it")
    return [float(code) for code in codes]
