"""Text to times. Every spelling is rewritten to one form, which one pattern then takes apart."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from gapfield.core.arrays import Bools, Floats
from gapfield.core.errors import InputError
from gapfield.io.options import ReadOptions
from gapfield.io.report import Report, reason

Times = NDArray[Any]  # datetime64[us], or plain numbers
Place = Callable[[int], str]  # a position to its file and line

MONTHS = (
    "jan|ene|gen|jän|sty|янв",
    "f[eé][bv]|lut|фев",
    "m[aä]r|maa|mrt|mrz|мар",
    "a[pbv]r|kwi|апр",
    "ma[iygj]|mei|ма[йя]",
    "jun|juin|giu|cze|июн",
    "jul|juil|lug|lip|июл",
    "aug|ago|ao[uû]|sie|авг",
    "se[pt]|wrz|сен",
    "o[cktu]t|paź|окт",
    "nov|lis|ноя",
    "d[eéi][cz]|des|gru|дек",
)
PACKED = r"(1[6-9]|2[01])\d\d(0[1-9]|1[0-2])([0-3]\d(\d\d){0,3})?"
_CLOCK = (
    r"(?:(?P<hour>\d{1,2})(?:[:.h]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d(?:\.\d+)?))?)?)?"
    r" ?(?:(?P<half>[ap])(?:\.? ?m\.?|\b))? ?(?:h|uhr)? ?(?P<zone>z|[a-z]{2,4})?"
    r" ?(?:(?P<sign>[-+])(?P<ahead>\d{1,2}):?(?P<past>\d\d)?)?"
)
_STAMP = (
    r"^(?P<a>\d{4}|\d\d?)(?P<mark>[-/.])(?P<b>\d\d?)[-/.](?P<c>\d{4}|\d\d?)"
    rf"(?:(?:[t_:,-]|,? +){_CLOCK})?z?$"
)
# Hours ahead of UTC. Where a name has several meanings, it is the one with a summer time.
_WINTER = {"a": -4, "e": -5, "c": -6, "m": -7, "p": -8, "ak": -9, "h": -10, "n": -3.5}
_WINTER |= {"aw": 8, "ac": 9.5, "ae": 10, "nz": 12}
HOURS_AHEAD = {f"{zone}{k}t": hours + (k == "d") for zone, hours in _WINTER.items() for k in "sd"}
HOURS_AHEAD |= {"z": 0, "ut": 0, "utc": 0, "gmt": 0, "bst": 1, "wet": 0, "west": 1, "cet": 1}
HOURS_AHEAD |= {"cest": 2, "mez": 1, "mesz": 2, "eet": 2, "eest": 3, "msk": 3, "msd": 4}
_BESIDE_CLOCK = "( - | ?[~\u2013]).*$|^(1899|1900|1904)-\\S+ |[時时시]$"
_USUAL = r"^\d+[-/.]\d\d?[-/.]\d+([ t]\d\d?:\d\d(:\d\d(\.\d+)?)?(z|[-+]\d\d:?\d\d)?)?$"
_TRIMS = [
    # A period is known by its start.
    (r"( (-|to|bis|au?) | ?[~\x{2013}] ?)(\d+[-/.:年]|\d+ [^\d ]).*$", ""),
    (r"^(\d{4}-?\d\d-?\d\d[^/]*)(/|--)[\dpt].*$", r"\1"),
    (r"(:\d\d)-\d+[-/.]\d+[-/.].*$", r"\1"),
    (r"^(\d\d?:[\d:]+),? (\d+[-/.]\d+[-/.]\d+)$", r"\2 \1"),
    (r" (de|del|at|um|om|kl\.?|klo|à|às|alle) ", " "),
    (r" ?\[[\w/]+\]$| ?\(([a-z]{2,4}/[a-z]{2,4}|[^ -~])\)", " "),  # a zone, or a weekday
]
_NAMED = [
    (r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +", ""),
    (r"(\d)(st|nd|rd|th)\b", r"\1"),
    *[(rf"(^|[\d ./-])(?:{name})\pL*\.?", rf"\1<{n}>") for n, name in enumerate(MONTHS, 1)],
    (r"^<(\d+)> +(\d\d?) (\d\d:[\d:]+)( [a-z]+)? (\d{4})$", r"\5-\1-\2 \3\4"),
    (r"^(\d{4})[ /-]?<(\d+)>[ /-]?", r"\1-\2-"),
    (r"^(\d\d?)[ ./-]*<(\d+)>[ ,/-]*(\d{4}|\d\d)", r"\1/\2/\3~"),
    (r"^<(\d+)>[ /-]*(\d\d?)[ ,/-]+(\d{4}|\d\d)", r"\2/\1/\3~"),
    (r"^<(\d+)>[ ,/-]*(\d{4})$", r"\2-\1"),
]
_EAST_ASIAN = [
    (r"(上午|午前|오전) ?(\d\S*)", r"\2 am"),
    (r"(下午|午後|오후) ?(\d\S*)", r"\2 pm"),
    *[(" ?[年月년월] ?", "-"), (" ?[日일] ?", " ")],
    (r"[時时点시](\d)", r":\1"),
    (r"[時时点分시] *$| +$", ""),
]
_REWRITES = [
    (r"^(\d+)\. ?(\d+)\. ?(\d+)\.?( |$)", r"\1.\2.\3\4"),
    (r"\((\S+)\)$", r"\1"),
    (r"(:\d\d),(\d+)$", r"\1.\2"),
    *[(rf"^(\d{{4}})[- ]?q{n + 1}$", rf"\1-{3 * n + 1}") for n in range(4)],
    (r"^(\d\d):(\d\d):(\d{4})", r"\1/\2/\3"),
    (r"^(\d\d?)[-/](\d{4})$", r"\2-\1"),
    (r"^(\d{4})[-/m](\d\d?)-?$", r"\1-\2-01"),
    (r"^(\d{4})[ _](\d\d?)[ _](\d\d?)(\b|_)", r"\1-\2-\3\4"),
]
_UNPACKING = [(r"^(\d{4})(\d\d)$", r"\1-\2-01"), (r"^(\d{4})(\d\d)(\d\d)[t _:.-]?", r"\1-\2-\3 ")]


def _replaced(texts: pa.Array, rules: list[tuple[str, str]]) -> pa.Array:
    for pattern, replacement in rules:
        texts = pc.replace_substring_regex(texts, pattern, replacement)
    return texts


def _rewritten(texts: pd.Series) -> tuple[pa.Array, Bools]:
    """The texts in the one form, and which of them named their month."""
    forms = pc.utf8_lower(pa.array(texts, pa.large_string()))
    odd = np.array(pc.invert(pc.match_substring_regex(forms, _USUAL)), bool)
    named = np.zeros(len(texts), bool)
    if not odd.any():
        return forms, named
    rest = pc.utf8_normalize(forms.filter(odd), "NFKC") if len(texts) < 1e4 else forms.filter(odd)
    packed = pc.all(pc.ascii_is_decimal(rest)).as_py()
    for rules in () if packed else (_TRIMS, _NAMED, _EAST_ASIAN, _REWRITES):
        # One search of the texts saves the many that would find nothing.
        sign = "|".join(MONTHS if rules is _NAMED else (pattern for pattern, _ in rules))
        if pc.any(pc.match_substring_regex(rest, sign)).as_py():
            rest = _replaced(rest, rules)
    rest = _replaced(rest, _UNPACKING)
    named[odd] = np.array(pc.match_substring(rest, "~"), bool)
    flat = forms.combine_chunks() if isinstance(forms, pa.ChunkedArray) else forms
    rest = pc.replace_substring(rest, "~", "")
    rest = rest.combine_chunks() if isinstance(rest, pa.ChunkedArray) else rest
    return pc.replace_with_mask(flat, pa.array(odd), rest), named


def looks_like_dates(texts: pd.Series) -> Bools:
    likely = np.array(texts.str.contains(r"\d\D*\d\D*\d") & (texts.str.len() < 60), bool)
    if likely.any():
        forms, _ = _rewritten(texts[likely])
        likely[likely] = np.array(pc.match_substring_regex(forms, _STAMP), bool)
    return likely


def have_clocks(texts: pd.Series) -> bool:
    """Whether any of these dates has a time of day other than midnight."""
    pattern = r"^\d+[-/.]\d+[-/.]\d+[t_:, -]+[0:.]*[1-9]"
    return bool(pc.any(pc.match_substring_regex(_rewritten(texts)[0], pattern)).as_py())


def _fields(forms: pa.Array, pattern: str) -> dict[str, pa.Array]:
    """Each named group: null where the pattern fails, and empty where the group is absent."""
    found = pc.extract_regex(forms, pattern)
    return {field.name: pc.struct_field(found, field.name) for field in found.type}


def _figures(field: pa.Array) -> Floats:
    return np.array(pc.if_else(pc.equal(field, ""), "0", field).cast(pa.float64()), float)


def _is(field: pa.Array, text: str) -> Bools:
    return np.array(pc.equal(field, text).fill_null(False), bool)


def compose(year: Floats, month: Floats | int, day: Floats | int) -> Times:
    """Dates from their parts; NaT where there is no such date."""
    year, month, day = np.broadcast_arrays(year, month, day)
    valid = (year >= 1) & (year <= 9999) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    valid &= (year % 1 == 0) & (month % 1 == 0) & (day % 1 == 0)
    months = np.where(valid, (year - 1970) * 12 + month - 1, 0).astype(int).astype("M8[M]")
    days = months.astype("M8[D]") + np.where(valid, day - 1, 0).astype(int)
    return np.where(valid & (days.astype("M8[M]") == months), days, np.datetime64("NaT", "us"))


def are_days(times: Times) -> bool:
    return bool(((times == times.astype("M8[D]")) | np.isnat(times)).all())


def later(times: Times | np.datetime64, seconds: Floats) -> Times:
    """NaT where the seconds are NaN."""
    shift = np.round(np.nan_to_num(seconds) * 1e6).astype("m8[us]")
    return np.where(np.isnan(seconds), np.datetime64("NaT", "us"), times + shift)


def full_years(years: Floats, report: Report) -> Floats:
    if (years < 100).any():
        report.note("two-digit years", "read as 1950 to 2049")
    return np.where(years < 100, years + np.where(years < 50, 2000, 1900), years)


def _seconds(fields: dict[str, pa.Array], place: Place, report: Report) -> Floats:
    """The clock's time after midnight, less its offset from UTC; NaN where it is impossible."""
    hour, minute, second = (_figures(fields[part]) for part in ("hour", "minute", "second"))
    morning, afternoon = _is(fields["half"], "a"), _is(fields["half"], "p")
    hour = np.where((morning | afternoon) & (hour <= 12), hour % 12 + 12 * afternoon, hour)
    seconds = hour * 3600 + minute * 60 + second
    seconds[(hour > 24) | (minute > 59) | (second > 60)] = np.nan
    if (hour == 24).any():
        report.note("hour 24", "read as 00:00 of the next day")
    east, west = _is(fields["sign"], "+"), _is(fields["sign"], "-")
    offset = (_figures(fields["ahead"]) * 3600 + _figures(fields["past"]) * 60) * (east * 1 - west)
    if west.all() and len(set(offset)) > 2 and len(set((seconds + offset) % 86400)) == 1:
        return seconds  # 00:00-01:00, 01:00-02:00 and so on are periods, not offsets
    zones = set(pc.unique(fields["zone"]).drop_null().to_pylist()) - {""}
    local = ~(east | west) & _is(fields["zone"], "")
    if (east | west).any() and local.any():
        raise InputError(
            f"{place(int(local.argmax()))}: this time has no offset from UTC, but others have; "
            "give all or none an offset"
        )
    if len(zones) > 1 and not (east | west).any():  # the clocks changed
        if unknown := zones - set(HOURS_AHEAD):
            raise InputError(
                f"{place(0)}: the zone {unknown.pop().upper()} is unknown; write offsets"
            )
        offset = np.sum(
            [_is(fields["zone"], zone) * HOURS_AHEAD[zone] * 3600 for zone in zones], axis=0
        )
    if np.nan_to_num(offset).any():
        report.note("time zone", "offsets converted to UTC")
        report.warn(f"{place(0)}: times have offsets, and are converted to UTC")
    elif zones or (east | west).any():
        report.note("time zone", ", ".join(sorted(zones - {"z"})).upper() or "UTC")
    return seconds - offset


