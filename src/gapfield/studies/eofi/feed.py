"""The paper's own year, from a folder of the national feed's daily files."""

from glob import glob
from pathlib import Path

import pandas as pd
import xarray as xr

from gapfield.core.errors import InputError
from gapfield.datasets.layout import MICROGRAMS, station_array
from gapfield.datasets.register import TIANJIN_SITES
from gapfield.studies.eofi.design import COASTAL, SCORED, USED, YEAR

DAILY = "china_sites_2015*.csv"
KEYS = ["date", "hour", "type"]
SITES = [site.removeprefix("X") for site in TIANJIN_SITES.values()]  # stations 1 to 14
FEWEST_HOURS = 24


def run(cnemc_sites: xr.Dataset, feed: str | int) -> dict[str, xr.Dataset]:
    """Laid out like `tianjin`, on those of the paper's hours that are in a month with values."""
    table = read_days(str(feed))
    hours = YEAR[YEAR.month.isin(table.index.month) & (table.index[0] <= YEAR)]
    pm25 = table.reindex(hours[hours <= table.index[-1]])
    counts = pm25.loc[SCORED].count()
    for number in (*USED, COASTAL[0]):
        if (count := counts[site := SITES[number - 1]]) < FEWEST_HOURS:
            raise InputError(
                f"{feed} has {count} hourly PM2.5 values for station {number} ({site}) from "
                f"2 January to 30 June 2015; the experiments need at least {FEWEST_HOURS}"
            )
    sites = cnemc_sites.sel(site=list(TIANJIN_SITES.values()))
    places = pd.DataFrame({axis: sites[axis].values for axis in ("lon", "lat")}, SITES)
    attrs = {
        "feed": f"the user's files of the national feed; {cnemc_sites.attrs['source']}",
        "absent_at_start": (table.index[0] - pd.Timestamp("2015")) // pd.Timedelta("1h"),
    }
    array = station_array(pm25.to_numpy(), pm25.index, places, MICROGRAMS)
    return {"record": xr.Dataset({"pm25": array}, attrs=attrs)}


def read_days(feed: str) -> pd.DataFrame:
    """Hourly PM2.5 at the 14 sites, from a folder (at any depth) or a pattern."""
    path = Path(feed).expanduser()
    found = [path] if path.exists() else map(Path, glob(str(path), recursive=True))
    files = {file for f in found for file in (f, *f.rglob(DAILY)) if file.match(DAILY)}
    days = [_day(file) for file in sorted(files) if file.stat().st_size]  # empty: an absent day
    if not (days := [day for day in days if len(day)]):
        raise InputError(f"{feed} has no file {DAILY} with PM2.5 at {SITES[0]} to {SITES[-1]}")
    by_hour = pd.concat(days).groupby(level=0)
    if (clash := (by_hour.nunique() > 1).any(axis=1)).any():
        raise InputError(f"{feed} gives different values for one hour, {clash.idxmax()}")
    return by_hour.first()


def _day(file: Path) -> pd.DataFrame:
    try:
        rows = pd.read_csv(file, usecols=lambda name: name in KEYS + SITES, index_col=False)
        if lacking := [key for key in KEYS if key not in rows]:
            raise ValueError(f"it has no column {lacking[0]}")
        rows = rows[rows["type"] == "PM2.5"]
        days = pd.to_datetime(rows["date"].astype(int).astype(str), format="%Y%m%d")
        time = days + pd.to_timedelta(rows["hour"].astype(int), "h")
        values = rows.reindex(columns=SITES).astype(float).set_axis(pd.DatetimeIndex(time))
    except ValueError as error:
        raise InputError(f"{file} is not a daily file of the national feed: {error}") from error
    return values.where(values >= 0).dropna(how="all")  # below zero is a code for a gap
