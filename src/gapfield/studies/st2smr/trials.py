"""A trial is a choice of test cells, and a protocol that says when they are hidden.

literal   never, in the order of Algorithm 5: the cells are split after C, FS and FT exist
late      after the coarse fill, so they still help to fill the record's own gaps
clean     first, in the order of section 2.2; the network learns from others, hidden the same way
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.api.records import as_stations
from gapfield.core.arrays import Bools, Floats
from gapfield.core.bootstrap import Interval, block_interval
from gapfield.core.gaps import block_cells, scattered_cells
from gapfield.core.metrics import mae, mre
from gapfield.methods.stations.two_step import fusion
from gapfield.studies.st2smr.variants import Variant, View

Design = Mapping[str, Any]  # the setting of that name
BOOTSTRAP_HOURS = 168
# With nothing hidden the pattern of the test cells hardly matters, so most tables leave out
# literal blocks.
MAIN = (("literal", "scattered"), ("clean", "scattered"), ("clean", "block"))


class Row(NamedTuple):
    labels: dict[str, Any]
    variant: Variant
    reference: Variant  # what `excess` is measured from


class Trial:
    """Besides the test cells, the same share of the record's own gaps is asked for."""

    def __init__(
        self,
        data: xr.DataArray,
        protocol: str,
        gaps: str,
        design: Design,
        seed: int,
        training_share: float | None = None,
    ) -> None:
        self.protocol, self.gaps, self.seed = protocol, gaps, seed
        record, rng = as_stations(data[: design["hours"]]), np.random.default_rng(seed)
        share, length = design["test_share"], design["block_hours"]
        test = _draw(record.observed, gaps, share, length, rng)
        asked = test | _draw(record.wanted, gaps, share, length, rng)
        if protocol == "clean":
            self.training = _draw(record.observed & ~test, gaps, share, length, rng)
            self.view = View(record.hiding(test), asked, lists=False)
            self.teacher = View(record.hiding(test | self.training), self.training, lists=False)
        else:
            self.training = scattered_cells(~asked, (training_share or share) / (1 - share), rng)
            if protocol == "late":
                self.view, self.teacher = (
                    View(record, c, c, lists=False) for c in (asked, self.training)
                )
            else:
                self.view = self.teacher = View(record, asked | self.training)
        self.record, self.asked = record, asked
        self.truth = record.values[asked]  # NaN at the record's own gaps
        self.weeks = np.nonzero(asked)[0] // BOOTSTRAP_HOURS
        self.estimate, self.network = cache(self._estimate), cache(self._network)

    def errors(self, variant: Variant) -> Floats:
        return self.estimate(variant) - self.truth

    def scores(self, rows: Iterable[Row]) -> pd.DataFrame:
        """Errors on the test cells that all variants estimate, and `own_mae` on each one's own."""
        rows = list(rows)
        variants = {variant for row in rows for variant in (row.variant, row.reference)}
        common = np.isfinite([self.errors(variant) for variant in variants]).all(axis=0)
        truth, tested = np.where(common, self.truth, np.nan), np.isfinite(self.truth)
        table = []
        for labels, variant, reference in rows:
            estimate = self.estimate(variant)
            errors, answered = estimate - truth, np.isfinite(estimate)
            table.append(
                {"protocol": self.protocol, "gaps": self.gaps, **labels}
                | named("mae", block_interval(errors, self.weeks))
                | named("excess", block_interval(errors, self.weeks, minus=self.errors(reference)))
                | {
                    "own_mae": mae(self.truth, estimate),
                    "mre": mre(truth, estimate),
                    "rc": 100 * answered[tested].mean(),
                    "rc_gaps": 100 * answered[~tested].mean(),
                    "cells": common.sum(),
                    "forensic": self.view.forensic(variant),
                }
            )
        return pd.DataFrame(table)

    def _estimate(self, variant: Variant) -> Floats:
        asked = self.asked[self.view.cells]
        if variant.method != "st2smr":
            return self.view.estimate(variant)[asked]
        network = self.network(variant)
        inputs = self.view.inputs(variant)
        fused = network(inputs) if network else np.full(len(inputs), np.nan)
        return self.view.or_coarse(fused, variant.setup)[asked]

    def _network(self, variant: Variant) -> fusion.Network | None:
        """Labels come from C: observations, and unless the trial is clean, coarse values too."""
        labels = self.view.filled(variant.setup.passes, variant.setup.reach)[self.training]
        inputs = self.teacher.inputs(variant)[self.training[self.teacher.cells]]
        return fusion.train(inputs, labels, seed=self.seed + variant.repeat)


def main_trials(data: xr.DataArray, design: Design, seed: int) -> Iterator[Trial]:
    return (Trial(data, protocol, gaps, design, seed) for protocol, gaps in MAIN)


def named(name: str, interval: Interval) -> dict[str, float]:
    return dict(zip((name, f"{name}_low", f"{name}_high"), interval))


def _draw(among: Bools, gaps: str, share: float, length: int, rng: np.random.Generator) -> Bools:
    if gaps == "last":
        return among & (np.arange(len(among)) >= (1 - share) * len(among))[:, None]
    if gaps == "block":
        return block_cells(among, share, length, rng)
    return scattered_cells(among, share, rng)
