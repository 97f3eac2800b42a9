"""Independent pieces of work on as many threads as BLAS was allowed, with the same results."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from threadpoolctl import ThreadpoolController

from gapfield.core.progress import track

Each = Callable[[Callable[[Any], Any], Sequence[Any], str], list[Any]]
MOST_THREADS = 4  # more would only queue for the interpreter


def in_turn(work: Callable[[Any], Any], items: Sequence[Any], label: str) -> list[Any]:
    """The `each` of work that is already on a thread of its own."""
    return [work(item) for item in items]


@contextmanager
def workers() -> Iterator[Each]:
    """Gives `each(work, items, label)`. BLAS has one thread meanwhile: the matrices are small."""
    blas = ThreadpoolController().select(user_api="blas")
    allowed = min((library["num_threads"] for library in blas.info()), default=MOST_THREADS)
    pool = ThreadPoolExecutor(min(allowed, MOST_THREADS))

    def each(work: Callable[[Any], Any], items: Sequence[Any], label: str) -> list[Any]:
        return [job.result() for job in track([pool.submit(work, item) for item in items], label)]

    with blas.limit(limits=1):
        try:
            yield each
        finally:
            pool.shutdown(cancel_futures=True)
