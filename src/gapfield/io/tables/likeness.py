"""Whether columns of numbers measure one quantity, as those of stations do."""

import re

import numpy as np
import pandas as pd

from gapfield.core.arrays import Floats


def are_serial(names: list[str]) -> bool:
    """Names that differ only in their digits, or have one pattern with many, as ids do."""
    patterns = {re.sub(r"\d", "0", re.sub(r"[^\W\d]", "a", name)) for name in names}
    coded = len(patterns) == 1 and patterns.pop().count("0") > 3
    return coded or len({re.sub(r"\d+", "0", name) for name in names}) == 1


def unlikeness(values: Floats) -> float:
    """The share of pairs of columns with two or more signs of being different quantities.

    One quantity may differ from place to place by an offset, as a well's level does, or by a
    factor, as a river's flow does. It seldom runs against itself, or is rounded otherwise.
    """
    sample = values[np.random.default_rng(0).permutation(len(values))[:500]]
    frame = pd.DataFrame(sample)
    sample = sample[:, (frame.count() >= 12) & (frame.max() > frame.min())]
    if sample.shape[1] < 2:
        return 0
    low, middle, high = np.nanquantile(sample, [0.02, 0.5, 0.98], axis=0)
    spread = np.where(high > low, high - low, np.nanmax(sample, 0) - np.nanmin(sample, 0))
    relative = np.where(low >= 0, spread / np.maximum(high, spread), np.nan)
    digits = sum((np.abs(sample - sample.round(n)) > 1e-9).any(axis=0) for n in range(4))
    nil = (sample == 0).sum(axis=0) / np.isfinite(sample).sum(axis=0)
    together = pd.DataFrame(sample).corr(min_periods=12).to_numpy()

    ratio = np.maximum.outer(spread, spread) / np.minimum.outer(spread, spread)
    scaled = np.abs(np.log(np.divide.outer(relative, relative))) < 0.5
    apart = np.abs(np.subtract.outer(middle, middle)) > np.maximum.outer(spread, spread)
    signs = [
        together < -0.4,
        (ratio > 2.5) & ~scaled,
        (ratio > 10) & ~scaled,
        apart & ~(together > 0.2),
        np.abs(np.subtract.outer(nil, nil)) > 0.4,
        np.not_equal.outer(digits, digits),
    ]
    return float((np.sum(signs, axis=0) >= 2)[np.triu_indices(len(spread), 1)].mean())
