"""The random field, with whatever else helps on hidden cells.

`learn` works on samples, at a cost that has a bound:

1. Fit the field of `gmrf`; for a record of about a year or more, also one of what `seasons` leaves.
2. Rehearse: hide observed cells under moved copies of the raster's own gaps, fill them, and keep
   the better of the two.
3. Give `modes_gmrf` and `analogues` (stacks), and then `gaussian_patch` (small holes), the share of
   the estimate that least squares finds best there.
4. Learn the intervals from the errors that remain.

`apply` then fills the real gaps in the same way. Results are the same on any number of threads.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from gapfield.core.arrays import Bools, Floats
from gapfield.core.workers import Each, in_turn, workers
from gapfield.methods.contract import Estimate, Grid
from gapfield.methods.rasters import analogues, corrections, modes_gmrf
from gapfield.methods.rasters.corrections import FEWEST_DATES, blend, joined, move
from gapfield.methods.rasters.field.fitting import GROUPS
from gapfield.methods.rasters.gaussian_patch import redraw, small_holes
from gapfield.methods.rasters.gmrf import Field
from gapfield.methods.rasters.rehearsal import MOST_CELLS, Trial, rehearsals
from gapfield.methods.rasters.seasons import Cycle, spans_a_year
from gapfield.methods.rasters.spread import PRIOR, Spread, clues_at, mean_step

__all__ = ["Halo", "Model", "Trial", "apply", "blend", "fill", "learn"]

FEWEST_GROUPS, GAPS_TO_A_GROUP = 1100, 40  # so that on a stack the fit's cost follows the gaps
ALL_DATES = 1_000_000


class Halo(NamedTuple):
    """How far a piece should reach beyond the cells that are kept from it."""

    dates: int
    cells: int


@dataclass(frozen=True)
class Base:
    """The first estimate: a field, on top of an annual cycle or not."""

    field: Field
    cycle: Cycle | None = None

    def mean(self, data: Grid, each: Each = in_turn) -> Floats:
        if self.cycle is None:
            return self.field.mean(data, each=each)
        pattern = self.cycle.pattern(data)
        rest = self.field.mean(replace(data, values=data.values - pattern), each=each)
        return np.where(data.wanted, pattern + rest, data.values)


@dataclass(frozen=True)
class Model:
    """All that was learnt. It is small, and fills any piece of the same record in the same way."""

    base: Base
    shares: dict[str, float]  # of the corrections, in order
    spread: Spread
    usual_step: float
    limits: tuple[float, float]
    chosen: dict[str, Any]
    seed: int

    @property
    def halo(self) -> Halo:
        from_patterns = self.shares.get("modes") or self.shares.get("analogues")
        return Halo(ALL_DATES if self.base.cycle else 12 if from_patterns else 3, 20)


def fill(data: Grid, *, seed: int = 0) -> Estimate:
    if not data.observed.any() or not data.wanted.any():
        return Estimate(data.values.copy(), lambda _: data.values.copy())
    return apply(learn([data], seed=seed), data)


def learn(samples: Sequence[Grid], *, seed: int = 0) -> Model:
    """From a whole record, or from boxes cut out of it; one at least has an observed cell."""
    rng, samples = np.random.default_rng(seed), [data for data in samples if data.observed.any()]
    shares: dict[str, float] = {}
    chosen: dict[str, Any] = {}
    with workers() as each:
        base, trials = best_base(samples, rng, each)
        if len(samples[0].values) >= FEWEST_DATES:
            if base.cycle:  # it has taken most of what modes find, and analogues seldom fail then
                shares["analogues"] = corrections.try_analogues(trials, rng, each, screen=False)
                shares["modes"] = corrections.try_modes(trials, rng, each)
            else:
                shares["modes"] = corrections.try_modes(trials, rng, each)
                shares["analogues"] = corrections.try_analogues(trials, rng, each)
            chosen["annual_cycle"] = base.cycle is not None
        patches = corrections.try_patches(samples, trials, rng, each)
        shares["patch"] = patches or 0.0
        if patches is None:
            chosen["capped"] = "too many small holes to try gaussian_patch"
        usual = float(np.mean([mean_step(data, base.field.unit or 1) for data in samples]))
        spread = learn_spread(trials, base.field, usual)
    chosen |= {f"{name}_share": share for name, share in shares.items()}
    chosen["validation_cells"] = sum(int(trial.scored.sum()) for trial in trials)
    limits = natural_limits(np.concatenate([data.values[data.observed] for data in samples]))
    return Model(base, shares, spread, usual, limits, chosen | base.field.summary(), seed)


def apply(model: Model, data: Grid) -> Estimate:
    """Fill a record, or a piece of it, with no further rehearsal."""
    if not data.observed.any() or not data.wanted.any():
        return Estimate(data.values.copy(), lambda _: data.values.copy(), model.chosen)
    field, spread, limits = model.base.field, model.spread, model.limits
    with workers() as each:
        value = model.base.mean(data, each)
        for name, share in model.shares.items():
            if share:
                rival = corrected(name, data, value, np.random.default_rng(model.seed), each)
                move(value, rival, share, data.wanted)
        sizes = field.unit * spread.size(clues_at(data, data.wanted, field, model.usual_step))
    value[data.wanted] = centres = np.clip(value[data.wanted], *limits)

    def quantile(level: float) -> Floats:
        bound = value.copy()
        bound[data.wanted] = np.clip(centres + spread.multiple(level) * sizes, *limits)
        return bound

    return Estimate(value, quantile, model.chosen)


def best_base(
    samples: Sequence[Grid], rng: np.random.Generator, each: Each
) -> tuple[Base, list[Trial]]:
    """The base that does best in the rehearsals, and those as it fills them."""
    gaps = sum(
        np.count_nonzero(data.wanted & data.observed.any(axis=(1, 2), keepdims=True))
        for data in samples
    )
    groups = int(np.clip(gaps // GAPS_TO_A_GROUP, FEWEST_GROUPS, GROUPS))
    groups = GROUPS if len(samples[0].values) == 1 else groups
    own, cycles = rng.spawn(2)
    parts = list(rehearsals(samples, own))

    def fit(annual: bool) -> Base:
        if not annual:
            return Base(Field.pooled(samples, rng, groups))
        # All of a small record says more than the parts that are cut from it.
        small = sum(data.values.size for data in samples) <= 2 * MOST_CELLS
        boxes = samples if small else [part for part, _ in parts]
        cycle = Cycle.fit(boxes, cycles)
        rests = [replace(data, values=data.values - cycle.pattern(data)) for data in boxes]
        return Base(Field.pooled(rests, cycles, groups), cycle)

    def rehearse(job: tuple[Base, Grid, Bools]) -> Trial:
        base, part, hidden = job
        rest = part.hiding(hidden)
        return Trial(part.values, rest, hidden.copy(), base.mean(rest))

    annual = any(spans_a_year(part) for part, _ in parts)
    bases = each(fit, [False, True] if annual else [False], "Fitting")
    trials = each(rehearse, [(base, *part) for base in bases for part in parts], "Rehearsals")
    by_base = [trials[index * len(parts) :][: len(parts)] for index in range(len(bases))]
    errors = [sum(np.abs(t.errors).sum() for t in some) for some in by_base]
    best = int(np.argmin(errors))
    return bases[best], by_base[best]


def corrected(
    name: str, data: Grid, value: Floats, rng: np.random.Generator, each: Each = in_turn
) -> Floats:
    """What a correction makes of an estimate."""
    if name == "patch":
        return redraw(value, data.observed, list(small_holes(data)))
    if len(value) < FEWEST_DATES:
        return value
    if name == "modes":
        return modes_gmrf.refine(data, value, rng, each=each).value
    return analogues.refine(data, value, each)


def learn_spread(trials: list[Trial], field: Field, usual: float | None = None) -> Spread:
    clues = joined([clues_at(trial.data, trial.scored, field, usual) for trial in trials])
    errors = joined([trial.errors for trial in trials])
    return Spread.fit(clues.reshape(-1, len(PRIOR)), errors / (field.unit or 1))


def natural_limits(seen: Floats) -> tuple[float, float]:
    """What looks like an 8-bit picture stays within a byte."""
    bytes_like = seen.min() >= 0 and 128 <= seen.max() <= 255 and (seen == seen.round()).all()
    return (0, 255) if bytes_like else (-np.inf, np.inf)


def correct_by_modes(
    data: Grid, value: Floats, trials: list[Trial], rng: np.random.Generator
) -> dict[str, Any]:
    """Learn and apply that one correction: `value` and the trials move in place."""
    if len(value) < FEWEST_DATES:
        return {}
    if share := corrections.try_modes(trials, rng):
        move(value, corrected("modes", data, value, rng), share, data.wanted)
    return {"modes_share": share}


def correct_by_patches(
    data: Grid, value: Floats, trials: list[Trial], rng: np.random.Generator
) -> dict[str, Any]:
    """Likewise for `gaussian_patch`."""
    if share := corrections.try_patches([data], trials, rng):
        move(value, corrected("patch", data, value, rng), share, data.wanted)
    return {"patch_share": share or 0.0}
