"""How values are stored: value = raw * scale + offset, with some raw values kept for gaps."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from gapfield.core.arrays import Bools, Floats
from gapfield.io.options import ReadOptions
from gapfield.io.report import ReadWarning, Report, counted
from gapfield.io.sentinels import blank_codes, guess_codes

UNBOUNDED = (-np.inf, np.inf)
_CLOSE = 4 * float(np.finfo(np.float32).eps)  # GDAL's tolerance, for doubles too
_ABSURD = 1e30
_SUSPECT = (-999, -9999, -99999, -32767, -32768)


@dataclass(frozen=True)
class Known:
    """What a sample showed of a file, by which each of its windows is read."""

    codes: tuple[float, ...]
    ends: tuple[float, ...] | None  # its least and greatest raw values; None if it was all there is

    def codes_in(self, values: Floats, source: str) -> list[float]:
        """A code that the sample missed must lie apart from the sample's values too."""
        if self.ends is None:
            return list(self.codes)
        rest = np.append(values[~np.isin(values, self.codes)], np.array(self.ends, values.dtype))
        found = guess_codes(rest, source, Report())
        further = [float(code) for code in found if code not in self.ends]
        for code in further:
            text = f"{source}: {code:.7g} is read as a gap; --missing none keeps it"
            warnings.warn(text, ReadWarning, stacklevel=1)
        return [*self.codes, *further]


