"""The work done toward an output, kept beside it so that an interrupted run can go on."""

import hashlib
import json
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import locket
import numpy as np
import zarr
from numpy.typing import DTypeLike, NDArray

from gapfield.core.errors import InputError
from gapfield.io.atomic import once_in_place
from gapfield.io.sources import UNFINISHED

_LOCK, _PROGRESS, _ARRAYS = ".lock", ".progress.json", ".arrays"  # hidden from a folder's reader


def fingerprint(sources: Iterable[Path], settings: object) -> str:
    """It changes with the settings, and with the size or date of any input file."""
    digest = hashlib.sha256(repr(settings).encode())
    for source in sources:
        for path in sorted(source.rglob("*")) if source.is_dir() else [source]:
            about = path.stat()
            digest.update(repr((str(path.resolve()), about.st_size, about.st_mtime_ns)).encode())
    return digest.hexdigest()


@dataclass
class Unfinished:
    """Whatever `progress` counts as done is whole on disk; anything else is written again."""

    folder: Path
    progress: dict[str, Any]
    outdated: bool = False  # work on other input, or with other settings, was thrown away

    @classmethod
    @contextmanager
    def toward(cls, output: Path, job: str) -> Iterator[Self]:
        """It is removed once the output is in place, or if it fails with nothing done."""
        folder = output.with_name(output.name + UNFINISHED)
        folder.mkdir(exist_ok=True)
        if any(folder.iterdir()) and not (folder / _LOCK).exists():
            raise InputError(f"{folder} is in the way; move it, or choose another output")
        lock = locket.lock_file(str(folder / _LOCK), timeout=0)
        try:
            lock.acquire()
        except locket.LockError:
            raise InputError(f"another run is writing {output}; wait for it to end") from None
        work = cls(folder, {"job": job, "done": 0})
        try:
            work._resume()
            yield work
        except Exception:
            if not work.progress["done"]:
                work._remove()
            raise
        finally:
            lock.release()
        once_in_place(work._remove)

    def _resume(self) -> None:
        try:
            before = json.loads((self.folder / _PROGRESS).read_bytes())
        except (OSError, ValueError):
            before = {}
        if before.get("job") == self.progress["job"]:
            self.progress = before
            return
        self.outdated = bool(before.get("done"))
        (self.folder / _PROGRESS).unlink(missing_ok=True)
        shutil.rmtree(self.arrays, ignore_errors=True)
        self.arrays.mkdir()

    def _remove(self) -> None:
        (self.folder / _PROGRESS).unlink(missing_ok=True)
        shutil.rmtree(self.arrays, ignore_errors=True)
        shutil.rmtree(self.folder, ignore_errors=True)

    @property
    def arrays(self) -> Path:
        return self.folder / _ARRAYS

    def advance(self, **progress: Any) -> None:
        self.progress |= progress
        draft = self.folder / f"{_PROGRESS}.new"
        draft.write_text(json.dumps(self.progress))
        os.replace(draft, self.folder / _PROGRESS)

    def array(
        self, name: str, shape: tuple[int, ...], chunks: tuple[int, ...], dtype: DTypeLike
    ) -> Any:
        """A Zarr array: empty if nothing is done yet, or else as it was left."""
        blank = np.nan if np.dtype(dtype).kind == "f" else None
        return zarr.open_array(
            self.arrays / name,
            mode="r+" if self.progress["done"] else "w",
            shape=shape,
            chunks=chunks,
            dtype=dtype,
            fill_value=blank,
            zarr_format=2,
        ).with_config({"write_empty_chunks": True})

    def keep(self, name: str, arrays: Iterable[NDArray[Any]]) -> None:
        np.savez(self.arrays / f"{name}.npz", *arrays)

    def kept(self, name: str) -> list[NDArray[Any]]:
        with np.load(self.arrays / f"{name}.npz") as arrays:
            return list(arrays.values())

    def drop(self, name: str) -> None:
        (self.arrays / f"{name}.npz").unlink()
