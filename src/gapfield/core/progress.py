"""Long loops report here. Nothing shows unless a front end listens."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

Item = TypeVar("Item")
Listener = Callable[[Collection[Any], str], Iterable[Any]]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def track(items: Collection[Item], label: str) -> Iterable[Item]:
    """The items, by way of the listener if there is one."""
    listener = _listener.get()
    return items if listener is None else listener(items, label)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
