"""`--covariates`: other variables of the input, or other files."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gapfield.cli.source import Source
from gapfield.core.errors import InputError

if TYPE_CHECKING:
    import xarray as xr

Covariates = Annotated[
    list[str] | None,
    typer.Option(
        "--covariates",
        "--covariate",
        help="What may help: other variables of the input (names with commas, or 'all'), or a "
        "file of station data or a reanalysis. May be repeated.",
    ),
]
SHARED = ("timezone", "step", "label")  # another table is taken to keep the same clock


def read_covariates(
    source: Source, given: list[str] | None, targets: "list[xr.DataArray]"
) -> "tuple[dict[str, xr.DataArray], list[Path]]":
    """The covariates, which do not include the targets themselves, and the files that were read."""
    from gapfield.io.sources import DATASETS, IMAGES, find_files, format_of

    paths = [Path(each) for each in given or [] if each != "all" and Path(each).exists()]
    names = [n.strip() for each in given or [] if Path(each) not in paths for n in each.split(",")]
    quantities = [entry for entry in source.options["quantity"] or [] if "=" in entry]
    own = source.options | {"quantity": quantities, "statistic": None}
    found, files = {}, []
    sets = {"": replace(source, options=own).read_all(names)} if names else {}
    for path in paths:
        is_table = format_of(find_files(path)[0]) not in (*DATASETS, *IMAGES)
        options = {name: own[name] for name in ("quantity", *SHARED * is_table)}
        sets[f" in {path}"] = Source([path], "all", None, options).read_all()
    for where, data in sets.items():
        files += data.encoding.get("sources", [])
        for name, array in data.items():
            if not any(_same(array, target) for target in targets):
                found[f"{name}{where}"] = array
    if given and not found:
        raise InputError("--covariates names nothing but what is to be filled")
    return found, files


def _same(one: "xr.DataArray", other: "xr.DataArray") -> bool:
    """Read beside others, a variable may have gained times and stations."""
    if one.dims != other.dims or one.count() != other.count():
        return False
    try:
        return one.reindex_like(other).variable.equals(other.variable)
    except (ValueError, TypeError):
        return False
