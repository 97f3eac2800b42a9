"""Ctrl-C and SIGTERM end a program at once, and leave nothing behind.

Python acts on a signal only between its own instructions, and by an exception, which can strand a
library's locks. So while there is nothing to tidy, the system ends the process, whatever it is
running. While there is, a thread of its own tidies and exits.
"""

import multiprocessing
import os
import signal
import socket
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager

undisturbed = threading.RLock()  # a stop waits for whoever holds this
_chores: list[Callable[[], object]] = []
_signals: list[int] = []


def stop_at_once() -> None:
    """Take over the signals. This is for a program's entry point, never for a library call."""
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            _signals.append(number)
    bell, ear = socket.socketpair()
    bell.setblocking(False)
    signal.set_wakeup_fd(bell.detach())
    threading.Thread(target=_watch, args=[ear], daemon=True).start()
    sys.warnoptions.append("ignore:resource_tracker")  # it frees a pool's locks, and would say so
    _route()


@contextmanager
def if_stopped(chore: Callable[[], object]) -> Iterator[None]:
    """Do the chore if the program is stopped within the block."""
    _chores.append(chore)
    _route()
    try:
        yield
    finally:
        with undisturbed:
            _chores.remove(chore)
        _route()


def worker_processes(count: int) -> ProcessPoolExecutor:
    """A pool whose workers end with this process, however it ends."""
    return ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _follow_parent)


def _route() -> None:
    if threading.current_thread() is threading.main_thread():
        watched = _chores or os.getpid() == 1  # the system spares a container's first process
        for number in _signals:
            signal.signal(number, (lambda *_: None) if watched else signal.SIG_DFL)


def _watch(ear: socket.socket) -> None:
    while (number := ear.recv(1)[0]) not in _signals:
        continue
    with undisturbed:
        try:
            for chore in reversed(_chores):
                chore()
        finally:
            os._exit(128 + number)


def _follow_parent() -> None:
    def follow() -> None:
        multiprocessing.parent_process().join()  # type: ignore[union-attr]
        os._exit(1)

    stop_at_once()
    threading.Thread(target=follow, daemon=True).start()
