"""`gapfield methods`."""

from typing import Annotated

import typer

from gapfield.cli.terminal import show_facts
from gapfield.core.errors import InputError
from gapfield.methods.registry import METHODS, Method


def methods(
    name: Annotated[str | None, typer.Argument(help="A method, to see its settings.")] = None,
) -> None:
    """List the methods, or describe one."""
    if name is None:
        for kind in dict.fromkeys(method.kind for method in METHODS):
            print(f"For {kind}:")
            show_facts({f"  {m.name:<14}": _summary(m) for m in METHODS if m.kind == kind})
        return
    named = [method for method in METHODS if method.name == name]
    if not named:
        raise InputError(f"no method {name!r}; `gapfield methods` lists them")
    from gapfield.api.filling.running import settings_of

    for method in named:
        print(f"{method.name}, for {method.kind}: {_summary(method)}")
        if method.kind != "placement":
            for setting, default in settings_of(method).items():
                print(
                    f"  --seed {default}" if setting == "seed" else f"  --set {setting}={default}"
                )


def _summary(method: Method) -> str:
    return method.summary + (f"; needs {method.needs}" if method.needs else "")
