"""Names in a plain form, and the words for rain and its like in many languages."""

import re
import unicodedata
from functools import lru_cache

_AMOUNT = re.compile(
    r"\b(rain|pre[cz]ip|prcp|ppt|pcp|prec?\b|rr+\d*\b|snow|snwd|sunshine|pluie|pluvi|lluvia|chuva|piogg"
    r"|neige|nieve|opad|sraz|zraz|csapad|yagis|sade|padavin|oborin|осад|опад|βροχ)"
    r"|regen|nieders|schnee|neersl|nederb|nedb|hujan|降水|雨量|降雨|降雪|積雪|강수|ฝน|rainfall|precipit"
)
_NO_AMOUNT = re.compile(
    r"\b(ph|ec|cond\w*|temp\w*|conc\w*|anom\w*|depart\w*|type|levels?|prob\w*)\b"
)


@lru_cache(maxsize=1 << 16)
def key(name: str) -> str:
    """A name in lower-case words, without accents or punctuation.

    >>> key("DatetimeUTC"), key("Estação_Nº")
    ('datetime utc', 'estacao no')
    """
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name))
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", unicodedata.normalize("NFC", plain))
    return re.sub(r"[\W_]+", " ", spaced.casefold()).strip()


def tells_amount(text: str) -> bool:
    """Whether words name what is nil most of the time, as rain is, and its acidity is not."""
    return bool(_AMOUNT.search(key(text))) and not tells_no_amount(text)


def tells_no_amount(text: str) -> bool:
    return bool(_NO_AMOUNT.search(key(text)))
