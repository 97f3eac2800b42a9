"""The record that every experiment reads: the paper's 14 stations, without the frozen hours."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
import xarray as xr

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.datasets.register import TIANJIN_SITES

STATION_1_COLUMNS = (6003, 6028)  # 10 m apart; the first gives Table 4's errors, so is forensic
FROZEN_RUN = 12  # equal values; in `tianjin`, anything from 8 to 21 finds the same hours
ADOPTED, FROZEN_KEPT, OTHER_COLUMN = "adopted", "frozen hours kept", "station 1's other column"


def frozen_hours(values: Floats, run: int = FROZEN_RUN) -> Bools:
    """The hours at which two or more columns are within a run of equal values, gaps skipped."""
    still = np.zeros(values.shape, bool)
    for column, covered in zip(values.T, still.T):
        rows = np.flatnonzero(np.isfinite(column))
        first = np.flatnonzero(np.diff(column[rows], prepend=np.nan) != 0)
        length = np.diff(first, append=rows.size)
        for start, count in zip(first[length >= run], length[length >= run]):
            covered[rows[start] : rows[start + count - 1] + 1] = True
    return still.sum(axis=1) >= 2


def spells(marked: Bools) -> Ints:
    """(n, 2): where each stretch of marked hours starts, and where it has ended."""
    return np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)


def paper_stations(tianjin: xr.Dataset, cnemc_sites: xr.Dataset, station_1: int) -> xr.DataArray:
    """PM2.5 at stations 1 to 14, placed by the national register, as the paper's distances are."""
    sites = cnemc_sites.sel(site=list(TIANJIN_SITES.values()))
    pm25 = tianjin["pm25"]
    if "feed" not in tianjin.attrs:  # which has just those stations, in order
        pm25 = pm25.sel(station=[str(station_1), *list(TIANJIN_SITES)[1:]])
    places = {axis: ("station", sites[axis].values) for axis in ("lon", "lat")}
    return pm25.assign_coords({"station": np.arange(1, 15), **places})


@dataclass(frozen=True)
class Record:
    network: xr.DataArray  # every column of the data
    pm25: xr.DataArray  # stations 1 to 14
    frozen: xr.DataArray  # by hour
    feed: str  # how the user's files are named in tables and figures; empty for our copy

    @classmethod
    def of(
        cls, tianjin: xr.Dataset, cnemc_sites: xr.Dataset, station_1: int, keep_frozen: bool = False
    ) -> Self:
        frozen = xr.DataArray(frozen_hours(tianjin["pm25"].values), {"time": tianjin["time"]})
        if not keep_frozen:
            tianjin = tianjin.assign(pm25=tianjin["pm25"].where(~frozen))
        pm25 = paper_stations(tianjin, cnemc_sites, station_1)
        return cls(tianjin["pm25"], pm25, frozen, tianjin.attrs.get("feed", ""))

    def credited(self, outputs: dict[str, Any]) -> dict[str, Any]:
        """Tables made from the user's files say so, in place of the catalogue's data sets."""
        return {
            name: made.assign(data=self.feed)
            if self.feed and isinstance(made, pd.DataFrame)
            else made
            for name, made in outputs.items()
        }


def readings(tianjin: xr.Dataset, cnemc_sites: xr.Dataset, station_1: int) -> dict[str, Record]:
    """The record as we take it, and with each of our two decisions about it undone."""
    records = {
        ADOPTED: Record.of(tianjin, cnemc_sites, station_1),
        FROZEN_KEPT: Record.of(tianjin, cnemc_sites, station_1, keep_frozen=True),
    }
    if not records[ADOPTED].feed:
        (other,) = set(STATION_1_COLUMNS) - {station_1}
        records[OTHER_COLUMN] = Record.of(tianjin, cnemc_sites, other)
    return records
