"""What the commands print: facts and tables on standard output, the rest on standard error."""

import sys
import warnings
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from gapfield.core.progress import listening

if TYPE_CHECKING:
    import pandas as pd


def tell(kind: str, message: object) -> None:
    print(f"gapfield: {kind}: {' '.join(str(message).splitlines())}", file=sys.stderr)


def show_facts(facts: Mapping[str, object]) -> None:
    width = max(map(len, facts), default=0)
    for name, fact in facts.items():
        print(f"{name:<{width}}  {fact}")


def show_table(table: "pd.DataFrame") -> None:
    print(table.to_string(index=False, na_rep="-", float_format="{:.4g}".format))


@contextmanager
def session() -> Iterator[None]:
    """Warnings as single lines, and names that the terminal cannot encode as escapes."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    with warnings.catch_warnings():
        warnings.showwarning = lambda message, *_, **__: tell("warning", message)
        yield


@contextmanager
def working(label: str) -> Iterator[None]:
    """On a terminal, a clock for the work and a bar for each long loop within it."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TimeElapsedColumn

    columns = "{task.description}", BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as progress:
        progress.console.show_cursor()  # a signal leaves no time to bring it back

        def follow(items: Collection[Any], step: str) -> Iterator[Any]:
            task = progress.add_task(f"  {step}", total=len(items))
            try:
                for item in items:
                    yield item
                    progress.advance(task)
            finally:
                progress.remove_task(task)

        progress.add_task(label, total=None)
        with listening(follow):
            yield
