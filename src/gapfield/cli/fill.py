"""`gapfield fill`."""

import json
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gapfield.cli.covariates import Covariates, read_covariates
from gapfield.cli.outputs import Outputs
from gapfield.cli.pieces import Pieces
from gapfield.cli.source import Greatest, Least, Seed, Source, reads
from gapfield.cli.terminal import show_facts, working
from gapfield.core.errors import InputError

if TYPE_CHECKING:
    import xarray as xr

OWN_OPTIONS: tuple[str, ...] = ("data", "method", "coverage", "seed", "max_gap", "limits", "mask")
OWN_OPTIONS += ("quantity", "covariates", "draws", "ends")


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
    covariates: Covariates = None,
    draws: Annotated[
        int,
        typer.Option(
            min=0, help="Add so many plausible records, for `gapfield aggregate`'s bounds."
        ),
    ] = 0,
    ends: Annotated[
        bool, typer.Option(help="Fill before a station's first reading and after its last.")
    ] = True,
) -> None:
    """Fill the gaps, with bounds and a flag for every cell.

    Given several --variable, station records are each filled with the help of the others.
    """
    from gapfield.api import checking, filling
    from gapfield.io.report import CELL_NOTES
    from gapfield.io.suspects import read_suspects
    from gapfield.quantities.inference import GIVEN

    asked: dict[str, Any] = {"method": method, "coverage": coverage, "seed": seed}
    asked |= {"max_gap": max_gap, "limits": (least, greatest)}
    asked |= dict(map(_setting, settings or []))
    with working("Reading"):
        pieces = None if source.several else Pieces.if_needed(source, memory, scheduler)
        if pieces and (repair or suspects or covariates or draws):
            raise InputError("--repair, --suspects, --covariates and --draws are for station data")
        if source.several:
            alone = {"min": least, "max": greatest, "suspects": suspects, "scheduler": scheduler}
            _refuse_for_several(alone | {"memory": memory})
            arrays = {str(name): array for name, array in source.read_all().items()}
        else:
            data = source.read("auto" if pieces else None)
            arrays = {str(data.name): data}
        helpers, files = read_covariates(source, covariates, list(arrays.values()))
    for data in arrays.values():
        data.encoding["sources"] = [*data.encoding["sources"], *files, *filter(None, [suspects])]
    outputs = Outputs(output, arrays, wide, plot, draws)

    with working(f"Filling by {method}"), ExitStack() as stack:
        trusted, results, facts = dict(arrays), {}, {}
        for name, data in arrays.items():
            if suspects:
                data = data.where(~read_suspects(suspects, data))
            if repair:
                data = data.where(~checking.check(data, limits=(least, greatest))["suspect"])
            trusted[name] = data
        for name, data in arrays.items():
            asked["quantity"] = data.attrs.get(GIVEN)
            if pieces:
                result, counts = stack.enter_context(pieces.filled(data, output, asked, source))
            else:
                helping = method == "auto" and "station" in data.dims
                others = {n: other for n, other in trusted.items() if helping and n != name}
                asked |= {"covariates": others | helpers or None, "draws": draws, "ends": ends}
                result = filling.fill(trusted[name], **asked)
                if repair or suspects:
                    result.attrs["suspects_removed"] = int(data.count() - trusted[name].count())
                counts = {f: int((result["flag"].values == f).sum()) for f in filling.FLAGS}
            cells = {
                label: t for label, t in data.encoding["reading"].items() if label in CELL_NOTES
            }
            results[name], facts[name] = result, cells | _summary(result, counts)
        written = {"wrote": ", ".join(map(str, outputs.write(results, bool(pieces))))}
    if len(facts) == 1:
        return show_facts(facts.popitem()[1] | written)
    for name, own in facts.items():
        print(name)
        show_facts({f"  {label}": fact for label, fact in own.items()})
    show_facts(written)


def _refuse_for_several(given: dict[str, Any]) -> None:
    if flag := next((flag for flag, value in given.items() if value is not None), None):
        raise InputError(f"--{flag} is for one variable; fill each apart, with --covariates all")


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
    facts["quantity"] = f"{result.attrs['assumed']} (--quantity changes that)"
    chosen = json.loads(result.attrs["chosen"])
    if short := {name: value for name, value in chosen.items() if not isinstance(value, dict)}:
        facts["it chose"] = ", ".join(f"{name}: {value}" for name, value in short.items())
    if "suspects_removed" in result.attrs:
        facts["suspect"] = f"{result.attrs['suspects_removed']:,}, treated as gaps"
    facts |= {flag: f"{count:,}" for flag, count in counts.items()}
    if outer := result.attrs.get("filled_beyond_ends"):
        facts["beyond the ends"] = (
            f"{outer:,} of the fills lie before a station's first reading or after its last "
            "(--no-ends leaves them)"
        )
    if unseen := result.attrs.get("filled_unseen"):
        facts["never seen"] = f"{unseen:,} of the fills are of cells that no image shows"
    if reasons := json.loads(result.attrs["unfilled"]):
        facts["unfilled"] = "; ".join(f"{n:,} {reason}" for reason, n in reasons.items())
    return facts
