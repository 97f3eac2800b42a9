"""`gapfield score`."""

from pathlib import Path
from typing import Annotated

import typer

from gapfield.cli.covariates import Covariates, read_covariates
from gapfield.cli.source import Seed, Source, reads
from gapfield.cli.terminal import show_table, working


@reads
def score(
    source: Source,
    methods: Annotated[
        list[str] | None,
        typer.Option("--methods", "--method", help="Names, with commas; by default all that fit."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="The full table; or, ending in .html, the page."),
    ] = None,
    html: Annotated[Path | None, typer.Option(help="One self-contained page, with plots.")] = None,
    seed: Seed = 0,
    covariates: Covariates = None,
) -> None:
    """Rank the methods on your data, by hiding values in the shapes of its own gaps."""
    from gapfield.api import scoring
    from gapfield.cli.score_page import render, summary
    from gapfield.io.atomic import atomic_output, check_output
    from gapfield.io.writing import write_table

    with working("Reading"):
        data = source.read()
        helpers, files = read_covariates(source, covariates, [data])
    sources, paths = [*data.encoding["sources"], *files], [path for path in (output, html) if path]
    for path in paths:
        check_output(path, sources)
    names = [name.strip() for given in methods or [] for name in given.split(",")]
    with working("Hiding values and filling them again"):
        table = scoring.score(data, names, seed, covariates=helpers or None)
    if table.attrs["quantity"] != "plain":
        print(f"Taken as {table.attrs['assumed']}. --quantity changes that.")
    print(f"Mean absolute error on {table.attrs['cells']:,} hidden values, best first:")
    show_table(summary(table))
    for reason in table.attrs["skipped"].values():
        print(f"skipped: {reason}")
    for path in paths:
        if path == html or path.suffix.lower() == ".html":
            with atomic_output(path, sources) as draft:
                draft.write_text(render(data, table), encoding="utf-8")
        else:
            write_table(table, path, sources)
        print(f"wrote {path}")
