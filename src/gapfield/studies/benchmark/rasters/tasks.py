"""The three tasks. Each hides its test cells before any method sees the data."""

from dataclasses import replace

import numpy as np
import xarray as xr
from scipy import ndimage

from gapfield.api.records import as_grid
from gapfield.core.arrays import Bools, Ints
from gapfield.methods.contract import Estimate, Grid
from gapfield.methods.rasters import dineof, modes_gmrf
from gapfield.studies.benchmark.rasters.contest import Contest, Outputs, methods_for_images
from gapfield.studies.dineof_peer import pydineof_fill

BLOCK = 30  # cells along the side of a bootstrap block


def photo(
    campus_photo: xr.Dataset, raster_stride: int, raster_coverage: float, seed: int
) -> Outputs:
    """A bootstrap block is a hole."""
    pictures = _thinned(campus_photo, raster_stride)
    data = as_grid(pictures["observed"])
    methods = methods_for_images(seed)
    if "author" in pictures:
        methods["author"] = lambda _: Estimate(pictures["author"].values[None])
    contest = Contest(data, pictures["truth"].values[None], ndimage.label(data.wanted)[0])
    return {"raster_photo": contest.run(methods, raster_coverage)[0]}


def heaton(
    heaton_lst: xr.Dataset, raster_stride: int, raster_coverage: float, seed: int
) -> Outputs:
    images = _thinned(heaton_lst, raster_stride)
    data = as_grid(images["observed"])
    contest = Contest(data, as_grid(images["truth"]).values, _blocks(data))
    table, maps = contest.run(methods_for_images(seed), raster_coverage)
    return {"raster_heaton": table, "raster_heaton_maps": _placed(maps, images, 0)}


def alboran(
    alboran_sst: xr.Dataset, raster_stride: int, raster_coverage: float, seed: int
) -> Outputs:
    stack = _thinned(alboran_sst, raster_stride)["sst"]
    whole = as_grid(stack)
    hidden, clearest = clouds_on_clear_days(whole), int(whole.wanted.sum(axis=(1, 2)).argmin())
    # Only the three days are scored, so methods that work image by image may skip the others.
    scored_days = hidden.any(axis=(1, 2), keepdims=True)
    data = whole.hiding(hidden)
    methods = methods_for_images(seed)
    for name in set(methods) - {"auto", "gmrf"}:
        methods[name] = lambda d, fill=methods[name]: fill(
            replace(d, wanted=d.wanted & scored_days)
        )  # type: ignore[misc]
    methods |= {
        "modes_gmrf": lambda d: modes_gmrf.fill(d, seed=seed),
        "dineof": lambda d: dineof.fill(d, seed=seed),
        "pydineof": lambda d: Estimate(pydineof_fill(stack.copy(data=d.values), seed=seed)),
    }
    table, maps = Contest(data, whole.values, _blocks(data)).run(methods, raster_coverage)
    return {"raster_alboran": table, "raster_alboran_maps": _placed(maps, stack, clearest)}


def clouds_on_clear_days(whole: Grid) -> Bools:
    """The clouds of the fourth to sixth clearest days, laid in that order on the three clearest."""
    clearest = np.argsort(whole.wanted.sum(axis=(1, 2)), kind="stable")
    hidden = np.zeros_like(whole.wanted)
    hidden[clearest[:3]] = whole.observed[clearest[:3]] & whole.wanted[clearest[3:6]]
    return hidden


def _thinned(dataset: xr.Dataset, stride: int) -> xr.Dataset:
    return dataset.thin({dim: stride for dim in dataset.dims if dim != "time"})


def _blocks(data: Grid) -> Ints:
    _, y, x = np.indices(data.values.shape) // BLOCK
    return y * data.values.shape[2] + x  # a block holds all its dates


def _placed(maps: xr.Dataset, like: xr.Dataset | xr.DataArray, date: int) -> xr.Dataset:
    return maps.isel(time=date).assign_coords(lat=like["lat"].values, lon=like["lon"].values)
