"""The one way in which a function is handed to numba."""

from collections.abc import Callable
from functools import partial
from typing import Any

from numba import njit


def compiled(function: Callable[..., Any] | None = None, /, **options: Any) -> Any:
    """Compile a function on its first call. Use it bare, or with `numba.njit`'s options."""
    if function is None:
        return partial(compiled, **options)
    return njit(function, cache=True, nogil=True, **options)
