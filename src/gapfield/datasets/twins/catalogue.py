"""The twin of each registered data set, under its name: `twin(seed) -> Dataset`."""

from gapfield.datasets.twins.air import (
    beijing_aqi36,
    beijing_pollutants,
    caqra_cities,
    caqra_grid_sample,
    cnemc_sites,
    tianjin,
)
from gapfield.datasets.twins.images import alboran_sst, campus_photo, heaton_lst, modis_sst
from gapfield.datasets.twins.land import landsat
from gapfield.datasets.twins.temperature import amedas, era5_uk, vlinder
from gapfield.datasets.twins.weather import french_rivers, hyytiala, molene, trentino

__all__ = [
    "alboran_sst",
    "amedas",
    "beijing_aqi36",
    "beijing_pollutants",
    "campus_photo",
    "caqra_cities",
    "caqra_grid_sample",
    "cnemc_sites",
    "era5_uk",
    "french_rivers",
    "heaton_lst",
    "hyytiala",
    "landsat",
    "modis_sst",
    "molene",
    "tianjin",
    "trentino",
    "vlinder",
]
