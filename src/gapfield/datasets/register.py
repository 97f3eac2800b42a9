"""The public data sets: what each is, whose it is, and its files at pinned addresses."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

MANIFEST = Path(__file__).with_name("manifest.csv")
NO_LICENCE = "no terms found"


@dataclass(frozen=True)
class RemoteFile:
    path: str  # <dataset>/<file>
    size: int
    sha256: str
    url: str


@dataclass(frozen=True)
class Source:
    content: str
    credit: str
    licence: str


REGISTER = {
    "tianjin": Source(
        "Hourly PM2.5 at 27 Tianjin stations, May 2014 to April 2015",
        "Microsoft Research Urban Air (Zheng et al., KDD 2015), reshaped by a third party",
        f"{NO_LICENCE}; citation requested",
    ),
    "cnemc_sites": Source(
        "Positions of China's national air-quality sites",
        "China National Environmental Monitoring Center",
        "in an MIT repository",
    ),
    "beijing_aqi36": Source(
        "Hourly PM2.5 at 36 Beijing stations, with the standard benchmark mask",
        "Yi et al., IJCAI 2016; Zheng et al., KDD 2015",
        NO_LICENCE,
    ),
    "beijing_pollutants": Source(
        "Hourly NO2, CO, O3 and SO2 at 30 of those stations",
        "Microsoft Research Urban Air; extract by Patel et al., AAAI 2022",
        NO_LICENCE,
    ),
    "amedas": Source(
        "A week of hourly temperature at Japan's automatic stations",
        "Japan Meteorological Agency; collected by Nikkei Visual Data Journalism",
        "in an MIT repository",
    ),
    "vlinder": Source(
        "Raw 5-minute temperature at 28 Belgian stations, with ERA5-Land at each",
        "Ghent University (MetObs-toolkit); Copernicus",
        "in an MIT repository",
    ),
    "caqra_cities": Source(
        "Daily PM2.5 of the CAQRA reanalysis, averaged to 451 cities, 2013 to 2018",
        "CAQRA (Kong et al. 2021), ChinaVis 2021; aggregated by a third party",
        NO_LICENCE,
    ),
    "caqra_grid_sample": Source(
        "Daily PM2.5 of that reanalysis at its 42,249 cells in China, 1 to 10 January 2013",
        "CAQRA (Kong et al. 2021), ChinaVis 2021; extracted by a third party",
        NO_LICENCE,
    ),
    "era5_uk": Source(
        "Hourly 2 m temperature on a grid over the British Isles, March 2019",
        "ECMWF and Copernicus, by way of xarray-data",
        NO_LICENCE,
    ),
    "modis_sst": Source(
        "The PCA report's sea surface temperature raster, and its author's outputs",
        "NASA OBPG by way of NOAA ERD; the report's author",
        "the raster is free to redistribute",
    ),
    "campus_photo": Source(
        "The PCA report's photograph, its 20 holes and its author's output",
        "the report's author",
        f"{NO_LICENCE}, so no figure shows it",
    ),
    "heaton_lst": Source(
        "MODIS land surface temperature under a real cloud mask",
        "Heaton et al. 2019, doi:10.1007/s13253-018-00348-w",
        'provided "as is"',
    ),
    "alboran_sst": Source(
        "Ten cloudy AVHRR images of sea surface temperature, with a sea mask",
        "GHER, University of Liège; CMEMS",
        "in a GPL-2 repository",
    ),
    "landsat": Source(
        "990 Landsat scenes of 31 x 31 pixels in one band, with their real gaps",
        "Landsat (USGS); extract by the authors of STFIT, Iowa State University",
        "in a GPL-3 package",
    ),
    "trentino": Source(
        "Daily rain and temperature at 59 stations in the Italian Alps, 1958 to 2007",
        "Provincia Autonoma di Trento, Fondazione Edmund Mach, Provincia Autonoma di Bolzano, "
        "ARPA Lombardia and ARPA Veneto; in RMAWGEN (Cordano and Eccel)",
        "in a GPL (>= 2) package; for research only",
    ),
    "molene": Source(
        "Hourly weather at 32 stations in Brittany, January 2014",
        "Météo-France; copy by Benjamin Girault, doi:10.1109/EUSIPCO.2015.7362637",
        "Licence Ouverte",
    ),
    "hyytiala": Source(
        "Half-hourly heat fluxes and weather at a forest tower in Finland, 2008 to 2010",
        "University of Helsinki, FI-Hyy in FLUXNET2015 (Pastorello et al. 2020); extract in ETPart",
        "in an AGPL (>= 3) repository; FLUXNET2015 is CC BY 4.0",
    ),
    "french_rivers": Source(
        "Daily flow and weather of 10 French catchments, 1999 to 2018",
        "CAMELS-FR (Delaigue et al. 2024, doi:10.57745/WH7FJR), SCHAPI and Météo-France; "
        "in airGRdatasets",
        "CC BY 4.0",
    ),
}

# The Tianjin paper's stations 1 to 14: column of `tianjin` -> site of `cnemc_sites`.
# They were matched by position; the 7th and 12th are the least certain.
TIANJIN_SITES = {
    "6028": "X1013A",
    "6011": "X1014A",
    "6008": "X1015A",
    "6005": "X1016A",
    "6004": "X1017A",
    "6010": "X1018A",
    "6001": "X1019A",
    "6006": "X1020A",
    "6014": "X1021A",
    "6022": "X1023A",
    "6024": "X1024A",
    "6013": "X1025A",
    "6020": "X1026A",
    "6026": "X1027A",
}


@cache
def files_of(dataset: str) -> tuple[RemoteFile, ...]:
    with MANIFEST.open(encoding="utf-8", newline="") as manifest:
        return tuple(
            RemoteFile(f"{dataset}/{row['file']}", int(row["bytes"]), row["sha256"], row["url"])
            for row in csv.DictReader(manifest)
            if row["dataset"] == dataset
        )


def describe(source: str, data: str) -> str:
    """How a table or figure names where its numbers came from, in a real or synthetic run."""
    if source not in REGISTER:
        return source
    return f"{source} (real)" if data == "real" else f"SYNTHETIC twin of {source}"
