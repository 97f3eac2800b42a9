"""Fill gaps in station records and rasters, score the methods, and place sensors."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from gapfield.core.moved import Forwarder

if TYPE_CHECKING:
    from gapfield.api.aggregating import aggregate
    from gapfield.api.checking import check
    from gapfield.api.filling import fill
    from gapfield.api.placing import place
    from gapfield.api.placing.plan import Plan
    from gapfield.api.reading import read
    from gapfield.api.scoring import score
    from gapfield.core.errors import InputError

__version__ = "0.1.0"
__all__ = ["InputError", "Plan", "aggregate", "check", "fill", "place", "read", "score"]

# Loaded on first use, so that `gapfield --help` need not wait for the scientific stack.
_HOMES = {
    "InputError": "core.errors",
    "Plan": "api.placing.plan",
    "aggregate": "api.aggregating",
    "check": "api.checking",
    "fill": "api.filling",
    "place": "api.placing",
    "read": "api.reading",
    "score": "api.scoring",
}

# First in line, or a moved package's modules would be loaded a second time under their old names.
sys.meta_path.insert(0, Forwarder())


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'gapfield' has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
