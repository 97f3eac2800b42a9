"""Which quantity an array holds: by its standard name, its name and its units, or by its values."""

import re
import unicodedata
import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr

from gapfield.core.arrays import Floats
from gapfield.core.calendars import are_dates, since_1970
from gapfield.core.errors import InputError
from gapfield.core.words import key, tells_amount
from gapfield.quantities.classes import Classes
from gapfield.quantities.counter import Counter
from gapfield.quantities.direction import Direction
from gapfield.quantities.plain import Bounded, Humidity, Index, Positive, Quantity
from gapfield.quantities.radiation import Radiation
from gapfield.quantities.rain import Amount, Rain

KINDS = (Quantity, Positive, Rain, Amount, Direction, Humidity, Bounded, Index, Radiation)
NAMES = {kind.name: kind for kind in (*KINDS, Counter, Classes)}
GIVEN = "gapfield_quantity"  # the attribute in which `read` leaves the user's choice
BY_LOOK = "by the look of its values"
ENOUGH = 200  # values, to judge by them alone

# On the `key` of a name. Earlier kinds are tried first.
_WORDS: dict[type[Quantity], str] = {
    Classes: r"\b(class(es|e|ification)?|categor\w+|klasse|clase|land ?(cover|use)|lulc|type"
    r"|weather code|ww|landnutzung|occupation)\b|类别|土地利用",
    Counter: r"\b(a?c+umul\w+|cum|kumul\w+|counter|totali[sz]\w+|running total|meter reading"
    r"|odometer|compteur|contador|z[a]e?hler\w*)\b|累计|累積|積算|누적",
    Direction: r"\b(dir|direc[ct]\w+|direzione|direcao|w ?dir?\w?|wd\d*|wind ?dir\w*|drct|mwd|dd"
    r"|bearing|heading|azimuth|aspect|kierunek|smer|yonu|направление)\b"
    "|richtung|richting|riktning|retning|suunta|风向|風向|풍향",
    Humidity: r"\b(r ?h\d*m?|rhum|relh|rel ?hum\w*|hum|humid\w+|umid\w+|humedad|hurs?|hr|rf|u|ur"
    r"|wilgotnosc|vlhkost|nem|влажность)\b|feucht|vochtig|fukt|kosteus|湿度|濕度|습도",
    Radiation: r"\b(radia\w+|rad|irradi\w+|solar\w*|short ?wave|sw ?(in|down|dn)?|ghi|dni|dhi|rg"
    r"|srad|ssrd|rsds|par|ppfd|uv\w?|sunshine|insol\w+|rayonnement|ray glo\w*|ensoleillement"
    r"|illuminance|lux|радиация)\b|strahlung|straling|stralning|sonnenschein|辐射|輻射|日射|日照|일사",
    Amount: r"\b(evapo\w+|evap|et ?[0o]|pet|etp|verdunstung|verdamping)\b|蒸发|蒸発",
    Index: r"\b(nd[vwsm]i|evi|nbr|normalized difference)\b",
    Bounded: r"\b(fraction|cloud ?(cover|amount)|ice conc\w*|albedo|f?cover|fa?par|nebulosite"
    r"|bedeckung\w*|soil moisture)\b|云量|雲量",
    Positive: r"\b(chl\w*|concentration|discharge|(stream|river)? ?flow|abfluss|debit|caudal|vazao"
    r"|portata|turbidity|aod|optical (depth|thickness)|pm ?(2 ?5|10))\b|流量|浓度",
}
_BARRED: dict[type[Quantity], str] = {
    Direction: r"\b(sd|std|stdev|sigma|spread|speed|rad(iation)?|deviation)\b",
    Humidity: r"\b(specific|absolute?|abs|mixing|soil|boden\w*|deficit|wind)\b",
    Radiation: r"\b(net|long ?wave|lw|thermal|infrared|terrestrial|zenith|angle)\b",
    Rain: r"\b(depth|snwd|water equivalent|swe|cover|precipitable|sunshine)\b|hohe$|積雪",
}
_DEPTH = r"[mc]m|in(ch(es)?)?|m|kg ?/? ?m.{1,3}|l/m2"
_RATE = r".*(/ ?(s|sec|min|h|hr|hour|d|day|yr|year)|(s|h|hr|d|day)(\^|\*\*)?-1)"
_UNITS: dict[type[Quantity], str] = {  # where a kind has units at all, they must be such as these
    Direction: r"°.?|deg(?!.*[cfk]$).*|grad\w*|graus|gradi|rad(ians?)?|度|degrees?.true",
    Humidity: r"%.*|.*%|per ?cent\w*|pct|1|-|0-1|fraction",
    Bounded: r"%|per ?cent\w*|1|-|0-1|fraction|o[ck]tas?|m3.*m.*3",
}
_ENERGY = r"[km]?(j|wh) ?/? ?c?m.{1,3}|h(ours?|rs?)?|min(utes)?|s"


def named(name: str) -> type[Quantity]:
    if name not in NAMES:
        raise InputError(f"no quantity is called {name!r}; choose from {', '.join(NAMES)}")
    return NAMES[name]


def quantity_of(data: xr.DataArray, given: str | None = None) -> Quantity:
    """`data` has time first, if it has time. A name counts only if the values agree with it."""
    values, hours = _sample(data)
    units = _units(data)
    if given := given or data.attrs.get(GIVEN):
        return _made(named(given), values, units, "as given")
    doubt = ""
    for kind, evidence in by_name(data):
        quantity = _made(kind, values, units, evidence)
        if kind is Rain and _never_falls(values, hours, rises=10):
            return _made(Counter, values, units, f"{evidence}, and since it never falls")
        if not (objection := quantity.objection(values, hours)):
            return quantity
        doubt = doubt or f"not {kind.name} as it seems {evidence}, since {objection}"
    if kind_by_look := _by_look(values, hours, units):
        return _made(kind_by_look, values, units, BY_LOOK)
    if _like_classes(values):
        warnings.warn(
            "the values are a few whole numbers; if they are classes, give --quantity class",
            stacklevel=3,
        )
    return Quantity(evidence=doubt or "since nothing says more")


