"""A job as a graph for dask, which computes only the pieces that are asked for."""

from functools import partial
from operator import itemgetter
from typing import Any
from uuid import uuid4

import dask.array as da
import numpy as np
import xarray as xr
from dask.highlevelgraph import HighLevelGraph
from numpy.typing import NDArray

from gapfield.api.pieces import leaving
from gapfield.api.pieces.job import Job
from gapfield.api.pieces.layout import Layout
from gapfield.api.pieces.work import UNFILLED, Filled
from gapfield.io.provenance import COLUMNS, FLAGS

WORDS = np.array(FLAGS)  # of one width, since xarray reads all of an array of objects to write it


def lazy_result(job: Job) -> xr.Dataset:
    """With a chunk for each block."""
    work, layout, token = job.work, job.work.layout, uuid4().hex
    left = leaving.left(job.array, leaving.unseen(job.array), job.max_gap).values()
    inputs = [] if work.source else [leaving.as_stack(job.array)]
    inputs = [_in_pieces(array, layout) for array in (*inputs, *left)]
    fill, share, join = (f"{step}-{token}" for step in ("fill", "share", "join"))
    tasks: dict[Any, Any] = {}
    for index in layout.indexes():
        keys = [(a.name, min(index[0], a.numblocks[0] - 1), *index[1:]) for a in inputs]
        tasks[fill, *index] = (partial(work.fill, index), *[None] * bool(work.source), *keys)
        # Shares are tasks of their own, so that a piece is not held until all its takers are done.
        for block in layout.takers(index):
            tasks[share, *index, *block] = (itemgetter(block), (fill, *index))
        shares = ((share, *piece, *index) for piece in layout.givers(index))
        tasks[join, *index] = (partial(work.join, index), *shares)
    graph = HighLevelGraph.from_collections(join, tasks, inputs)
    chunks = [tuple(a.block(n).stop - a.block(n).start for n in range(len(a))) for a in layout.axes]
    fields = {}
    for part, name in enumerate(COLUMNS[2:]):
        own = f"{name}-{token}"
        layer: Any = {(own, *i): (partial(_part, part), (join, *i)) for i in layout.indexes()}
        whole = HighLevelGraph({**graph.layers, own: layer}, {**graph.dependencies, own: {join}})
        meta = np.empty((0, 0, 0), WORDS.dtype if name == "flag" else job.array.dtype)
        field = da.Array(whole, own, tuple(chunks), meta=meta)
        field = field.rechunk(tuple(axis.step for axis in layout.axes))  # as Zarr needs them
        fields[name] = field if job.array.ndim == 3 else field[0]
    return job.labelled(fields, None)


def _part(part: int, block: Filled) -> NDArray[Any]:
    return block.fields[part] if part < 3 else WORDS[np.minimum(block.codes, UNFILLED)]


def _in_pieces(array: Any, layout: Layout) -> Any:
    """With a chunk for each piece. Space is cut first, so that no chunk is ever large."""
    for number in (2, 1, 0) if len(array) > 1 else (2, 1):
        axis, before = layout.axes[number], (slice(None),) * number
        runs = ([array[*before, run] for run in axis.runs(n)] for n in range(len(axis)))
        pieces = [da.concatenate(each, number).rechunk({number: -1}) for each in runs]
        array = da.concatenate(pieces, number)
    return array
