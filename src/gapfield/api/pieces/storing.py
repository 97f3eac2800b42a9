"""A job run to disk, block by block, on threads or on a cluster."""

import warnings
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import dask.array as da
import numpy as np
import xarray as xr

from gapfield.api.filling import exclusions
from gapfield.api.pieces import leaving
from gapfield.api.pieces.job import Job
from gapfield.api.pieces.layout import Index
from gapfield.api.pieces.work import FILLED, LEFT, OBSERVED, UNFILLED, Filled, window
from gapfield.core.errors import InputError
from gapfield.core.progress import track
from gapfield.io.provenance import COLUMNS, FLAGS
from gapfield.io.rasters.windows import chunk_within
from gapfield.io.report import reason
from gapfield.io.unfinished import Unfinished

PARTS = COLUMNS[2:]


@dataclass(frozen=True)
class Runner:
    submit: Callable[..., Any]  # gives a future
    width: Callable[[], int]  # how many pieces it can work on at once


@contextmanager
def threads(count: int) -> Iterator[Runner]:
    pool = ThreadPoolExecutor(count)
    try:
        yield Runner(pool.submit, lambda: count)
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def cluster(address: str) -> Iterator[Runner]:
    """Workers only read. A piece that dies with its worker is given to another by the scheduler."""
    from distributed import Client, KilledWorker
    from distributed.comm import CommClosedError

    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no dask scheduler answers at {address} ({reason(error)}); "
            "give the address that `dask scheduler` prints"
        ) from error
    with client:
        if not client.nthreads():
            warnings.warn(f"{address} has no workers yet; waiting for some", stacklevel=1)
        try:
            yield Runner(
                lambda *task: client.submit(*task, pure=False),
                lambda: max(1, sum(client.nthreads().values())),
            )
        except (KilledWorker, CancelledError, CommClosedError, ImportError) as error:
            raise InputError(
                f"the cluster at {address} failed ({reason(error)}); its workers need gapfield "
                "and 1GB for each thread. Run the same command again to go on"
            ) from error


def stored(job: Job, unfinished: Unfinished, runner: Runner) -> tuple[xr.Dataset, dict[str, int]]:
    """The result as it lies on disk, with codes for flags; and the count of each flag."""
    layout, array = job.work.layout, job.array
    shape = leaving.as_stack(array).shape
    chunks = chunk_within([axis.step for axis in layout.axes])

    def on_disk(name: str, cells: Any) -> Any:
        """Each piece would otherwise read all dates, or all of its images, again."""
        kept = unfinished.array(name, cells.shape, cells.chunksize, bool)
        if not unfinished.progress["done"]:
            cells.rechunk(cells.chunksize).store(kept, lock=False)
        return kept

    never = None if (lazy := leaving.unseen(array)) is None else on_disk("unseen", lazy)
    reasons = leaving.left(array, None if never is None else da.from_zarr(never), job.max_gap)
    left = [on_disk(f"left{n}", cells) for n, cells in enumerate(reasons.values())]
    types = [array.dtype] * 3 + [np.dtype("i1")]
    size = shape[-array.ndim :], chunks[-array.ndim :]
    outs = [unfinished.array(name, *size, kind) for name, kind in zip(PARTS, types)]

    indexes, done = layout.indexes(), unfinished.progress["done"]
    tally = np.array(unfinished.progress.get("tally", [0] * (LEFT + len(left) + 2)))
    results = _in_order(job, indexes[done:], left, runner)
    for index in track(indexes[done:], "Pieces"):
        shares = next(results)
        earlier = [_name(piece, index) for piece in layout.givers(index)[1:]]
        block = job.work.join(
            index, shares.pop(index), *(Filled(*unfinished.kept(n)) for n in earlier)
        )
        box = layout.block(index)
        for out, cells in zip(outs, (*block.fields, np.minimum(block.codes, UNFILLED))):
            out[box[-array.ndim :]] = cells if array.ndim == 3 else cells[0]
        for taker, share in shares.items():
            unfinished.keep(_name(index, taker), share)
        tally += _tally(
            block, None if never is None else never[0, *box[1:]], len(left), index[0] == 0
        )
        unfinished.advance(done=unfinished.progress["done"] + 1, tally=tally.tolist())
        for name in earlier:
            unfinished.drop(name)

    *counts, unseen, far = tally.tolist()
    if job.max_gap is None and "mask" not in array.coords:
        exclusions.warn_of_far(far / np.prod(shape[1:]))
    unfilled = dict(zip(reasons, counts[LEFT:]))
    unfilled[f"beyond the reach of {job.work.method.name}"] = counts[UNFILLED]
    result = job.labelled({n: da.from_zarr(out) for n, out in zip(PARTS, outs)}, unfilled)
    result.attrs |= {"filled_unseen": unseen} if unseen else {}
    result.encoding["arrays"] = unfinished.arrays
    return result, dict(zip(FLAGS, (*counts[:UNFILLED], sum(unfilled.values()))))


def _in_order(
    job: Job, indexes: list[Index], left: list[Any], runner: Runner
) -> Iterator[dict[Index, Filled]]:
    """Only a few pieces are under way at a time, so that finished ones do not pile up."""
    work, waiting, futures = job.work, iter(indexes), deque[Any]()
    while True:
        for index in islice(waiting, max(0, 2 * runner.width() - len(futures))):
            arrays = [None if work.source else leaving.as_stack(job.array), *left]
            cells = (None if a is None else window(a, work.layout, index) for a in arrays)
            futures.append(runner.submit(partial(work.fill, index), *cells))
        yield futures.popleft().result()


def _name(piece: Index, block: Index) -> str:
    return "-".join(map(str, (*piece, *block)))


def _tally(block: Filled, never: Any, reasons: int, first: bool) -> list[Any]:
    """The cells of each code; the fills that no date shows; and the places far from any value."""
    codes = block.codes
    counts = [np.count_nonzero(codes == code) for code in range(LEFT + reasons)]
    unseen = 0 if never is None else np.count_nonzero(codes[:, never] == FILLED)
    seen = (codes == OBSERVED).any(axis=0) if never is None else ~never
    wanted = ((codes == FILLED) | (codes == UNFILLED)).any(axis=0)
    return [*counts, unseen, first * np.count_nonzero(wanted & exclusions.far_from(seen, None))]
