"""Formats that are not read, known by their first bytes, and the way to convert each."""

import bz2
import gzip
import lzma
import re
import zipfile
from contextlib import suppress
from pathlib import Path

from gapfield.core.errors import InputError

START = 512  # bytes
_RASTER = "convert it to NetCDF or GeoTIFF, as with gdal_translate"
_VECTOR = "export its table as CSV, as with ogr2ogr"
_TABLE = "export it as CSV"
_UNPACK = "unpack it"
_BINARY = {
    rb"\x0e\x03\x13\x01": ("HDF4", _RASTER),
    rb"\xff\xd8\xff": ("JPEG", "convert it to PNG or GeoTIFF, with the gaps transparent"),
    rb"\0\0\0\x0cjP  |\xff\x4f\xff\x51": ("JPEG 2000", _RASTER),
    rb"GIF8[79]a": ("GIF", "convert it to PNG"),
    rb"BM....\0\0\0\0": ("BMP", "convert it to PNG"),
    rb"RIFF....WEBP": ("WebP", "convert it to PNG"),
    rb"EHFA_HEADER_TAG": ("ERDAS Imagine", _RASTER),
    rb"DS[BR]B": ("a Surfer grid", _RASTER),
    rb"SIMPLE  = +T": ("FITS", _RASTER),
    rb"([\x01\r\n\w ]{0,60}\n)?BUFR...[\0-\x05]": ("BUFR", f"{_TABLE}, as with pdbufr"),
    rb"[\x01\r\n\w *]{1,80}GRIB...[\x01\x02]": ("GRIB in a bulletin", "copy it with grib_copy"),
    rb"\0\0\x27\x0a": ("a shapefile", _VECTOR),
    rb"SQLite format 3\0": ("SQLite or GeoPackage", f"{_VECTOR}, or its raster as GeoTIFF"),
    rb"\0\x01\0\0Standard (Jet|ACE)": ("an Access database", _TABLE),
    rb"MATLAB \d\.\d MAT": ("a MATLAB file", "export it as CSV or NetCDF"),
    rb"\x93NUMPY": ("a NumPy array", "pass it to gapfield.fill as an xarray.DataArray"),
    rb"\x80[\x02-\x05][\x95c}\]]": ("a Python pickle", "export it as CSV or NetCDF"),
    rb"RD[XA]\d\n|X\n\0\0\0[\x02\x03]": ("R data", "export it with write.csv"),
    rb"ARROW1\0|FEA1": ("Arrow or Feather", "export it as Parquet"),
    rb"\$FL[23]@|<stata_dta>|\0{12}\xc2\xea\x81\x60": ("SPSS, Stata or SAS data", _TABLE),
    rb'"TOB[123]"': ("a logger's binary table", "convert it to TOA5 or CSV"),
    rb"%PDF-": ("PDF", "ask the provider for CSV"),
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|\x1f\x9d|.{257}ustar": (
        "this kind of archive",
        _UNPACK,
    ),
    rb"version https://git-lfs": ("a Git LFS pointer", "fetch the file with git lfs pull"),
}
# These may yet hold a table, so they are named only when none is found.
_WORDED = {
    rb"\s*<VRTDataset": ("VRT", _RASTER),
    rb"(?i)\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|table)": (
        "HTML",
        "save its table as CSV, or fetch the data again if this is an error page",
    ),
    rb"\s*<\?xml": ("XML", _TABLE),
    rb'\s*(\[\s*)?\{\s*"|\s*\[\s*\[': ("JSON", f"{_TABLE}, as with pandas.json_normalize"),
    rb"netcdf \S+ \{": ("CDL", "convert it to NetCDF with ncgen"),
    rb"ENVI\s|DSAA\s|(?i:dset )": ("a raster with a text header", _RASTER),
}
_PACKED = {
    rb"CDF[\x01\x02\x05]|\x89HDF": ("NetCDF in an archive", _UNPACK),
    rb"II[*+]\0|MM\0[*+]": ("GeoTIFF in an archive", _UNPACK),
    rb"GRIB...[\x01\x02]": ("GRIB in an archive", _UNPACK),
}
_UNPACKERS = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ": lzma.open}


def refuse_binary(path: Path, start: bytes) -> None:
    _refuse(path, start, _BINARY)


def refuse_known(path: Path) -> None:
    """For what could not be read: name its format, if that is the cause."""
    if path.is_dir():
        return
    start, inner = b"", []
    with suppress(OSError, EOFError, RuntimeError, zipfile.BadZipFile, lzma.LZMAError):
        with path.open("rb") as file:
            start = file.read(START)
        inner = _unpacked_starts(path, start)
    _refuse(path, start.removeprefix(b"\xef\xbb\xbf"), _BINARY | _WORDED)
    for each in inner:
        _refuse(path, each, _PACKED | _BINARY | _WORDED)
    if (
        any(path.with_suffix(end).exists() for end in (".hdr", ".ctl") if path.name)
        and b"\0" in start
    ):
        raise InputError(f"{path}: a raw raster with a header file is not read; {_RASTER}")


def _unpacked_starts(path: Path, start: bytes) -> list[bytes]:
    for mark, unpacker in _UNPACKERS.items():
        if start.startswith(mark):
            with unpacker(path) as stream:  # type: ignore[operator]
                return [stream.read(START)]
    if not start.startswith(b"PK\x03\x04") or path.suffix.lower().startswith((".xl", ".od")):
        return []
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
        if any(m.filename.lower().endswith((".csv", ".txt", ".tsv", ".dat")) for m in members):
            return []
        with archive.open(max(members, key=lambda member: member.file_size)) as stream:
            return [stream.read(START)]


def _refuse(path: Path, start: bytes, formats: dict[bytes, tuple[str, str]]) -> None:
    for pattern, (name, remedy) in formats.items():
        if re.match(pattern, start, re.DOTALL):
            raise InputError(f"{path}: {name} is not read; {remedy}") from None
