"""Run one experiment: load what it needs, call it, and write what it returns."""

from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import Any

import pandas as pd
import xarray as xr

from gapfield.datasets.register import describe
from gapfield.harness.catalogue import Study, load_study


def run_experiment(
    run: str,
    data: str,
    inputs: Mapping[str, str | Sequence[str]],
    settings: Mapping[str, Any],
    outputs: Mapping[str, str],
) -> None:
    """`run` is study.module.function, which returns its outputs by name."""
    name, _, within = run.partition(".")
    study = load_study(name)
    module, function = study.locate(within)
    arguments = {need: _load(files) for need, files in inputs.items()}
    made = getattr(import_module(module), function)(**arguments, **settings)
    for output, path in outputs.items():
        if isinstance(made[output], xr.Dataset):
            made[output].to_netcdf(path)
        elif output in study.tables:
            table = _named_data(made[output], study, output, data)
            table.to_csv(path, index=False, float_format="%.6g", lineterminator="\n")
        else:
            made[output].to_csv(path, index=False)


def _load(files: str | Sequence[str]) -> Any:
    """One file, or the parts of a split experiment: tables joined, arrays as a list."""
    if not isinstance(files, str):
        parts = [_load(file) for file in files]
        return parts if isinstance(parts[0], xr.Dataset) else pd.concat(parts, ignore_index=True)
    if files.endswith(".nc"):
        return xr.load_dataset(files)
    return pd.read_csv(files)


def _named_data(table: pd.DataFrame, study: Study, name: str, data: str) -> pd.DataFrame:
    """Every row says what it came from, so a table that travels alone cannot mislead."""
    if "data" in table:
        table = table.assign(data=[describe(source, data) for source in table["data"]])
    else:
        table = table.assign(data="; ".join(describe(s, data) for s in study.tables[name].data))
    return table.assign(notice=study.notice) if study.notice else table
