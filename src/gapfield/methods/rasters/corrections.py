"""Other methods, each given the share of the estimate that it earns in the rehearsals.

Each is first screened at little cost, since most records have no use for most of them. A `try_`
function moves the trials by the share that it returns. Work is capped by counts, never by the
clock, so that results repeat.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from gapfield.core.arrays import Bools, Floats
from gapfield.core.workers import Each, in_turn
from gapfield.methods.contract import Grid
from gapfield.methods.rasters import analogues, modes_gmrf
from gapfield.methods.rasters.field.pyramid import rough_fill
from gapfield.methods.rasters.gaussian_patch import Piece, redraw, small_holes
from gapfield.methods.rasters.rehearsal import Trial

FEWEST_DATES = 8  # for other dates' patterns to be worth trying
# The least fall in squared error for which a correction is run. On a stack it is dearer.
WORTHWHILE, WORTHWHILE_ON_STACKS = 0.02, 0.04
SCREENED_DATES = 8
PATCH_SCREEN, PATCH_TRIAL, PATCH_FILL = 0.8e6, 3e6, 60e6  # in `Piece.cost`


def try_modes(trials: list[Trial], rng: np.random.Generator, each: Each = in_turn) -> float:
    """Screened on fine detail, which is all that the pattern alone is meant to get right."""
    if not trials:
        return 0.0
    trial = max(trials, key=lambda trial: trial.scored.sum())
    pattern = modes_gmrf.pattern_of(trial.data, trial.value, rng, rounds=1)
    # Where a cell is observed, the pattern's misfit would be carried into the gap by the field.
    misfit = rough_fill(np.where(trial.data.observed, trial.value - pattern, np.nan))
    errors, changes = (_detail(rival, trial) for rival in (trial.truth, pattern + misfit))
    if len(errors) > 100 and not _share(errors, changes, WORTHWHILE_ON_STACKS):
        return 0.0

    def rival(job: tuple[Trial, np.random.Generator]) -> Floats:
        return modes_gmrf.refine(job[0].data, job[0].value, job[1]).value

    rivals = each(rival, list(zip(trials, rng.spawn(len(trials)))), "Rehearsals")
    return blend(trials, rivals, [trial.scored for trial in trials])


def try_analogues(
    trials: list[Trial], rng: np.random.Generator, each: Each = in_turn, screen: bool = True
) -> float:
    """Screened on a few dates, which is enough to tell a large gain from none."""

    def rivals(cells: list[Bools]) -> list[Floats]:
        jobs = list(zip(trials, cells))
        return each(
            lambda j: analogues.refine(j[0].data, j[0].value, cells=j[1]), jobs, "Rehearsals"
        )

    cells = [trial.scored & trial.data.observed.any(axis=(1, 2), keepdims=True) for trial in trials]
    if screen:
        few = [some.copy() for some in cells]
        for some in few:
            dates = rng.permutation(np.flatnonzero(some.any(axis=(1, 2))))
            some[dates[min(SCREENED_DATES, 1 + len(dates) // 3) :]] = False
        if not best_share(trials, rivals(few), few, WORTHWHILE_ON_STACKS):
            return 0.0
    return blend(trials, rivals(cells), cells, WORTHWHILE_ON_STACKS)


def try_patches(
    samples: Sequence[Grid], trials: list[Trial], rng: np.random.Generator, each: Each = in_turn
) -> float | None:
    """Screened on a few holes. None if the samples have too many small holes to redraw."""
    stack = len(samples[0].values) >= FEWEST_DATES
    cells, gaps = (
        sum(count(data.wanted) for data in samples) for count in (np.size, np.count_nonzero)
    )
    holes = []
    for trial in trials:
        on_scored_dates = trial.data.wanted & trial.scored.any(axis=(1, 2), keepdims=True)
        pieces = small_holes(replace(trial.data, wanted=on_scored_dates))
        found = [piece for piece in pieces if _cells(trial.scored, piece).any()]
        holes.append([found[index] for index in rng.permutation(len(found))])

    def attempt(allowance: float) -> tuple[list[Floats], list[Bools], list[Bools]]:
        """The rivals, the scored cells that they redraw, and those of the holes left untried."""
        jobs, tried, untried = [], [], []
        for trial, pieces in zip(trials, holes):
            count = 1 + np.searchsorted(
                np.cumsum([p.cost for p in pieces]), allowance / len(trials)
            )
            jobs.append((trial.value, trial.data.observed, pieces[:count]))
            tried.append(trial.scored & _covered(pieces[:count], trial.value.shape))
            untried.append(_covered(pieces[count:], trial.value.shape))
        return each(lambda job: redraw(*job), jobs, "Rehearsals"), tried, untried

    allowance = min(PATCH_TRIAL, 20 * cells + 1e5)
    screen = min(allowance, PATCH_SCREEN if not stack else min(PATCH_SCREEN / 4, 5e4 + 2 * gaps))
    rivals, tried, untried = attempt(screen)
    # Patches see one image, so on a long stack only a plain lead promises anything.
    if not best_share(trials, rivals, tried, 0.25 if stack else WORTHWHILE / 2):
        return 0.0
    costs = accumulate(piece.cost for data in samples for piece in small_holes(data))
    if any(cost > PATCH_FILL for cost in costs):
        return None
    if screen < allowance:
        rivals, tried, untried = attempt(allowance)
    if share := blend(trials, rivals, tried, WORTHWHILE_ON_STACKS if stack else WORTHWHILE):
        for trial, left in zip(trials, untried):
            trial.scored &= ~left  # their errors are not those of the final method
    return share


def blend(
    trials: list[Trial], rivals: list[Floats], cells: list[Bools], least: float = WORTHWHILE
) -> float:
    """The rivals' best share, from 0 to 1, on those cells; the trials take it on."""
    if share := best_share(trials, rivals, cells, least):
        for trial, rival in zip(trials, rivals):
            move(trial.value, rival, share, trial.data.wanted)
    return share


