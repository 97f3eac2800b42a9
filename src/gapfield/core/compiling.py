"""The one way in which a function is handed to numba.

numba's own cache watches only the file that a function is in, though the machine code also holds
the callees and constants of other files. Here an entry is stamped with all that went into it.
"""

import hashlib
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any
from uuid import uuid4

import numba
import numpy as np
from numba.core import caching, serialize
from numba.extending import is_jitted


def compiled(function: Callable[..., Any] | None = None, /, **options: Any) -> Any:
    """Compile a function on its first call. Use it bare, or with `numba.njit`'s options."""
    if function is None:
        return partial(compiled, **options)
    kernel: Any = numba.njit(function, nogil=True, **options)
    with suppress(RuntimeError):  # no folder can be written, so each run compiles afresh
        kernel._cache = _Cache(kernel)
    return kernel


class _Cache(caching.FunctionCache):
    """A file for each signature and processor, written whole, with its stamp at its head."""

    def __init__(self, kernel: Any) -> None:
        super().__init__(getattr(kernel, "py_func", kernel))
        self._kernel = kernel

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        path, stamp = self._entry(sig, target_context.codegen())
        with suppress(OSError, EOFError, pickle.UnpicklingError), path.open("rb") as file:
            if file.read(len(stamp)) == stamp:
                return self._impl.rebuild(target_context, pickle.load(file))
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        if self._impl.check_cachable(data):
            path, stamp = self._entry(sig, data.codegen)
            draft = path.with_suffix(f".{uuid4().hex}")
            with suppress(OSError):  # a full disk costs only time
                try:
                    draft.write_bytes(stamp + serialize.dumps(self._impl.reduce(data)))
                    os.replace(draft, path)
                finally:
                    draft.unlink(missing_ok=True)

    def _entry(self, sig: Any, codegen: Any) -> tuple[Path, bytes]:
        use = _digest([sig, codegen.magic_tuple(), sys.version, numba.__version__, np.__version__])
        name = f"{self._kernel.__module__.rpartition('.')[2]}.{self._kernel.__name__}.{use}.nbc"
        return Path(self.cache_path, name), _digest([*_facts((self._kernel, sig), set())]).encode()


def _digest(facts: list[Any]) -> str:
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:24]


def _facts(thing: Any, seen: set[Any]) -> Iterator[Any]:
    """What the compiler can learn from a thing, in terms that are the same in every run."""
    parts: Any = ()
    if is_jitted(thing):
        parts = thing.py_func, thing.targetoptions, thing.locals
    elif isinstance(thing, FunctionType):
        yield thing.__module__, thing.__qualname__
        if thing not in seen and _editable(thing.__module__):
            seen.add(thing)
            parts = thing.__code__, thing.__defaults__, _referents(thing)
    elif hasattr(thing, "__wrapped__"):  # such as an intrinsic
        parts = [thing.__wrapped__]
    elif isinstance(thing, CodeType):
        yield thing.co_code, thing.co_names, thing.co_varnames, thing.co_argcount
        parts = thing.co_consts
    elif isinstance(thing, np.ndarray):
        yield thing.dtype, thing.shape, thing.tobytes()
    elif isinstance(thing, dict):
        parts = thing.items()
    elif isinstance(thing, set | frozenset):
        parts = sorted(thing, key=repr)
    elif isinstance(thing, tuple | list | numba.types.BaseTuple):
        yield len(thing), getattr(thing, "_fields", None), getattr(thing, "fields", None)
        parts = thing
    elif isinstance(thing, type):  # a named tuple's class gives the order of its fields
        yield thing, getattr(thing, "_fields", None)
        parts = [getattr(thing, "_field_defaults", None)]
    else:
        yield thing
    for part in parts:
        yield from _facts(part, seen)


def _referents(function: FunctionType) -> list[Any]:
    """The globals that a function names, also by way of a module, and what it closes over."""
    names = sorted(_names(function.__code__))
    found = [cell.cell_contents for cell in function.__closure__ or ()]
    found += [function.__globals__[name] for name in names if name in function.__globals__]
    opened = set()
    for module in found:  # which grows, as a package leads to its modules
        if isinstance(module, ModuleType) and module not in opened:
            opened.add(module)
            if _editable(module.__name__):
                found += [vars(module)[name] for name in names if name in vars(module)]
    return [thing.__name__ if isinstance(thing, ModuleType) else thing for thing in found]


def _editable(module: str) -> bool:
    """False for what the versions in an entry's name already vouch for."""
    return module.partition(".")[0] not in {"numba", "numpy", *sys.stdlib_module_names}


def _names(code: CodeType) -> set[str]:
    inner = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)
