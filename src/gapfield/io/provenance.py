"""The record of how an output was made, which also tells the reader how to read it back."""

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import xarray as xr

from gapfield.core.errors import InputError

FORMAT = 1
NAME = "gapfield"  # of the sheet, or the key in metadata, that holds the record
COLUMNS = ("time", "station", "value", "lower", "upper", "flag")
FLAGS = ("observed", "filled", "unfilled")
FLAG_ATTRS = {"flag_values": np.arange(len(FLAGS), dtype=np.int8), "flag_meanings": " ".join(FLAGS)}
Record = dict[str, Any]


def record(result: xr.Dataset, like: xr.DataArray) -> Record:
    """Method, settings, version, seed and so on, in the types of JSON."""
    made = {name: np.asarray(value).tolist() for name, value in result.attrs.items()}
    made |= {name: json.loads(made[name]) for name in ("settings", "chosen") if name in made}
    inputs = [Path(source).name for source in like.encoding.get("sources", [])]
    about = {"variable": like.name, "units": like.attrs.get("units"), "inputs": inputs[:100]}
    return {f"{NAME}_format": FORMAT, **made, **{k: v for k, v in about.items() if v}}


def as_tags(made: Record) -> dict[str, str]:
    """For formats whose metadata is text, under names that cannot clash with the file's own."""
    return {
        f"{NAME}_{name.removeprefix(f'{NAME}_')}": v if isinstance(v, str) else json.dumps(v)
        for name, v in made.items()
    }


def sidecar_of(path: Path) -> Path:
    return path.with_name(path.name + ".json")


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def write_sidecar(sidecar: Path, described: Path, made: Record) -> None:
    text = json.dumps({**made, "sha256": _digest(described)}, indent=2, ensure_ascii=False)
    sidecar.write_text(text + "\n", encoding="utf-8")


def recorded(path: Path, form: str) -> Record:
    """The record of a Parquet file, or of a text file that is still as it was written."""
    made = None
    with suppress(OSError, ValueError, KeyError, TypeError, pa.ArrowException):
        if form == "Parquet":
            made = json.loads(pq.read_schema(path).metadata[NAME.encode()])
        elif (found := json.loads(sidecar_of(path).read_bytes()))["sha256"] == _digest(path):
            made = found
    return checked(made, path)


def checked(made: Any, path: Path) -> Record:
    if not isinstance(made, dict) or f"{NAME}_format" not in made:
        return {}
    if (version := str(made[f"{NAME}_format"])) != str(FORMAT):
        raise InputError(
            f"{path} is in gapfield's format {version}, not {FORMAT}; upgrade gapfield"
        )
    return made