def best_share(
    trials: list[Trial], rivals: list[Floats], cells: list[Bools], least: float
) -> float:
    """Zero unless the squared error falls by `least`."""
    errors, changes = [], []
    for trial, rival, some in zip(trials, rivals, cells):
        error, dates = trial.truth[some] - trial.value[some], np.nonzero(some)[0]
        # A few hazy or snowy images would otherwise decide for all the rest.
        squares = np.bincount(dates, error**2)[dates] / np.bincount(dates)[dates]
        weights = np.maximum(squares / (np.median(squares) or 1), 1) ** -0.25 if len(error) else 1
        errors.append(weights * error)
        changes.append(weights * (rival[some] - trial.value[some]))
    return _share(joined(errors), joined(changes), least)


def move(value: Floats, toward: Floats, share: float, cells: Bools) -> None:
    value[cells] += share * (toward[cells] - value[cells])


def joined(arrays: list[Floats]) -> Floats:
    return np.concatenate([np.empty(0), *arrays], axis=None)


def _share(errors: Floats, changes: Floats, least: float) -> float:
    if not changes.any():
        return 0.0
    share = round(float(np.clip(errors @ changes / (changes @ changes), 0, 1)), 2)
    return share * bool(np.square(errors - share * changes).sum() < (1 - least) * (errors @ errors))


def _detail(rival: Floats, trial: Trial) -> Floats:
    """Steps within each image, to and from the scored cells, in the rival less the trial."""
    cells = trial.scored
    known = np.subtract(rival, trial.value, out=np.zeros(cells.shape), where=cells)
    down = np.diff(known, axis=1)[cells[:, 1:] | cells[:, :-1]]
    return joined([down, np.diff(known, axis=2)[cells[..., 1:] | cells[..., :-1]]])


def _cells(stack: Bools, piece: Piece) -> Bools:
    return stack[piece.date, piece.rows, piece.columns][piece.cells]


def _covered(pieces: list[Piece], shape: tuple[int, ...]) -> Bools:
    covered = np.zeros(shape, bool)
    for piece in pieces:
        covered[piece.date, piece.rows, piece.columns] |= piece.cells
    return covered
