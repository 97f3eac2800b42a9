"""Whether columns of numbers measure one quantity, as those of stations do."""

import re
from itertools import combinations

import numpy as np
import pandas as pd

from gapfield.core.arrays import Floats


def are_serial(names: list[str]) -> bool:
    """Names that differ only in their digits, as ids do."""
    return len({re.sub(r"\d+", "0", name) for name in names}) == 1


def unlikeness(values: Floats) -> float:
    """The share of pairs of columns with two or more signs of being different quantities.

    One quantity may differ from place to place by an offset, as a well's level does, or by a
    factor, as a river's flow does. It seldom runs against itself, or is rounded otherwise.
    """
    frame = pd.DataFrame(values[:: len(values) // 2000 + 1])
    frame = frame.loc[:, (frame.count() >= 12) & (frame.max() > frame.min())]
    if frame.shape[1] < 2:
        return 0
    low, middle, high = np.nanquantile(frame, [0.02, 0.5, 0.98], axis=0)
    spread = np.where(high > low, high - low, frame.max() - frame.min())
    relative = np.where(low >= 0, spread / np.maximum(high, spread), np.nan)
    digits = np.argmax(
        [~(np.abs(frame - frame.round(n)) > 1e-9).any() | (n == 4) for n in range(5)], 0
    )
    nil = (frame == 0).sum().to_numpy() / frame.count().to_numpy()
    together = frame.corr(min_periods=12).to_numpy()

    def signs(a: int, b: int) -> int:
        ratio = max(spread[a] / spread[b], spread[b] / spread[a])
        scaled = 0.6 < relative[a] / relative[b] < 1 / 0.6
        apart = abs(middle[a] - middle[b]) > max(spread[a], spread[b])
        return sum(
            [
                bool(together[a, b] < -0.4),
                bool(ratio > 2.5 and not scaled),
                bool(ratio > 10 and not scaled),
                bool(abs(nil[a] - nil[b]) > 0.4),
                bool(digits[a] != digits[b]),
                bool(apart and not together[a, b] > 0.2),
            ]
        )

    return float(np.mean([signs(*pair) >= 2 for pair in combinations(range(frame.shape[1]), 2)]))
