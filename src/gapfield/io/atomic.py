"""Output appears whole or not at all, and never in the place of an input."""

import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from uuid import uuid4

from gapfield.core.errors import InputError
from gapfield.core.stopping import if_stopped, undisturbed
from gapfield.io.report import reason

PathLike = str | os.PathLike[str]


@dataclass
class _Batch:
    finished: dict[Path, Path] = field(default_factory=dict)  # each draft, and its place
    tidying: ExitStack = field(default_factory=ExitStack)
    afterwards: list[Callable[[], object]] = field(default_factory=list)


_batch: ContextVar[_Batch | None] = ContextVar("batch", default=None)


def check_output(path: PathLike, sources: Iterable[PathLike] = ()) -> None:
    """Refuse a path that cannot be written, or that is an input under any name."""
    path, sources = Path(path), list(sources)
    folder = Path(os.path.realpath(path)).parent
    if os.path.exists(path):
        if not (path.is_file() or _is_zarr(path)):
            raise InputError(f"{path} is a folder or a device; name a file to write")
        if any(os.path.exists(source) and path.samefile(source) for source in sources):
            raise InputError(f"{path} is an input, which is never overwritten; choose another name")
    for source in (Path(os.path.realpath(each)) for each in sources):
        if folder.is_relative_to(source) or source.is_relative_to(os.path.realpath(path)):
            raise InputError(f"{path} overlaps the input {source.name}; choose another name")
    if not os.path.isdir(folder):
        raise InputError(f"{path}: the folder {path.parent} does not exist; make it first")
    if not os.access(folder, os.W_OK):
        raise InputError(f"{path}: the folder {path.parent} is read-only; write elsewhere")


def _is_zarr(path: Path) -> bool:
    """Whether it is a store, which one of the same name may replace."""
    marks = (".zgroup", "zarr.json")
    return path.suffix.lower() == ".zarr" and any((path / mark).is_file() for mark in marks)


@contextmanager
def atomic_output(path: PathLike, sources: Iterable[PathLike] = ()) -> Iterator[Path]:
    """A temporary path of the same name, which becomes `path` if the block succeeds.

    Within `together`, or within another such block, that happens when the outermost one ends.
    """
    check_output(path, sources)
    target = Path(os.path.realpath(path))
    folder = target.with_name(f".gapfield-{uuid4().hex[:12]}")
    with together() as batch, _writing(path):
        batch.tidying.enter_context(if_stopped(partial(_remove, folder)))
        batch.tidying.callback(_remove, folder)
        with undisturbed:
            folder.mkdir(0o700)
        draft = folder / Path(path).name
        yield draft
        batch.finished[draft] = target


@contextmanager
def together() -> Iterator[_Batch]:
    """No output of the block takes its place until all are written."""
    if outer := _batch.get():
        yield outer
        return
    batch = _Batch()
    with batch.tidying:
        batch.tidying.callback(_batch.reset, _batch.set(batch))
        yield batch
        with undisturbed:
            for draft, target in batch.finished.items():
                with _writing(target):
                    if target.exists() and target.is_dir() == draft.is_dir():
                        shutil.copymode(target, draft)
                    if target.exists() and (target.is_dir() or draft.is_dir()):
                        target.replace(draft.with_name("replaced"))  # and so tidied away
                    draft.replace(target)
            for chore in batch.afterwards:
                chore()


def once_in_place(chore: Callable[[], object]) -> None:
    """Do the chore when the outputs so far have taken their places, and only then."""
    with together() as batch:
        batch.afterwards.append(chore)


@contextmanager
def _writing(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {path} ({reason(error)}); write elsewhere") from error


def _remove(folder: Path) -> None:
    for _ in range(3):  # when a run is stopped, its writer may yet add a file
        shutil.rmtree(folder, ignore_errors=True)
