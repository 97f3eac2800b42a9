"""`gapfield fill`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gapfield.cli.source import Greatest, Least, Seed, Source, reads
from gapfield.cli.terminal import show_facts, working
from gapfield.core.errors import InputError

if TYPE_CHECKING:
    import xarray as xr

OWN_OPTIONS = ("data", "method", "coverage", "seed", "max_gap", "limits", "mask")


@reads
def fill(
    source: Source,
    output: Annotated[Path, typer.Option("--output", "-o", help="Its suffix sets the format.")],
    method: Annotated[str, typer.Option(help="See `gapfield methods`.")] = "auto",
    settings: Annotated[
        list[str] | None, typer.Option("--set", help="A setting of the method, as NAME=VALUE.")
    ] = None,
    max_gap: Annotated[
        str | None,
        typer.Option(
            help="Leave gaps of more steps (or time, as 6h), or holes of more cells across."
        ),
    ] = None,
    least: Least = None,
    greatest: Greatest = None,
    coverage: Annotated[float, typer.Option(help="The share that the bounds enclose.")] = 0.9,
    repair: Annotated[
        bool, typer.Option("--repair", help="Also replace what `gapfield check` finds suspect.")
    ] = False,
    suspects: Annotated[
        Path | None, typer.Option(help="Also replace the values listed by `gapfield check -o`.")
    ] = None,
    wide: Annotated[bool, typer.Option("--wide", help="Write a column for each station.")] = False,
    plot: Annotated[
        bool, typer.Option("--plot", help="Draw before and after, in OUTPUT's name + .plot.png.")
    ] = False,
    seed: Seed = 0,
) -> None:
    """Fill the gaps, with bounds and a flag for every cell."""
    from gapfield.api import checking, filling
    from gapfield.io.atomic import atomic_output, check_output
    from gapfield.io.report import CELL_NOTES
    from gapfield.io.suspects import read_suspects
    from gapfield.io.writing import write_filled

    chosen = dict(map(_setting, settings or []))
    with working("Reading"):
        data = source.read()
    data.encoding["sources"] = sources = [*data.encoding["sources"], *filter(None, [suspects])]
    picture = output.with_suffix(".plot.png")
    for path in [output, picture] if plot else [output]:
        check_output(path, sources)

    with working(f"Filling by {method}"):
        trusted, limits = data, (least, greatest)
        if suspects:
            trusted = trusted.where(~read_suspects(suspects, data))
        if repair:
            trusted = trusted.where(~checking.check(trusted, limits=limits)["suspect"])
        result = filling.fill(
            trusted, method, coverage, seed, max_gap=max_gap, limits=limits, **chosen
        )
        if repair or suspects:
            result.attrs["suspects_removed"] = int(data.count() - trusted.count())
        written = write_filled(result, output, data, wide=wide)
        if plot:
            from gapfield.plots.fills import before_and_after

            with atomic_output(picture, sources) as draft:
                before_and_after(data, result).savefig(draft)
            written.append(picture)
    cells = {label: text for label, text in data.encoding["reading"].items() if label in CELL_NOTES}
    show_facts(cells | _summary(result) | {"wrote": ", ".join(map(str, written))})


def _setting(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    name = name.strip().replace("-", "_")
    if not equals or name in OWN_OPTIONS:
        raise InputError(f"--set takes a method's NAME=VALUE, not {text!r}; see `gapfield methods`")
    try:
        return name, json.loads({"none": "null"}.get(value.lower(), value.lower()))
    except ValueError:
        return name, value


def _summary(result: "xr.Dataset") -> dict[str, str]:
    facts = {"method": result.attrs["method"]}
    chosen = json.loads(result.attrs["chosen"])
    if short := {name: value for name, value in chosen.items() if not isinstance(value, dict)}:
        facts["it chose"] = ", ".join(f"{name}: {value}" for name, value in short.items())
    if "suspects_removed" in result.attrs:
        facts["suspect"] = f"{result.attrs['suspects_removed']:,}, treated as gaps"
    for flag in ("observed", "filled", "unfilled"):
        facts[flag] = f"{(result['flag'].values == flag).sum():,}"
    if unseen := result.attrs.get("filled_unseen"):
        facts["never seen"] = f"{unseen:,} of the fills are of cells that no image shows"
    if reasons := json.loads(result.attrs["unfilled"]):
        facts["unfilled"] = "; ".join(f"{n:,} {reason}" for reason, n in reasons.items())
    return facts