def parse_clocks(texts: pd.Series, place: Place, report: Report) -> Floats:
    """Seconds after midnight, from 13:00, 1 PM, 13.00.00, 1300 UTC and the like; else NaN."""
    texts = texts.str.lower().str.replace(_BESIDE_CLOCK, "", regex=True)
    if texts.str.fullmatch(r"\d\d?:\d\d-\d\d?:\d\d").all() and texts.str[-5:].nunique() > 2:
        texts = texts.str.replace("-.*", "", regex=True)  # periods, not offsets
    texts = texts.str.replace(r"^(\d\d?)-\d\d?h?$", r"\1", regex=True)
    forms = pa.array(texts.mask(texts == "", "?"), pa.large_string())
    return _seconds(_fields(forms, f"^{_CLOCK}$"), place, report)


def parse_dates(texts: pd.Series, place: Place, options: ReadOptions, report: Report) -> Times:
    """Times from distinct texts; NaT for those that are none."""
    if options.date_format:
        return _by_format(texts, options.date_format, report)
    forms, named = _rewritten(texts)
    fields = _fields(forms, _STAMP)
    days = _days(fields, named, texts, place, options.date_order, report)
    return later(days, _seconds(fields, place, report))


def not_a_time(place: str, text: str) -> InputError:
    return InputError(
        f"{place}: {text[:40]!r} is not a date or time; "
        "mend it, or set --time-column, --date-order or --date-format"
    )


