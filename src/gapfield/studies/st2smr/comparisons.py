"""The four methods under each condition, coarse fill and extra pass: Tables 3, 4 and 6."""

from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.bootstrap import block_interval
from gapfield.studies.st2smr import printed
from gapfield.studies.st2smr.trials import MAIN, Design, Row, Trial, named
from gapfield.studies.st2smr.variants import (
    COARSE_FILLS,
    CONDITIONS,
    EXTRA_PASSES,
    METHODS,
    YARDSTICKS,
    Setup,
    Variant,
)

# Each pair of conditions whose first the paper says is the better.
GAINS = (
    ("window", "plain"),
    ("coarse", "plain"),
    ("coarse+window", "window"),
    ("coarse+window", "coarse"),
)


def compare(
    beijing_aqi36: xr.Dataset, published: pd.DataFrame, design: Design, seed: int
) -> dict[str, pd.DataFrame]:
    trials = {
        (protocol, gaps): Trial(beijing_aqi36["pm25"], protocol, gaps, design, seed)
        for gaps, protocol in product(("scattered", "block"), ("literal", "clean"))
    }
    main = [trials[key] for key in MAIN]
    leaks = [leak(trials["literal", g], trials["clean", g]) for g in ("scattered", "block")]
    table3, table4, table6 = (printed.table(published, number) for number in (3, 4, 6))
    return {
        "table3": printed.beside(pd.concat(map(conditions, trials.values())), table3),
        "table4": printed.beside(pd.concat(map(coarse_fills, main)), table4),
        "table6": printed.beside(
            pd.concat(passes(t, "extra_pass", EXTRA_PASSES) for t in main), table6
        ),
        "gains": pd.concat(map(gains, main)),
        "leak": printed.beside(pd.concat(leaks), table3[["condition", "method", "published_mae"]]),
    }


def conditions(trial: Trial) -> pd.DataFrame:
    """Table 3. Each condition has its own common cells, since a window on raw data answers few."""
    groups = [
        [
            Row({"condition": name, "method": m}, Variant(m, setup), Variant(setup=setup))
            for m in METHODS
        ]
        for name, setup in CONDITIONS.items()
    ]
    rivals = {"st_kriging_c": Variant("st_kriging", CONDITIONS["coarse"])}
    if trial.protocol == "clean":  # a straight line needs the test cells hidden
        rivals |= {method: Variant(method) for method in YARDSTICKS}
    groups[-1] += [
        Row({"condition": "yardstick", "method": name}, rival, Variant())
        for name, rival in rivals.items()
    ]
    return pd.concat(map(trial.scores, groups))


def gains(trial: Trial) -> pd.DataFrame:
    """Each pair on the cells that both estimate."""
    rows = [
        Row(
            {"method": method, "condition": better, "against": worse},
            Variant(method, CONDITIONS[better]),
            Variant(method, CONDITIONS[worse]),
        )
        for method, (better, worse) in product(METHODS, GAINS)
    ]
    scores = pd.concat(trial.scores([row]) for row in rows)
    return scores.drop(columns=["own_mae", "rc", "rc_gaps", "mae_low", "mae_high", "mre"])


def coarse_fills(trial: Trial) -> pd.DataFrame:
    added = {"product_sum": ("product_sum",)} if trial.protocol == "clean" else {}
    return passes(trial, "coarse", COARSE_FILLS | added)


def passes(trial: Trial, column: str, choices: Mapping[str, tuple[str, ...]]) -> pd.DataFrame:
    """Each method after each sequence of coarse passes, with no window."""
    scores = trial.scores(
        Row(
            {"method": method, column: name},
            Variant(method, Setup(sequence, None)),
            Variant(method, CONDITIONS["coarse"]),
        )
        for method, (name, sequence) in product(METHODS, choices.items())
    )
    return scores.drop(columns=["own_mae", "rc", "rc_gaps", "cells"])


def leak(literal: Trial, clean: Trial) -> pd.DataFrame:
    """Each variant under both protocols, on the cells that it estimates under both."""
    rows = []
    for (condition, setup), method in product(CONDITIONS.items(), METHODS):
        errors = np.array([trial.errors(Variant(method, setup)) for trial in (literal, clean)])
        never, first = np.where(np.isfinite(errors).all(axis=0), errors, np.nan)
        rows.append(
            {"gaps": clean.gaps, "condition": condition, "method": method}
            | named("literal", block_interval(never, clean.weeks))
            | named("clean", block_interval(first, clean.weeks))
            | named("leak", block_interval(first, clean.weeks, minus=never))
        )
    return pd.DataFrame(rows)
