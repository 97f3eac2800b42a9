"""One way in to every data set, real or synthetic."""

from importlib import import_module

import xarray as xr

from gapfield.core.errors import InputError
from gapfield.datasets.register import REGISTER, describe, files_of


def load(name: str, data: str = "real", seed: int = 0) -> xr.Dataset:
    """The data set, checked against its hashes, or with `data="synthetic"` its seeded twin."""
    if name not in REGISTER:
        raise InputError(f"no data set {name!r}; choose from {', '.join(REGISTER)}")
    if data == "real":
        from gapfield.datasets import real
        from gapfield.datasets.fetch import fetch

        dataset = getattr(real, name)(fetch(files_of(name)) / name)
    else:
        dataset = getattr(import_module("gapfield.datasets.twins.catalogue"), name)(seed)
    return dataset.assign_attrs(data=data, source=describe(name, data))
