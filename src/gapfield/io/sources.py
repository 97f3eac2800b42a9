"""Which files a path, list, folder or pattern means, and the format of each."""

import glob
import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from gapfield.core.errors import InputError
from gapfield.io import limits
from gapfield.io.atomic import PathLike
from gapfield.io.foreign import START, refuse_binary, refuse_known
from gapfield.io.report import reason

WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
UNFINISHED = ".unfinished"  # after an output's name, the folder of the work done toward it
DATASETS = ("NetCDF", "Zarr")
IMAGES = ("GTiff", "PNG", "GRIB", "AAIGrid")  # named as GDAL names them
_DATA = re.compile(
    r"(?!readme|licen[cs]e|[.~]).*\."
    r"(csv|tsv|txt|dat|tab|gz|bz2|xz|zip|xls[xmb]?|ods|parquet|nc[34]?|tiff?|png|gri?b2?)",
    re.IGNORECASE,
)
_RARE = re.compile(r"[^.~].*\.(asc|cdf|h5|he5|hdf5)", re.IGNORECASE)  # if a folder has no others
_SIGNATURES = {
    (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF"): "NetCDF",
    (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"): "GTiff",
    (b"\x89PNG",): "PNG",
    (b"PAR1\x15",): "Parquet",
    (b"\xd0\xcf\x11\xe0",): "workbook",
}


def find_files(paths: PathLike | Iterable[PathLike], without: Iterable[Path] = ()) -> list[Path]:
    """Each file once. Folders and patterns are sorted, and leave out those in `without`."""
    found: dict[str, Path] = {}
    unwanted = {os.path.realpath(file) for file in without}
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        path = Path(os.path.expanduser(path))
        if os.path.isfile(path) or is_store(path):
            files = [path]
        else:
            files = [file for file in _matches(path) if os.path.realpath(file) not in unwanted]
        if not files:
            if path.name.endswith(UNFINISHED) or os.path.isdir(f"{path}{UNFINISHED}"):
                raise InputError(f"{path} is not finished; run the same `gapfield fill` again")
            for unread in [path, *(sorted(path.iterdir())[:20] if path.is_dir() else [])]:
                refuse_known(unread)
            lack = "holds no data files" if os.path.isdir(path) else "is not a file"
            raise InputError(f"{path} {lack}; check the path")
        for file in files:
            found.setdefault(os.path.realpath(file), file)
    if not found:
        raise InputError("no input was given; name a file, a folder or a pattern")
    limits.check_size(len(found), limits.FILES, "the input is {} files", "read fewer at once")
    return list(found.values())


def is_store(path: PathLike) -> bool:
    marks = (".zgroup", ".zarray", "zarr.json")
    return any(os.path.isfile(os.path.join(path, mark)) for mark in marks)


def _matches(path: Path) -> list[Path]:
    """Zarr stores count only where there are no files, beside which they may be outputs."""
    found: Callable[[str], bool]
    if os.path.isdir(path):
        names = glob.glob(os.path.join(glob.escape(str(path)), "**", "*"), recursive=True)
        bases = [os.path.basename(name) for name in names]
        usual = _DATA if any(map(_DATA.fullmatch, bases)) else _RARE
        files = [name for name, base in zip(names, bases) if usual.fullmatch(base)]
        names = files or [name for name in names if not is_store(os.path.dirname(name))]
        found = os.path.isfile if files else is_store
    else:
        names = glob.glob(str(path), recursive=True)
        names = [name for name in names if not name.endswith(".json")]  # sidecars
        found = os.path.isfile if any(map(os.path.isfile, names)) else is_store
    return [Path(name) for name in sorted(names, key=_natural) if found(name)]


def _natural(name: str) -> list[str]:
    """A sort key that puts day2 before day10."""
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def format_of(path: Path) -> str:
    """By the first bytes, since names mislead: an export called .xls is often text."""
    if is_store(path):
        return "Zarr"
    try:
        with path.open("rb") as file:
            start = file.read(START)
    except OSError as error:
        raise InputError(f"cannot open {path} ({reason(error)}); check the path") from error
    if not start:
        raise InputError(f"{path} is empty; export it again")
    if start.startswith(b"PK\x03\x04") and path.suffix.lower() in WORKBOOKS:
        return "workbook"
    if start.startswith(b"GRIB") and start[7:8] in (b"\x01", b"\x02"):
        return "GRIB"
    if re.match(rb"(?i)\s*ncols\s+\d+\s+nrows\s+\d+\s+xllc", start):
        return "AAIGrid"
    form = next((name for marks, name in _SIGNATURES.items() if start.startswith(marks)), "text")
    if form == "text":
        refuse_binary(path, start)
    return form


def describe(files: list[Path]) -> str:
    """The input, as messages name it."""
    return f"{files[0]}" + (f" and {len(files) - 1:,} more" if len(files) > 1 else "")


def stamp_in_name(path: Path) -> str | None:
    """The date and hour in a file's name, in ISO form.

    >>> stamp_in_name(Path("obs_20231129T03JST.csv"))
    '2023-11-29 03:00'
    """
    found = re.search(
        r"(?<!\d)((?:19|20)\d\d)[-_.]?(0[1-9]|1[0-2])"
        r"(?:[-_.]?([0-2]\d|3[01])(?:[-_T ]?([01]\d|2[0-4])(?:[-_:h]?([0-5]\d)(?:[-_:]?00)?)?)?)?"
        r"(?!\d)",
        path.stem,
    )
    if not found:
        return None
    year, month, day, hour, minute = found.groups()
    return f"{year}-{month}-{day or '01'} {hour or '00'}:{minute or '00'}"
