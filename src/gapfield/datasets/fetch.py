"""Checked local copies of the registered files: from a mirror, the cache or the network."""

import hashlib
import os
from collections.abc import Collection
from contextlib import closing
from pathlib import Path

from platformdirs import user_cache_dir
from rich.console import Console
from rich.progress import DownloadColumn, Progress

from gapfield.core.errors import InputError
from gapfield.datasets.download import Downloader
from gapfield.datasets.register import RemoteFile
from gapfield.io.atomic import atomic_output


def local_root() -> Path:
    """The folder of `<dataset>/<file>`: the mirror if one is set, or else the cache."""
    chosen = os.environ.get("GAPFIELD_MIRROR") or os.environ.get("GAPFIELD_CACHE")
    return Path(chosen or user_cache_dir("gapfield")).expanduser()


def obstacle(files: Collection[RemoteFile]) -> str | None:
    """Why there is no way to these files, or None if there is one.

    A host that limits, fails or stalls is no obstacle: `fetch` outlasts it, or raises an error.
    """
    absent = _absent(files)
    if not absent:
        return None
    if ban := _network_ban(absent[0]):
        return ban
    with closing(Downloader(local_root())) as downloader:
        if downloader.reaches(absent[0].url):
            return None
    return f"{absent[0].path} is not cached, and there is no network to fetch it over"


def fetch(files: Collection[RemoteFile]) -> Path:
    """Download what is absent, check every SHA-256, and return `local_root()`."""
    if absent := _absent(files):
        if ban := _network_ban(absent[0]):
            raise InputError(ban)
        _download_all(absent)
    for file in files:
        path = local_root() / file.path
        if hashlib.sha256(path.read_bytes()).hexdigest() != file.sha256:
            raise InputError(f"{path} has the wrong SHA-256; replace or delete it")
    return local_root()


def _absent(files: Collection[RemoteFile]) -> list[RemoteFile]:
    root = local_root()
    return [file for file in files if not (root / file.path).is_file()]


def _network_ban(file: RemoteFile) -> str | None:
    if os.environ.get("GAPFIELD_MIRROR"):
        return f"{file.path} is not in GAPFIELD_MIRROR ({local_root()})"
    if os.environ.get("GAPFIELD_OFFLINE", "") not in ("", "0"):
        return f"{file.path} is not cached, and GAPFIELD_OFFLINE is set"
    return None


def _download_all(files: list[RemoteFile]) -> None:
    bar = Progress(*Progress.get_default_columns(), DownloadColumn(), console=Console(stderr=True))
    for folder in {(local_root() / file.path).parent for file in files}:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(
                f"cannot make {folder}; set GAPFIELD_CACHE to another place"
            ) from error
    with bar, closing(Downloader(local_root())) as downloader:
        bar.console.show_cursor()  # a signal leaves no time to bring it back
        task = bar.add_task(files[0].path.split("/")[0], total=sum(file.size for file in files))
        for file, content in downloader.download(files):
            with atomic_output(local_root() / file.path) as draft:
                draft.write_bytes(content)
            bar.advance(task, file.size)
