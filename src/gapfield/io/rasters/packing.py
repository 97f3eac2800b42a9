"""How values are stored: value = raw * scale + offset, with some raw values kept for gaps."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from gapfield.core.arrays import Floats
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report, counted
from gapfield.io.sentinels import blank_codes


@dataclass(frozen=True)
class Packing:
    dtype: np.dtype
    nodata: tuple[float, ...] = ()
    scale: float = 1.0
    offset: float = 0.0
    valid: tuple[float, float] = (-np.inf, np.inf)  # of raw values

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
        for code in dict.fromkeys(declared):
            with np.errstate(over="ignore"):
                gaps = raw == (self.dtype.type(code) if self.dtype.kind == "f" else code)
            values[gaps] = np.nan
            report.note("nodata", f"{code:.7g} ({counted(int(gaps.sum()), 'cell')})")
        if count := int((invalid := (values < self.valid[0]) | (values > self.valid[1])).sum()):
            values[invalid] = np.nan
            report.note("outside the valid range", f"{counted(count, 'cell')}, read as gaps")
        if (declared or self.dtype.itemsize == 1) and not options.missing:
            options = replace(options, missing=("none",))
        codes = blank_codes(values, str(source), options, report)
        if (self.scale, self.offset) != (1, 0):
            report.note("packing", f"{self.dtype} x {self.scale:g} + {self.offset:g}")
            values = values * self.scale + self.offset
        return values, replace(self, nodata=(*declared, *codes))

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
        for code in self.nodata:
            if low <= code <= high and (clash := raw == self.dtype.type(code)).any():
                below, above = (self._free(code, side) for side in (-1, 1))
                down = (above > high) | (
                    (exact[clash] - below < above - exact[clash]) & (below >= low)
                )
                raw[clash] = np.where(down, below, above)
        return raw

    def _free(self, code: float, side: int) -> float:
        """The first raw value to one side of a code that is not itself a code."""
        step = 1.0
        if (
            self.dtype.kind == "f"
        ):  # GDAL takes floats within a few units in the last place as equal
            step = max(abs(code) * 16 * float(np.finfo(self.dtype).eps), 1e-30)
        code += side * step
        while code in self.nodata:
            code += side * step
        return code
