"""Checked local copies of the registered files: from a mirror, the cache or the network."""

import os
import time
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pooch
import requests
from rich.console import Console
from rich.progress import DownloadColumn, Progress

from gapfield.core.errors import InputError
from gapfield.datasets.register import RemoteFile

PARALLEL_DOWNLOADS = 4
RETRY_PAUSES = (0.3, 1.0)  # seconds
TIMEOUT = (3, 20)  # seconds to connect, and between bytes


def local_root() -> Path:
    """The folder of `<dataset>/<file>`: the mirror if one is set, or else the cache."""
    chosen = os.environ.get("GAPFIELD_MIRROR") or os.environ.get("GAPFIELD_CACHE")
    return Path(chosen or pooch.os_cache("gapfield")).expanduser()


def obstacle(files: Collection[RemoteFile]) -> str | None:
    """Why these files cannot be had, or None if they can. It asks the network once at most."""
    absent = _absent(files)
    if not absent:
        return None
    if ban := _network_ban(absent[0]):
        return ban
    try:
        requests.head(absent[0].url, timeout=TIMEOUT[0], allow_redirects=True).raise_for_status()
    except requests.RequestException as error:
        return _failure(absent[0], error)
    return None


def fetch(files: Collection[RemoteFile]) -> Path:
    """Download what is absent, check every SHA-256, and return `local_root()`."""
    if absent := _absent(files):
        if ban := _network_ban(absent[0]):
            raise InputError(ban)
        _download_all(absent)
    for file in files:
        path = local_root() / file.path
        if pooch.file_hash(str(path)) != file.sha256:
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
    pooch.get_logger().setLevel("WARNING")
    bar = Progress(*Progress.get_default_columns(), DownloadColumn(), console=Console(stderr=True))
    with bar, ThreadPoolExecutor(PARALLEL_DOWNLOADS) as pool:
        task = bar.add_task(files[0].path.split("/")[0], total=sum(file.size for file in files))
        # On the first failure `map` cancels the downloads that have not begun.
        for size in pool.map(_download, files):
            bar.advance(task, size)


def _download(file: RemoteFile) -> int:
    """pooch writes a temporary file and renames it once its hash is right."""
    target = local_root() / file.path
    target.parent.mkdir(parents=True, exist_ok=True)
    downloader = pooch.HTTPDownloader(timeout=TIMEOUT, chunk_size=1 << 16)
    for pause in (0, *RETRY_PAUSES):
        time.sleep(pause)
        try:
            pooch.retrieve(file.url, file.sha256, target.name, target.parent, downloader=downloader)
            return file.size
        except requests.RequestException as error:
            failure = _failure(file, error)
        except ValueError:
            failure = f"{file.url} arrived with the wrong SHA-256"
    raise InputError(failure)


def _failure(file: RemoteFile, error: requests.RequestException) -> str:
    cause = type(error).__name__ if error.response is None else f"HTTP {error.response.status_code}"
    return f"{file.path} could not be downloaded ({cause})"
