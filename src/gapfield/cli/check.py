"""`gapfield check`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from gapfield.cli.source import Greatest, Least, Source, reads
from gapfield.cli.terminal import show_facts, show_table, working

SHOWN = 10
SPELLS = 3


@reads
def check(
    source: Source,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A table of all the suspect values.")
    ] = None,
    background: Annotated[
        Path | None, typer.Option(help="A model's values at the same stations.")
    ] = None,
    background_variable: Annotated[str | None, typer.Option(help="Its variable.")] = None,
    least: Least = None,
    greatest: Greatest = None,
    max_jump: Annotated[
        float | None, typer.Option(help="The largest believable spike, in the data's units.")
    ] = None,
    max_stuck: Annotated[
        float | None, typer.Option(help="The hours after which an unchanged value is suspect.")
    ] = None,
    max_residual: Annotated[
        float | None, typer.Option(help="The largest departure from like stations, in deviations.")
    ] = None,
) -> None:
    """List suspect values, with the reason for each. `fill --repair` replaces them."""
    from gapfield.api import checking, reading
    from gapfield.io.suspects import suspect_rows
    from gapfield.io.writing import write_table

    with working("Checking"):
        data = source.read()
        model = reading.read(background, background_variable) if background else None
        residual: dict[str, Any] = {} if max_residual is None else {"residual": max_residual}
        flags = checking.check(
            data, model, limits=(least, greatest), step=max_jump, persistence=max_stuck, **residual
        )
    rows = suspect_rows(flags)
    counts = {f"  {reason}": f"{n:,}" for reason, n in rows["reason"].value_counts().items()}
    show_facts({"values": f"{int(data.count()):,}", "suspect": f"{len(rows):,}"} | counts)
    if len(spells := checking.frozen_spells(flags)):
        shown = f"; the {SPELLS} largest of {len(spells):,}" if len(spells) > SPELLS else ""
        print(f"Stations stood still together, as in a frozen feed{shown}:")
        show_table(spells.head(SPELLS))
    if output:
        sources = [
            path for read in (data, model) if read is not None for path in read.encoding["sources"]
        ]
        write_table(rows, output, sources)
        print(f"wrote {output}")
    elif len(rows):
        show_table(rows.head(SHOWN))
        if len(rows) > SHOWN:
            print("Add -o FILE for the whole list.")