def _made(kind: type[Quantity], values: Floats, units: str, evidence: str) -> Quantity:
    """A rate is averaged over a period; energy and hours of sunshine are summed."""
    quantity = replace(kind.of(values, units), evidence=evidence)
    if quantity.statistic == "sum" and re.fullmatch(_RATE + r"|w ?/? ?m.{1,3}", units):
        return replace(quantity, statistic="mean")
    summed = kind is Radiation and re.fullmatch(_ENERGY, units)
    return replace(quantity, statistic="sum") if summed else quantity


def _sample(data: xr.DataArray) -> tuple[Floats, Floats | None]:
    """The values; and for stations their hours, with plain numbers counting as hours."""
    time = data[data.dims[0]].values
    timed = {"time", "station", "site"} & {str(dim).lower() for dim in data.dims}
    if data.ndim == 2 and are_dates(time):
        return data.values, since_1970(time) / np.timedelta64(1, "h")
    if data.ndim == 2 and timed:
        return data.values, time.astype(float)
    return data.values, None


def _units(data: xr.DataArray) -> str:
    return unicodedata.normalize("NFKC", str(data.attrs.get("units", ""))).strip().lower()


def by_name(data: xr.DataArray) -> Iterator[tuple[type[Quantity], str]]:
    """The kinds that its names suggest, each with the evidence. No value is looked at."""
    units = _units(data)
    if "flag_values" in data.attrs:
        yield Classes, "by its flag_values"
    names = {"standard name": data.attrs.get("standard_name"), "name": data.name}
    names["long name"] = data.attrs.get("long_name")
    for source, name in names.items():
        words = key(str(name or ""))
        kinds = [kind for kind, pattern in _WORDS.items() if re.search(pattern, words)]
        if tells_amount(words) or re.fullmatch(r"pr|tp|p|rr|rh|rs", words):
            depth = re.fullmatch(f"({_DEPTH})( ?/.*| .*-1)?", units)
            kinds += [Rain] if depth or tells_amount(words) else []
        for kind in kinds:
            fits = not units or re.fullmatch(_UNITS.get(kind, ".*"), units)
            # A letter or two means little without a unit.
            telling = len(words) > 2 or units or words in ("rh", "wd", "rr") or not words.isascii()
            if fits and telling and not re.search(_BARRED.get(kind, "$^"), words):
                yield kind, f"by its {source}"


def _by_look(values: Floats, hours: Floats | None, units: str) -> type[Quantity] | None:
    """Only marks that nothing else leaves, since a wide table often names no variable."""
    known = values[np.isfinite(values)]
    if known.size < ENOUGH or known.min() < 0:
        return None
    if _wraps(values) and (not units or re.fullmatch(_UNITS[Direction], units)):
        return Direction
    if hours is not None:
        if _never_falls(values, hours, rises=30):
            return Counter
        nil = np.mean(known == 0)
        if 0.2 < nil < 0.8 and _nil_every_night(values, hours):
            return Radiation
        if 0.3 < nil < 1 and _showery(values) and (not units or re.match(_DEPTH, units)):
            return Rain
        if known.max() == 100 and (known == 100).sum() > max(2, 0.001 * known.size):
            return Bounded
    return Positive if Positive.of(values, units).logarithmic else None


def _never_falls(values: Floats, hours: Floats | None, rises: int) -> bool:
    if hours is None:
        return False
    changes = np.concatenate([np.diff(series[np.isfinite(series)]) for series in values.T[:500]])
    return bool((changes > 0).sum() >= rises and (changes < 0).sum() <= (changes > 0).sum() // 200)


def _wraps(values: Floats) -> bool:
    """Neighbours leap by nearly a full turn more often than by about half of one."""
    leaps = np.abs(np.diff(values, axis=int(values.ndim == 3)))
    whole, half = (leaps > 300).sum(), ((leaps > 150) & (leaps < 210)).sum()
    return bool(345 <= np.nanmax(values) <= 360 and whole >= max(5, half))


def _nil_every_night(values: Floats, hours: Floats) -> bool:
    hour = np.broadcast_to((hours % 24).astype(int)[:, None], values.shape)[np.isfinite(values)]
    counts = np.bincount(hour)
    lit = np.bincount(hour, values[np.isfinite(values)] > 0)[counts > 4] / counts[counts > 4]
    return bool((lit < 0.01).sum() >= 3 and (lit > 0.9).sum() >= 3)


def _showery(values: Floats) -> bool:
    """Skewed amounts that change fast, unlike lying snow or a stream that runs dry."""
    wet, pairs = values[values > 0], (values[1:] > 0) & (values[:-1] > 0)
    if np.unique(wet).size < 15 or not pairs.any():
        return False
    change = np.abs(np.diff(values, axis=0))[pairs].mean()
    return bool(change > 0.4 * wet.mean() and wet.mean() > 1.2 * np.median(wet))


def _like_classes(values: Floats) -> bool:
    known = values[np.isfinite(values)]
    if known.size < ENOUGH or (known[:1000] % 1).any() or not 1 < np.unique(known).size <= 20:
        return False
    changes = np.diff(values, axis=int(values.ndim == 3))
    return bool((changes == 0).sum() > 0.8 * np.isfinite(changes).sum())
