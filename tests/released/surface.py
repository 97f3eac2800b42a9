"""What a program can be written against, as plain lists and words."""

import inspect
import os
import subprocess
import sys
from collections.abc import Mapping
from pkgutil import resolve_name

import typer

from gapfield.cli.app import app


def parameters(function):
    """As in a signature, with `=` for any default: ["data", "method=", "*", "mask=", "**"]."""
    words = []
    for p in inspect.signature(function).parameters.values():
        if p.kind in (p.KEYWORD_ONLY, p.VAR_POSITIONAL) and "*" not in words:
            words.append("*")
        if p.kind is p.VAR_KEYWORD:
            words.append("**")
        elif p.kind is not p.VAR_POSITIONAL:
            words.append(p.name + "=" * (p.default is not p.empty))
    return words


def signature(name):
    """The parameters of a dotted name, or None if it is a constant, a property or an error."""
    found = resolve_name(name)
    is_error = inspect.isclass(found) and issubclass(found, Exception)
    return parameters(found) if callable(found) and not is_error else None


def flags():
    commands = typer.main.get_command(app)
    return {
        name: sorted(flag for p in command.params for flag in p.opts if flag.startswith("-"))
        for name, command in {"gapfield": commands, **commands.commands}.items()
    }


def dotted_keys(settings):
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from (f"{key}.{inner}" for inner in dotted_keys(value))
        else:
            yield key


def snakemake(root, *arguments, folder):
    """What Snakemake prints, for a synthetic run at the paper's scale in an empty folder."""
    command = [sys.executable, "-m", "snakemake", *arguments, "--directory", folder]
    done = subprocess.run(
        [*command, "--config", "data=synthetic", "scale=paper"],
        cwd=root,
        env=os.environ | {"PYTHONPATH": str(root / "src")},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def rules(root, folder, listing="--list-rules"):
    lines = snakemake(root, listing, folder=folder).splitlines()
    return sorted(line.split()[0] for line in lines if line[:1].strip())


def columns(root):
    """The header of each table of the reference run."""
    reference = root / "results/reference"
    return {
        table.relative_to(reference).as_posix(): table.read_text("utf-8").splitlines()[0].split(",")
        for table in sorted(reference.rglob("*.csv"))
    }


def contents(data):
    """A labelled array in the types of JSON."""
    coords = {
        name: (coord.dt.strftime("%FT%T") if coord.dtype.kind == "M" else coord).values.tolist()
        for name, coord in data.coords.items()
        if coord.ndim
    }
    return {
        "name": data.name,
        "units": data.attrs.get("units"),
        "dims": list(data.dims),
        "coords": coords,
        "values": data.values.tolist(),
    }
