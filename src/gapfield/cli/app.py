"""The `gapfield` program: its commands, and how it ends."""

import sys
from contextlib import suppress
from typing import Annotated

import typer

from gapfield import __version__
from gapfield.cli import (
    aggregate,
    check,
    fill,
    inspect,
    methods,
    place,
    reconstruct,
    score,
    terminal,
)
from gapfield.core.errors import InputError
from gapfield.core.stopping import stop_at_once
from gapfield.io.atomic import together

BAD_INPUT = 2

app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
for command in (
    inspect.inspect,
    fill.fill,
    aggregate.aggregate,
    score.score,
    place.place,
    reconstruct.reconstruct,
    check.check,
    methods.methods,
):
    app.command()(command)


@app.callback(invoke_without_command=True)
def about(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Fill gaps in station records and rasters, score the methods, and place sensors."""
    if version or context.invoked_subcommand is None:
        print(__version__ if version else context.get_help())
        raise typer.Exit


def run(arguments: list[str]) -> int:
    """The exit status. Whatever the user can mend is one line, with no traceback."""
    try:
        # A pipe breaks in `gapfield inspect big.csv | head`, which typer turns into an exit.
        with terminal.session(), together(), suppress(BrokenPipeError, SystemExit):
            return app(arguments, prog_name="gapfield", standalone_mode=False) or 0
        return 0
    except (InputError, OSError) as error:
        message = str(error)
    except MemoryError:
        message = "the data do not fit in memory; try a shorter period or a smaller area"
    except Exception as error:
        if not hasattr(error, "format_message"):  # typer does not export its usage errors' base
            raise
        message = f"{error.format_message()} See --help."
    terminal.tell("error", message)
    return BAD_INPUT


def main() -> None:
    stop_at_once()
    sys.exit(run(sys.argv[1:]))
