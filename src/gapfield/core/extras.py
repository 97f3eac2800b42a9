"""Libraries that `pip install .` leaves out."""

from importlib.util import find_spec

from gapfield.core.errors import InputError

INSTALL = "pip install 'gapfield[large]'"


def installed(*libraries: str) -> bool:
    return all(map(find_spec, libraries))


def require(purpose: str, *libraries: str) -> None:
    if absent := [name for name in libraries if not installed(name)]:
        raise InputError(f"{purpose} needs {' and '.join(absent)}; run {INSTALL}")
