"""The random field, corrected by modes and by patches as far as each helps on hidden cells.

1. Fit the field of `gmrf`.
2. Rehearse: hide observed cells under moved copies of the raster's own gaps, and fill them.
3. Give `modes_gmrf` (stacks), and then `gaussian_patch` (small holes), the share of the estimate
   that least squares finds best there.
4. Learn the intervals from the errors that remain, and fill the real gaps in the same way.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from gapfield.core.arrays import Bools, Floats
from gapfield.methods.contract import Estimate, Grid
from gapfield.methods.rasters.gaussian_patch import Piece, redraw, small_holes
from gapfield.methods.rasters.gmrf import Field
from gapfield.methods.rasters.modes_gmrf import refine
from gapfield.methods.rasters.rehearsal import rehearsals
from gapfield.methods.rasters.spread import PRIOR, Spread, clues_at

FEWEST_DATES = 8  # for modes to be worth trying
WORTHWHILE = 0.02  # the least fall in squared error for which a correction is run
# Caps on the patches' work in `Piece.cost`, never on the clock, so that results repeat.
PATCH_TRIAL, PATCH_FILL = 5e6, 60e6


@dataclass
class Trial:
    """One rehearsal, with its estimate so far."""

    truth: Floats
    data: Grid
    scored: Bools
    value: Floats


class Halo(NamedTuple):
    """How far a piece should reach beyond the cells that are kept from it."""

    dates: int
    cells: int


@dataclass(frozen=True)
class Model:
    """All that was learnt. It is small, and fills any piece of the same record in the same way."""

    field: Field
    spread: Spread
    limits: tuple[float, float]
    chosen: dict[str, Any]
    seed: int
    halo: Halo = Halo(3, 20)


def fill(data: Grid, *, seed: int = 0) -> Estimate:
    if not data.observed.any() or not data.wanted.any():
        return Estimate(data.values.copy(), lambda _: data.values.copy())
    return apply(learn([data], seed=seed), data)


def learn(samples: Sequence[Grid], *, seed: int = 0) -> Model:
    """From a whole record, or from boxes cut out of it; one at least has an observed cell."""
    rng = np.random.default_rng(seed)
    samples = [sample for sample in samples if sample.observed.any()]
    data = max(samples, key=lambda sample: sample.observed.sum())
    with threadpool_limits(1):
        field = Field.fit(data, rng)
        trials = []
        for part, hidden in rehearsals(data, rng) if data.wanted.any() else ():
            rest = part.hiding(hidden)
            trials.append(Trial(part.values, rest, hidden, field.mean(rest)))
        chosen = {}
        if len(data.values) >= FEWEST_DATES:
            rivals = [refine(trial.data, trial.value, rng).value for trial in trials]
            chosen["modes_share"] = blend(trials, rivals, [trial.scored for trial in trials])
        chosen |= correct_by_patches(data, np.nan_to_num(data.values), trials, rng)
        spread = learn_spread(trials, field)
    chosen["validation_cells"] = sum(int(trial.scored.sum()) for trial in trials)
    limits = natural_limits(data.values[data.observed])
    return Model(field, spread, limits, chosen | field.summary(), seed)


def apply(model: Model, data: Grid) -> Estimate:
    """Fill a record, or a piece of it, with no further rehearsal."""
    if not data.observed.any() or not data.wanted.any():
        return Estimate(data.values.copy(), lambda _: data.values.copy(), model.chosen)
    field, spread, limits = model.field, model.spread, model.limits
    with threadpool_limits(1):
        value = field.mean(data)
        if (share := model.chosen.get("modes_share")) and len(value) >= FEWEST_DATES:
            rival = refine(data, value, np.random.default_rng(model.seed)).value
            _move(value, rival, share, data.wanted)
        if share := model.chosen.get("patch_share"):
            _move(value, redraw(value, data.observed, list(small_holes(data))), share, data.wanted)
        sizes = field.unit * spread.size(clues_at(data, data.wanted, field))
    value[data.wanted] = centres = np.clip(value[data.wanted], *limits)

    def quantile(level: float) -> Floats:
        bound = value.copy()
        bound[data.wanted] = np.clip(centres + spread.multiple(level) * sizes, *limits)
        return bound

    return Estimate(value, quantile, model.chosen)


def correct_by_modes(
    data: Grid, value: Floats, trials: list[Trial], rng: np.random.Generator
) -> dict[str, Any]:
    """Move `value` and the trials toward `modes_gmrf`, in place."""
    if len(value) < FEWEST_DATES:
        return {}
    rivals = [refine(trial.data, trial.value, rng).value for trial in trials]
    share = blend(trials, rivals, [trial.scored for trial in trials])
    if share:
        _move(value, refine(data, value, rng).value, share, data.wanted)
    return {"modes_share": share}


def correct_by_patches(
    data: Grid, value: Floats, trials: list[Trial], rng: np.random.Generator
) -> dict[str, Any]:
    """Move `value` and the trials toward `gaussian_patch` in the small holes, in place."""
    pieces, cost = [], 0
    for piece in small_holes(data):
        pieces.append(piece)
        cost += piece.cost
        if cost > PATCH_FILL:
            return {"patch_share": 0.0, "capped": "too many small holes to try gaussian_patch"}
    if not pieces:
        return {}
    allowance = min(PATCH_TRIAL, 20 * value.size + 1e5) / max(len(trials), 1)
    rivals, tried, untried = [], [], []
    for trial in trials:
        holes = [p for p in small_holes(trial.data) if _cells(trial.scored, p).any()]
        holes = [holes[index] for index in rng.permutation(len(holes))]
        count = 1 + np.searchsorted(np.cumsum([hole.cost for hole in holes]), allowance)
        rivals.append(redraw(trial.value, trial.data.observed, holes[:count]))
        tried.append(trial.scored & _covered(holes[:count], trial.value.shape))
        untried.append(_covered(holes[count:], trial.value.shape))
    share = blend(trials, rivals, tried)
    if share:
        _move(value, redraw(value, data.observed, pieces), share, data.wanted)
        for trial, cells in zip(trials, untried):
            trial.scored &= ~cells  # their errors are not those of the final method
    return {"patch_share": share}


def blend(trials: list[Trial], rivals: list[Floats], cells: list[Bools]) -> float:
    """The rivals' best share, from 0 to 1, on those cells; the trials take it on."""
    errors = _joined([t.truth[c] - t.value[c] for t, c in zip(trials, cells)])
    changes = _joined([r[c] - t.value[c] for t, r, c in zip(trials, rivals, cells)])
    if not changes.any():
        return 0.0
    share = round(float(np.clip(errors @ changes / (changes @ changes), 0, 1)), 2)
    if np.square(errors - share * changes).sum() >= (1 - WORTHWHILE) * (errors @ errors):
        return 0.0
    for trial, rival in zip(trials, rivals):
        _move(trial.value, rival, share, trial.data.wanted)
    return share


