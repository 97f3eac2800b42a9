"""Numbers that stand for a missing value, such as -999.

A number counts as a code only if it has the form of one and lies apart from the real values, so
that 999 hPa and -99 tenths of a degree survive.
"""

import re

import numpy as np

from gapfield.core.arrays import Floats
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report, counted

_PLAIN = re.compile(r"-9{3,}(\.9+)?|-99\.9+|-3276[78]")
_LIKELY = re.compile(r"9{4,}(\.9+)?|999?\.9+|-99|-200|-?([678])\2{3,}|-([678])\3\3|32767|65535")
_POSSIBLE = re.compile(r"999?|-9\.9+|-9{2,}[0-8]|-[1-9]0{2,}")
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


def _guess(values: Floats, source: str, report: Report) -> list[float]:
    """Peel codes off both ends of the range, and warn of an end that may yet be one."""
    codes = []
    rest = values[np.isfinite(values)]
    for sign in (-1, 1):
        while rest.size and (end := rest.max() if sign > 0 else rest.min()) * sign > 0:
            if not (abs(end) >= _HUGE or end == -9 or _looks_coded(end)):
                break
            others = rest[rest != end]
            count = rest.size - others.size
            inner = _next_real(others, sign)
            if not _is_code(float(end), count, inner):
                if inner is not None and inner / end < (0.5 if count < 3 or end == 99 else 0.8):
                    report.warn(
                        f"{source}: {end:g} ({counted(count, 'cell')}) is read as a value; "
                        f"if it marks a gap, give --missing={end:g}"
                    )
                break
            codes.append(end)
            rest = others
    return codes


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


def given_codes(options: ReadOptions) -> list[float]:
    numbers = (code.replace(",", ".") for code in options.missing)
    return [float(n) for n in numbers if re.fullmatch(r"[-+]?\d+\.?\d*([eE][-+]?\d+)?", n)]


def blank_codes(values: Floats, source: str, options: ReadOptions, report: Report) -> list[float]:
    """Turn infinities and the given or guessed codes into NaN, in place. Returns the codes."""
    codes = given_codes(options) if options.missing else _guess(values, source, report)
    for code in [*codes, np.inf, -np.inf]:
        cells = values == code
        if not cells.any():
            continue
        values[cells] = np.nan
        found = f"{code:.7g} ({counted(int(cells.sum()), 'cell')})"
        report.note("missing-value codes", found)
        if np.isinf(code):
            report.warn(f"{source}: {found} is read as a gap")
        elif not options.missing:
            report.warn(f"{source}: {found} is read as a gap; --missing none keeps it")
    return [float(code) for code in codes]
