"""The input files of a command, and the options that say how to read them."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gapfield.core.errors import InputError
from gapfield.io.options import ReadOptions

if TYPE_CHECKING:
    import xarray as xr

Seed = Annotated[int, typer.Option(min=0, help="Seed of every random choice.")]
Least = Annotated[float | None, typer.Option("--min", help="The least possible value.")]
Greatest = Annotated[float | None, typer.Option("--max", help="The greatest possible value.")]


@dataclass(frozen=True)
class Source:
    files: list[Path]
    variable: str | None
    stations: Path | None
    options: dict[str, Any]
    others: tuple[str, ...] = ()  # any further --variable

    @property
    def several(self) -> bool:
        return bool(self.others) or self.variable == "all"

    def read_all(self, names: list[str] | None = None) -> "xr.Dataset":
        """The variables that were asked for, or else those `names`."""
        import xarray as xr

        from gapfield.api.reading import read

        names = names or [str(self.variable), *self.others]
        data = read(self.files, "all" if "all" in names else names, self.stations, **self.options)
        return data.to_dataset() if isinstance(data, xr.DataArray) else data

    def read(self, chunks: str | None = None) -> "xr.DataArray":
        from gapfield.api.reading import read

        if self.others:
            raise InputError("this command takes one --variable")
        data = read(self.files, self.variable, self.stations, chunks=chunks, **self.options)
        if hasattr(data, "data_vars"):
            names = ", ".join(map(str, data.data_vars))
            raise InputError(f"this command takes one variable; give --variable one of {names}")
        return data


def reads(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a command's parameter `source` into the file arguments and all reading options."""
    files, *choices = _parameters()
    own = list(inspect.signature(command).parameters.values())
    listed = [files if parameter.name == "source" else parameter for parameter in own] + choices

    @wraps(command)
    def with_source(**given: Any) -> None:
        paths, names, stations = (given.pop(name) for name in ("files", "variable", "stations"))
        variable, *others = dict.fromkeys(names or [None])
        options = {option.name: given.pop(option.name) for option in fields(ReadOptions)}
        try:
            command(source=Source(paths, variable, stations, options, tuple(others)), **given)
        except InputError as error:
            named = [*paths, stations, *given.values()]
            if any(isinstance(path, Path) and path.name in str(error) for path in named):
                raise
            raise InputError(f"{paths[0]}: {error}") from error

    keywords = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in listed]
    with_source.__signature__ = inspect.Signature(keywords)  # type: ignore[attr-defined]
    with_source.__annotations__ = {parameter.name: parameter.annotation for parameter in listed}
    return with_source


def _parameters() -> list[inspect.Parameter]:
    def parameter(name: str, kind: Any, info: Any, **default: Any) -> inspect.Parameter:
        annotation = Annotated[kind, info]
        return inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, annotation=annotation, **default
        )

    options: list[tuple[str, Any, str]] = [
        (
            "variable",
            list[str],
            "Which variable to read; a unique part of its name is enough. "
            "For fill and inspect it may be repeated, or be 'all'.",
        ),
        ("stations", Path, "A table of the stations' longitudes, latitudes and heights."),
    ]
    for option in fields(ReadOptions):
        kind = list[str] if option.default == () else int if option.type == int | None else str
        options.append((option.name, kind, option.metadata["help"]))
    return [
        parameter("files", list[Path], typer.Argument(help="Files, or a folder of them.")),
        *(
            parameter(n, kind | None, typer.Option(help=text), default=None)
            for n, kind, text in options
        ),
    ]