def learn_spread(trials: list[Trial], field: Field) -> Spread:
    clues = _joined([clues_at(trial.data, trial.scored, field) for trial in trials])
    errors = _joined([trial.value[trial.scored] - trial.truth[trial.scored] for trial in trials])
    return Spread.fit(clues.reshape(-1, len(PRIOR)), errors / (field.unit or 1))


def natural_limits(seen: Floats) -> tuple[float, float]:
    """What looks like an 8-bit picture stays within a byte."""
    bytes_like = seen.min() >= 0 and 128 <= seen.max() <= 255 and (seen == seen.round()).all()
    return (0, 255) if bytes_like else (-np.inf, np.inf)


def _move(value: Floats, toward: Floats, share: float, cells: Bools) -> None:
    value[cells] += share * (toward[cells] - value[cells])


def _joined(arrays: list[Floats]) -> Floats:
    return np.concatenate([np.empty(0), *arrays], axis=None)


def _cells(stack: Bools, piece: Piece) -> Bools:
    return stack[piece.date, piece.rows, piece.columns][piece.cells]


def _covered(pieces: list[Piece], shape: tuple[int, ...]) -> Bools:
    covered = np.zeros(shape, bool)
    for piece in pieces:
        covered[piece.date, piece.rows, piece.columns] |= piece.cells
    return covered
