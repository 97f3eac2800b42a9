"""Fill gaps patch by patch, writing each estimate back for later patches to use.

The result is that of visiting one gap at a time. But gaps that do not wait for one another, in
separate holes or at separate corners of one, form a wave, and a wave's patches are solved in
batches. Holes out of one another's reach can also go to separate processes; threads gain nothing,
since the matrices are so small.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import product

import numpy as np
from scipy import ndimage

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.compiling import compiled
from gapfield.core.errors import InputError
from gapfield.core.progress import track
from gapfield.core.stopping import worker_processes
from gapfield.methods.contract import Estimate, Grid
from gapfield.methods.rasters.pca_order import Visits, batches, patch_points
from gapfield.methods.rasters.pca_steps import Recipe, centre, fit_column, leading_modes

MOST_ENTRIES = 100_000_000  # in all patches together: two million gaps at 7 x 7, a minute or two

Plan = Callable[[Floats, Bools], Visits]
Estimator = Callable[[Floats], Floats]  # from a batch of patches to the value of each one's gap


def fill_patches(
    data: Grid, plan: Plan, recipe: Recipe, size: int, centred: bool, workers: int
) -> Estimate:
    """Each image on its own; `plan` orders the wanted gaps of one."""
    if size not in range(3, 32):
        raise InputError(f"size is {size}; give a whole number of pixels from 3 to 31")
    if workers < 1:
        raise InputError(f"workers is {workers}; give 1 or more")
    if (gaps := int(data.wanted.sum())) > (most := MOST_ENTRIES // size**2):
        raise InputError(f"{gaps:,} gaps exceed the {most:,} that PCA patches take; use auto")
    steps = np.arange(size) - (size // 2 if centred else size - 1)
    estimator = partial(_estimate, recipe=recipe, target=-steps[0])
    value = data.values.copy()
    with _others(workers - 1) as hand_out:
        for image, wanted in zip(value, data.wanted):
            if wanted.any() and np.isfinite(image).any():
                own, *shares = _shares(plan(image, wanted), wanted, size, workers)
                work = partial(sweep, image, steps=steps, estimator=estimator)
                theirs = hand_out(work, shares)
                for share, estimates in zip([own, *shares], [work(own), *theirs]):
                    image[tuple(share.pixels.T)] = estimates
    return Estimate(value)


@contextmanager
def _others(count: int) -> Iterator[Callable[..., Iterator[Floats]]]:
    """A `map` on that many further processes, which start up while this one plans."""
    if not count:
        yield map
        return
    with worker_processes(count) as pool:
        for _ in range(count):  # the pool starts a process only when it has a task for it
            pool.submit(_load_kernel)
        yield pool.map


def _load_kernel() -> None:
    _number_waves.compile("(intp[:, ::1], int32[:, ::1])")


def _shares(visits: Visits, wanted: Bools, size: int, workers: int) -> list[Visits]:
    """Deal out groups of holes, such that no patch reaches a gap of another group."""
    if workers == 1:
        return [visits]
    near = ndimage.maximum_filter(wanted, int(size * 2**0.5) + 2)  # a turned patch's diagonal
    worker = ndimage.label(near, np.ones((3, 3)))[0][tuple(visits.pixels.T)] % workers
    return [Visits(*(part[worker == each] for part in visits)) for each in np.unique(worker)]


def _estimate(patches: Floats, recipe: Recipe, target: int) -> Floats:
    departures, mean, known = centre(patches, recipe.centring)
    modes = leading_modes(departures, known, recipe)
    fitted = fit_column(modes, departures[..., target], known[..., target])
    return fitted[:, target] + mean[:, target, target]


def sweep(image: Floats, visits: Visits, steps: Ints, estimator: Estimator) -> Floats:
    """The estimates, in the order of the visits. Each patch lies `steps` from its gap."""
    margin = 2 * steps.size
    pixels = visits.pixels + margin
    canvas = np.pad(image.astype(float), margin, constant_values=np.nan)
    turn = np.full(canvas.shape, -1, np.int32)
    turn[tuple(pixels.T)] = np.arange(len(pixels))

    def solve(batch: Ints) -> None:
        def read(y: Ints, x: Ints) -> Floats:  # a gap whose turn is later is still a gap
            return np.where(turn[y, x] < batch[:, None, None], canvas[y, x], np.nan)

        points = patch_points(pixels[batch], visits.frames[batch], steps)
        patches = read(*points) if points.dtype.kind == "i" else _between_pixels(read, points)
        canvas[tuple(pixels[batch].T)] = estimator(patches)

    for wave in track(_waves(pixels, visits.frames, steps, canvas.shape), "PCA patches"):
        for batch in batches(wave, steps.size):
            solve(batch)
    return canvas[tuple(pixels.T)]


def _waves(pixels: Ints, frames: Floats, steps: Ints, shape: tuple[int, ...]) -> list[Ints]:
    """Each visit joins the wave after the last one that writes within its patch's bounds."""
    corners = patch_points(pixels, frames, steps[[0, -1]])
    low, high = np.floor(corners.min((2, 3))), np.ceil(corners.max((2, 3))) + 1
    written = np.zeros(shape, np.int32)
    _number_waves(np.vstack([pixels.T, low, high]).T.astype(int, order="C"), written)
    wave = written[tuple(pixels.T)]
    return np.split(np.argsort(wave, kind="stable"), np.bincount(wave).cumsum()[1:-1])


@compiled
def _number_waves(boxes: Ints, written: Ints) -> None:
    for i in range(len(boxes)):
        y, x, top, left, bottom, right = boxes[i]
        written[y, x] = written[top:bottom, left:right].max() + 1


def _between_pixels(read: Callable[[Ints, Ints], Floats], points: Floats) -> Floats:
    """Bilinear interpolation of the known pixels; a gap where they carry under half the weight."""
    base = np.floor(points).astype(int)
    fraction = points - base
    shares = (1 - fraction, fraction)
    total, weight = np.zeros((2, *points.shape[1:]))
    for dy, dx in product((0, 1), repeat=2):
        values = read(base[0] + dy, base[1] + dx)
        known = np.isfinite(values)
        share = shares[dy][0] * shares[dx][1] * known
        total += share * np.where(known, values, 0.0)
        weight += share
    return np.divide(total, weight, out=np.full_like(total, np.nan), where=weight > 0.5 + 1e-9)
