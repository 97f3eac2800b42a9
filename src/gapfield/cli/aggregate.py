"""`gapfield aggregate`."""

from pathlib import Path
from typing import Annotated

import typer

from gapfield.cli.terminal import show_facts, show_table, working
from gapfield.core.errors import InputError


def aggregate(
    file: Annotated[Path, typer.Argument(help="An output of `gapfield fill`, best with --draws.")],
    period: Annotated[
        str, typer.Option("--period", "--step", help="Such as 1d, 1month, 1year, or YS-OCT.")
    ] = "1month",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="A table, or NetCDF.")
    ] = None,
    how: Annotated[
        str | None,
        typer.Option(
            "--how",
            "--statistic",
            help="mean, sum, min, max, last, rise or mode; by default as suits the quantity.",
        ),
    ] = None,
    label: Annotated[
        str | None, typer.Option(help="'end' names a period by its end, which it then includes.")
    ] = None,
    variable: Annotated[
        list[str] | None, typer.Option(help="Which variables; by default all.")
    ] = None,
) -> None:
    """Sum or average a filled record by period, with bounds and the share that was filled."""
    from gapfield.api import aggregating
    from gapfield.io.filled import draws_beside, read_filled
    from gapfield.io.periods import as_table, write_periods
    from gapfield.io.provenance import sidecar_of
    from gapfield.io.vocabulary import pick

    with working("Aggregating"):
        filled = read_filled(file)
        names = [pick(name, list(filled), file, "--variable") for name in variable or filled]
        if not how and not filled[names[0]].attrs:
            raise InputError(
                f"{file} has lost or outgrown its record, {sidecar_of(file).name}, which says what "
                "it measures; give --how sum or --how mean"
            )
        try:
            found = {n: aggregating.aggregate(filled[n], period, how, label=label) for n in names}
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
    for name, periods in found.items():
        made = periods.attrs
        basis = f"{made['draws']:,} draws" if made["draws"] else "the cells' own bounds"
        bounds = f"{made.get('coverage', 0.9):.0%} bounds from {basis}"
        facts = {name: f"{made['how']} of each {period}, with {bounds}"}
        if empty := int(periods["value"].isnull().sum()):
            facts["no value"] = f"{empty:,}, since gaps in those periods were not filled"
        show_facts(facts)
    if output:
        write_periods(found, output, [file, sidecar_of(file), draws_beside(file)])
        print(f"wrote {output}")
    else:
        show_table(as_table(found))
