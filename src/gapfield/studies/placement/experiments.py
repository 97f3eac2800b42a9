"""The cross-validation jobs: one a field by default, and one a fold at the paper's size."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.arrays import Ints
from gapfield.core.errors import InputError
from gapfield.studies.placement import analyses
from gapfield.studies.placement.delivered import Clock
from gapfield.studies.placement.fields import Field, city_field, grid_field
from gapfield.studies.placement.folds import Fold, Size, partition
from gapfield.studies.placement.grids import product
from gapfield.studies.placement.readings import SOLVERS

Settings = Mapping[str, Any]
Outputs = dict[str, Any]
Trial = tuple[str, int, Ints, Ints]  # the split's name, the fold's number, training, held out


def cities(
    caqra_cities: xr.Dataset,
    cnemc_sites: xr.Dataset,
    coarse: Settings,
    folds: int,
    noise: Sequence[float],
    seed: int,
) -> Outputs:
    """2017 in folds; 2017 from the years before; and from only K days, so that all modes count."""
    field, size = city_field(caqra_cities, cnemc_sites), Size(**coarse)
    year, rng = np.flatnonzero(field.times.year == 2017), np.random.default_rng(seed)
    trials = _trials(year, size, folds, seed)
    trials.append(("earlier_years", 0, np.arange(year[0]), year))
    trials += [
        ("all_modes", number, np.sort(rng.permutation(train)[: size.modes]), test)
        for number, (train, test) in enumerate(partition(year, "shuffled", folds, seed))
    ]
    return _validate("cities", field, trials, size, noise, seed)


def era5(
    era5_uk: xr.Dataset,
    cnemc_sites: xr.Dataset,
    coarse: Settings,
    folds: int,
    noise: Sequence[float],
    seed: int,
) -> Outputs:
    """In Celsius: the modes are uncentred, and kelvin would make any relative error look small."""
    celsius = era5_uk.assign(temperature=(era5_uk.temperature - 273.15).assign_attrs(units="°C"))
    celsius.attrs["origin"] = "era5"
    return _validate_grid("era5", celsius, cnemc_sites, coarse, folds, noise, seed)


def coarse_caqra(
    caqra_file: str | None,
    cnemc_sites: xr.Dataset,
    coarse: Settings,
    folds: int,
    noise: Sequence[float],
    seed: int,
    caqra_grid_sample: xr.Dataset | None = None,
    hours: Sequence[int] | None = None,
    hour_shift: int = 0,
) -> Outputs:
    clock = Clock(hours, hour_shift)
    grid = product(caqra_file, coarse["caqra_shape"], seed, True, caqra_grid_sample, clock)
    return _validate_grid("coarse_caqra", grid, cnemc_sites, coarse, folds, noise, seed)


def coarse_lghap(
    lghap_file: str | None,
    cnemc_sites: xr.Dataset,
    coarse: Settings,
    folds: int,
    seed: int,
    caqra_grid_sample: xr.Dataset | None = None,
) -> Outputs:
    grid = product(lghap_file, coarse["lghap_shape"], seed + 1, True, caqra_grid_sample)
    return _validate_grid("coarse_lghap", grid, cnemc_sites, coarse, folds, None, seed)


def paper_caqra_grid(
    caqra_file: str | None,
    paper: Settings,
    seed: int,
    caqra_grid_sample: xr.Dataset | None = None,
    hours: Sequence[int] | None = None,
    hour_shift: int = 0,
) -> Outputs:
    clock = Clock(hours, hour_shift)
    grid = product(caqra_file, paper["caqra_shape"], seed, False, caqra_grid_sample, clock)
    return {"paper_caqra_grid": grid}


def paper_lghap_grid(
    lghap_file: str | None, paper: Settings, seed: int, caqra_grid_sample: xr.Dataset | None = None
) -> Outputs:
    grid = product(lghap_file, paper["lghap_shape"], seed + 1, False, caqra_grid_sample)
    return {"paper_lghap_grid": grid}


def paper_caqra(
    paper_caqra_grid: xr.Dataset,
    cnemc_sites: xr.Dataset,
    paper: Settings,
    folds: int,
    noise: Sequence[float],
    seed: int,
    fold: int,
) -> Outputs:
    grid = paper_caqra_grid
    return _validate_grid("paper_caqra", grid, cnemc_sites, paper, folds, noise, seed, fold)


def paper_lghap(
    paper_lghap_grid: xr.Dataset,
    cnemc_sites: xr.Dataset,
    paper: Settings,
    folds: int,
    seed: int,
    fold: int,
) -> Outputs:
    grid = paper_lghap_grid
    return _validate_grid("paper_lghap", grid, cnemc_sites, paper, folds, None, seed, fold)


def _trials(year: Ints, size: Size, folds: int, seed: int) -> list[Trial]:
    return [
        (split, number, train, test)
        for split in size.splits
        for number, (train, test) in enumerate(partition(year, split, folds, seed))
    ]


def _validate_grid(
    name: str,
    grid: xr.Dataset,
    sites: xr.Dataset,
    settings: Settings,
    folds: int,
    noise: Sequence[float] | None,
    seed: int,
    fold: int | None = None,
) -> Outputs:
    field, size = grid_field(grid, sites), Size(**settings)
    trials = _trials(np.arange(len(field.times)), size, folds, seed)
    # Table 2 alone keeps its sensors and caps K at the rank, as the paper must have for LGHAP.
    training = None if noise is None else min(len(train) for _, _, train, _ in trials)
    size = size.fitted(field.snapshots.shape[1], training)
    return _validate(name, field, [t for t in trials if fold in (None, t[1])], size, noise, seed)


def _validate(
    name: str,
    field: Field,
    trials: Iterable[Trial],
    size: Size,
    noise: Sequence[float] | None,
    seed: int,
) -> Outputs:
    """Every split gives Tables 1 and 2, and the first split all else. No `noise`: Table 2 alone.

    A field that can decide claims gives Figure 2 by each solver, and for their fair test repeats
    it in each kind of fold, less Extrema, which decides none.
    """
    most, sites = size.most_sensors, field.snapshots.shape[1]
    decides = field.labels["origin"] in ("cities", "supplied")
    swept = size.splits if decides else size.splits[:1]
    if most > sites:
        raise InputError(
            f"{field.labels['data']} has {sites} sites, too few for {most} sensors; "
            "lower `modes` and `sweep_sensors`"
        )
    scores, maps = [], []
    for split, number, train, test in trials:
        fold = Fold(field, train, test, size, (seed, number))
        found = {"networks": analyses.networks(fold)}
        if split in swept:
            found["north_west"] = analyses.north_west(fold)
        if noise is not None:
            found["oversampling"] = analyses.oversampling(fold)
        if noise is not None and split in swept and number < size.sweep_folds:
            if split == size.splits[0]:
                found["sweep"] = analyses.sweep(fold, solvers=SOLVERS if decides else ["basic"])
                found |= {"variants": analyses.variants(fold), "noise": analyses.noisy(fold, noise)}
            else:
                found["sweep"] = analyses.sweep(fold, ["random", "mcn", "qr"], ["basic"])
        for analysis, rows in found.items():
            scores.append(pd.concat(rows).assign(split=split, fold=number, analysis=analysis))
        if split == size.splits[0]:
            maps.append(analyses.maps(fold, () if noise is None else analyses.OVERSAMPLED))
    joined = xr.concat(maps, "fold", data_vars="all", coords="minimal", compat="override")
    return {f"{name}_scores": pd.concat(scores), f"{name}_maps": joined}
