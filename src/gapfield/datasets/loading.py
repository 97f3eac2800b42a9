"""One way in to every data set, real or synthetic."""

from importlib import import_module

import xarray as xr

from gapfield.core.errors import InputError
from gapfield.datasets.register import REGISTER, describe, files_of


def load(name: str, data: str = "real", seed: int = 0) -> xr.Dataset:
    """The data set, checked against its hashes, or with `data="synthetic"` its seeded twin.

    `data="auto"` takes the twin only if the real data cannot be had, and prints which it took.
    """
    if name not in REGISTER:
        raise InputError(f"no data set {name!r}; choose from {', '.join(REGISTER)}")
    if data == "auto":
        from gapfield.datasets.fetch import obstacle

        data = "synthetic" if obstacle(files_of(name)) else "real"
        excuse = ", since the real data cannot be had; its numbers say nothing about the paper"
        print(f"Data: {describe(name, data)}{excuse if data == 'synthetic' else ''}.")
    if data == "real":
        from gapfield.datasets import real
        from gapfield.datasets.fetch import fetch

        dataset = getattr(real, name)(fetch(files_of(name)) / name)
    else:
        dataset = getattr(import_module("gapfield.datasets.twins.catalogue"), name)(seed)
    return dataset.assign_attrs(data=data, source=describe(name, data))
