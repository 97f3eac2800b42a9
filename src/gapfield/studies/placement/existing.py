"""The existing network: how many national monitoring sites each city or grid cell holds."""

import numpy as np
import xarray as xr
from scipy.spatial import KDTree

from gapfield.core.arrays import Floats, Ints
from gapfield.core.distances import cartesian_km, haversine_km


def sites_by_city(sites: xr.Dataset, cities: xr.Dataset) -> Ints:
    """A site goes to the city that it names, or failing that to the nearest centre.

    The two lists shorten names differently, so two characters of province and city must agree.
    Sites that name one city stay together, or Beijing's would scatter over its districts.
    """
    middles = sites.to_dataframe().groupby(["province", "city"])[["lon", "lat"]].transform("median")
    lon, lat = middles.to_numpy().T[..., None]
    km = np.nan_to_num(haversine_km(lon, lat, cities.lon.values, cities.lat.values), nan=1e5)
    site, city = (
        np.char.add(table.province.values.astype("U2"), table.city.values.astype("U2"))
        for table in (sites, cities)
    )
    homes = np.where(site[:, None] == city, km - 1e6, km).argmin(axis=1)
    return np.bincount(homes, minlength=city.size)


def sites_by_cell(sites: xr.Dataset, lon: Floats, lat: Floats) -> Ints:
    """Counts in the shape of `lon` and `lat`. Sites beyond the grid are left out."""
    centres = KDTree(cartesian_km(lon.ravel(), lat.ravel()))
    if lon.ndim == 2:
        diagonal = haversine_km(lon[1:, 1:], lat[1:, 1:], lon[:-1, :-1], lat[:-1, :-1]).max()
    else:  # scattered cells: on a square grid, the fifth neighbour lies along the diagonal
        diagonal = np.median(centres.query(centres.data, [6])[0])
    km, homes = centres.query(cartesian_km(sites.lon.values, sites.lat.values))
    return np.bincount(homes[km <= diagonal / 2], minlength=lon.size).reshape(lon.shape)


def busiest(counts: Ints, n: int, seed: int) -> Ints:
    """Up to n places that hold a site, from the one with most; ties fall at random."""
    order = np.lexsort((np.random.default_rng(seed).random(counts.size), -counts))
    return order[: min(n, np.count_nonzero(counts))]
