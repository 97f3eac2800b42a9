"""What the name of a column says about it, in the languages that providers use."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from gapfield.core.errors import InputError
from gapfield.core.words import key
from gapfield.io.report import NoSuchVariableError, listed

_STATION = (
    "stations?|stn|sta|stid|sites?|location|sensor|monitor|sampling ?point|poste|estacao|estacion"
    "|stazione|stacja|gauge|buoy|logger|device|well|istasyon|stanice|asema|stasiun|станция"
)
_ID = "id|ids|code|codigo|cod|no|nr|num|number|numer|numero|identifier|eoi code|eo i code"
_NAME = "name|naam|nom|nome|nombre"
_ZONE = "( (utc|gmt|local|lst|ut|lt|[a-z]{1,2}[sd]t|cet|mez|start|begin|end|ending|beginning))*"
_OWNER = f"(({_STATION}|geo|gps|decimal) ?)?"
_DEGREES = "( (deg|degrees?|dd|decimal|wgs ?84|[ne]|north|east))*"

# The first pattern to match the whole of a name's key gives its role.
_ROLES = {
    "lon": f"{_OWNER}(lon|long|lng|longitude?|longitudine|lange|laenge){_DEGREES}"
    "|经度|經度|経度|경도",
    "lat": f"{_OWNER}(lat|latitude?|latitudine|breite){_DEGREES}|纬度|緯度|위도",
    "height": f"{_OWNER}(alt|alti|altitude?|elev|elevation|height|hoogte|(stations)?hoe?he)( m)?"
    "|海拔|海拔高度|標高",
    "zone": r"(tz|time ?zone|zeitzone|tijdzone|tidszon\w?|fuseau( horaire)?|zona horaria"
    r"|fuso h?orario|(utc|gmt) offset)( (cd|code|id|name|offset))?|时区|時區",
    "year": f"(year|yyyy|yy|yr|jahr|jaar|annee|an|ano|anno|aaaa|rok|anio|vuosi|год){_ZONE}"
    "|年|年份|년",
    "month": f"(month|mon|mo|mm|monat|maand|mois|mes|mese|mesic|miesiac|месяц){_ZONE}|月|月份|월",
    "day": f"(day|dd|dy|tag|dag|jour|jj|dia|giorno|dzien|день|day of month){_ZONE}|日|일",
    "yearday": "doy|day of year|dayofyear|j ?day|julian( day)?|yday",
    "week": "(iso )?week|woche|semaine|semana|settimana",
    "hour": f"(hours?|hh|hr|h|hhmm|hr ?mn|stunde|uur|heure|hora|ora|godzina){_ZONE}|时|時|小时|시",
    "minute": f"(minutes?|min|mi|mn|minuto|minuut){_ZONE}|分|분",
    "second": "seconds?|sec|ss|秒",
    "time": r"(.* )?(date|time|datetime|timestamp|datum|zeit|uhrzeit|zeitstempel|tijd|fecha|epoch"
    r"|unix|yyyymm\w*|aaaamm\w*)( .*)?|data|valid|t|ts|dt|step|start|end|utc|period"
    "|.*(日期|时间|時間|年月|日時|日付|時刻|时刻|일시|날짜).*",
    "station id": f"(.* )?({_STATION}) ?({_ID})|({_ID}) ?(de |da |of )?({_STATION})"
    "|站号|区站号|站点编号|站点编码|监测点编码|地点番号|観測所番号|測定局コード|지점",
    "station": f"(.* )?({_STATION})( ?({_NAME}))?|({_NAME}) (de |da )?({_STATION})"
    "|站点|站名|站点名称|监测点|监测点名称|測站|地点|地点名|観測所|観測所名|測定局|지점명|측정소명",
    "place": f"id|code|codigo|{_NAME}|city|town|place|wmo|icao|usaf|wban|aqsid|城市|地名",
    "variable": "(air |aqs )?(parameter|param|parametre|parametro|variable|pollutant|polluant"
    "|element|species|component|magnitud|contaminante|schadstoff|measurand)"
    f"( ({_NAME}|description|{_ID}))?|測項|污染物|项目|項目",
    "kind": "type|kind|item|metric|quantity|indicator|类型",
    "unit": "units?( .*)?|.* units?|einheit|unite( .*)?|unidade?|eenheid|单位|単位",
    "flag": r"(?!(air|water) quality)(.* )?(flags?|status|qc|qa|qn|qual|quality|qualifier"
    r"|valid(ity|ite|ita|ez|ado|ato)|verification"
    r"|is valid|gultig(keit)?|qualit(at|e|a)|calidad|kvalit(et|a)|kwaliteit|statut|priznak"
    r"|attributes|eor)( .*)?|\w?flag|stato|.*(品質|均質|現象なし|质控).*",
    "value": "(data |raw |sample |measured |obs )?(value|val|measurement|concentration|conc|reading"
    "|result|observation)|arithmetic mean|valeur|valor|valore|wert|messwert|waarde|hodnota|wartosc"
    "|arvo|varde|verdi|значение|值|数值|浓度|値",
    "remark": r"remarks?|comment(s|aires?)?|notes?|events?|bemerkung\w*|opmerking\w*|备注|備考",
    "counter": r"|no|n|nr|index|idx|row|record|unnamed \d+|index level \d+|序号",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}
CLOCK_PARTS = ("hour", "minute", "second")
TIME_ROLES = ("time", "year", "month", "day", "yearday", *CLOCK_PARTS)
STATION_ROLES = ("station id", "station", "place")  # the most telling first
COORDINATES = ("lon", "lat", "height")

_QUANTITY = re.compile(
    r"\b(pm ?2 ?5|pm ?10|pm ?1|no ?2|nox|so ?2|o ?3|co ?2|co|ch4|nh3|aqi|ozone?|nitrogen \w+"
    r"|sul\w+ dioxide|temp|temperat\w+|t2m|tair|t(max|min|avg|mean)|[aw]tmp|tmp[cf]?|dewp\w*"
    r"|dew point|rh|rhum|relh|humid\w+|umidade|\w*feuchte|pres|press\w+|m?slp|luftdruck|prcp"
    r"|precip\w*|rain|rainfall|niederschlag|snow|snwd|wind (speed|dir\w*)|wind(?= ?$)|ws|wd"
    r"|windspeed|wspd|wdir|radia\w+|discharge|salinity|sst|visibility|rr|tg|humedad"
    r"|presion|lluvia|chuva|pluie|pioggia|neerslag|abfluss|wasserstand|caudal|температура|осадки)\b"
    "|气温|温度|溫度|氣溫|氣壓|濕度|湿度|气压|降水|风速|风向|気温|気圧|風速|風向|日照|기온|습도|강수"
)
_BRACKETS = re.compile(r"(?<=.)[\[(].*[\])]")
_UNIT = re.compile(
    r"[\[(].*[\])]|%|-|°.{0,2}|deg(rees?)? ?\w*|[munμ]?g ?/? ?m.{1,3}|pp[mbt]v?|[hk]?pa|mbar|mb"
    r"|[ck]?m|mm|[ck]?m\d?/[sh]|m s-1|k?[wj]/m.{1,2}|kts?|knots|celsius|kelvin|percent|units?"
    r"|yyyy\W.*|hh:mm.*",
    re.IGNORECASE,
)


@lru_cache(maxsize=1 << 16)
def role(name: str) -> str | None:
    bare = key(_BRACKETS.sub("", unicodedata.normalize("NFKC", name)))
    return next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(bare)), None)


def quantity(name: str) -> str | None:
    """The measured quantity that a name mentions, if it is a well-known one."""
    found = _QUANTITY.search(key(name))
    return found[0].replace(" ", "") if found else None


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(unicodedata.normalize("NFKC", text)))


def unit_in(name: str) -> str | None:
    """The unit in brackets at the end of a name."""
    found = re.search(r"[\[(\uff08]([^()\[\]]+)[\])\uff09]$", name)
    return found[1] if found and is_unit(found[1]) else None


def matching(wanted: str, names: Sequence[str], *, whole: bool = False) -> list[str]:
    """The names that match best: exactly, but for case and punctuation, by words, or in part."""
    squeezed = key(wanted).replace(" ", "")
    tests = [
        lambda name: name == wanted,
        lambda name: name.casefold() == wanted.casefold(),
        lambda name: squeezed and key(name).replace(" ", "") == squeezed,
        lambda name: squeezed and key(_BRACKETS.sub("", name)).replace(" ", "") == squeezed,
        lambda name: squeezed and f" {key(wanted)} " in f" {key(name)} ",
        lambda name: squeezed and squeezed in key(name).replace(" ", ""),
    ]
    for test in tests[:4] if whole else tests:
        if found := [name for name in dict.fromkeys(names) if test(name)]:
            return found
    return []


def pick(wanted: str, names: Sequence[str], source: object, flag: str, hint: str = "") -> str:
    """The one name that `wanted`, the value of the option `flag`, means."""
    found = matching(wanted, names)
    if len(found) > 1:
        raise InputError(f"{source}: {flag} {wanted!r} fits {listed(found)}; give more of it{hint}")
    if not found:
        error = NoSuchVariableError if flag == "--variable" else InputError
        offer = listed(dict.fromkeys(names), 30)
        raise error(f"{source}: nothing fits {flag} {wanted!r}; choose from {offer}")
    return found[0]
