"""The workflow's configuration: defaults, the user's changes, and the schema that checks them."""

from collections.abc import Mapping
from datetime import date
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError
from jsonschema.exceptions import best_match

from gapfield.core.errors import InputError


def configure(workflow: Path, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The defaults with the changes applied, or a one-line InputError."""
    config = _merged(defaults(workflow), changes)
    schema = yaml.safe_load((workflow / "config.schema.yaml").read_bytes())
    if error := best_match(Draft202012Validator(schema).iter_errors(config)):
        raise InputError(f"config: {_reason(error)}")
    return config


def defaults(workflow: Path) -> dict[str, Any]:
    return yaml.safe_load((workflow / "config.yaml").read_bytes())


def _merged(base: Any, change: Any) -> Any:
    if isinstance(change, Mapping):
        base = base if isinstance(base, Mapping) else {}
        return {**base, **{key: _merged(base.get(key), value) for key, value in change.items()}}
    if isinstance(change, list):
        return [_merged(None, item) for item in change]
    if isinstance(change, date):  # YAML makes one of 2019-12-01, unless it is quoted
        return change.isoformat()
    return _typed(change) if isinstance(change, str) else change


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
