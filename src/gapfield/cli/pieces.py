"""`gapfield fill` for a raster or stack that is beyond memory, or that goes to a cluster."""

import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from gapfield import __version__
from gapfield.cli.source import Source
from gapfield.cli.terminal import tell
from gapfield.core.errors import InputError
from gapfield.core.extras import installed, require
from gapfield.core.progress import listening

if TYPE_CHECKING:
    import xarray as xr

LIBRARIES = ("dask", "distributed", "zarr")
SMALL = 100_000_000  # bytes, which are free on any machine that runs this
REPORT_EVERY = 10  # seconds
PLOTTED = 1500  # cells along a side


@dataclass(frozen=True)
class Pieces:
    memory: int
    scheduler: str | None

    @classmethod
    def if_needed(cls, source: Source, memory: str | None, scheduler: str | None) -> Self | None:
        from gapfield.api.pieces import budget
        from gapfield.api.reading.source import cells_in
        from gapfield.io.options import ReadOptions

        given = None if memory is None else budget.bytes_in(memory)
        cells = cells_in(source.files, source.variable, ReadOptions.of(**source.options))
        if scheduler and not cells:
            source.read()  # to name whatever else is wrong
            raise InputError("--scheduler is for rasters and stacks in NetCDF, Zarr or images")
        unasked = given is None and (budget.bytes_for(cells) < SMALL or not installed(*LIBRARIES))
        if unasked and not scheduler:
            return None
        if not scheduler and budget.fits(cells, given := given or budget.half_of_free()):
            return None
        require("filling piece by piece", *LIBRARIES)
        return cls(given or 2 * budget.PIECE, scheduler)

    @contextmanager
    def filled(
        self, data: "xr.DataArray", output: Path, asked: dict[str, Any], reading: Source
    ) -> Iterator[tuple["xr.Dataset", dict[str, int]]]:
        """The result on disk, and the count of each flag. `asked` has the arguments of `fill`."""
        import dask

        from gapfield.api.filling import prepared
        from gapfield.api.pieces import budget, storing
        from gapfield.api.pieces.job import Job
        from gapfield.io.unfinished import Unfinished, fingerprint

        own: dict[str, Any] = {name: asked.get(name) for name in ("max_gap", "limits", "quantity")}
        method, coverage, seed = (asked[name] for name in ("method", "coverage", "seed"))
        given = {n: v for n, v in asked.items() if n not in (*own, "method", "coverage", "seed")}
        array, chosen, settings = prepared(data, method, coverage, seed, None, given)
        job = fingerprint(
            data.encoding["sources"], (__version__, asked, reading.variable, reading.options)
        )
        with Unfinished.toward(output, job) as unfinished, dask.config.set(scheduler="synchronous"):
            # Free memory changes, and the pieces of a run that is taken up again must not.
            piece = unfinished.progress.setdefault("memory", budget.for_one_piece(self.memory))
            if unfinished.outdated:
                tell(
                    "warning", f"{unfinished.folder} was of other input or settings; starting anew"
                )
            threads = storing.threads(budget.pieces_at_once(self.memory, piece))
            with storing.cluster(self.scheduler) if self.scheduler else threads as runner:
                work = Job.of(array, chosen, settings, coverage, seed, memory=piece, **own)
                if done := unfinished.progress["done"]:
                    tell("progress", f"resuming after {done:,} pieces")
                with listening(partial(_telling, runner.width)):
                    result = storing.stored(work, unfinished, runner)
            yield result


def _telling(width: Callable[[], int], items: Collection[Any], label: str) -> Iterator[Any]:
    """In lines, which serve a batch job's log as well as a terminal."""
    start, told = time.monotonic(), -float("inf")
    for done, item in enumerate(items, 1):
        yield item
        now = time.monotonic()
        # Until each worker has done one, the pace is not known.
        if done == len(items) or (now - told >= REPORT_EVERY and done >= width()):
            told, left = now, (now - start) / done * (len(items) - done)
            rest = f", {_spelt(left)} left" if left else ""
            tell("progress", f"{done:,} of {len(items):,} {label.lower()}{rest}")


def _spelt(seconds: float) -> str:
    """
    >>> _spelt(12.3), _spelt(400), _spelt(9000)
    ('about 12 s', 'about 7 min', 'about 2.5 h')
    """
    if seconds < 100:
        return f"about {seconds:.0f} s"
    return f"about {seconds / 60:.0f} min" if seconds < 6000 else f"about {seconds / 3600:.1f} h"


def for_a_picture(
    data: "xr.DataArray", result: "xr.Dataset"
) -> tuple["xr.DataArray", "xr.Dataset"]:
    """The layer that gained most, thinned to the size of a figure."""
    import numpy as np

    from gapfield.io.provenance import FLAGS

    chosen: dict[Any, Any] = {
        d: slice(None, None, -(-data.sizes[d] // PLOTTED)) for d in data.dims[-2:]
    }
    if data.ndim == 3:
        result = result.reindex_like(data)
        gains = (result["flag"] == FLAGS.index("filled")).sum(data.dims[-2:])
        chosen[data.dims[0]] = int(gains.values.argmax())
    data, result = data.isel(chosen).compute(), result.isel(chosen).compute()
    return data, result.assign(flag=result["flag"].copy(data=np.array(FLAGS)[result["flag"]]))