def _by_format(texts: pd.Series, pattern: str, report: Report) -> Times:
    if "%z" in pattern.lower():
        report.note("time zone", "offsets converted to UTC")
    try:
        times = pd.to_datetime(texts, format=pattern, errors="coerce", utc=True)
    except Exception as error:  # a bad pattern fails in pandas or in re
        raise InputError(f"--date-format {pattern!r} fails ({reason(error)}); mend it") from error
    return times.dt.tz_localize(None).to_numpy("M8[us]")


def _days(
    fields: dict[str, pa.Array],
    named: Bools,
    texts: pd.Series,
    place: Place,
    order: str | None,
    report: Report,
) -> Times:
    """The dates in the one order of day, month and year that fits them all."""
    a, b, c = (_figures(fields[part]) for part in "abc")
    year_first = np.array(pc.utf8_length(fields["a"]).fill_null(4)) == 4
    if year_first.all():
        return compose(a, b, c)

    def read(order: str) -> Times:
        leading = year_first | ((order == "ymd") & ~named)
        swapped = (order == "mdy") & ~named & ~leading
        year = full_years(np.where(leading, a, c), report if order != "ymd" else Report())
        return compose(year, np.where(swapped, a, b), np.where(leading, c, np.where(swapped, b, a)))

    readings = {each: read(each) for each in ([order] if order else ["dmy", "mdy", "ymd"])}
    failures = {each: np.isnat(days).sum() for each, days in readings.items()}
    fits = [each for each in readings if failures[each] == min(failures.values())]
    spans = {each: np.ptp(readings[each].view(int)) for each in fits}
    if "ymd" in fits[1:] and spans["ymd"] >= min(spans[each] for each in fits[:-1]):
        fits.remove("ymd")
    if fits == ["dmy", "mdy"] and _is(fields["mark"], ".").all():
        fits = ["dmy"]
        report.warn(f"{place(0)}: {texts.iloc[0]!r} is read day first; if not, set --date-order")
    differs = readings[fits[0]] != readings[fits[-1]]
    if not failures[fits[0]] and differs.any():
        first = int(differs.argmax())
        choice = " or ".join(f"--date-order {each}" for each in fits)
        raise InputError(
            f"{place(first)}: the date {texts.iloc[first]!r} is ambiguous; give {choice}"
        )
    report.note("date order", fits[0])
    return readings[fits[0]]
