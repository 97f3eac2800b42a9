"""`gapfield fill`."""

import json
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gapfield.cli.pieces import Pieces, for_a_picture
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
    memory: Annotated[
        str | None,
        typer.Option(
            help="As 4GB. A raster or stack that needs more is filled piece by piece. "
            "By default, half of what is free."
        ),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(help="The address of a dask cluster, to fill the pieces on.")
    ] = None,
) -> None:
    """Fill the gaps, with bounds and a flag for every cell."""
    from gapfield.api import checking, filling
    from gapfield.io.atomic import atomic_output, check_output
    from gapfield.io.report import CELL_NOTES
    from gapfield.io.suspects import read_suspects
    from gapfield.io.writing import planned_outputs, write_filled

    chosen = dict(map(_setting, settings or []))
    asked: dict[str, Any] = {
        "method": method,
        "coverage": coverage,
        "seed": seed,
        "max_gap": max_gap,
    }
    asked |= {"limits": (least, greatest), **chosen}
    with working("Reading"):
        pieces = Pieces.if_needed(source, memory, scheduler)
        if pieces and (repair or suspects):
            raise InputError("--repair and --suspects are for station data; drop them")
        data = source.read("auto" if pieces else None)
    data.encoding["sources"] = sources = [*data.encoding["sources"], *filter(None, [suspects])]
    picture = output.with_suffix(".plot.png")
    planned_outputs(output, data, wide=wide)
    if plot:
        check_output(picture, sources)

    with working(f"Filling by {method}"), ExitStack() as stack:
        if pieces:
            result, counts = stack.enter_context(pieces.filled(data, output, asked, source))
        else:
            trusted = data.where(~read_suspects(suspects, data)) if suspects else data
            if repair:
                flags = checking.check(trusted, limits=(least, greatest))
                trusted = trusted.where(~flags["suspect"])
            result = filling.fill(trusted, **asked)
            if repair or suspects:
                result.attrs["suspects_removed"] = int(data.count() - trusted.count())
            counts = {flag: int((result["flag"].values == flag).sum()) for flag in filling.FLAGS}
        written = write_filled(result, output, data, wide=wide)
        if plot:
            from gapfield.plots.fills import before_and_after

            with atomic_output(picture, sources) as draft:
                shown = for_a_picture(data, result) if pieces else (data, result)
                before_and_after(*shown).savefig(draft)
            written.append(picture)
    cells = {label: text for label, text in data.encoding["reading"].items() if label in CELL_NOTES}
    show_facts(cells | _summary(result, counts) | {"wrote": ", ".join(map(str, written))})


def _setting(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    name = name.strip().replace("-", "_")
    if not equals or name in OWN_OPTIONS:
        raise InputError(f"--set takes a method's NAME=VALUE, not {text!r}; see `gapfield methods`")
    try:
        return name, json.loads({"none": "null"}.get(value.lower(), value.lower()))
    except ValueError:
        return name, value


def _summary(result: "xr.Dataset", counts: dict[str, int]) -> dict[str, str]:
    facts = {"method": result.attrs["method"]}
    chosen = json.loads(result.attrs["chosen"])
    if short := {name: value for name, value in chosen.items() if not isinstance(value, dict)}:
        facts["it chose"] = ", ".join(f"{name}: {value}" for name, value in short.items())
    if "suspects_removed" in result.attrs:
        facts["suspect"] = f"{result.attrs['suspects_removed']:,}, treated as gaps"
    facts |= {flag: f"{count:,}" for flag, count in counts.items()}
    if unseen := result.attrs.get("filled_unseen"):
        facts["never seen"] = f"{unseen:,} of the fills are of cells that no image shows"
    if reasons := json.loads(result.attrs["unfilled"]):
        facts["unfilled"] = "; ".join(f"{n:,} {reason}" for reason, n in reasons.items())
    return facts
