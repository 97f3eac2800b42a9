"""Output appears whole or not at all, and never in the place of an input."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from gapfield.core.errors import InputError
from gapfield.io.report import reason

PathLike = str | os.PathLike[str]


def check_output(path: PathLike, sources: Iterable[PathLike] = ()) -> None:
    """Refuse a path that cannot be written, or that is an input under any name."""
    path = Path(path)
    folder = Path(os.path.realpath(path)).parent
    if os.path.exists(path):
        if not path.is_file():
            raise InputError(f"{path} is a folder or a device; name a file to write")
        if any(os.path.exists(source) and path.samefile(source) for source in sources):
            raise InputError(f"{path} is an input, which is never overwritten; choose another name")
    if not os.path.isdir(folder):
        raise InputError(f"{path}: the folder {path.parent} does not exist; make it first")
    if not os.access(folder, os.W_OK):
        raise InputError(f"{path}: the folder {path.parent} is read-only; write elsewhere")


@contextmanager
def atomic_output(path: PathLike, sources: Iterable[PathLike] = ()) -> Iterator[Path]:
    """A temporary path of the same name, which becomes `path` if the block succeeds."""
    check_output(path, sources)
    target = Path(os.path.realpath(path))
    try:
        with tempfile.TemporaryDirectory(prefix=".gapfield-", dir=target.parent) as folder:
            draft = Path(folder, Path(path).name)
            yield draft
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path} ({reason(error)}); write elsewhere") from error
