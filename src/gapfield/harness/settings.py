"""The workflow's configuration: defaults, the user's changes, and the schemas that check them."""

from collections.abc import Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError
from jsonschema.exceptions import best_match

from gapfield.core.errors import InputError


def configure(workflow: Path, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The defaults in `workflow/config` with the changes applied, or a one-line InputError."""
    config = _merged(defaults(workflow), changes)
    schema = _read(workflow / "schemas" / "config.yaml")
    for file in sorted((workflow / "schemas").glob("*.yaml")):
        if file.stem != "config":
            schema = _merged(schema, {"properties": {file.name.split(".")[0]: _read(file)}}, False)
    if error := best_match(Draft202012Validator(schema).iter_errors(config)):
        raise InputError(f"config: {_reason(error)}")
    return config


def defaults(workflow: Path) -> dict[str, Any]:
    files = sorted((workflow / "config").glob("*.yaml"))
    merged: dict[str, Any] = {}
    for file in files:
        merged = _merged(merged, _read(file), False)
    return merged


def _read(path: Path) -> dict[str, Any]:
    return yaml.safe_load(path.read_bytes())


def _merged(base: Any, change: Any, cast: bool = True) -> Any:
    if isinstance(change, Mapping):
        base = base if isinstance(base, Mapping) else {}
        return {
            **base,
            **{key: _merged(base.get(key), value, cast) for key, value in change.items()},
        }
    if isinstance(change, list):
        return [_merged(None, item, cast) for item in change]
    return _typed(change) if cast and isinstance(change, str) else change


def _typed(text: str) -> Any:
    """Snakemake passes the nested values of `--config` as text."""
    for number in (int, float):
        try:
            return number(text)
        except ValueError:
            continue
    return {"true": True, "false": False, "null": None}.get(text.lower(), text)


def _reason(error: ValidationError) -> str:
    path = [str(key) for key in error.absolute_path]
    if error.validator != "additionalProperties":
        return f"{'.'.join(path)}: {error.message}"
    known = list(dict(error.schema)["properties"])  # type: ignore[arg-type]
    unknown = str(next(key for key in error.instance if key not in known))  # type: ignore[attr-defined]
    close = get_close_matches(unknown, known, 1)
    hint = f"did you mean {close[0]}?" if close else f"the keys are {', '.join(known)}"
    return f"unknown key {'.'.join([*path, unknown])}; {hint}"
