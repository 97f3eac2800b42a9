"""The four methods under each condition, coarse fill and extra pass: Tables 3, 4 and 6."""

from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.bootstrap import block_interval
from gapfield.studies.st2smr.trials import PROTOCOLS, Design, Row, Trial, named
from gapfield.studies.st2smr.variants import CONDITIONS, METHODS, Setup, Variant

# Each pair of conditions whose first the paper says is the better.
GAINS = (
    ("window", "plain"),
    ("coarse", "plain"),
    ("coarse+window", "window"),
    ("coarse+window", "coarse"),
)


def compare(
    beijing_aqi36: xr.Dataset, gaps: str, design: Design, seed: int
) -> dict[str, pd.DataFrame]:
    trials = {p: Trial(beijing_aqi36["pm25"], p, gaps, design, seed) for p in ("literal", "clean")}
    main = [trials[protocol] for protocol in PROTOCOLS[gaps]]
    coarse = {name: (name,) for name in ("idw_ses", "st_kriging", "p_bshade")}
    extra = {"none": ("idw_ses",)} | {name: ("idw_ses", name) for name in METHODS[:3]}
    return {
        "condition_scores": pd.concat(t.scores(conditions(t.protocol)) for t in trials.values()),
        "gain_scores": pd.concat(t.scores(gains()) for t in main),
        "coarse_scores": pd.concat(t.scores(passes("coarse", coarse)) for t in main),
        "pass_scores": pd.concat(t.scores(passes("extra_pass", extra)) for t in main),
        "leak_scores": leak(trials["literal"], trials["clean"]),
    }


def conditions(protocol: str) -> list[Row]:
    """Table 3, and two yardsticks that the paper lacks; they need the test cells hidden."""
    rows = [
        Row({"condition": name, "method": method}, Variant(method, setup), Variant(setup=setup))
        for (name, setup), method in product(CONDITIONS.items(), METHODS)
    ]
    yardsticks = ("idw_ses", "linear") if protocol == "clean" else ()
    return rows + [
        Row({"condition": "yardstick", "method": m}, Variant(m), Variant()) for m in yardsticks
    ]


def gains() -> list[Row]:
    return [
        Row(
            {"method": method, "condition": better, "against": worse},
            Variant(method, CONDITIONS[better]),
            Variant(method, CONDITIONS[worse]),
        )
        for method, (better, worse) in product(METHODS, GAINS)
    ]


def passes(column: str, choices: Mapping[str, tuple[str, ...]]) -> list[Row]:
    """Each method after each sequence of coarse passes, with no window."""
    return [
        Row(
            {"method": method, column: name},
            Variant(method, Setup(sequence, None)),
            Variant(method, CONDITIONS["coarse"]),
        )
        for method, (name, sequence) in product(METHODS, choices.items())
    ]


def leak(literal: Trial, clean: Trial) -> pd.DataFrame:
    """Both protocols on the cells that all sixteen variants estimate under both."""
    rows = conditions("literal")
    errors = np.array([[trial.errors(row.variant) for trial in (literal, clean)] for row in rows])
    errors = np.where(np.isfinite(errors).all(axis=(0, 1)), errors, np.nan)
    return pd.DataFrame(
        {"gaps": clean.gaps, **row.labels}
        | named("literal", block_interval(as_written, clean.weeks))
        | named("clean", block_interval(fair, clean.weeks))
        | named("leak", block_interval(fair, clean.weeks, minus=as_written))
        for row, (as_written, fair) in zip(rows, errors)
    )
