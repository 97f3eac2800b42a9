"""Modules that have moved since a release still import under the names that they had."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

MOVED = {
    "gapfield.api.exclusions": "gapfield.api.filling.exclusions",
    "gapfield.api.holdout": "gapfield.api.filling.holdout",
    "gapfield.api.intervals": "gapfield.api.filling.intervals",
    "gapfield.api.plan": "gapfield.api.placing.plan",
    "gapfield.api.planning": "gapfield.api.placing",
    "gapfield.api.running": "gapfield.api.filling.running",
}


def home(name: str) -> str | None:
    """Where a module is now, if it or its package has moved."""
    package, _, module = name.rpartition(".")
    return MOVED.get(name) or (f"{MOVED[package]}.{module}" if package in MOVED else None)


class Forwarder:
    """An import hook that answers an old name with the very module that has the new one."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        new = home(name)
        return ModuleSpec(name, self) if new and find_spec(new) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, placeholder: ModuleType) -> None:
        sys.modules[placeholder.__name__] = import_module(str(home(placeholder.__name__)))
