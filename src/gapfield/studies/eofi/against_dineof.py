"""EOFI against DINEOF on a network of six, and DINEOF against its Fortran original."""

from itertools import product

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.api.records import as_grid, as_stations
from gapfield.core.bootstrap import block_interval
from gapfield.core.gaps import block_cells, hide
from gapfield.methods.dineof import reconstruct
from gapfield.methods.stations.eofi import best_column
from gapfield.studies.eofi.design import NEIGHBOURS, POWER, SCATTERED, SCORED, Case
from gapfield.studies.eofi.record import Record

FILTER = 0.01  # alpha, as in the Fortran program's example
FORTRAN_MODES, FORTRAN_RMSE = 3, 0.4445  # what that program reports for alboran_sst


def sparse_network(
    tianjin: xr.Dataset, cnemc_sites: xr.Dataset, station_1: int, most_modes: int, seed: int
) -> dict[str, pd.DataFrame]:
    """Hide part of each target; both methods then see the rest of it, and its five neighbours."""
    source = Record.of(tianjin, cnemc_sites, station_1)
    pm25 = source.pm25.sel(time=SCORED)
    rng, rows = np.random.default_rng(seed), []
    for target, near in NEIGHBOURS.items():
        case = Case.of(pm25, target, near)
        observed = np.isfinite(case.truth)
        for gaps, hidden in {
            "second half": observed & (np.arange(observed.size) >= observed.size // 2),
            "whole days": block_cells(observed[:, None], 0.3, 24, rng)[:, 0],
        }.items():
            record = as_stations(pm25.sel(station=[target, *near]))
            visible = hide(case.truth, hidden)
            values = np.column_stack([visible, record.values[:, 1:]])
            by_modes = case.modes(POWER[target]).estimates
            eofi = by_modes[:, best_column(by_modes, visible)]
            entries = {"eofi": (eofi, 0)}
            guesses = {"dineof": None, "dineof from eofi": np.column_stack([eofi, case.complete])}
            for validation, (method, guess) in product(("", SCATTERED), guesses.items()):
                found = reconstruct(
                    values,
                    record.hours,
                    most_modes,
                    FILTER,
                    seed=seed,
                    first_guess=guess,
                    in_runs=not validation,
                )
                entries[method + validation] = found.value[:, 0], found.iterations
            truth, days = hide(case.truth, ~hidden), np.arange(observed.size) // 72
            for method, (estimate, iterations) in entries.items():
                error = estimate - truth
                excess = block_interval(error, days, "rmse", minus=eofi - truth, seed=seed)
                rows.append(
                    {"target": target, "hidden": gaps, "method": method}
                    | {"rmse": np.sqrt(np.nanmean(error**2)), "iterations": iterations}
                    | dict(zip(("minus_eofi", "minus_eofi_low", "minus_eofi_high"), excess))
                )
    return source.credited({"dineof_network": pd.DataFrame(rows)})


def alboran(alboran_sst: xr.Dataset, most_modes: int, seed: int) -> dict[str, pd.DataFrame]:
    grid = as_grid(alboran_sst["sst"])
    pixels = grid.values.reshape(len(grid.hours), -1)
    found, plain = (
        reconstruct(pixels, grid.hours, most_modes, FILTER, seed=seed, shrink=shrink)
        for shrink in (True, False)
    )
    table = pd.DataFrame({"modes": np.arange(len(found.validation_rmse)) + 1})
    table["validation_rmse"] = found.validation_rmse
    table["unshrunk_rmse"] = pd.Series(plain.validation_rmse)
    table["kept"] = table["modes"] == found.modes
    table["fortran_rmse"] = np.where(table["modes"] == FORTRAN_MODES, FORTRAN_RMSE, np.nan)
    return {"dineof_alboran": table}
