"""Downloading over a few lasting connections, waiting when asked, and resuming what is cut off.

A file is at most a few megabytes, so it is gathered in memory and handed over only when its hash
is right. Nothing partial reaches the disk, and several runs can share one cache.
"""

import hashlib
import os
import sys
import threading
import time
from collections.abc import Collection, Iterator
from contextlib import suppress
from email.utils import mktime_tz, parsedate_tz
from http import HTTPStatus
from multiprocessing.pool import ThreadPool
from pathlib import Path
from urllib.parse import urlsplit

import requests
from urllib3.exceptions import MaxRetryError

from gapfield.core.errors import InputError
from gapfield.datasets.register import RemoteFile

PARALLEL_DOWNLOADS = 4
TIMEOUT = (5, 20)  # seconds to connect, and between bytes
RETRY_PAUSES = (0.5, 1, 2, 4, 8, 16, 32, 64)  # seconds, after each try in a row that gains nothing
FEW_TRIES = 3  # for what waiting seldom mends: a wrong hash, or a host that has never answered
LONGEST_WAIT = 3600  # seconds; a host that asks for more is given up on
PASSING = {408, 425, 429, 500, 502, 503, 504}  # statuses that are worth another try


class _Abandoned(Exception):
    """Nobody waits for this download any longer."""


class Downloader:
    """One run's dealings with the network. Waits are noted in `folder`, for other runs to keep."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._session = requests.Session()
        self._closed = threading.Event()
        self._not_before: dict[Path, float] = {}
        self._answered = False
        self._arrived = 0

    def close(self) -> None:
        self._closed.set()
        self._session.close()

    def reaches(self, url: str) -> bool:
        """Whether a connection can be made. What the host then says or does is no matter."""
        for pause in (0, RETRY_PAUSES[0]):
            time.sleep(pause)
            if self._wait_left(url) > 0:
                return True
            try:
                self._heed(url, self._session.head(url, timeout=TIMEOUT[0]), RETRY_PAUSES[0])
                return True
            except requests.RequestException as error:
                if not _never_connected(error):
                    return True
        return False

    def download(self, files: Collection[RemoteFile]) -> Iterator[tuple[RemoteFile, bytearray]]:
        """Each file with its checked content, as they arrive."""
        # Unlike an executor's, this pool's threads do not hold up Ctrl-C while a host stalls.
        with ThreadPool(PARALLEL_DOWNLOADS) as pool:
            for arrival in pool.imap_unordered(lambda file: (file, self._content(file)), files):
                self._arrived += 1
                yield arrival

    def _content(self, file: RemoteFile) -> bytearray:
        content = bytearray()
        furthest = tries = wrong = arrived = 0
        while not self._closed.is_set():
            pause = RETRY_PAUSES[min(tries, len(RETRY_PAUSES) - 1)]
            while (left := self._wait_left(file.url)) > 0:
                self._sleep(left)
            failure = self._extend(content, file, pause)
            if hashlib.sha256(content).hexdigest() == file.sha256:
                return content
            if failure is None or len(content) >= file.size:
                failure, wrong = "it arrived with the wrong SHA-256", wrong + 1
                content.clear()
            elif len(content) > furthest:
                furthest, tries = len(content), 0
                continue
            # Under a limit the files take turns, so one is not hopeless while others arrive.
            if failure == "HTTP 429" and self._arrived > arrived:
                arrived, tries = self._arrived, 0
            tries += 1
            if wrong == FEW_TRIES or tries > (len(RETRY_PAUSES) if self._answered else FEW_TRIES):
                raise _given_up(file, failure)
            self._sleep(pause)
        raise _Abandoned

    def _extend(self, content: bytearray, file: RemoteFile, pause: float) -> str | None:
        """Ask for what `content` lacks, and add what comes. Returns why it ended early, if so."""
        # A range counts the bytes as they are sent, so the rest must come uncompressed.
        rest = {"Range": f"bytes={len(content)}-", "Accept-Encoding": "identity"} if content else {}
        try:
            with self._session.get(file.url, headers=rest, timeout=TIMEOUT, stream=True) as reply:
                self._answered = True
                if not reply.ok:
                    return self._refusal(reply, file, pause)
                if reply.status_code != HTTPStatus.PARTIAL_CONTENT:
                    content.clear()
                for chunk in reply.iter_content(1 << 13):
                    content += chunk
                    if len(content) > file.size or self._closed.is_set():
                        break
        except requests.RequestException as error:
            self._answered |= not _never_connected(error)
            return "no connection" if _never_connected(error) else type(error).__name__
        return None

    def _refusal(self, reply: requests.Response, file: RemoteFile, pause: float) -> str:
        failure = f"HTTP {reply.status_code}"
        wait = self._heed(file.url, reply, pause)
        if wait > LONGEST_WAIT:
            raise _given_up(file, f"{failure}, and a wait of {wait / 3600:.1f} hours")
        if not wait and reply.status_code not in PASSING:
            raise _given_up(file, failure)
        reply.raw.drain_conn()  # which frees the connection for the next request
        return failure

    def _heed(self, url: str, reply: requests.Response, pause: float) -> float:
        """Note the wait that a reply asks for, or `pause` if it limits us and names none."""
        asked = None if reply.ok else _retry_after(reply)
        if asked is None and reply.status_code != HTTPStatus.TOO_MANY_REQUESTS:
            return 0
        wait, left = max(asked or 0, pause), self._wait_left(url)
        if left < wait <= LONGEST_WAIT:
            note = self._note(url)
            self._not_before[note] = end = time.time() + wait
            with suppress(OSError):
                self._folder.mkdir(parents=True, exist_ok=True)
                note.open("a").close()
                os.utime(note, (end, end))
            if wait - max(left, 0) > 2:
                print(f"{urlsplit(url).hostname} is busy; waiting {wait:.0f} s.", file=sys.stderr)
        return wait

    def _wait_left(self, url: str) -> float:
        note = self._note(url)
        end = self._not_before.get(note, 0)
        with suppress(OSError):
            if (noted := note.stat().st_mtime) <= time.time() + LONGEST_WAIT:
                end = max(end, noted)
        return end - time.time()

    def _note(self, url: str) -> Path:
        """An empty file, dated to when the host may next be asked."""
        return self._folder / f".wait-{urlsplit(url).hostname}"

    def _sleep(self, seconds: float) -> None:
        if self._closed.wait(seconds):
            raise _Abandoned


def _retry_after(reply: requests.Response) -> float | None:
    """Seconds, from a number or a date. A date is read against the host's clock, not ours."""
    asked = reply.headers.get("Retry-After", "")
    with suppress(ValueError):
        return max(0, float(asked))
    end, now = parsedate_tz(asked), parsedate_tz(reply.headers.get("Date", ""))
    return mktime_tz(end) - (mktime_tz(now) if now else time.time()) if end else None


def _never_connected(error: requests.RequestException) -> bool:
    """No such name, no route, or a refusal by the host or a proxy; not a stall or a drop."""
    before_sending = bool(error.args) and isinstance(error.args[0], MaxRetryError)
    return before_sending and not isinstance(error, requests.exceptions.SSLError)


def _given_up(file: RemoteFile, failure: str) -> InputError:
    return InputError(
        f"{file.path} could not be downloaded from {urlsplit(file.url).hostname} ({failure}). "
        "Run again to go on from here, or set GAPFIELD_OFFLINE=1 to do without the real data."
    )
