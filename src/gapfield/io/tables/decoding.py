"""Bytes to text: unpacking, and finding the encoding."""

import bz2
import codecs
import gzip
import lzma
import re
import zipfile
import zlib
from pathlib import Path

from charset_normalizer import from_bytes

from gapfield.core.errors import InputError
from gapfield.io import limits
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report, listed, reason
from gapfield.io.vocabulary import pick, quantity, role

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_PACKED = {b"\x1f\x8b": gzip.GzipFile, b"BZh9": bz2.BZ2File, b"\xfd7zXZ": lzma.LZMAFile}

# A header holds too few words for statistics alone, so each code page is first judged by the
# share of its non-ASCII characters that are everyday ones: by a pattern, or by their bytes.
_SIGNS = r"[°µ§±€£©®\xa0\u2013\u2014\u2019]|(?<=[m\d])[²³](?![a-z])|(?<=[Nn\d])[ºª]"
_ACCENTED = "(?<=[A-Za-z])[{0}]{{1,2}}(?![^\0-\x7f])|(?<![^\0-\x7f])[{0}]{{1,2}}(?=[A-Za-z])"
_ALPHABETS = {
    "cp1252": _SIGNS + "|" + _ACCENTED.format("À-ÖØ-öø-ÿœŒ"),
    "cp1250": _SIGNS + "|" + _ACCENTED.format("À-ÖØ-öø-ž"),
    "cp1251": _SIGNS + "|(?<![A-Za-z\u0400-\u04ff])"
    "([\u0410-\u042f]?[\u0430-\u044f\u0451]+|[\u0410-\u042f]+)(?![A-Za-z\u0400-\u04ff])",
}
_EVERYDAY_BYTES = {
    "gb18030": rb"[\xa1-\xa3\xa6\xa8\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x87-\x98].",
    "cp950": rb"[\xa1-\xc6].",
    "cp949": rb"[\xa1-\xa3\xa7\xb0-\xc8][\xa1-\xfe]",
    "euc_jp": rb"[\xa1-\xa6\xb0-\xcf][\xa1-\xfe]",
}


def read_text(path: Path, options: ReadOptions, report: Report) -> str:
    raw = _unpacked(path, options, report)
    encoding = options.encoding or _encoding(raw, path, report)
    try:
        text = raw.decode(encoding)
    except LookupError:
        raise InputError(f"--encoding {encoding!r} is unknown; try utf-8 or cp1252") from None
    except UnicodeError as error:
        line = raw.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(f"{path}, line {line}: not {encoding} text; set --encoding") from None
    if len(re.findall("[\x01-\x08\x0e-\x19]", text[:4096])) > 2:
        raise InputError(f"{path} is not a table, NetCDF, GeoTIFF or PNG file; export it as one")
    if re.match(r"\s*(<[!?]?(html|doctype|xml|table)|\[?\s*\{\s*\")", text[:200], re.IGNORECASE):
        raise InputError(f"{path} holds a web page, XML or JSON; export the table as CSV")
    report.note("encoding", encoding)
    return text.lstrip("\ufeff").rstrip("\x1a")


def _unpacked(path: Path, options: ReadOptions, report: Report) -> bytes:
    what, remedy = f"{path} holds {{}} bytes or more", "split it"
    limits.check_size(path.stat().st_size, limits.TEXT_BYTES, what, remedy)
    with path.open("rb") as file:
        start = file.read(6)
    opener = next((kind for mark, kind in _PACKED.items() if start.startswith(mark)), None)
    try:
        if start.startswith(b"PK\x03\x04"):
            with zipfile.ZipFile(path) as archive:
                member = _member(archive, path, options, report)
                limits.check_size(member.file_size, limits.TEXT_BYTES, what, remedy)
                return archive.read(member)
        if opener is None:
            return path.read_bytes()
        with opener(path) as stream:
            size = 0
            while block := stream.read(1 << 24):  # measure first, keeping nothing
                size += len(block)
                limits.check_size(size, limits.TEXT_BYTES, what, remedy)
            stream.seek(0)
            return stream.read()
    except (
        OSError,
        EOFError,
        RuntimeError,
        zipfile.BadZipFile,
        zlib.error,
        lzma.LZMAError,
    ) as error:
        raise InputError(f"cannot unpack {path} ({reason(error)}); fetch it again") from error


def _member(
    archive: zipfile.ZipFile, path: Path, options: ReadOptions, report: Report
) -> zipfile.ZipInfo:
    names = [name for name in archive.namelist() if not re.search("/$|^__MACOSX", name)]
    if options.sheet is None and len(names) != 1:
        raise InputError(f"{path} holds {listed(names)}; unzip it, or choose one with --sheet")
    name = names[0] if options.sheet is None else pick(options.sheet, names, path, "--sheet")
    report.note("file in the zip", name)
    return archive.getinfo(name)


def _encoding(raw: bytes, path: Path, report: Report) -> str:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    even, odd = raw[:2000:2].count(0), raw[1:2000:2].count(0)
    if max(even, odd) > len(raw[:2000]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    if raw.isascii() or _decodes(raw, "utf-8"):
        return "utf-8"
    _refuse_mixture(raw, path)
    first = re.search(rb"[\x80-\xff]", raw)
    start = raw.rfind(b"\n", 0, first.start() if first else 0) + 1
    lines = raw[start : start + 500_000].splitlines()
    sample = b"\n".join(list(dict.fromkeys(line for line in lines if not line.isascii()))[:50])
    pages = [page for page in (*_ALPHABETS, *_EVERYDAY_BYTES) if _decodes(raw, page)]
    scores = {page: _plausibility(sample.decode(page, "ignore"), page) for page in pages}
    best = [page for page in pages if scores[page] >= max(scores.values()) - 0.03]
    if best[:1] == ["cp1252"] and scores["cp1252"] > 0.9:
        return "cp1252"
    likeliest = from_bytes(sample, cp_isolation=best).best() if len(best) > 1 else None
    page = likeliest.encoding if likeliest and likeliest.coherence else [*best, "latin-1"][0]
    if scores.get(page, 0) < 0.8 or sum(s > scores[page] - 0.15 for s in scores.values()) > 1:
        report.warn(f"{path}: the encoding seems to be {page}; if names look wrong, set --encoding")
    return page


def _refuse_mixture(raw: bytes, path: Path) -> None:
    """UTF-8 with a stray byte would decode under a code page, and every name would be garbled."""
    text = raw[:5_000_000].decode("utf-8", "replace")
    stray, foreign = text.count("\ufffd"), len(text) - len(text.encode("ascii", "ignore"))
    if stray and foreign > max(5 * stray, 10):
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise InputError(
            f"{path}, line {line}: not UTF-8 like the rest; mend it, or set --encoding"
        )


def _decodes(raw: bytes, encoding: str) -> bool:
    try:
        raw.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True


def _plausibility(text: str, page: str) -> float:
    """The share of everyday characters, and a bonus if known column names appear."""
    foreign = re.findall("[^\0-\x7f]", text)
    if page in _ALPHABETS:
        everyday = sum(len(found[0]) for found in re.finditer(_ALPHABETS[page], text))
        return everyday / max(len(foreign), 1)
    pattern = re.compile(_EVERYDAY_BYTES[page], re.DOTALL)
    everyday = sum(bool(pattern.fullmatch(letter.encode(page, "ignore"))) for letter in foreign)
    words = re.findall("[\u3040-\ud7a3]{2,}", text[:2000])
    return everyday / max(len(foreign), 1) + 0.2 * any(role(w) or quantity(w) for w in words)
