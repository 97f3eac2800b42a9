"""Units as UDUNITS spells them, which CF asks for; and whether two spellings mean one unit."""

import re
from contextlib import suppress
from typing import Any

from gapfield.core.errors import InputError
from gapfield.io.report import Report

_DEGREES = r"(deg(rees?)?\.?|grad|[°º])[ _]?"
_SPELLINGS = {
    rf"{_DEGREES}(c|celsius|centigrade)|celsius|℃": "degC",
    rf"{_DEGREES}(f|fahrenheit)": "degF",
    rf"{_DEGREES}(k|kelvin)": "K",
    rf"{_DEGREES}e(ast)?": "degrees_east",
    rf"{_DEGREES}n(orth)?": "degrees_north",
    rf"{_DEGREES}(true)?": "degree",
    r"psu|pss(-78)?": "1e-3",
    r"-|none|unitless|dimensionless|fraction|\(?0 ?- ?1\)?": "1",
}


def _parsed(units: str) -> Any:
    from cf_units import Unit, suppress_errors

    with suppress(ValueError, UnicodeError), suppress_errors():
        unit = Unit(units)
        return None if unit.is_unknown() or unit.is_no_unit() else unit
    return None


def cf_spelling(units: str) -> str | None:
    """As given if UDUNITS reads that rightly; None if it reads no spelling of it.

    >>> [cf_spelling(units) for units in ("µg/m³", "deg C", "degree_C", "octas")]
    ['µg/m³', 'degC', 'degree_C', None]
    """
    usual = (spelt for form, spelt in _SPELLINGS.items() if re.fullmatch(form, units.lower()))
    plain = next(usual, None)
    if plain and (" " in units or _parsed(units) is None):  # a space would mean a product
        return plain
    options = (units, units.replace("μ", "u").replace("**", "^"), units.lower())
    return next((option for option in options if _parsed(option) is not None), None)


def same_units(one: str, other: str) -> bool:
    if one.replace(" ", "") == other.replace(" ", ""):
        return True
    ours, theirs = cf_spelling(one), cf_spelling(other)
    if ours and theirs:
        return bool(_parsed(ours) == _parsed(theirs))
    return one.casefold() == other.casefold()


def check_units(
    units: str | None, file: object, usual: str | None, first: object, report: Report
) -> None:
    if units and usual and not same_units(units, usual):
        raise InputError(f"{file} is in {units}, but {first} in {usual}; convert one of them")
    if bool(units) != bool(usual):
        report.warn(
            f"{first if units else file} gives no units; they are taken as {units or usual}"
        )