@dataclass(frozen=True)
class Packing:
    dtype: np.dtype
    nodata: tuple[float, ...] = ()
    scale: float = 1.0
    offset: float = 0.0
    valid: tuple[float, float] = UNBOUNDED  # of raw values
    unwritten: tuple[float, ...] = ()  # gaps by the format's default, which the file leaves unsaid
    loose: bool = False  # as in GDAL, a float is nodata if it is very nearly so
    known: Known | None = None

    @property
    def unpacked_type(self) -> type:
        """float32 where that loses nothing, since it halves the memory."""
        plain = self.scale == 1 and self.offset == 0
        return np.float32 if plain and np.can_cast(self.dtype, np.float32) else np.float64

    def unpack(
        self, raw: NDArray[Any], source: object, options: ReadOptions, report: Report
    ) -> tuple[Floats, Self]:
        """The values, and this packing with any further codes that were given or found."""
        raw = raw.view(self.dtype) if raw.dtype.kind != self.dtype.kind else raw
        values: Floats = raw.astype(self.unpacked_type)
        declared = [code for code in self.nodata if not np.isnan(code)]
        for code in dict.fromkeys([*declared, *self.unwritten]):
            gaps = self.holding([code], raw)
            if (count := np.count_nonzero(gaps)) or code in declared:
                values[gaps] = np.nan
                report.count("nodata", f"{code:.7g}", int(count))
        if self.valid != UNBOUNDED:
            invalid = (values < self.valid[0]) | (values > self.valid[1])
            values[invalid] = np.nan
            report.count("outside the valid range", "", int(invalid.sum()))
        if options.missing or not (declared or self.dtype.itemsize == 1):
            known = None if options.missing else self.known
            guessed = known.codes_in(values, str(source)) if known else None
            codes = blank_codes(values, str(source), options, report, guessed)
        else:
            codes = _blank_absurd(values, str(source), report)
        if (self.scale, self.offset) != (1, 0):
            report.note("packing", f"{self.dtype} x {self.scale:g} + {self.offset:g}")
            values = values * self.scale + self.offset
        return values, replace(self, nodata=(*declared, *codes))

    def for_windows(
        self,
        sample: NDArray[Any],
        whole: bool,
        source: object,
        options: ReadOptions,
        report: Report,
    ) -> tuple[Self, Self]:
        """This packing with what a sample shows, to read windows by; and as `unpack` returns it."""
        values, found = self.unpack(sample, source, options, report)
        real = sample.view(self.dtype)[np.isfinite(values)]
        ends = (float(real.min()), float(real.max())) if real.size else ()
        codes = tuple(code for code in found.nodata if code not in self.nodata)
        return replace(self, known=Known(codes, None if whole else ends)), found

    def holding(self, codes: Sequence[float], raw: NDArray[Any]) -> Bools:
        cells = np.zeros(raw.shape, bool)
        with np.errstate(over="ignore"):
            for code in codes:
                if self.dtype.kind != "f":
                    cells |= raw == (int(code) if self.loose and np.isfinite(code) else code)
                elif self.loose and code and np.isfinite(code):
                    size, most = abs(code), float(np.finfo(self.dtype).max)
                    low, high = size * (1 - _CLOSE), size * (1 + _CLOSE)
                    if size > most / 2:  # GDAL's sum of the two overflows, and then all are close
                        low, high = most / 2, np.inf
                    low, high = (low, high) if code > 0 else (-high, -low)
                    cells |= (raw >= low) & (raw <= high)
                else:
                    cells |= raw == self.dtype.type(code)
        return cells

    def put(self, raw: NDArray[Any], values: Floats, filled: Bools) -> None:
        """Store the fills. A value that was rejected, and is not filled, becomes a gap."""
        cells = raw.view(self.dtype)
        cells[filled] = self.pack(values[filled])
        codes = (*self.nodata, *self.unwritten)
        old = cells[left := np.isnan(values)]
        stale = ~self.holding(codes, old) & (old >= self.valid[0]) & (old <= self.valid[1])
        if stale.any() and (codes or self.dtype.kind == "f"):
            cells[left] = np.where(stale, np.array((*codes, np.nan)[0]).astype(self.dtype), old)

    def pack(self, values: Floats) -> NDArray[Any]:
        """The nearest raw values that the type can hold and that do not mean a gap."""
        exact = (np.asarray(values, float) - self.offset) / self.scale
        whole = self.dtype.kind in "iu"
        span: Any = np.iinfo(self.dtype) if whole else np.finfo(self.dtype)
        low = max(float(span.min), self.valid[0])
        high = min(
            float(span.max) if span.bits < 64 else float(span.max) * (1 - 1e-15), self.valid[1]
        )
        raw = np.clip(np.round(exact) if whole else exact, low, high).astype(self.dtype)
        for code in (*self.nodata, *self.unwritten):
            if low <= code <= high and (clash := self.holding([code], raw)).any():
                below, above = (self._free(code, side) for side in (-1, 1))
                down = (above > high) | (
                    (exact[clash] - below < above - exact[clash]) & (below >= low)
                )
                raw[clash] = np.where(down, below, above)
        return raw

    def _free(self, code: float, side: int) -> float:
        """The first raw value to one side of a code that is not itself a code."""
        step = max(abs(code) * 4 * _CLOSE, 1e-30) if self.dtype.kind == "f" else 1.0
        code += side * step
        while code in (*self.nodata, *self.unwritten):
            code += side * step
        return code


def _blank_absurd(values: Floats, source: str, report: Report) -> list[float]:
    """Beside a declared nodata only what no instrument reads is a gap; a code gets a warning."""
    codes: list[float] = []
    for end in (np.fmin, np.fmax):
        while abs(code := float(end.reduce(values, axis=None))) >= _ABSURD:
            cells = values >= _ABSURD if code > 0 else values <= -_ABSURD
            values[cells] = np.nan
            codes.append(code)
            report.count("missing-value codes", f"{code:.7g}", int(cells.sum()))
            report.warn(f"{source}: {code:.7g} is not the declared nodata, but is read as a gap")
        if code in _SUSPECT and not ((values != code) & (values < code / 2)).any():
            report.warn(
                f"{source}: {code:g} ({counted(int((values == code).sum()), 'cell')}) is read as "
                f"a value; if it marks a gap, give --missing={code:g}"
            )
    return codes
